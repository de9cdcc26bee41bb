"""Bisection with an undo stack.

A range whose two ends hold is pushed before it is halved. When an end does not hold,
the cell goes back one range rather than starting from nothing.
"""

from dataclasses import dataclass, replace

from lipsearch.rules import ZERO, Range, Split


@dataclass(frozen=True)
class Node:
    range: Range
    trail: tuple = ()
    task: str = "low"


def undo(node, scale):
    if not node.trail:
        return Node(Range(ZERO, scale.top))
    return Node(node.trail[-1], node.trail[:-1])


def begin(range_):
    return Node(range_)


def choose(cell, scale):
    a, b = cell.range.low, cell.range.high
    return {"low": a, "high": b, "halve": (a + b) / 2}[cell.task]


def learn(cell, scale, guess, too_high):
    a, b, m = cell.range.low, cell.range.high, scale.margin
    if cell.task == "low":
        return undo(cell, scale) if too_high else replace(cell, task="high")
    if cell.task == "high":
        if b < scale.top and not too_high:
            return undo(cell, scale)
        padded = Range(max(ZERO, a - m), min(scale.top, b + m))
        return Node(padded, cell.trail + (padded,), "halve")
    half = Range(a, min(b, guess + m)) if too_high else Range(max(a, guess - m), b)
    if half.length <= 5 * m:
        return Split(half)
    return Node(half, cell.trail)
