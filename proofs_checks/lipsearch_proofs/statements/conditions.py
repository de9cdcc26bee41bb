"""The kinds of case to which a claim's words confine it, such as "a safe term".

Nothing proves these. A lemma may assume them and the invariants, and nothing else.
"""

from typing import Any

from lipsearch.cells.invariants import is_proper
from lipsearch.cells.logic import negate
from lipsearch_proofs.lemma import condition
from lipsearch_proofs.statements.cases import AbsoluteRound, BaselineRound, MidpointQuery
from lipsearch_proofs.statements.invariants import holds_image
from lipsearch_proofs.statements.potentials import is_wide


@condition
def signal_is_honest(case: Any) -> bool:
    return negate(case.is_lie)


@condition
def term_is_safe(case: Any) -> bool:
    is_safe: bool = getattr(case, "now", case).term.is_safe
    return is_safe


@condition
def term_is_correcting(case: AbsoluteRound) -> bool:
    return case.now.term.is_correcting


@condition
def cell_is_wide(case: Any) -> bool:
    return is_wide(getattr(case, "now", case))


@condition
def nobody_has_lied(case: BaselineRound) -> bool:
    return negate(case.now.was_lied_to | case.is_lie)


@condition
def loss_is_absolute(case: BaselineRound) -> bool:
    return negate(case.now.is_pricing)


@condition
def loss_is_pricing(case: BaselineRound) -> bool:
    return case.now.is_pricing


@condition
def range_is_proper(case: MidpointQuery) -> bool:
    return is_proper(case.range, case.scale)


@condition
def range_holds_image(case: MidpointQuery) -> bool:
    return holds_image(case.range, case.image, case.scale)


@condition
def range_has_two_margins(case: MidpointQuery) -> bool:
    return case.range.length >= 2 * case.scale.margin


@condition
def range_has_four_margins(case: MidpointQuery) -> bool:
    return case.range.length >= 4 * case.scale.margin
