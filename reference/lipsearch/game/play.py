"""Playing a whole game, and keeping its score."""

from collections.abc import Callable, Iterable, Iterator
from random import Random

from attrs import define, frozen

from lipsearch.game.adversaries import BY_NAME, Adversary
from lipsearch.game.contexts import make_picker
from lipsearch.game.functions import Function, make_function
from lipsearch.game.losses import is_too_high, loss_of
from lipsearch.learners import absolute, pricing
from lipsearch.learners.errors import EmptyRangeError, InputError
from lipsearch.learners.geometry import Context
from lipsearch.learners.number import ZERO, Number
from lipsearch.learners.plan import plan_of
from lipsearch.learners.ranges import SEARCH
from lipsearch.learners.settings import Settings
from lipsearch.learners.state import Query, State, start

Source = Callable[[State], tuple[Context, Number]]  # The next context, and its true value.


@define
class Round:
    """One finished round."""

    context: Context
    value: Number
    query: Query
    signal: bool
    is_lie: bool
    loss: Number
    state: State  # The learner afterwards.

    @property
    def raises_alarm(self) -> bool:
        """Whether the round made a cell dubious or surprised the seller."""
        query = self.query
        if query.move is SEARCH:
            return False
        if isinstance(query.cell, absolute.Cell):
            after = self.state.cells[query.key]
            return isinstance(after, absolute.Cell) and after.is_dubious > query.cell.is_dubious
        return isinstance(query.cell, pricing.Cell) and pricing.is_surprised(
            query.scale, query.move, query.guess, self.signal
        )


def play(settings: Settings, rounds: int, source: Source, adversary: Adversary) -> Iterator[Round]:
    """Play the game of spec/game.md."""
    state, loss = start(settings), loss_of(settings)
    for _ in range(rounds):
        context, value = source(state)
        try:
            query = state.ask(context)
            is_lie = adversary.lies(query, value)
            signal = is_too_high(query.guess, value) != is_lie
            state = query.answer(signal)
        except (EmptyRangeError, InputError) as error:
            raise type(error)(f"round {state.rounds + 1}: {error}") from None
        yield Round(context, value, query, signal, is_lie, loss(query.guess, value), state)


def stream(seed: int, purpose: str) -> Random:
    """Separate random streams, so that a change of adversary leaves the contexts alone."""
    return Random(f"{seed}/{purpose}")


def make_adversary(name: str, budget: int, rounds: int, seed: int) -> Adversary:
    return BY_NAME[name](budget, rounds, stream(seed, "adversary"))


@frozen
class Synthetic:
    """A game made from names and a seed. It lasts T rounds unless `rounds` says otherwise."""

    settings: Settings
    function: str = "tent"
    contexts: str = "uniform"
    adversary: str = "none"
    budget: int = 0
    seed: int = 0
    rounds: int | None = None

    @property
    def length(self) -> int:
        return self.settings.horizon if self.rounds is None else self.rounds

    def truth(self) -> Function:
        return make_function(self.function, self.settings.lipschitz, stream(self.seed, "function"))

    def play(self) -> Iterator[Round]:
        truth, plan = self.truth(), plan_of(self.settings)
        pick = make_picker(self.contexts, plan, truth, stream(self.seed, "contexts"))

        def source(state: State) -> tuple[Context, Number]:
            context = pick(state)
            return context, truth(context)

        adversary = make_adversary(self.adversary, self.budget, self.length, self.seed)
        return play(self.settings, self.length, source, adversary)


@define
class Score:
    """Running totals of a game."""

    rounds: int = 0
    loss: Number = ZERO
    corruptions: int = 0
    alarms: int = 0  # Dubious cells, or surprises.

    def add(self, round_: Round) -> None:
        self.rounds += 1
        self.loss += round_.loss
        self.corruptions += round_.is_lie
        self.alarms += round_.raises_alarm


def score(rounds: Iterable[Round]) -> Score:
    total = Score()
    for round_ in rounds:
        total.add(round_)
    return total
