"""The staircase for the absolute loss, which is ours. Step numbers are those of spec/staircase.md.

A check that fails steps outward, doubling, so no margin has to cover the slope of f. Every length
is `scale.narrow` times a power of two. A range may reach past [0, top], but no guess does.
"""

from attrs import frozen

from lipsearch.base.number import ZERO, Number
from lipsearch.kernel.paper.ranges import (
    CHECK_MAX,
    CHECK_MIN,
    EXPLOIT,
    SEARCH,
    Move,
    Range,
    Split,
    midpoint,
)
from lipsearch.kernel.paper.scale import Scale


@frozen
class Cell:
    """What the learner stores for one cell I."""

    range: Range  # Y
    move: Move  # The next one.


def begin(range_: Range) -> Cell:
    """S0: a cell at the start of a term, with neither end of Y confirmed."""
    return Cell(range_, EXPLOIT)


def choose(cell: Cell, scale: Scale) -> tuple[Move, Number]:
    return cell.move, clipped(aim(cell.range, cell.move), scale)


def learn(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell | Split:
    """The cell after the signal."""
    range_, point = cell.range, aim(cell.range, move)
    is_above = is_above_value(point, scale, too_high)
    # S3: the first signal confirms one end, and the other is tried a step away.
    if move is EXPLOIT:
        return step_from(point, scale.narrow, is_above)
    # S4: a check that fails steps outward, twice as far as before unless that was L already.
    if move is not SEARCH and is_above == (move is CHECK_MIN):
        length = range_.length
        return step_from(point, 2 * length if length < scale.ceiling.top else length, is_above)
    # S5: with both ends confirmed, a search halves Y.
    if move is SEARCH:
        range_ = halved(range_, point, is_above)
    if range_.length > scale.narrow:
        return Cell(range_, SEARCH)
    # S6, S7: a Y of one step ends the term. The children begin with it, or at the floor the cell.
    return begin(range_) if scale.at_floor else Split(range_)


def aim(range_: Range, move: Move) -> Number:
    """S1: the end of Y that is checked, or else its midpoint."""
    if move is CHECK_MIN:
        return range_.low
    return range_.high if move is CHECK_MAX else midpoint(range_)


def clipped(point: Number, scale: Scale) -> Number:
    """S1: the guess for a point."""
    if point < ZERO:
        return ZERO
    return scale.ceiling.top if is_over_the_top(point, scale) else point


def is_over_the_top(point: Number, scale: Scale) -> bool:
    return scale.ceiling.top_is_sure and point > scale.ceiling.top


def is_above_value(point: Number, scale: Scale, too_high: bool) -> bool:
    """S2: the signal, unless the range of f says what it must be."""
    return point > ZERO if too_high else is_over_the_top(point, scale)


def step_from(point: Number, step: Number, is_above: bool) -> Cell:
    if is_above:
        return Cell(Range(point - step, point), CHECK_MIN)
    return Cell(Range(point, point + step), CHECK_MAX)


def halved(range_: Range, point: Number, is_above: bool) -> Range:
    return Range(range_.low, point) if is_above else Range(point, range_.high)
