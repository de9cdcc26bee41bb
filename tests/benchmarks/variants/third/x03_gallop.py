"""Repair a bad end locally, by exponential search.

Both ends are tested before each halving. An end that fails is pushed outwards by one
margin, then two, then four, until it holds, so a small slip never costs a full restart.
"""

from typing import NamedTuple

from lipsearch.rules import ZERO, Range, Split

LOW, HIGH, HALVE = range(3)


class State(NamedTuple):
    range: Range
    stage: int
    leap: int  # In margins.


def clip(a, b, scale):
    return Range(max(a, ZERO), min(b, scale.top))


def begin(range_):
    return State(range_, LOW, 1)


def choose(cell, scale):
    if cell.stage == HALVE:
        return cell.range.low + cell.range.length / 2
    return cell.range.low if cell.stage == LOW else cell.range.high


def learn(cell, scale, guess, too_high):
    a, b, m = cell.range.low, cell.range.high, scale.margin
    if cell.stage == LOW:
        if too_high and a > 0:
            return State(clip(a - cell.leap * m, a + m, scale), LOW, 2 * cell.leap)
        return State(clip(a - m, b, scale), HIGH, 1)
    if cell.stage == HIGH:
        if not too_high and b < scale.top:
            return State(clip(b - m, b + cell.leap * m, scale), HIGH, 2 * cell.leap)
        return State(clip(a, b + m, scale), HALVE, 1)
    kept = clip(a, guess + m, scale) if too_high else clip(guess - m, b, scale)
    return Split(kept) if kept.length <= 5 * m else begin(kept)
