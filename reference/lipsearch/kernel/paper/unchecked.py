"""The paper's two baselines for C = 0. Step numbers are those of spec/algorithms.md."""

from attrs import frozen

from lipsearch.base.number import Number
from lipsearch.kernel.paper.ranges import (
    EXPLOIT,
    SEARCH,
    Move,
    Range,
    Split,
    midpoint,
    midpoint_query,
)
from lipsearch.kernel.paper.scale import Scale


@frozen
class Cell:
    """With no checks, a cell is only its range."""

    range: Range  # Y


def choose_absolute(cell: Cell, scale: Scale) -> tuple[Move, Number]:
    """Always the midpoint."""
    # U3: a narrow cell at the floor has nothing more to learn.
    if scale.at_floor and cell.range.length < scale.narrow:
        return EXPLOIT, midpoint(cell.range)
    # U1: any other makes a MidpointQuery.
    return SEARCH, midpoint(cell.range)


def learn_absolute(
    cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool
) -> Cell | Split:
    """Believe the signal, and bisect once the range is narrow."""
    # U3: a narrow cell at the floor ignores the signal.
    if move is EXPLOIT:
        return cell
    # U1: the signal shrinks Y.
    range_ = midpoint_query(cell.range, scale, guess, too_high)
    # U2: above the floor a narrow Y splits the cell, and each child takes it.
    if range_.length < scale.narrow and not scale.at_floor:
        return Split(range_)
    return Cell(range_)


def choose_pricing(cell: Cell, scale: Scale) -> tuple[Move, Number]:
    """Search until the cell is ready, then sell at its lower end for ever."""
    # V2: a ready cell offers min Y.
    range_ = cell.range
    if range_.high - range_.low < scale.narrow:
        return EXPLOIT, range_.low
    # V1: until then, make a MidpointQuery.
    return SEARCH, midpoint(cell.range)


def learn_pricing(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell:
    """Believe the signal while searching, and ignore it afterwards."""
    # V2: a ready cell ignores the signal.
    if move is EXPLOIT:
        return cell
    # V1: the signal shrinks Y.
    return Cell(midpoint_query(cell.range, scale, guess, too_high))
