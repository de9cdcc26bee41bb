"""The staircase for pricing, which is ours. Step numbers are those of spec/staircase.md."""

from attrs import frozen

from lipsearch.base.number import Number
from lipsearch.kernel.paper.ranges import CHECK_MAX, EXPLOIT, SEARCH, Move, Range
from lipsearch.kernel.paper.scale import Scale
from lipsearch.kernel.paper.staircase import aim, clipped, halved, is_above_value


@frozen
class Cell:
    """What the seller stores for one cell I."""

    range: Range  # Y
    move: Move  # The next one.
    count: int  # c: sales since the last search.


def begin(range_: Range) -> Cell:
    """T0: a cell starts by searching [0, L]."""
    return Cell(range_, SEARCH, count=0)


def price_aim(range_: Range, move: Move) -> Number:
    """T1: a sale is at min Y."""
    return range_.low if move is EXPLOIT else aim(range_, move)


def choose(cell: Cell, scale: Scale) -> tuple[Move, Number]:
    return cell.move, clipped(price_aim(cell.range, cell.move), scale)


def learn(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell:
    """The cell after the signal."""
    range_, point = cell.range, price_aim(cell.range, move)
    is_above = is_above_value(point, scale, too_high)
    if move is EXPLOIT:
        # T2: a refusal lowers the price, by twice as much as before.
        if is_above:
            return Cell(Range(point - 2 * range_.length, point), EXPLOIT, cell.count)
        # T3: a sale counts, and after τ₀ of them the seller checks one step higher.
        if cell.count + 1 < scale.schedule:
            return Cell(range_, EXPLOIT, cell.count + 1)
        return Cell(Range(guess, guess + scale.narrow), CHECK_MAX, count=0)
    # T4: a check that sells steps upward, twice as far as before.
    if move is CHECK_MAX and not is_above:
        return Cell(Range(point, point + 2 * range_.length), CHECK_MAX, count=0)
    # T5: with both ends confirmed, a search halves Y. At one step, selling begins.
    if move is SEARCH:
        range_ = halved(range_, point, is_above)
    return Cell(range_, SEARCH if range_.length > scale.narrow else EXPLOIT, count=0)
