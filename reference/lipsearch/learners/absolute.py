"""Algorithms 1 and 4, one cell at a time. Step numbers are those of spec/algorithms.md."""

from attrs import frozen

from lipsearch.learners.number import ZERO, Number
from lipsearch.learners.ranges import (
    CHECK_MAX,
    CHECK_MIN,
    SEARCH,
    Move,
    Range,
    Split,
    intersect,
    midpoint,
    midpoint_query,
    upper_check_fails,
    whole,
)
from lipsearch.learners.scale import Scale


@frozen
class Cell:
    """What the learner stores for one cell I."""

    checking_range: Range  # S
    range: Range  # Y, which counts once both ends of S are queried.
    min_queried: bool
    max_queried: bool
    is_dubious: bool
    is_settled: bool


def begin(checking_range: Range, is_settled: bool = False) -> Cell:
    """A0: a cell at the start of an agnostic check."""
    return Cell(checking_range, checking_range, False, False, False, is_settled)


def choose(cell: Cell, scale: Scale, max_first: bool = False) -> tuple[Move, Number]:
    """The guess: an unqueried end of S while there is one, then the midpoint of Y."""
    # A2
    if not cell.max_queried and (cell.min_queried or max_first):
        return CHECK_MAX, cell.checking_range.high
    # A1
    if not cell.min_queried:
        return CHECK_MIN, cell.checking_range.low
    # A9
    return SEARCH, midpoint(cell.range)


def learn(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell | Split:
    """The cell after the signal."""
    if move is SEARCH:
        return search(cell, scale, guess, too_high)
    return check(cell, scale, move, guess, too_high)


def check(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell:
    """One half of an agnostic check."""
    checked = cell.checking_range
    # A3, A4, A5
    fails = too_high if move is CHECK_MIN else upper_check_fails(guess, scale, too_high)
    is_dubious = cell.is_dubious or fails
    min_queried = cell.min_queried or move is CHECK_MIN
    max_queried = cell.max_queried or move is CHECK_MAX
    if not (min_queried and max_queried):
        return Cell(checked, cell.range, min_queried, max_queried, is_dubious, cell.is_settled)
    # A6
    if is_dubious:
        range_ = whole(scale)
    # A7
    elif cell.is_settled:
        return begin(checked, is_settled=True)
    # A8
    else:
        allowed = Range(ZERO, scale.ceiling.check_cap)
        range_ = intersect(checked.low - scale.margin, checked.high + scale.margin, allowed)
    return Cell(checked, range_, True, True, is_dubious, False)


def search(cell: Cell, scale: Scale, guess: Number, too_high: bool) -> Cell | Split:
    """A MidpointQuery, and what follows once the range is narrow."""
    # A9
    range_ = midpoint_query(cell.range, scale, guess, too_high)
    if range_.length < scale.narrow:
        # A11, A10
        return begin(range_, is_settled=True) if scale.at_floor else Split(range_)
    # R1
    if scale.rechecks and range_.length >= 2 * scale.narrow:
        return begin(range_)
    return Cell(cell.checking_range, range_, True, True, cell.is_dubious, False)
