"""Walk from the middle of the range in the direction of the signal until it turns round.

The last two footprints bracket the value. A walk that goes on for too long has left
the range, which is then forgotten. No end is ever tested as such.
"""

from dataclasses import dataclass

from lipsearch.rules import ZERO, Range, Split

LONGEST_WALK = 3


@dataclass(frozen=True)
class Walk:
    range: Range
    offset: int  # Signed number of strides from the middle.


def footprint(span, offset, scale):
    stride = span.length / 3 + scale.margin
    spot = (span.low + span.high) / 2 + offset * stride
    return min(max(spot, ZERO), scale.top)


def settle(one, other, scale):
    lower, upper = sorted((one, other))
    found = Range(max(lower - scale.margin, ZERO), min(upper + scale.margin, scale.top))
    return Split(found) if found.length <= 6 * scale.margin else begin(found)


def begin(range_):
    return Walk(range_, 0)


def choose(cell, scale):
    return footprint(cell.range, cell.offset, scale)


def learn(cell, scale, guess, too_high):
    heading = -1 if too_high else 1
    if heading * cell.offset < 0:
        return settle(guess, footprint(cell.range, cell.offset + heading, scale), scale)
    if guess == scale.top and not too_high:
        return settle(guess, guess, scale)
    if abs(cell.offset) == LONGEST_WALK:
        return begin(Range(ZERO, scale.top))
    return Walk(cell.range, cell.offset + heading)
