"""Track only the value at the cell's centre, which is within half a margin of any other.

Each pass tests just outside both ends and then keeps one third. A split pads the range by a
quarter margin, as the children's centres are a quarter of a side away.
"""

from dataclasses import dataclass

from lipsearch.rules import ZERO, Range, Split


@dataclass(frozen=True)
class Centre:
    range: Range
    stage: str


def grow(span, amount, scale):
    return Range(max(span.low - amount, ZERO), min(span.high + amount, scale.top))


def begin(range_):
    return Centre(range_, "under")


def choose(cell, scale):
    span = cell.range
    fence = grow(span, scale.margin / 2, scale)
    return {
        "under": fence.low,
        "over": fence.high,
        "first third": span.low + span.length / 3,
        "second third": span.high - span.length / 3,
    }[cell.stage]


def learn(cell, scale, guess, too_high):
    span, reach = cell.range, scale.margin / 2
    afresh = Centre(Range(ZERO, scale.top), "first third")

    if cell.stage == "under":
        return afresh if too_high else Centre(span, "over")
    if cell.stage == "over":
        if too_high or guess == scale.top:
            return Centre(grow(span, scale.margin, scale), "first third")
        return afresh

    if cell.stage == "first third":
        if not too_high:
            return Centre(span, "second third")
        low, high = span.low, guess + reach
    elif too_high:
        low, high = span.low + span.length / 3 - reach, guess + reach
    else:
        low, high = guess - reach, span.high

    third = Range(max(low, span.low), min(high, span.high))
    if third.length <= 3 * scale.margin:
        return Split(grow(third, scale.margin / 4, scale))
    return begin(third)
