"""Track the value at the cell's centre, which is at most half a margin from any other.

The range is cut in two and both ends are audited after every cut. The thinner padding
lets cells split at three margins. A failed audit starts the cell over.
"""

from attrs import frozen

from lipsearch.rules import ZERO, Range, Split


@frozen
class Plan:
    range: Range
    todo: tuple


def begin(range_):
    return Plan(range_, ("low", "high", "cut"))


def choose(cell, scale):
    job = cell.todo[0]
    if job == "cut":
        return (cell.range.low + cell.range.high) / 2
    return cell.range.low if job == "low" else cell.range.high


def learn(cell, scale, guess, too_high):
    job, rest = cell.todo[0], cell.todo[1:]
    pad = scale.margin / 2
    if too_high:
        span = Range(cell.range.low, min(guess + pad, scale.top))
    else:
        span = Range(max(guess - pad, ZERO), cell.range.high)

    if job == "cut":
        return Split(span) if span.length <= 3 * scale.margin else begin(span)
    if job == "high" and guess == scale.top:
        return Plan(cell.range, rest)
    if too_high != (job == "high"):
        return begin(Range(ZERO, scale.top))
    return Plan(span, rest)
