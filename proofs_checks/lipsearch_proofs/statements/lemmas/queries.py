"""range-keeps-image and range-shrinks: what one MidpointQuery does, and where it is called."""

from lipsearch.cells.logic import every, implies, negate
from lipsearch.kernel.paper.ranges import SEARCH, Split, whole
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRound,
    BaselineRound,
    Handover,
    MidpointQuery,
    PricingRoot,
    PricingRound,
)
from lipsearch_proofs.statements.conditions import (
    range_has_four_margins,
    range_has_two_margins,
    range_holds_image,
    range_is_proper,
    signal_is_honest,
)
from lipsearch_proofs.statements.invariants import (
    SOUND,
    SOUND_BASELINE,
    halves_excess,
    holds_image,
    pricing_cell_is_well_formed,
)

KEEPS, SHRINKS = "range-keeps-image", "range-shrinks"


@lemma(KEEPS)
def whole_range_holds_image(case: PricingRoot) -> bool:
    """An absolute learner's scale is a legal pricing scale too."""
    return holds_image(whole(case.scale), case.image, case.scale)


@lemma(KEEPS, given=[range_is_proper, range_holds_image, signal_is_honest])
def honest_query_keeps_image(case: MidpointQuery) -> bool:
    return holds_image(case.result, case.image, case.scale)


@lemma(KEEPS, given=SOUND)
def children_inherit_image(case: Handover) -> bool:
    """A range that holds the parent's image holds the child's."""
    return case.child is None or implies(
        holds_image(case.round_.outcome.range, case.now.image, case.now.scale),
        holds_image(case.child.cell.checking_range, case.child.image, case.child.scale),
    )


@false_neighbour(KEEPS, given=[range_is_proper, range_holds_image])
def any_query_keeps_image(case: MidpointQuery) -> bool:
    return holds_image(case.result, case.image, case.scale)


@lemma(SHRINKS, given=[range_is_proper, range_has_four_margins])
def query_shrinks_range(case: MidpointQuery) -> bool:
    """The paper's lemma: between a half and three quarters is left, lie or no lie."""
    before, after = case.range.length, case.result.length
    return (before / 2 <= after) & (after <= 3 * before / 4)


@lemma(SHRINKS, given=[range_is_proper, range_has_two_margins])
def query_halves_excess(case: MidpointQuery) -> bool:
    """len(Y) − 2δ halves exactly, which also covers a `ready` between 2 and 4."""
    return halves_excess(case.range, case.result, case.scale)


@lemma(SHRINKS, given=SOUND)
def absolute_queries_have_room(case: AbsoluteRound) -> bool:
    """Every call by an absolute learner has len(Y) ≥ 4δ."""
    return case.choice[0] is not SEARCH or case.now.cell.range.length >= 4 * case.now.scale.margin


@lemma(SHRINKS, given=[pricing_cell_is_well_formed])
def seller_searches_until_ready(case: PricingRound) -> bool:
    """Every call by the seller has len(Y) ≥ ready·δ, so the exception is `ready` < 4."""
    return (case.now.cell.range.length >= case.now.scale.narrow) == (case.choice[0] is SEARCH)


@lemma(SHRINKS, given=SOUND_BASELINE)
def baseline_queries_have_room(case: BaselineRound) -> bool:
    """The same two lemmas for the baselines."""
    scale, length = case.now.scale, case.now.cell.range.length
    if case.now.is_pricing:
        return (length >= scale.narrow) == (case.choice[0] is SEARCH)
    return case.choice[0] is not SEARCH or length >= 4 * scale.margin


@lemma(SHRINKS, given=SOUND_BASELINE)
def baselines_search_until_narrow(case: BaselineRound) -> bool:
    """Each query halves len(Y) − 2δ. A narrow Y then splits or, where it cannot, stays put."""
    scale, before, after = case.now.scale, case.now.cell.range, case.outcome.range
    cannot_split = case.now.is_pricing | scale.at_floor
    is_at_rest = cannot_split & (before.length < scale.narrow)
    has_split = isinstance(case.outcome, Split)
    if case.choice[0] is not SEARCH:
        return every(is_at_rest, not has_split, after == before)
    return every(
        negate(is_at_rest),
        halves_excess(before, after, scale),
        ((after.length < scale.narrow) & negate(cannot_split)) == has_split,
    )


@false_neighbour(SHRINKS, given=[range_is_proper])
def query_shrinks_a_shorter_range(case: MidpointQuery) -> bool:
    is_long = case.range.length >= 3 * case.scale.margin
    return implies(is_long, case.result.length <= 3 * case.range.length / 4)
