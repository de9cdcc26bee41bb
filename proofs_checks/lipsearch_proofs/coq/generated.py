"""The Python that Coq reads, by the file that it becomes."""

import pkgutil
from collections.abc import Iterator
from importlib import import_module
from typing import Any, TypeVar

from lipsearch import checker, kernel
from lipsearch.cells import invariants
from lipsearch.game import bounds, chaining_bounds, ghost, losses, lower_bounds, staircase_bounds
from lipsearch_proofs.coq.translator import sources
from lipsearch_proofs.coq.translator.definitions import Translator
from lipsearch_proofs.coq.translator.kinds import kind_of
from lipsearch_proofs.statements import cases, potentials
from lipsearch_proofs.statements import invariants as analysis

# What the statements speak of, beside the kernel.
GAME = (
    *(invariants.is_well_formed, invariants.is_well_formed_pricing),
    *(losses.is_too_high, losses.absolute_loss, losses.pricing_loss),
    *(ghost.Term.after, ghost.Runs.after),
    *(vars(ghost.Term)[kind].fget for kind in ("is_safe", "is_correcting")),
    *(bounds.regret_bound, bounds.conforming_bound, chaining_bounds.rounding_excess),
    staircase_bounds.staircase_bound,
    *(checker.check_paper, checker.check_chaining),
    *(lower_bounds.needs_masking, lower_bounds.coin_flip_value, lower_bounds.known_budget_regret),
    chaining_bounds.quantile_loss,
    *(chaining_bounds.excess_over_number, chaining_bounds.excess_over_function),
)
# What only the proofs use. Nobody has to believe these.
ANALYSIS = (
    *(cases.is_absolute_scale, cases.is_child_scale, cases.is_pricing_scale),
    *(cases.is_image, cases.is_within, cases.is_value),
    *(invariants.has_room, invariants.has_room_unchecked),
    *(analysis.honest_term_holds_image, analysis.safe_term_is_not_dubious),
    *(analysis.safe_term_ends_in_four_rounds, analysis.term_ends_in_time),
    analysis.surprises_have_lies,
    *(potentials.safe_potential, potentials.correcting_potential, potentials.is_wide),
    *(potentials.costly_sales_ahead, potentials.unchecked_potential),
)


def generated_files(translator: Translator) -> dict[str, str]:
    """The text of each generated Coq module, by its name."""
    return {
        "Kernel": translator.file("Python", whole_kernel()),
        "Generated": translator.file("Kernel", GAME),
        "Analysis": translator.file("Generated", ANALYSIS),
    }


def whole_kernel() -> Iterator[Any]:
    """Every function, class and constant of the package. Only the names of types are left out."""
    found = pkgutil.walk_packages(kernel.__path__, f"{kernel.__name__}.")
    for module in (kernel, *(import_module(one.name) for one in found)):
        yield from (one for one in sources.defined_in(module) if not _names_a_type(one))


def _names_a_type(subject: Any) -> bool:
    if not isinstance(subject, sources.Constant):
        return False
    is_alias = hasattr(subject.value, "__origin__") or isinstance(subject.value, TypeVar)
    return is_alias and bool(kind_of(subject.value))
