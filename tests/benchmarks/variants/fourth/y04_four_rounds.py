"""Every cell lives for four rounds: two tests, two cuts, and then a split, however long the range.

A cell that has to start afresh leaves the rest of the search to its descendants.
"""

from typing import NamedTuple

from lipsearch.rules import ZERO, Number, Range, Scale, Split


class Life(NamedTuple):
    range: Range
    age: int
    alarmed: bool


def begin(range_: Range) -> Life:
    return Life(range_, 0, False)


def choose(cell: Life, scale: Scale) -> Number:
    match cell.age:
        case 0:
            return cell.range.high
        case 1:
            return cell.range.low
        case _:
            return cell.range.low + cell.range.length / 2


def learn(cell: Life, scale: Scale, guess: Number, too_high: bool) -> Life | Split:
    lo, hi = cell.range.low, cell.range.high
    slack = scale.margin

    if cell.age == 0:
        return Life(cell.range, 1, hi < scale.top and not too_high)

    if cell.age == 1:
        if cell.alarmed or too_high:
            lo, hi = ZERO, scale.top
        else:
            lo, hi = max(ZERO, lo - slack), min(scale.top, hi + slack)
    elif too_high:
        hi = min(hi, guess + slack)
    else:
        lo = max(lo, guess - slack)

    if cell.age == 3:
        return Split(Range(lo, hi))
    return Life(Range(lo, hi), cell.age + 1, False)
