"""Algorithm 3, one cell at a time. Step numbers are those of spec/algorithms.md."""

from attrs import frozen

from lipsearch.learners.number import Number
from lipsearch.learners.ranges import (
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
from lipsearch.learners.scale import Scale


@frozen
class Cell:
    """What the seller stores for one cell I."""

    range: Range  # Y
    count: int  # c: pricing rounds since the last check.


def begin(range_: Range) -> Cell:
    """P0: a cell at the start of a run."""
    return Cell(range_, 0)


def choose(cell: Cell, scale: Scale) -> tuple[Move, Number]:
    """The price: search until the cell is ready, then sell, with a check now and then."""
    if cell.range.length < scale.narrow:
        # P3
        if cell.count + 1 > scale.schedule:
            return CHECK_MAX, cell.range.high
        # P2
        return EXPLOIT, cell.range.low
    # P1
    return SEARCH, midpoint(cell.range)


def learn(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell:
    """The cell after the signal."""
    # P1
    if move is SEARCH:
        return Cell(midpoint_query(cell.range, scale, guess, too_high), cell.count)
    # P4, P5
    if is_surprised(scale, move, guess, too_high):
        return begin(whole(scale))
    # P3, P2
    return Cell(cell.range, 0 if move is CHECK_MAX else cell.count + 1)


def is_surprised(scale: Scale, move: Move, guess: Number, too_high: bool) -> bool:
    """P4, P5, P6: whether the signal contradicts a ready cell's range."""
    if move is CHECK_MAX:
        return upper_check_fails(guess, scale, too_high)
    return move is EXPLOIT and too_high
