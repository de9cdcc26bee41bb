"""Survey five evenly spaced points, and rebuild the range from those answers alone.

The old range only decides where to ask. Nothing that it claimed is carried over.
"""

from typing import NamedTuple

from lipsearch.rules import ZERO, Range, Split

GAPS = 4


class Survey(NamedTuple):
    range: Range
    answers: tuple = ()


def station(span, index):
    return span.low + span.length * index / GAPS


def begin(range_):
    return Survey(range_)


def choose(cell, scale):
    return station(cell.range, len(cell.answers))


def learn(cell, scale, guess, too_high):
    answers = cell.answers + (too_high,)
    if len(answers) <= GAPS:
        return Survey(cell.range, answers)

    floors, ceilings = [ZERO], [scale.top]
    for index, was_high in enumerate(answers):
        point = station(cell.range, index)
        if was_high:
            ceilings.append(point + scale.margin)
        else:
            floors.append(point - scale.margin)

    if max(floors) > min(ceilings):  # Somebody lied.
        return Survey(Range(ZERO, scale.top))
    found = Range(max(floors), min(ceilings))
    return Split(found) if found.length <= 4 * scale.margin else Survey(found)
