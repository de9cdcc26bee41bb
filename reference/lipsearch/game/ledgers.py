"""What the theorems on conforming play say of a game whose values are known."""

from collections.abc import Iterator
from typing import Any

from attrs import define, frozen

from lipsearch.base.number import ZERO, Number
from lipsearch.checker import Checked, Logged, Proposal, point_of
from lipsearch.game import bounds, chaining_bounds
from lipsearch.game.judges import quantile_of
from lipsearch.game.losses import is_too_high, loss_of
from lipsearch.game.staircase_bounds import staircase_bound
from lipsearch.kernel.chaining.steps import odds_of
from lipsearch.kernel.cube import Point, key_at
from lipsearch.kernel.paper.plan import deepest_of, roots_of, scale_at
from lipsearch.shell.settings import Settings


@frozen
class Account:
    lies: int  # Signals that are false of the program's guess,
    slips: int  # and rounds that rounding turns into lies.
    loss: Number
    own_bound: Number | None  # The exact learner's formula, whether or not it applies.
    bound: Number | None
    why_no_bound: str | None
    measure: str = "loss"
    slope: Number | None = None  # A staircase's K.
    unanswered: int = 0  # Guesses with no signal, which are no rounds of the account.


@define
class _Span:
    """The values of the rounds in a cell."""

    low: Number
    high: Number
    point: Point
    low_round: int
    high_round: int

    def widen(self, other: "_Span") -> None:
        if other.low < self.low:
            self.low, self.low_round = other.low, other.low_round
        if other.high > self.high:
            self.high, self.high_round = other.high, other.high_round


class Ledger:
    """For `conforming-play`. It gets each round, and then what the checker made of it."""

    def __init__(self, settings: Settings, tolerance: Number) -> None:
        self.settings, self.tolerance = settings, tolerance
        self.rounds = self.lies = self._slips = 0
        self.unvalued = 0  # Rounds that it did not get. Each may have been a lie.
        self.loss, self._loss_of = ZERO, loss_of(settings)
        self._is_bent, self._roots = False, roots_of(settings)
        self._stray: str | None = None
        self._spans: list[dict[int, _Span]] = []  # By depth and key.

    def add(self, logged: Logged, value: Number) -> None:
        self.rounds += 1
        self.lies += logged.too_high != is_too_high(logged.guess, value)
        self.loss += max(ZERO, self._loss_of(logged.guess, value))  # A value may be below 0.

    def add_unchecked(self, logged: Logged, value: Number) -> None:
        """A round outside the theorem, whose cell is not known."""

    def add_checked(
        self, logged: Logged, value: Number, proposal: Proposal, checked: Checked[Any]
    ) -> None:
        self._slips += is_too_high(logged.guess, value) != is_too_high(checked.guess, value)
        self._is_bent |= proposal.bend != 0
        top = self.settings.lipschitz if self.settings.ceiling else value
        if not (self._stray or 0 <= value <= top):
            where = "outside [0, L]" if self.settings.ceiling else "below 0"
            self._stray = f"the value of round {self.rounds:,} lies {where}"
        point = point_of(proposal.placed)
        self._enter(checked.depth, _Span(value, value, point, self.rounds, self.rounds))

    def account(self, objection: str | None) -> Account:
        """An `objection` says why the game is not one that the theorem covers."""
        settings, (spare, why_uneven) = self.settings, self._least_spare()
        slips = 0 if spare >= 2 * self.tolerance * settings.lipschitz else self._slips
        why_not = objection or self._why_not(slips) or (why_uneven if spare < 0 else None)
        bound = bounds.conforming_bound(settings, self.tolerance, self.lies, slips, self._is_bent)
        own = bounds.regret_bound(settings, self.lies + self.unvalued)
        return Account(self.lies, slips, self.loss, own, None if why_not else bound, why_not)

    def _why_not(self, slips: int) -> str | None:
        horizon = self.settings.horizon
        too_long = f"there are more than T = {horizon:,} rounds" if self.rounds > horizon else None
        return bounds.why_unproved(self.settings, self.lies + slips) or too_long or self._stray

    def _enter(self, depth: int, span: _Span) -> None:
        while len(self._spans) <= depth:
            self._spans.append({})
        key = key_at(span.point, self._roots << depth)
        self._spans[depth].setdefault(key, span).widen(span)

    def _cells(self) -> Iterator[tuple[Number, _Span]]:
        """Each cell's margin, and the values in it and below it. This uses the spans up."""
        while self._spans:
            spans, depth = self._spans.pop(), len(self._spans)
            margin = scale_at(self.settings, depth).margin
            for span in spans.values():
                yield margin, span
                if depth:
                    self._enter(depth - 1, span)

    def _least_spare(self) -> tuple[Number, str]:
        """By how little the values of some cell keep within its margin."""
        least, where = self.settings.lipschitz, ""
        for margin, span in self._cells():
            if (spare := margin - (span.high - span.low)) < least:
                first, last = sorted((span.low_round, span.high_round))
                least, where = spare, f"rounds {first:,} and {last:,}"
        return least, f"f is not L-Lipschitz: {where} share a cell, and differ by over its margin"


