"""Algorithms 1 and 4, one cell at a time. Step numbers are those of spec/algorithms.md.

A new cell is made from variables that are named as its fields, since keywords are slow to pass.
"""

from attrs import frozen

from lipsearch.base.number import ZERO, Number
from lipsearch.kernel.paper.ranges import (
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
from lipsearch.kernel.paper.scale import Scale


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
    """A0: a cell at the start of an agnostic check, with neither end of S queried."""
    range_ = checking_range
    min_queried = max_queried = is_dubious = False
    return Cell(checking_range, range_, min_queried, max_queried, is_dubious, is_settled)


def choose(cell: Cell, scale: Scale, max_first: bool = False) -> tuple[Move, Number]:
    """The guess: an unqueried end of S while there is one, then the midpoint of Y."""
    # A1: guess min S, if it is unqueried. An implementation may prefer to take max S first.
    if not cell.min_queried and (cell.max_queried or not max_first):
        return CHECK_MIN, cell.checking_range.low
    # A2: otherwise guess max S, if that is unqueried.
    if not cell.max_queried:
        return CHECK_MAX, cell.checking_range.high
    # A9: once both ends are queried, make a MidpointQuery.
    return SEARCH, midpoint(cell.range)


def choose_max_first(cell: Cell, scale: Scale) -> tuple[Move, Number]:
    return choose(cell, scale, max_first=True)


def learn(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell | Split:
    """The cell after the signal."""
    if move is SEARCH:
        return search(cell, scale, guess, too_high)
    return check(cell, scale, move, guess, too_high)


def check(cell: Cell, scale: Scale, move: Move, guess: Number, too_high: bool) -> Cell:
    """One half of an agnostic check."""
    checking_range, range_, is_settled = cell.checking_range, cell.range, cell.is_settled
    # A3: "too high" at min S makes the cell dubious.
    # A4, A5: so does "not too high" at max S, unless max S is the top.
    fails = too_high if move is CHECK_MIN else upper_check_fails(guess, scale, too_high)
    is_dubious = cell.is_dubious or fails
    min_queried = cell.min_queried or move is CHECK_MIN
    max_queried = cell.max_queried or move is CHECK_MAX
    if min_queried and max_queried:
        # A6: a dubious cell searches from [0, top], and is no longer settled.
        if is_dubious:
            range_, is_settled = whole(scale), False
        # A7: a settled cell that has passed checks the same S again.
        elif is_settled:
            return begin(checking_range, is_settled)
        # A8: any other searches S, widened by δ on each side, within [0, top].
        else:
            low, high = checking_range.low - scale.margin, checking_range.high + scale.margin
            range_ = intersect(low, high, Range(ZERO, scale.ceiling.check_cap))
    return Cell(checking_range, range_, min_queried, max_queried, is_dubious, is_settled)


def search(cell: Cell, scale: Scale, guess: Number, too_high: bool) -> Cell | Split:
    """A MidpointQuery, and what follows once the range is narrow."""
    # A9: the signal shrinks Y.
    range_ = midpoint_query(cell.range, scale, guess, too_high)
    if range_.length < scale.narrow:
        # A10: a narrow Y splits the cell, and each child begins with it.
        if not scale.at_floor:
            return Split(range_)
        # A11: at the floor the cell itself begins with it, and is settled.
        return begin(range_, is_settled=True)
    # R1: with rechecking, a Y that is still twice as long as narrow is checked again.
    if scale.rechecks and range_.length >= 2 * scale.narrow:
        return begin(range_)
    min_queried = max_queried = True
    is_settled = False
    return Cell(cell.checking_range, range_, min_queried, max_queried, cell.is_dubious, is_settled)
