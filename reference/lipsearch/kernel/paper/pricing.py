"""Algorithm 3, one cell at a time. Step numbers are those of spec/algorithms.md."""

from attrs import frozen

from lipsearch.base.number import Number
from lipsearch.kernel.paper.ranges import (
    CHECK_MAX,
    EXPLOIT,
    SEARCH,
    Move,
    Range,
    midpoint,
    midpoint_query,
    upper_check_fails,
    whole,
)
from lipsearch.kernel.paper.scale import Scale


@frozen
class Cell:
    """What the seller stores for one cell I."""

    range: Range  # Y
    count: int  # c: pricing rounds since the last check.


def begin(range_: Range) -> Cell:
    """P0: a cell at the start of a run, with no sale counted."""
    return Cell(range_, count=0)


def choose(cell: Cell, scale: Scale) -> tuple[Move, Number]:
    """The price: search until the cell is ready, then sell, with a check now and then."""
    # P1: until the cell is ready, make a MidpointQuery.
    if cell.range.length >= scale.narrow:
        return SEARCH, midpoint(cell.range)
    # P2: a ready cell offers min Y, which is a sale,
    if cell.count < scale.schedule:
        return EXPLOIT, cell.range.low
    # P3: and after τ₀ sales it checks max Y.
    return CHECK_MAX, cell.range.high


def learn(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell:
    """The cell after the signal."""
    # P1: a search shrinks Y, and leaves the count as it is.
    if move is SEARCH:
        return Cell(midpoint_query(cell.range, scale, guess, too_high), cell.count)
    # P4, P5: a surprise starts the cell again from [0, L].
    if is_surprised(scale, move, guess, too_high):
        return begin(whole(scale))
    # P2, P3: a sale adds 1 to the count, and a check sets it to 0.
    count = cell.count + 1 if move is EXPLOIT else 0
    return Cell(cell.range, count)


def is_surprised(scale: Scale, move: Move, guess: Number, too_high: bool) -> bool:
    """Whether the signal contradicts a ready cell's range."""
    # P4: "too high" in a sale is a surprise.
    if move is EXPLOIT:
        return too_high
    # P5, P6: so is "not too high" in a check, unless max Y is the top.
    return move is CHECK_MAX and upper_check_fails(guess, scale, too_high)
