"""Hold each end of the range on a lease, and ask about an end again when its lease runs out.

Any signal that sets an end renews its lease. Inherited ends arrive expired.
"""

from dataclasses import dataclass

from lipsearch.rules import ZERO, Range, Split

TERM = 4


@dataclass(frozen=True)
class Leased:
    range: Range
    low_left: int = 0
    high_left: int = 0


def begin(range_):
    return Leased(range_)


def choose(cell, scale):
    if cell.low_left == 0:
        return cell.range.low
    if cell.high_left == 0:
        return cell.range.high
    return (cell.range.low + cell.range.high) / 2


def learn(cell, scale, guess, too_high):
    low, high = cell.range.low, cell.range.high
    low_left = max(cell.low_left - 1, 0)
    high_left = max(cell.high_left - 1, 0)

    if too_high:
        high, high_left = min(guess + scale.margin, scale.top), TERM
        if guess <= low:  # The low end has been refuted.
            low, low_left = ZERO, TERM
    else:
        low, low_left = max(guess - scale.margin, ZERO), TERM
        if guess >= high:
            high, high_left = scale.top, TERM

    held = Range(low, high)
    if low_left and high_left and held.length <= 6 * scale.margin:
        return Split(held)
    return Leased(held, low_left, high_left)
