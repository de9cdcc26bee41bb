"""A round of a chaining learner: the steps of chaining.py, taken along a path."""

from itertools import repeat
from typing import Any, NamedTuple

from immutables import Map

from lipsearch.learners import chaining
from lipsearch.learners.chaining import EMPTY, Cell, Odds, lag_of, learn, offset
from lipsearch.learners.chaining_path import ROOT_KEY, Layout, path
from lipsearch.learners.number import Number

Cells = Map[int, Cell]  # A cell that has counted no signal is not stored.


class Reading(NamedTuple):
    """All that a guess needs to remember until its signal comes."""

    position: int
    ticks: int
    keys: tuple[int, ...]  # The path.
    seen: tuple[Cell, ...]  # Its cells, as they were.

    def guess(self, ceiling: Number) -> Number:
        return chaining.guess_at(self.position, self.ticks, ceiling)


def odds_of(quantile: Number) -> Odds:
    """The odds of a quantile strictly between 0 and 1."""
    return Odds(high=quantile.numerator, low=quantile.denominator - quantile.numerator)


def read(cells: Cells, layout: Layout, odds: Odds, context: Any) -> Reading:
    """C1 to C4: add up the offsets on a context's path."""
    keys, ticks = tuple(path(layout, context)), layout.ticks
    seen = tuple(map(cells.get, keys, repeat(EMPTY)))
    offsets = sum(map(offset, seen, repeat(odds), layout.divisors, repeat(ticks)))
    return Reading(chaining.position_of(offsets, ticks), ticks, keys, seen)


def count(cells: Cells, reading: Reading, too_high: bool) -> Cells:
    """C5 to C8: the cells after a signal. They may have counted others since the reading."""
    position, ticks, keys, seen = reading
    if chaining.points_outward(position, ticks, too_high):
        return cells
    heft = chaining.heft_of(position, ticks, too_high)
    changed = cells.mutate()
    for key, before in zip(keys, seen, strict=True):
        cell = cells.get(key, EMPTY)
        lag = 0 if cell is before else lag_of(cell, before)
        changed[key] = learn(cell, too_high, 1 if key == ROOT_KEY else heft, lag)
    return changed.finish()
