"""Bisection with an undo stack: a range whose end fails a test gives way to the one before it.

The stack belongs to the cell. Beneath its last entry lies the whole scale.
"""

from dataclasses import dataclass, replace

from lipsearch.rules import ZERO, Range, Split


@dataclass(frozen=True)
class Trail:
    range: Range
    earlier: tuple[Range, ...] = ()
    task: str = "bottom"


def padded(span, scale):
    return Range(max(ZERO, span.low - scale.margin), min(scale.top, span.high + scale.margin))


def undo(trail, scale):
    if not trail.earlier:
        return Trail(Range(ZERO, scale.top))
    return Trail(trail.earlier[-1], trail.earlier[:-1])


def begin(range_):
    return Trail(range_)


def choose(cell, scale):
    if cell.task == "bottom":
        return cell.range.low
    if cell.task == "top":
        return cell.range.high
    span = padded(cell.range, scale)
    return (span.low + span.high) / 2


def learn(cell, scale, guess, too_high):
    if cell.task == "bottom":
        return undo(cell, scale) if too_high else replace(cell, task="top")
    if cell.task == "top":
        holds = too_high or guess == scale.top
        return replace(cell, task="cut") if holds else undo(cell, scale)

    span = padded(cell.range, scale)
    if too_high:
        half = Range(span.low, min(span.high, guess + scale.margin))
    else:
        half = Range(max(span.low, guess - scale.margin), span.high)
    if half.length <= 5 * scale.margin:
        return Split(half)
    return Trail(half, cell.earlier + (cell.range,))
