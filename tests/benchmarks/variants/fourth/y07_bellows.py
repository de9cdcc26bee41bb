"""Never start over: when an end fails its test, double the range on that side and test again.

When both ends hold, the range is halved. A small error thus gets a small repair.
"""

from enum import Enum
from typing import NamedTuple

from lipsearch.rules import ZERO, Range, Split


class Probe(Enum):
    LOW = 0
    HIGH = 1
    MIDDLE = 2


class Bellows(NamedTuple):
    range: Range
    probe: Probe


def begin(range_):
    return Bellows(range_, Probe.LOW)


def choose(cell, scale):
    if cell.probe is Probe.MIDDLE:
        return (cell.range.low + cell.range.high) / 2
    return cell.range.low if cell.probe is Probe.LOW else cell.range.high


def learn(cell, scale, guess, too_high):
    low, high = cell.range.low, cell.range.high
    stretch = max(cell.range.length, scale.margin)

    if cell.probe is Probe.LOW:
        if too_high and low > ZERO:
            return Bellows(Range(max(ZERO, low - stretch), high), Probe.LOW)
        return Bellows(Range(max(ZERO, low - scale.margin), high), Probe.HIGH)

    if cell.probe is Probe.HIGH:
        if not too_high and high < scale.top:
            return Bellows(Range(low, min(scale.top, high + stretch)), Probe.HIGH)
        return Bellows(Range(low, min(scale.top, high + scale.margin)), Probe.MIDDLE)

    if too_high:
        high = min(high, guess + scale.margin)
    else:
        low = max(low, guess - scale.margin)
    if high - low <= 5 * scale.margin:
        return Split(Range(low, high))
    return begin(Range(low, high))
