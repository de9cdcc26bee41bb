"""A learner between rounds, and within one."""

import warnings
from typing import Any, NamedTuple, Self

from attrs import evolve, field, frozen
from immutables import Map

from lipsearch.base.errors import InputError, excerpt, is_among
from lipsearch.base.number import Number
from lipsearch.kernel.chaining import rounds as chaining_round
from lipsearch.kernel.chaining.path import ROOT_KEY, layout_after
from lipsearch.kernel.chaining.rounds import ChainingPlan, OpenReading, Reading
from lipsearch.kernel.paper.plan import Cell, Entry, Plan, plan_of
from lipsearch.kernel.paper.ranges import Move
from lipsearch.kernel.paper.scale import Scale
from lipsearch.shell.carried import NOTHING, Carried, OpenCell, OpenGuess, RowReader
from lipsearch.shell.settings import Settings

_OTHER_GAME = "the query comes from another game: this state has not seen all that its state had"


@frozen(repr=False, weakref_slot=False)
class State:
    """An immutable learner, made by `start`.

    Public: `ask`, `ask_row`, `observe`, `settings`, `rounds` and `dropped`.
    """

    plan: Plan = field(eq=lambda plan: plan.settings)
    cells: Map[int, Entry]
    rounds: int
    last_depth: int = field(default=0, eq=False)
    carried: Carried = NOTHING

    @property
    def settings(self) -> Settings:
        return self.plan.settings

    @property
    def dropped(self) -> int:
        """How many of the rounds had a signal that came too late to be used."""
        return self.carried.dropped

    def ask(self, context: Any) -> "Query":
        """The learner's guess at a context: d numbers in [0, 1], or a bare one if d = 1."""
        plan = self.plan
        key, depth, cell = plan.find(self.cells.get, plan.geometry.locate(context), self.last_depth)
        move, guess = plan.rules.choose(cell, plan.scales[depth])
        return tuple.__new__(Query, (guess, self, key, depth, cell, move))

    def ask_row(self, row: Any) -> "Query":
        """The guess for a row, by column name. Both are in the units of the learner's table."""
        columns = self.columns()
        context, clamps = columns.place(row)
        for clamp in clamps:
            warnings.warn(clamp, stacklevel=2)
        return self.ask(context).lowered(columns.shift)

    def observe(self, query: "Query", signal: int) -> "State":
        """The next state, after the signal for a query of this state or of an earlier one."""
        self._check_is_ours(query)
        if not self.may_have_made(guess := query.left_open()):
            raise InputError(_OTHER_GAME)
        return self.take(guess, as_signal(signal))

    def may_have_made(self, guess: OpenGuess) -> bool:
        """Whether the cells allow that this state, or an earlier one, made the guess."""
        assert isinstance(guess, OpenCell)
        plan, geometry = self.plan, self.plan.geometry
        corner = guess.key << geometry.dimension * (geometry.deepest - guess.depth)
        return guess.key in self.cells or plan.find(self.cells.get, corner, guess.depth) == guess

    def take(self, guess: OpenGuess, too_high: bool) -> "State":
        """G2: learn from a signal if its cell is as it was at the guess, and otherwise drop it."""
        assert isinstance(guess, OpenCell)
        if self.cells.get(guess.key, guess.cell) != guess.cell:
            return evolve(self, rounds=self.rounds + 1).carrying(dropped=self.dropped + 1)
        move, number = self.plan.rules.choose(guess.cell, self.plan.scales[guess.depth])
        return Query(number, self, *guess, move).answer(too_high)

    def columns(self) -> RowReader:
        if self.carried.columns is None:
            raise InputError(
                "this learner knows no columns: give it a context, "
                "or load one that `lipsearch run --data FILE --save` wrote"
            )
        return self.carried.columns

    def carrying(self, **changes: Any) -> Self:
        return evolve(self, carried=self.carried._replace(**changes))

    def _check_is_ours(self, query: "Query") -> None:
        if not isinstance(query, Query):
            raise InputError(f"observe takes a Query and a signal, not {excerpt(query)}")
        then = query.state
        if then.settings != self.settings or then.carried.columns != self.carried.columns:
            raise InputError("the query comes from another learner: its settings or columns differ")
        if then.rounds > self.rounds:
            raise InputError(
                f"the query comes from a later state: it was asked after {then.rounds:,} rounds, "
                f"and this state has had {self.rounds:,}"
            )
        if then.rounds == self.rounds and then.cells is not self.cells and then.cells != self.cells:
            raise InputError(_OTHER_GAME)

    def __repr__(self) -> str:
        return f"<State of {self.settings.learner} after {self.rounds} rounds>"

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self.settings, dict(self.cells), self.rounds, self.carried)


