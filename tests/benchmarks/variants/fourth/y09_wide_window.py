"""No end is ever tested. Bisect a window twice as wide as the range, four times over.

If all four answers point the same way, the value may be outside the window, so that side is
thrown open. The margin is added once, after the last bisection.
"""

from typing import NamedTuple

from lipsearch.rules import ZERO, Range, Split

BITS = 4


class Reading(NamedTuple):
    range: Range
    digits: int  # The answers so far as a binary number, with 1 for "go up".
    count: int


def slot(cell, scale):
    """The part of the window that the answers so far select."""
    spare = cell.range.length / 2
    start = max(cell.range.low - spare, ZERO)
    stop = min(cell.range.high + spare, scale.top)
    width = (stop - start) / 2**cell.count
    return start + width * cell.digits, start + width * (cell.digits + 1)


def begin(range_):
    return Reading(range_, 0, 0)


def choose(cell, scale):
    left, right = slot(cell, scale)
    return (left + right) / 2


def learn(cell, scale, guess, too_high):
    cell = Reading(cell.range, 2 * cell.digits + (0 if too_high else 1), cell.count + 1)
    if cell.count < BITS:
        return cell

    left, right = slot(cell, scale)
    low = ZERO if cell.digits == 0 else max(left - scale.margin, ZERO)
    high = scale.top if cell.digits == 2**BITS - 1 else min(right + scale.margin, scale.top)
    result = Range(low, high)
    return Split(result) if result.length <= 3 * scale.margin else begin(result)
