"""A potential is the loss that a cell may still cause. Each round pays its loss out of it."""

from lipsearch.base.number import ZERO, Number
from lipsearch.cells.invariants import is_searching
from lipsearch.cells.logic import every, negate
from lipsearch.game import bounds
from lipsearch_proofs.statements.cases import BaselineCell, CellWithRuns, CellWithTerm
from lipsearch_proofs.statements.invariants import holds_image, is_under


def checks_ahead(now: CellWithTerm) -> Number:
    """The most that the unqueried ends lose if S holds the image."""
    cell, image = now.cell, now.image
    lower = ZERO if cell.min_queried else image.high - cell.checking_range.low
    upper = ZERO if cell.max_queried else cell.checking_range.high - image.low
    return lower + upper


def safe_potential(now: CellWithTerm) -> Number:
    """The checks ahead, then two MidpointQueries that lose at most 5δ and 3δ."""
    margins = 3 if now.term.rounds == 3 else 8
    return checks_ahead(now) + margins * now.scale.margin


def correcting_potential(now: CellWithTerm) -> Number:
    """The checks ahead, then a search."""
    cell, scale, image = now.cell, now.scale, now.image
    checked, top, may_pass = cell.checking_range, scale.ceiling.top, negate(cell.is_dubious)
    if is_searching(cell):
        return bounds.search_loss(cell.range.length, scale)
    # A settled S that touches the image may pass any number of checks and still fail one.
    touches_image = (checked.low <= image.high) & is_under(image.low, checked, scale)
    if every(may_pass, cell.is_settled, touches_image):
        return bounds.correction_loss(scale)
    # A recheck of a range that holds the image is cheap, and cannot fail.
    if every(may_pass, scale.rechecks, holds_image(checked, image, scale)):
        widened = min(checked.length + 2 * scale.margin, top)
        return checks_ahead(now) + bounds.search_loss(widened, scale)
    unqueried = 1 if cell.min_queried | cell.max_queried else 2
    return unqueried * top + bounds.search_loss(top, scale)


def is_wide(now: CellWithTerm) -> bool:
    """len(I) > 1/T."""
    return (now.scale.narrow == 4 * now.scale.margin) & negate(now.scale.at_floor)


def unchecked_potential(now: BaselineCell) -> Number:
    """In a wide cell: a MidpointQuery that loses at most 4δ, then one that loses 2.5δ."""
    halves = 13 if now.cell.range.length > 5 * now.scale.margin else 5
    return halves * now.scale.margin / 2


def costly_sales_ahead(now: CellWithRuns) -> int:
    """The sales until the next check, if Y may lie below the image, and one for a surprise."""
    if not now.runs.is_corrupted:
        return 0
    range_, scale = now.cell.range, now.scale
    if (range_.length >= scale.narrow) | negate(is_under(now.image.low, range_, scale)):
        return scale.schedule - now.cell.count + 1
    return 1
