"""Every cell lives for exactly five rounds, and then splits however long its range is.

Two rounds test the inherited ends and three bisect. A long range is left for the
descendants to finish.
"""

from attrs import evolve, frozen

from lipsearch.rules import ZERO, Range, Split

LIFETIME = 5


@frozen
class Life:
    range: Range
    age: int = 0


def begin(range_):
    return Life(range_)


def choose(cell, scale):
    ends = (cell.range.low, cell.range.high)
    return ends[cell.age] if cell.age < 2 else sum(ends) / 2


def learn(cell, scale, guess, too_high):
    lo, hi = cell.range.low, cell.range.high
    under = max(guess - scale.margin, ZERO)
    over = min(guess + scale.margin, scale.top)

    if cell.age == 0:
        lo = ZERO if too_high else under
    elif cell.age == 1:
        hi = over if too_high else scale.top
    elif too_high:
        hi = min(hi, over)
    else:
        lo = max(lo, under)

    if cell.age + 1 == LIFETIME:
        return Split(Range(lo, hi))
    return evolve(cell, range=Range(lo, hi), age=cell.age + 1)