class StaircaseLedger(Ledger):
    """For `conforming-staircase`, with the least K that the values allow."""

    _highest = ZERO

    def add(self, logged: Logged, value: Number) -> None:
        super().add(logged, value)
        self._highest = max(self._highest, value)

    def add_unchecked(self, logged: Logged, value: Number) -> None:
        span = _Span(value, value, point_of(logged.context), self.rounds, self.rounds)
        self._enter(deepest_of(self.settings), span)

    def account(self, objection: str | None) -> Account:
        settings, lies, slips = self.settings, self.lies, self._slips
        slope = max(Number(1), ZERO if settings.ceiling else self._highest / settings.lipschitz)
        for margin, span in self._cells():
            slope = max(slope, (span.high - span.low) / margin)
        own = staircase_bound(settings, lies + self.unvalued, slope)
        if why_not := objection or self._why_not(slips):
            return Account(lies, slips, self.loss, own, None, why_not)
        bound = staircase_bound(settings, lies + slips, slope)
        bound += bounds.rounding_loss(settings, self.tolerance, slips)
        return Account(lies, slips, self.loss, own, bound, None, slope=slope)


class ChainingLedger(Ledger):
    """For `conforming-chaining`, in the quantile loss, against the best fixed number in [0, L]."""

    def __init__(self, settings: Settings, tolerance: Number) -> None:
        super().__init__(settings, tolerance)
        self._odds, self._values = odds_of(settings.quantile), list[Number]()
        self._loss_of = lambda guess, value: chaining_bounds.quantile_loss(self._odds, guess, value)

    def add(self, logged: Logged, value: Number) -> None:
        super().add(logged, value)
        self._values.append(value)

    def add_checked(
        self, logged: Logged, value: Number, proposal: Proposal, checked: Checked[Any]
    ) -> None:
        """Any values will do, and rounding adds no lie."""

    def account(self, objection: str | None) -> Account:
        settings, odds, ceiling = self.settings, self._odds, self.settings.lipschitz
        number = min(max(quantile_of(self._values, settings.quantile), ZERO), ceiling)
        own = sum((self._loss_of(number, value) for value in self._values), ZERO)
        rounds, lies = self.rounds + self.unvalued, self.lies + self.unvalued
        own += chaining_bounds.excess_over_number(
            odds, settings.dimension, ceiling, rounds, lies, number
        )
        rounding = chaining_bounds.rounding_excess(odds, ceiling, self.rounds, ZERO, self.tolerance)
        bound = None if objection else own + rounding
        return Account(self.lies, 0, self.loss, own, bound, objection, "quantile loss")


def ledger_of_cells(settings: Settings, tolerance: Number) -> Ledger:
    return (StaircaseLedger if settings.traits.is_staircase else Ledger)(settings, tolerance)
