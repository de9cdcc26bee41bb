"""Put every question to a vote that must be won by two, so one lie never decides anything.

The questions go round: the low end, the high end, the middle.
"""

from attrs import evolve, frozen

from lipsearch.rules import ZERO, Range, Split

LOW, HIGH, MIDDLE = range(3)


@frozen
class Ballot:
    range: Range
    question: int = LOW
    lead: int = 0  # Votes for "too high", less the votes against.


def begin(range_):
    return Ballot(range_)


def choose(cell, scale):
    low, high = cell.range.low, cell.range.high
    return (low, high, (low + high) / 2)[cell.question]


def learn(cell, scale, guess, too_high):
    lead = cell.lead + (1 if too_high else -1)
    if abs(lead) < 2:
        return evolve(cell, lead=lead)

    low, high = cell.range.low, cell.range.high
    below = max(ZERO, guess - scale.margin)
    above = min(scale.top, guess + scale.margin)
    if cell.question == LOW:
        if lead > 0:
            return Ballot(Range(ZERO, above), MIDDLE)
        return Ballot(Range(below, high), HIGH)
    if cell.question == HIGH:
        if lead < 0:
            return Ballot(Range(below, scale.top), MIDDLE)
        return Ballot(Range(low, above), MIDDLE)

    kept = Range(low, min(high, above)) if lead > 0 else Range(max(low, below), high)
    return Split(kept) if kept.length <= 5 * scale.margin else Ballot(kept)
