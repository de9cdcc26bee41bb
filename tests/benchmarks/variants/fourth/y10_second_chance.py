"""Cut first and confirm afterwards, giving the untouched end a second chance nearby.

The cut vouches for one end, so only the other is tested. If it fails, the range hops over to
the neighbouring stretch; only a second failure opens it to the edge of the scale.
"""

from attrs import frozen

from lipsearch.rules import ZERO, Number, Range, Scale, Split


@frozen
class Hunt:
    range: Range
    heading: int = 0  # -1 doubts the low end, +1 the high end; 0 before the cut.
    has_hopped: bool = False


def between(a: Number, b: Number, scale: Scale) -> Range:
    return Range(max(min(a, b), ZERO), min(max(a, b), scale.top))


def begin(range_: Range) -> Hunt:
    return Hunt(range_)


def choose(cell: Hunt, scale: Scale) -> Number:
    span = cell.range
    if cell.heading == 0:
        return span.low + span.length / 2
    return span.low if cell.heading < 0 else span.high


def learn(cell: Hunt, scale: Scale, guess: Number, too_high: bool) -> Hunt | Split:
    span, margin = cell.range, scale.margin
    way = -1 if too_high else 1
    behind = guess - way * margin  # No value lies beyond this, on the side we are leaving.

    if cell.heading == 0:
        ahead = span.low if too_high else span.high
        return Hunt(between(behind, ahead, scale), way)

    if way != cell.heading:
        vouched = span.high if cell.heading < 0 else span.low
        settled = between(behind, vouched, scale)
    elif cell.has_hopped:
        settled = between(behind, ZERO if too_high else scale.top, scale)
    else:
        landing = guess + way * 3 * (span.length + margin)
        return Hunt(between(behind, landing, scale), way, has_hopped=True)

    return Split(settled) if settled.length <= 5 * margin else Hunt(settled)
