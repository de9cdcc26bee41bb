"""A round of a chaining learner: the steps of chaining.py, taken along a path."""

from itertools import repeat
from typing import Any, NamedTuple

from immutables import Map

from lipsearch.base.number import Number
from lipsearch.kernel.chaining import steps as chaining
from lipsearch.kernel.chaining.path import ROOT_KEY, Layout, index_of, layout_after, path, path_at
from lipsearch.kernel.chaining.steps import EMPTY, Cell, Odds, lag_of, learn, offset
from lipsearch.shell.settings import Settings

Cells = Map[int, Cell]  # A cell that has counted no signal is not stored.


class ChainingPlan(NamedTuple):
    """A chaining learner without its cells."""

    settings: Settings
    odds: Odds


class Reading(NamedTuple):
    """All that a guess needs to remember until its signal comes."""

    position: int
    ticks: int
    keys: tuple[int, ...]  # The path.
    seen: tuple[Cell, ...]  # Its cells, as they were.

    def guess(self, ceiling: Number) -> Number:
        return chaining.guess_at(self.position, self.ticks, ceiling)


class OpenReading(NamedTuple):
    """A reading in the small form in which it waits for its signal, and is saved."""

    rounds: int  # At the guess.
    places: tuple[int, ...]  # The index of the path's smallest interval on each axis.
    position: int
    counts: tuple[int, ...]  # The highs + lows of the path's cells. C7 needs no more of them.

    def reading(self) -> Reading:
        layout = layout_after(len(self.places), self.rounds)
        seen = tuple([Cell(signals, 0, 0) for signals in self.counts])
        return Reading(self.position, layout.ticks, tuple(path_at(layout, self.places)), seen)


def left_open(reading: Reading, dimension: int, rounds: int) -> OpenReading:
    places = index_of(layout_after(dimension, rounds), reading.keys)
    counts = tuple([cell.highs + cell.lows for cell in reading.seen])
    return OpenReading(rounds, places, reading.position, counts)


def is_earlier(reading: Reading, cells: Cells) -> bool:
    """Whether each cell has counted as many signals as the reading saw in it, or more."""
    now = map(cells.get, reading.keys, repeat(EMPTY))
    return min(map(lag_of, now, reading.seen)) >= 0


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