class Query(NamedTuple):
    """A guess that awaits its signal. Public: `guess` and `answer`.

    The guess is exact, but no standard Fraction: `Fraction(guess)` and `float(guess)` convert it.
    One query is made every round, and a tuple is the cheapest immutable value to make.
    """

    guess: Number
    state: State
    key: int
    depth: int
    cell: Cell
    move: Move

    @property
    def scale(self) -> Scale:
        return self.state.plan.scales[self.depth]

    def answer(self, signal: int) -> State:
        """The next state. The signal is 1 if the guess is above the value, and 0 if not."""
        if type(signal) is not bool:
            signal = as_signal(signal)
        guess, state, key, depth, cell, move = self
        plan = state.plan
        entry = plan.rules.learn(cell, plan.scales[depth], move, guess, signal)
        after = object.__new__(State)
        _set_plan(after, plan)
        _set_cells(after, state.cells.set(key, entry))
        _set_rounds(after, state.rounds + 1)
        _set_last_depth(after, depth)
        _set_carried(after, state.carried)
        return after

    def left_open(self) -> OpenGuess:
        """All that a later state needs to take this query's signal."""
        return OpenCell(self.key, self.depth, self.cell)

    def lowered(self, shift: Number) -> "Query":
        return _LoweredQuery(self.guess - shift, *self[1:]) if shift else self

    def __repr__(self) -> str:
        return f"<Query with guess {self.guess}>"


# Every round makes a state, and filling its slots takes less time than a frozen constructor.
_set_plan, _set_cells, _set_rounds, _set_last_depth, _set_carried = (
    vars(State)[name].__set__ for name in ("plan", "cells", "rounds", "last_depth", "carried")
)


class _LoweredQuery(Query):
    """Its guess is in a table's units, so the transitions must not see it."""

    __slots__ = ()

    def answer(self, signal: int) -> State:
        return self.state.observe(self, signal)


class ChainingState(State):
    """The state of a chaining learner, whose plan and cells are of its own kind."""

    __slots__ = ()
    plan: ChainingPlan  # type: ignore[assignment]
    cells: chaining_round.Cells  # type: ignore[assignment]

    def ask(self, context: Any) -> "ChainingQuery":
        settings, odds = self.plan
        layout = layout_after(settings.dimension, self.rounds)
        reading = chaining_round.read(self.cells, layout, odds, context)
        guess = reading.guess(settings.lipschitz)
        return tuple.__new__(ChainingQuery, (guess, self, ROOT_KEY, 0, reading, None))

    def may_have_made(self, guess: OpenGuess) -> bool:
        assert isinstance(guess, OpenReading)
        return chaining_round.is_earlier(guess.reading(), self.cells)

    def take(self, guess: OpenGuess, too_high: bool) -> "ChainingState":
        """No signal comes too late."""
        assert isinstance(guess, OpenReading)
        return self.counting(guess.reading(), too_high)

    def counting(self, reading: Reading, too_high: bool) -> "ChainingState":
        plan: Any = self.plan
        cells: Any = chaining_round.count(self.cells, reading, too_high)
        return ChainingState(plan, cells, self.rounds + 1, 0, self.carried)


class ChainingQuery(Query):
    """It has a whole path's `reading` in place of one cell, and no move or scale."""

    __slots__ = ()
    state: ChainingState

    @property
    def reading(self) -> Reading:
        return self.cell  # type: ignore[return-value]

    def answer(self, signal: int) -> ChainingState:
        return self.state.counting(self.reading, as_signal(signal))

    def left_open(self) -> OpenReading:
        state = self.state
        return chaining_round.left_open(self.reading, state.settings.dimension, state.rounds)

    def lowered(self, shift: Number) -> Query:
        return self._replace(guess=self.guess - shift)


def start(settings: Settings) -> State:
    """A learner that has seen nothing."""
    if not isinstance(settings, Settings):
        raise InputError(f"start takes a Settings, not {excerpt(settings)}")
    return restore(settings, {}, 0)


def restore(
    settings: Settings, cells: dict[int, Any], rounds: int, carried: Carried = NOTHING
) -> State:
    """A state from its parts. Pickles name this function."""
    if settings.is_chaining:
        plan: Any = ChainingPlan(settings, chaining_round.odds_of(settings.quantile))
        return ChainingState(plan, Map(cells), rounds, 0, carried)
    return State(plan_of(settings), Map(cells), rounds, 0, carried)


def as_signal(signal: Any) -> bool:
    """Check a signal, and say whether it means "too high"."""
    if type(signal) is bool:
        return signal
    if type(signal) is int and 0 <= signal <= 1:
        return signal == 1
    if getattr(signal, "ndim", 0) or not is_among(signal, (0, 1)):
        raise InputError(f"a signal must be 0 or 1, not {excerpt(signal)}")
    return bool(signal)
