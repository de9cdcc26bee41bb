"""The Python that Coq reads, by the file that it becomes."""

from collections.abc import Iterator
from itertools import product

from lipsearch.game import bounds
from lipsearch.game import chaining_bounds
from lipsearch.game import ghost
from lipsearch.cells import invariants
from lipsearch.game import losses
from lipsearch.game import lower_bounds
from lipsearch.kernel.chaining import steps as chaining
from lipsearch.kernel.chaining.steps import odds_of
from lipsearch.kernel.paper import absolute, plan, pricing, unchecked
from lipsearch.shell import settings
from lipsearch_proofs.coq.definitions import Translator
from lipsearch_proofs.coq.operators import Untranslatable
from lipsearch_proofs.statements import cases, potentials
from lipsearch_proofs.statements import invariants as analysis

# What the statements speak of.
LEARNERS = (
    *(absolute.begin, absolute.choose, absolute.learn),
    *(pricing.begin, pricing.choose, pricing.learn),
    *(unchecked.choose_absolute, unchecked.learn_absolute),
    *(unchecked.choose_pricing, unchecked.learn_pricing),
    *(plan.scale_at, settings.known_budget_schedule),
    *(invariants.is_well_formed, invariants.is_well_formed_pricing),
    *(losses.is_too_high, losses.absolute_loss, losses.pricing_loss),
    *(ghost.Term.after, ghost.Runs.after),
    *(vars(ghost.Term)[kind].fget for kind in ("is_safe", "is_correcting")),
    bounds.regret_bound,
    *(lower_bounds.needs_masking, lower_bounds.coin_flip_value, lower_bounds.known_budget_regret),
)
CHAINING = (
    *(chaining.axis_depth, chaining.cube_depth, chaining.axis_divisor, chaining.cube_divisor),
    *(chaining.ticks_after, chaining.offset, chaining.position_of, chaining.guess_at),
    *(chaining.points_outward, chaining.heft_of, chaining.lag_of, chaining.learn),
    *(odds_of, chaining_bounds.quantile_loss),
    *(chaining_bounds.excess_over_number, chaining_bounds.excess_over_function),
)
# `raises` of Game.v, which `well_formed` says is false in every round.
_SHOWN_NOT_TO_RAISE = (
    *(absolute.learn, pricing.learn),
    *(unchecked.learn_absolute, unchecked.learn_pricing),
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
    files = {
        "Generated": translator.file("Python", LEARNERS),
        "GeneratedChaining": _chaining_file(translator),
        "Analysis": translator.file("Generated", ANALYSIS),
        "Examples": translator.file("Generated", ()) + "".join(_examples(translator)),
    }
    for function in (*LEARNERS, *CHAINING):
        if translator.may_raise(function) and function not in _SHOWN_NOT_TO_RAISE:
            place = f"{function.__module__}.{function.__qualname__}"
            raise Untranslatable(f"{place} may raise, and no theorem says that it does not")
    return files


def _chaining_file(translator: Translator) -> str:
    """The functions, and the two constants that only the loops use."""
    return translator.file("Generated", CHAINING) + "".join(
        f"\nDefinition chaining_{name} := {translator.constant(vars(chaining)[name]).text}.\n"
        for name in ("EMPTY", "ROOT_DIVISOR")
    )


def _examples(translator: Translator) -> Iterator[str]:
    """Real settings, for the games that meet the theorems' hypotheses."""
    for learner, dimension in product(plan.RULES, (1, 2)):
        example = translator.literal(settings.Settings(learner, dimension, 1, 400))
        yield f"Definition example_{learner.replace('-', '_')}_{dimension} := {example}.\n"
