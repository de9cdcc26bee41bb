"""Each end of the range is held on a lease that runs for three bisections.

Moving an end renews its lease. An end whose lease has run out is asked about directly
before the search goes on. Inherited ends come with no lease at all.
"""

from typing import NamedTuple

from lipsearch.rules import ZERO, Range, Split

TERM = 3


class Tenant(NamedTuple):
    range: Range
    low_lease: int
    high_lease: int


def begin(range_):
    return Tenant(range_, 0, 0)


def choose(cell, scale):
    span, low_lease, high_lease = cell
    if not low_lease:
        return span.low
    if not high_lease:
        return span.high
    return span.low + span.length / 2


def learn(cell, scale, guess, too_high):
    span, low_lease, high_lease = cell
    new_low = max(ZERO, guess - scale.margin)
    new_high = min(scale.top, guess + scale.margin)

    if not low_lease:
        if too_high:
            return Tenant(Range(ZERO, new_high), TERM, TERM)
        return Tenant(Range(new_low, span.high), TERM, high_lease)
    if not high_lease:
        if too_high:
            return Tenant(Range(span.low, new_high), low_lease, TERM)
        return Tenant(Range(new_low, scale.top), TERM, TERM)

    if too_high:
        after = Tenant(Range(span.low, new_high), low_lease - 1, TERM)
    else:
        after = Tenant(Range(new_low, span.high), TERM, high_lease - 1)
    return Split(after.range) if after.range.length <= 5 * scale.margin else after
