"""Ways to pick each round's context. A picker sees the learner's state, as the adversary does."""

from collections.abc import Callable, Iterator
from itertools import product
from random import Random

from lipsearch.game.functions import Function
from lipsearch.game.losses import loss_of
from lipsearch.learners.geometry import Address, Context, Geometry
from lipsearch.learners.number import Number
from lipsearch.learners.plan import Plan
from lipsearch.learners.ranges import EXPLOIT
from lipsearch.learners.state import Query, State

Picker = Callable[[State], Context]
_GRAIN = 2**40  # Uniform coordinates are multiples of 2^-40, and so exact in doubles.


def uniform_context(dimension: int, random: Random) -> Context:
    return tuple([Number(random.getrandbits(40), _GRAIN) for _ in range(dimension)])


def make_picker(name: str, plan: Plan, function: Function, random: Random) -> Picker:
    """One of `names.CONTEXTS`."""
    geometry = plan.geometry
    axes = range(geometry.dimension)

    def uniform(_: object) -> Context:
        return uniform_context(geometry.dimension, random)

    def boundary(_: object) -> Context:
        cuts = geometry.cuts(random.randint(0, min(geometry.deepest, 6)))
        return tuple(Number(random.randint(0, cuts), cuts) for _ in axes)

    if name == "repeated":
        point = uniform(None)
        return lambda _: point
    if name == "adaptive":
        return WidestFirst(plan, function)
    return {"uniform": uniform, "boundaries": boundary}[name]


class WidestFirst:
    """The adaptive worst case: stay in a widest unfinished cell, at its costlier corner.

    Once every cell is finished, stay in the one whose last guess lost most.
    """

    def __init__(self, plan: Plan, function: Function) -> None:
        self._function, self._loss = function, loss_of(plan.settings)
        self._cells = _by_depth(plan.geometry)
        self._depth, self._corners = next(self._cells)
        self._costliest = (Number(-1), self._corners[0])

    def __call__(self, state: State) -> Context:
        while self._corners:
            query = state.ask(self._corners[0])
            loss, corner = max(
                (self._loss(query.guess, self._function(corner)), corner)
                for corner in self._corners
            )
            if query.depth == self._depth:
                if not _is_finished(query):
                    return corner
                self._costliest = max(self._costliest, (loss, corner))
            self._depth, self._corners = next(self._cells, (0, ()))
        return self._costliest[1]


def _is_finished(query: Query) -> bool:
    return query.move is EXPLOIT or getattr(query.cell, "is_settled", False)


def _by_depth(geometry: Geometry) -> Iterator[tuple[int, tuple[Context, ...]]]:
    """Every cell, widest first, as its depth and two opposite corners just inside it."""
    for depth in range(geometry.deepest + 1):
        for first in range(geometry.cuts(depth)):
            others = [range(min(geometry.cuts(depth), 2**20))] * (geometry.dimension - 1)
            for rest in product(*others):
                corner, side = geometry.box(Address(depth, (first, *rest)))
                yield depth, (corner, tuple(x + side * 1023 / 1024 for x in corner))
