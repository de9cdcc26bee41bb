"""Follows a game, round by round, through every state that the specification allows."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from attrs import evolve, frozen

from lipsearch.formats.numbers import approximate
from lipsearch.formats.traces import Record
from lipsearch.learners import absolute
from lipsearch.learners.errors import InputError
from lipsearch.learners.geometry import Address
from lipsearch.learners.number import Number, exact
from lipsearch.learners.plan import Cell, Plan
from lipsearch.learners.ranges import SEARCH, Move
from lipsearch.learners.scale import Scale
from lipsearch.oracle.candidates import MAX_WORLDS, NO_STRAIN, Candidates, Reader, Strain, World
from lipsearch.oracle.places import Place, Places
from lipsearch.oracle.steps import guess_step, signal_steps

DEFAULT_TOLERANCE = Number(1, 10**9)
MAX_TOLERANCE = Number(1, 10)
_BLURRED_WORLDS = 8


def as_tolerance(value: Any) -> Number:
    tolerance = exact(value, "the tolerance")
    if not 0 <= tolerance <= MAX_TOLERANCE:
        raise InputError(f"the tolerance must be between 0 and {float(MAX_TOLERANCE)}")
    return tolerance


@frozen
class Fault:
    """A guess that no candidate state allows."""

    round: int
    record: Record
    address: Address
    cell: Cell
    allowed: tuple[tuple[Number, str], ...]  # Each guess with the step that makes it.
    last_change: tuple[int, tuple[str, ...]] | None  # The round and steps that shaped the cell.
    is_certain: bool  # False if candidates were dropped on the way here.


class Auditor:
    """Memory grows with the cells that a game visits, and not with its rounds."""

    def __init__(self, plan: Plan, tolerance: Number) -> None:
        self.plan, self.rounds, self.passed = plan, 0, 0
        self.steps: set[str] = set()
        self._tolerance, self._slack = tolerance, tolerance * plan.settings.lipschitz
        self._candidates = Candidates()
        self._scales = [self._readings(scale) for scale in plan.scales]
        self._changes: dict[int, tuple[int, tuple[str, ...]]] = {}
        self._depth = 0
        self._options: list[tuple[Place, Move, Number]] = []
        self._taken: tuple[int, str, tuple[str, ...]] | None = None

    @property
    def last_key(self) -> int | None:
        """The cell that the last round most likely fell in, or None after a fault."""
        return self._taken[0] if self._taken else None

    def judge_all(self, records: Iterable[Record]) -> Fault | None:
        return next(filter(None, map(self.judge, records)), None)

    def judge(self, record: Record) -> Fault | None:
        """Take one more round. After a fault the auditor is spent."""
        self.rounds += 1
        self._options, self._taken = [], None
        places = Places(self.plan, record.context, self._tolerance, self._depth)
        fits = self._candidates.advance(lambda read: self._play(places, read, record), self._limit)
        if not fits or self._taken is None:
            return self._fault(record)
        self.passed += 1
        key, step, effects = self._taken
        self.steps.update(("G1", step, *effects))
        self._changes[key] = self.rounds, effects or (step,)
        return None

    def _readings(self, scale: Scale) -> tuple[Scale, ...]:
        """The exact scale, and two whose threshold sends every near tie one way or the other."""
        if not self._slack:
            return (scale,)
        moved = (scale.narrow - self._slack, scale.narrow + self._slack)
        return (scale, *(evolve(scale, narrow=narrow) for narrow in moved))

    def _is_blurred(self) -> bool:
        """Whether the cell is so small that guesses within the tolerance tell nothing apart."""
        return self.plan.scales[self._depth].margin <= 2 * self._slack

    def _limit(self) -> int:
        return _BLURRED_WORLDS if self._is_blurred() else MAX_WORLDS

    def _play(self, places: Places, read: Reader, record: Record) -> Iterator[World]:
        found = list(islice(places.within(read), MAX_WORLDS + 1))
        self._depth = found[0].depth
        # Past either limit there are legal places that go unseen.
        if len(found) > MAX_WORLDS or self._is_blurred():
            self._candidates.has_dropped = True
        for place in found:
            yield from self._play_at(place, record)

    def _play_at(self, place: Place, record: Record) -> Iterator[World]:
        cell, outcomes = place.cell, []
        for is_liberty, scale, move, guess in self._choices(place):
            self._options.append((place, move, guess))
            error = abs(guess - record.guess)
            if error > self._slack:
                continue
            outcome = self.plan.rules.learn(cell, scale, move, guess, record.signal)
            if outcome in outcomes:
                continue
            outcomes.append(outcome)
            if self._taken is None:
                effects = signal_steps(cell, scale, move, guess, record.signal, outcome)
                self._taken = place.key, guess_step(self.plan.settings.learner, move), effects
            strain = place.strain
            if error or is_liberty:
                own = Strain(approximate(error / self.plan.settings.lipschitz), is_liberty)
                strain = own if strain is NO_STRAIN else strain + own
            yield World({**place.choices, place.key: outcome}, strain)

    def _choices(self, place: Place) -> Iterator[tuple[bool, Scale, Move, Number]]:
        """Every legal move, the canonical one first, and whether it bends a near tie."""
        cell, (own, *others) = place.cell, self._scales[place.depth]
        move, guess = self.plan.rules.choose(cell, own)
        yield False, own, move, guess
        if not isinstance(cell, absolute.Cell):
            yield from ((True, scale, *self.plan.rules.choose(cell, scale)) for scale in others)
        elif move is SEARCH:
            yield from ((True, scale, move, guess) for scale in others)
        elif not (cell.min_queried or cell.max_queried):
            yield False, own, *absolute.choose(cell, own, max_first=True)

    def _fault(self, record: Record) -> Fault:
        place, geometry = self._options[0][0], self.plan.geometry
        learner = self.plan.settings.learner
        allowed = {guess: guess_step(learner, move) for _, move, guess in self._options}
        parent = place.key >> geometry.dimension if place.depth else None
        return Fault(
            self.rounds,
            record,
            geometry.address(place.key),
            place.cell,
            tuple(allowed.items()),
            self._changes.get(place.key) or self._changes.get(parent or 0),
            is_certain=not self._candidates.has_dropped,
        )
