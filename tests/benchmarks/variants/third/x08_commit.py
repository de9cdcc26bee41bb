"""Search on a draft, and commit it only if two guards outside it hold.

The draft is bisected twice with no padding. A rejected draft is rolled back and tried
once more from the same range; a second rejection throws the range away.
"""

from dataclasses import dataclass, replace

from lipsearch.rules import ZERO, Range, Split

CUTS = 2


@dataclass(frozen=True)
class Attempt:
    range: Range
    draft: Range
    clock: int = 0
    is_retry: bool = False


def grow(span, by, scale):
    return Range(max(span.low - by, ZERO), min(span.high + by, scale.top))


def roll_back(cell, scale):
    if cell.is_retry:
        return begin(Range(ZERO, scale.top))
    return Attempt(cell.range, cell.range, is_retry=True)


def begin(range_):
    return Attempt(range_, range_)


def choose(cell, scale):
    if cell.clock < CUTS:
        return (cell.draft.low + cell.draft.high) / 2
    guards = grow(cell.draft, scale.margin, scale)
    return guards.low if cell.clock == CUTS else guards.high


def learn(cell, scale, guess, too_high):
    if cell.clock < CUTS:
        draft = Range(cell.draft.low, guess) if too_high else Range(guess, cell.draft.high)
        return replace(cell, draft=draft, clock=cell.clock + 1)
    if cell.clock == CUTS:
        return roll_back(cell, scale) if too_high else replace(cell, clock=CUTS + 1)
    if not too_high and guess < scale.top:
        return roll_back(cell, scale)
    committed = grow(cell.draft, 2 * scale.margin, scale)
    if committed.length <= 7 * scale.margin:
        return Split(committed)
    return begin(committed)
