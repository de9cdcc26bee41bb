"""What the theorems promise of a game that was played, and whether the promise was kept."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from math import ceil, inf
from typing import ClassVar

from attrs import frozen

from lipsearch.base.number import ZERO, Number
from lipsearch.game import bounds, chaining_bounds
from lipsearch.game.assumptions import ever_steeper, why_not_lipschitz, why_out_of_range
from lipsearch.game.chaining_bounds import quantile_loss
from lipsearch.game.dataset import Row
from lipsearch.game.functions import Function
from lipsearch.game.theorems import ONE, bound_for
from lipsearch.kernel.chaining.steps import odds_of
from lipsearch.kernel.settings import MEDIAN
from lipsearch.shell.settings import Settings


@frozen
class Guarantee:
    """A chaining learner beside its rival, in the quantile loss."""

    number: Number | None  # The rival: the best fixed number in [0, L], or None for f itself.
    loss: Number
    rival_loss: Number
    most_excess: Number
    is_trivial: bool  # Whether no guesses in [0, L] could break it.


@frozen
class Verdict:
    bound: Number | None  # On the game's own loss.
    why_no_bound: str | None
    guarantee: Guarantee | None = None
    slope: Number | None = None  # In units of L: that at which the bound was taken.

    def is_broken(self, loss: Number) -> bool:
        promise = self.guarantee
        if promise is not None and promise.loss > promise.rival_loss + promise.most_excess:
            return True
        return self.bound is not None and loss > self.bound


class Judge:
    """Holds one of the paper's learners to its bound, in a game on an L-Lipschitz f.

    `values` are those of a table. Without them the game is synthetic. Shown the table or f, a
    judge objects, or else knows the slope at which its theorem applies.
    """

    takes_any_slope: ClassVar[bool] = False

    def __init__(self, settings: Settings, values: Iterable[Number] | None = None) -> None:
        self.settings, self.values = settings, values
        self.slope = ONE  # In units of L, and at least 1.

    def objection_to_function(self, function: Function) -> str | None:
        """Why the theorem does not cover f, if it does not."""
        settings, slope = self.settings, function.slope()
        height = function.image((ZERO,) * settings.dimension, ONE).high / settings.lipschitz
        if slope is None:
            return "f jumps, so it has no slope"
        if settings.ceiling and height > 1:
            return f"f reaches {float(height):g}·L, above the ceiling"
        self.slope = max(ONE, height, slope / settings.lipschitz)
        if self.slope > 1 and not self.takes_any_slope:
            return f"f has the slope {float(self.slope):g}·L, which takes a staircase or chaining"
        return None

    def objection_to(self, rows: Sequence[Row]) -> str | None:
        """Why the theorem does not cover a table, if it does not."""
        return why_not_lipschitz(rows, self.settings.lipschitz)

    def add(self, guess: Number, value: Number) -> None:
        pass

    def verdict(self, rounds: int, lies: int, objection: str | None = None) -> Verdict:
        """An `objection` says why the game was not one that the theorem covers."""
        why_not = bounds.why_unproved(self.settings, lies) or objection
        if why_not is None and rounds > self.settings.horizon:
            why_not = f"there are {rounds:,} rounds, more than T = {self.settings.horizon:,}"
        if why_not:
            return Verdict(None, why_not)
        return Verdict(bound_for(self.settings, lies, self.slope), None, slope=self.slope)


class StaircaseJudge(Judge):
    """Holds a staircase to its bound at the true slope, of which the learner was told nothing."""

    takes_any_slope = True

    def objection_to(self, rows: Sequence[Row]) -> str | None:
        unit = self.settings.lipschitz
        top = unit if self.settings.ceiling else max(unit, max(row.value for row in rows))
        if stray := why_out_of_range(rows, top if self.settings.ceiling else None):
            return stray
        self.slope = top / unit
        for found in ever_steeper(rows, unit):
            if found.slope is None:
                shared = " and ".join(map(str, found.lines))
                return f"lines {shared} have one context and two values" if shared else found.reason
            self.slope = max(self.slope, found.slope / unit)
            # Noise is steep without end, and the steepest pair is dear to find.
            if bound_for(self.settings, 0, self.slope) > top * len(rows):
                return (
                    f"between lines {found.lines[0]} and {found.lines[1]} the slope is "
                    f"{float(found.slope / unit):g}·L, at which the bound is more than the values' "
                    "whole range in every round. The table is too short for it, or noisy"
                )
        return None


class ChainingJudge(Judge):
    """Holds a chaining learner to f in a synthetic game, and to a fixed number on a table.

    The guarantee holds for any values, even below 0 or above L, but only against a number in
    [0, L]. The loss is convex, so the best of those is the nearest to the values' quantile.
    """

    takes_any_slope = True

    def __init__(self, settings: Settings, values: Iterable[Number] | None = None) -> None:
        super().__init__(settings, values)
        self._odds, self._loss = odds_of(settings.quantile), ZERO

    def objection_to(self, rows: Sequence[Row]) -> str | None:
        return None

    def add(self, guess: Number, value: Number) -> None:
        self._loss += quantile_loss(self._odds, guess, value)

    def verdict(self, rounds: int, lies: int, objection: str | None = None) -> Verdict:
        if objection is not None:
            return Verdict(None, objection)
        settings, promise = self.settings, self._guarantee(rounds, lies)
        if settings.is_pricing:
            return Verdict(None, "the guarantee is about the quantile, not the revenue", promise)
        if settings.quantile != MEDIAN:
            return Verdict(None, "the guarantee is about the quantile, not the error", promise)
        return Verdict(promise.rival_loss + promise.most_excess, None, promise)

    def _guarantee(self, rounds: int, lies: int) -> Guarantee:
        odds, ceiling = self._odds, self.settings.lipschitz
        game = odds, self.settings.dimension, ceiling, rounds, lies
        if self.values is None:
            number, rival_loss = None, ZERO
            most = chaining_bounds.excess_over_function(*game, self.slope)
        else:
            number = min(max(quantile_of(self.values, self.settings.quantile), ZERO), ceiling)
            rival_loss = sum((quantile_loss(odds, number, value) for value in self.values), ZERO)
            most = chaining_bounds.excess_over_number(*game, number)
        is_trivial = most >= chaining_bounds.steepest(odds) * ceiling * rounds
        return Guarantee(number, self._loss, rival_loss, most, is_trivial)


def quantile_of(values: Iterable[Number], quantile: Number) -> Number:
    """The least number that minimises the quantile loss. Floats do most of the sorting."""
    rough = sorted(map(_rough, values))
    rank = ceil(quantile * len(rough)) - 1
    near = sorted(value for value in values if _rough(value) == rough[rank])
    return near[rank - bisect_left(rough, rough[rank])]


def _rough(value: Number) -> float:
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf
