"""Ask at five evenly spaced points of the range, and only count the answers.

If k guesses were not too high, the value lies between the k-th point and the next one.
The gaps beyond the two ends reach all the way to 0 and to the top.
"""

from typing import NamedTuple

from lipsearch.rules import ZERO, Range, Split

POINTS = 5


class Poll(NamedTuple):
    range: Range
    asked: int = 0
    beneath: int = 0


def point(span, index):
    return span.low + span.length * index / (POINTS - 1)


def begin(range_):
    return Poll(range_)


def choose(cell, scale):
    return point(cell.range, cell.asked)


def learn(cell, scale, guess, too_high):
    asked = cell.asked + 1
    beneath = cell.beneath + (0 if too_high else 1)
    if asked < POINTS:
        return Poll(cell.range, asked, beneath)

    bottom, ceiling = ZERO, scale.top
    if beneath > 0:
        bottom = max(bottom, point(cell.range, beneath - 1) - scale.margin)
    if beneath < POINTS:
        ceiling = min(ceiling, point(cell.range, beneath) + scale.margin)
    gap = Range(bottom, ceiling)
    return Split(gap) if gap.length <= 4 * scale.margin else Poll(gap)
