"""correcting-repairs, safe-never-dubious and surprises-at-most-c: what honest signals mend."""

from attrs import evolve

from lipsearch.cells.logic import implies, negate
from lipsearch.game.ghost import ends_search
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRound,
    PricingRound,
)
from lipsearch_proofs.statements.conditions import (
    signal_is_honest,
    term_is_safe,
)
from lipsearch_proofs.statements.invariants import (
    PRICING,
    SOUND,
    UNDOUBTED,
    holds_image,
    honest_term_holds_image,
    safe_term_is_not_dubious,
)

REPAIRS, SAFE, SURPRISES = "correcting-repairs", "safe-never-dubious", "surprises-at-most-c"


@lemma(REPAIRS, given=[*SOUND, honest_term_holds_image])
def honest_terms_end_with_the_image(case: AbsoluteRound) -> bool:
    """A term with no lie splits or settles on a range that holds the image."""
    now = case.now
    if not ends_search(case.choice[0], case.outcome):
        return True
    is_repaired = holds_image(case.outcome.range, now.image, now.scale)
    return now.term.is_corrupted | case.is_lie | is_repaired


@false_neighbour(REPAIRS, given=[*SOUND, honest_term_holds_image])
def corrupted_terms_end_with_the_image(case: AbsoluteRound) -> bool:
    now = case.now
    return case.next is not None or holds_image(case.outcome.range, now.image, now.scale)


@lemma(SAFE, given=[*UNDOUBTED, term_is_safe, signal_is_honest])
def only_a_lie_ends_safety(case: AbsoluteRound) -> bool:
    """A root is safe, so with C = 0 every term is, and no cell is ever dubious."""
    return case.next_term.is_safe


@false_neighbour(SAFE, given=[*UNDOUBTED, term_is_safe])
def safe_cells_are_never_put_in_doubt(case: AbsoluteRound) -> bool:
    """One lie of its own does it."""
    return case.next is None or negate(case.next.cell.is_dubious)


@false_neighbour(SAFE, given=UNDOUBTED)
def safe_cells_stay_undoubted_as_printed(case: AbsoluteRound) -> bool:
    """Erratum tie-at-top."""
    scale = evolve(case.now.scale, ceiling=evolve(case.now.scale.ceiling, top_is_sure=False))
    after = evolve(case, now=evolve(case.now, scale=scale)).next
    return after is None or safe_term_is_not_dubious(after)


@false_neighbour(SURPRISES, given=PRICING)
def only_a_lying_round_surprises(case: PricingRound) -> bool:
    return implies(case.is_surprise, case.is_lie)
