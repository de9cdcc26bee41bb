"""well-formed: ranges are never empty and stay within [0, top]."""

from lipsearch.learners.invariants import (
    is_proper,
    is_searching,
    is_well_formed,
    is_well_formed_pricing,
)
from lipsearch.learners.logic import every, implies
from lipsearch.learners.ranges import Split
from lipsearch.learners.scale import absolute_scale, repaired
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRoot,
    AbsoluteRound,
    BaselineRound,
    Handover,
    PricingRoot,
    PricingRound,
    ScaleArguments,
    is_absolute_scale,
    is_child_scale,
)

CLAIM = "well-formed"


def is_formed(case: AbsoluteRound | Handover) -> bool:
    return is_well_formed(case.now.cell, case.now.scale)


def is_formed_pricing(case: PricingRound) -> bool:
    return is_well_formed_pricing(case.now.cell, case.now.scale)


@lemma(CLAIM)
def scales_are_legal(case: ScaleArguments) -> bool:
    """What the other lemmas assume of a scale and its child is true of the ones that ship."""
    rest = (case.finest, case.has_floor, case.rechecks)
    scale = absolute_scale(repaired(case.top), case.margin, *rest)
    child = absolute_scale(repaired(case.top), case.margin / 2, *rest)
    is_small = 4 * case.margin <= case.finest
    return every(
        is_absolute_scale(scale),
        is_child_scale(child, scale),
        scale.rechecks == case.rechecks,
        scale.at_floor == (case.has_floor & is_small),
        implies(is_small, scale.narrow == case.finest),
        is_small | (scale.narrow == 4 * case.margin),
    )


@lemma(CLAIM)
def roots_are_well_formed(case: AbsoluteRoot) -> bool:
    """Base."""
    return is_well_formed(case.now.cell, case.scale)


@lemma(CLAIM, given=is_formed)
def cells_stay_well_formed(case: AbsoluteRound) -> bool:
    """Step. Only a searching cell above the floor splits."""
    if case.next is None:
        return is_searching(case.now.cell) and not case.now.scale.at_floor
    return is_well_formed(case.next.cell, case.next.scale)


@lemma(CLAIM, given=is_formed)
def children_are_well_formed(case: Handover) -> bool:
    """Hand-over."""
    return case.child is None or is_well_formed(case.child.cell, case.child.scale)


@lemma(CLAIM)
def pricing_cells_open_well_formed(case: PricingRoot) -> bool:
    """Base, for pricing."""
    return is_well_formed_pricing(case.now.cell, case.scale)


@lemma(CLAIM, given=is_formed_pricing)
def pricing_cells_stay_well_formed(case: PricingRound) -> bool:
    """Step, for pricing, where no cell splits."""
    return is_well_formed_pricing(case.next.cell, case.next.scale)


@lemma(CLAIM, given=lambda case: is_proper(case.cell.range, case.scale))
def baselines_stay_well_formed(case: BaselineRound) -> bool:
    """Step and hand-over, for the baselines. Their roots start from the same range."""
    splits_at_floor = isinstance(case.outcome, Split) and case.scale.at_floor
    return is_proper(case.outcome.range, case.scale) and not splits_at_floor


@false_neighbour(CLAIM, given=is_formed)
def searches_stay_inside_the_checked_range(case: AbsoluteRound) -> bool:
    return case.next is None or case.next.cell.range.high <= case.next.cell.checking_range.high
