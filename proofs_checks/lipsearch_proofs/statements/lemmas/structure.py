"""well-formed: what is left beside the invariants that keep ranges within [0, top]."""

from lipsearch.cells.invariants import is_searching
from lipsearch.cells.logic import every, implies, negate
from lipsearch.kernel.paper.scale import absolute_scale, repaired
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import (
    AbsoluteRound,
    BaselineRound,
    ScaleArguments,
    is_absolute_scale,
    is_child_scale,
)
from lipsearch_proofs.statements.invariants import baseline_is_well_formed, cell_is_well_formed

CLAIM = "well-formed"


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


@lemma(CLAIM, given=[cell_is_well_formed])
def only_searches_above_the_floor_split(case: AbsoluteRound) -> bool:
    return case.next is not None or is_searching(case.now.cell) & negate(case.now.scale.at_floor)


@lemma(CLAIM, given=[baseline_is_well_formed])
def baselines_split_only_above_the_floor(case: BaselineRound) -> bool:
    """The pricing one never splits."""
    return case.next is not None or negate(case.now.scale.at_floor | case.now.is_pricing)


@false_neighbour(CLAIM, given=[cell_is_well_formed])
def searches_stay_inside_the_checked_range(case: AbsoluteRound) -> bool:
    return case.next is None or case.next.cell.range.high <= case.next.cell.checking_range.high
