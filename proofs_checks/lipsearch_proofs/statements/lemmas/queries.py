"""range-keeps-image and range-shrinks: what one MidpointQuery does, and where it is called."""

from lipsearch.learners.invariants import has_room, has_room_unchecked, is_proper
from lipsearch.learners.logic import every, implies, negate
from lipsearch.learners.ranges import SEARCH, Split, whole
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRoot,
    AbsoluteRound,
    BaselineRound,
    Handover,
    MidpointQuery,
    PricingRoot,
    PricingRound,
)
from lipsearch_proofs.statements.invariants import halves_excess, holds_image, is_sound
from lipsearch_proofs.statements.lemmas.structure import is_formed_pricing

KEEPS, SHRINKS = "range-keeps-image", "range-shrinks"


def starts_right(case: MidpointQuery) -> bool:
    return is_proper(case.range, case.scale) & holds_image(case.range, case.image, case.scale)


def is_longer_than(case: MidpointQuery, margins: int) -> bool:
    return is_proper(case.range, case.scale) & (case.range.length >= margins * case.scale.margin)


def baseline_starts_right(case: BaselineRound) -> bool:
    range_, scale = case.cell.range, case.scale
    return every(
        negate(case.is_lie), is_proper(range_, scale), holds_image(range_, case.image, scale)
    )


def baseline_has_room(case: BaselineRound) -> bool:
    is_roomy = case.is_pricing | has_room_unchecked(case.cell, case.scale)
    return is_proper(case.cell.range, case.scale) & is_roomy


@lemma(KEEPS)
def whole_range_holds_image(case: PricingRoot) -> bool:
    """Base. An absolute learner's scale is a legal pricing scale too."""
    return holds_image(whole(case.scale), case.image, case.scale)


@lemma(KEEPS, given=lambda case: starts_right(case) & negate(case.is_lie))
def honest_query_keeps_image(case: MidpointQuery) -> bool:
    """Step."""
    return holds_image(case.result, case.image, case.scale)


@lemma(KEEPS, given=lambda case: is_sound(case.now))
def children_inherit_image(case: Handover) -> bool:
    """Hand-over: a range that holds the parent's image holds the child's."""
    return case.child is None or implies(
        holds_image(case.round_.outcome.range, case.now.image, case.now.scale),
        holds_image(case.child.cell.checking_range, case.child.image, case.child.scale),
    )


@lemma(KEEPS, given=baseline_starts_right)
def honest_baselines_keep_image(case: BaselineRound) -> bool:
    """Step, for the baselines."""
    return holds_image(case.outcome.range, case.image, case.scale)


@false_neighbour(KEEPS, given=starts_right)
def any_query_keeps_image(case: MidpointQuery) -> bool:
    return holds_image(case.result, case.image, case.scale)


@lemma(SHRINKS, given=lambda case: is_longer_than(case, 4))
def query_shrinks_range(case: MidpointQuery) -> bool:
    """The paper's lemma: between a half and three quarters is left, lie or no lie."""
    before, after = case.range.length, case.result.length
    return (before / 2 <= after) & (after <= 3 * before / 4)


@lemma(SHRINKS, given=lambda case: is_longer_than(case, 2))
def query_halves_excess(case: MidpointQuery) -> bool:
    """len(Y) − 2δ halves exactly, which also covers a `ready` between 2 and 4."""
    return halves_excess(case.range, case.result, case.scale)


@lemma(SHRINKS)
def roots_have_room(case: AbsoluteRoot) -> bool:
    """Base of: every call by an absolute learner has len(Y) ≥ 4δ."""
    return has_room(case.now.cell, case.scale)


@lemma(SHRINKS, given=lambda case: is_sound(case.now))
def cells_keep_room(case: AbsoluteRound) -> bool:
    """Step."""
    now = case.now
    if case.choice[0] is SEARCH and now.cell.range.length < 4 * now.scale.margin:
        return False
    return case.next is None or has_room(case.next.cell, now.scale)


@lemma(SHRINKS, given=lambda case: is_sound(case.now))
def children_have_room(case: Handover) -> bool:
    """Hand-over."""
    return case.child is None or has_room(case.child.cell, case.child.scale)


@lemma(SHRINKS, given=is_formed_pricing)
def seller_searches_until_ready(case: PricingRound) -> bool:
    """Every call by the seller has len(Y) ≥ ready·δ, so the exception is `ready` < 4."""
    return (case.now.cell.range.length >= case.now.scale.narrow) == (case.choice[0] is SEARCH)


@lemma(SHRINKS, given=baseline_has_room)
def baselines_keep_room(case: BaselineRound) -> bool:
    """The same for the baselines, where a child's margin is half its parent's."""
    scale, length, outcome = case.scale, case.cell.range.length, case.outcome
    if case.is_pricing:
        return (length >= scale.narrow) == (case.choice[0] is SEARCH)
    if case.choice[0] is SEARCH and length < 4 * scale.margin:
        return False
    if isinstance(outcome, Split):
        return outcome.range.length >= 2 * scale.margin
    return has_room_unchecked(outcome, scale)


@lemma(SHRINKS, given=baseline_has_room)
def baselines_search_until_narrow(case: BaselineRound) -> bool:
    """Each query halves len(Y) − 2δ. A narrow Y then splits or, where it cannot, stays put."""
    scale, before, after = case.scale, case.cell.range, case.outcome.range
    cannot_split = case.is_pricing | scale.at_floor
    is_at_rest = cannot_split & (before.length < scale.narrow)
    has_split = isinstance(case.outcome, Split)
    if case.choice[0] is not SEARCH:
        return every(is_at_rest, not has_split, after == before)
    return every(
        negate(is_at_rest),
        halves_excess(before, after, scale),
        ((after.length < scale.narrow) & negate(cannot_split)) == has_split,
    )


@false_neighbour(SHRINKS, given=lambda case: is_longer_than(case, 3))
def query_shrinks_a_shorter_range(case: MidpointQuery) -> bool:
    return case.result.length <= 3 * case.range.length / 4
