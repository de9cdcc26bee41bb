"""A learner between rounds, and within one."""

from typing import Any, NamedTuple

from attrs import field, frozen
from immutables import Map

from lipsearch.learners.errors import InputError, excerpt, is_among
from lipsearch.learners.number import Number
from lipsearch.learners.plan import Cell, Entry, Plan, plan_of
from lipsearch.learners.ranges import Move
from lipsearch.learners.scale import Scale
from lipsearch.learners.settings import Settings


@frozen(repr=False, weakref_slot=False)
class State:
    """An immutable learner, made by `start`. Public: `ask`, `settings` and `rounds`."""

    plan: Plan = field(eq=lambda plan: plan.settings)
    cells: Map[int, Entry]
    rounds: int
    last_depth: int = field(default=0, eq=False)

    @property
    def settings(self) -> Settings:
        return self.plan.settings

    def ask(self, context: Any) -> "Query":
        """The learner's guess at a context: d numbers in [0, 1], or a bare one if d = 1."""
        plan = self.plan
        key, depth, cell = plan.find(self.cells.get, plan.geometry.locate(context), self.last_depth)
        move, guess = plan.rules.choose(cell, plan.scales[depth])
        return tuple.__new__(Query, (guess, self, key, depth, cell, move))

    def __repr__(self) -> str:
        return f"<State of {self.settings.learner} after {self.rounds} rounds>"

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self.settings, dict(self.cells), self.rounds)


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
        return State(plan, state.cells.set(key, entry), state.rounds + 1, depth)

    def __repr__(self) -> str:
        return f"<Query with guess {self.guess}>"


def start(settings: Settings) -> State:
    """A learner that has seen nothing."""
    if not isinstance(settings, Settings):
        raise InputError(f"start takes a Settings, not {excerpt(settings)}")
    return restore(settings, {}, 0)


def restore(settings: Settings, cells: dict[int, Entry], rounds: int) -> State:
    """A state from its parts. Pickles name this function."""
    return State(plan_of(settings), Map(cells), rounds)


def as_signal(signal: Any) -> bool:
    """Check a signal, and say whether it means "too high"."""
    if type(signal) is int and 0 <= signal <= 1:
        return signal == 1
    if getattr(signal, "ndim", 0) or not is_among(signal, (0, 1)):
        raise InputError(f"a signal must be 0 or 1, not {excerpt(signal)}")
    return bool(signal)
