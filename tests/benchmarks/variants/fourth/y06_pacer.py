"""Walk from the middle of the range in quarter strides until the signal turns round.

The last stride is the next range. A walk that never turns gives up after four guesses,
and keeps everything that lies ahead of it.
"""

from attrs import frozen

from lipsearch.rules import ZERO, Range, Split

PATIENCE = 4


@frozen
class Walk:
    range: Range
    strides: int = 0  # From the middle; negative when walking down.


def clip(value, scale):
    return min(max(value, ZERO), scale.top)


def position(span, strides, scale):
    return clip(span.low + span.length * (2 + strides) / 4, scale)


def begin(range_):
    return Walk(range_)


def choose(cell, scale):
    return position(cell.range, cell.strides, scale)


def learn(cell, scale, guess, too_high):
    heading = -1 if too_high else 1
    if heading * cell.strides < 0:
        other = position(cell.range, cell.strides + heading, scale)
    elif abs(cell.strides) + 1 == PATIENCE:
        other = ZERO if too_high else scale.top
    else:
        return Walk(cell.range, cell.strides + heading)

    bracket = Range(
        clip(min(guess, other) - scale.margin, scale),
        clip(max(guess, other) + scale.margin, scale),
    )
    if bracket.length > 4 * scale.margin:
        return Walk(bracket)
    return Split(bracket)
