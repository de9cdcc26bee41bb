"""Puts games to an implementation, and reaches a verdict."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from attrs import Factory, define, evolve, frozen

from lipsearch.formats.messages import settings_fields
from lipsearch.formats.traces import Record, whole_trace
from lipsearch.learners.errors import EmptyRangeError
from lipsearch.learners.number import ZERO, Number
from lipsearch.learners.plan import plan_of
from lipsearch.oracle.audit import Auditor, Fault
from lipsearch.oracle.diagnosis import could_play, explanations, fault_report
from lipsearch.oracle.games import Game, directed_games
from lipsearch.oracle.mistakes import Mistake
from lipsearch.oracle.shrinking import shrink
from lipsearch.oracle.steps import steps_of
from lipsearch.oracle.subjects import Misbehaviour, Subject, Unsupported

GENERATED_GAMES = 150
_SHRINKING_SECONDS = 15
_PROBING_SECONDS = 10


@frozen
class Failure:
    """A game, up to and including the round in which it went wrong."""

    game: Game
    records: list[Record]
    problem: Fault | Misbehaviour
    error_output: str

    @property
    def is_undecided(self) -> bool:
        return isinstance(self.problem, Fault) and not self.problem.is_certain

    def trace(self) -> str:
        """A round that got no guess is written with 0, so that a replay still asks it."""
        unanswered = self.game.prompts[len(self.records) :]
        rest = [Record(prompt.context, ZERO, False) for prompt in unanswered]
        extra = {"note": "the last round got no guess; 0 stands in for it"} if rest else {}
        return whole_trace(self.game.settings, self.records + rest, **extra)


@define
class Examination:
    """One implementation's way through the games."""

    subject: Subject
    learner: str
    tolerance: Number
    games: int = 0
    rounds: int = 0
    unsupported: Counter[str] = Factory(Counter)
    steps: set[str] = Factory(set)
    failure: Failure | None = None
    found: dict[str, Any] = Factory(dict)

    def run(self, games: Iterable[Game]) -> None:
        """Stop at the first failure, and shrink it."""
        try:
            for game in games:
                if failure := self._count(game):
                    self._investigate(failure)
                    return
            self.subject.finish()
            if not self.games:
                self.found = {"cause": "no game was supported, so nothing was checked"}
        except Misbehaviour as error:
            self.found = {"cause": str(error), "stderr": error.error_output}
        finally:
            self.subject.discard()

    def verdict(self) -> dict[str, Any]:
        steps = steps_of(self.learner)
        return {
            "conforms": not self.found,
            "learner": self.learner,
            "games": self.games,
            "rounds": self.rounds,
            "unsupported": self.unsupported.total(),
            "unsupported_reasons": dict(self.unsupported.most_common(10)),
            "steps_exercised": [step for step in steps if step in self.steps],
            "steps_missed": [step for step in steps if step not in self.steps],
            "round": None,
            **self.found,
        }

    def _count(self, game: Game) -> Failure | None:
        auditor = Auditor(plan_of(game.settings), self.tolerance)
        try:
            failure = self._play(game, auditor, [])
        except Unsupported as reason:
            self.unsupported[str(reason)] += 1
            return None
        self.games, self.rounds = self.games + 1, self.rounds + auditor.rounds
        self.steps |= auditor.steps
        return failure

    def _play(self, game: Game, auditor: Auditor, records: list[Record]) -> Failure | None:
        """Play until something goes wrong, adding each round to `records`."""
        slack, asked = self.tolerance * game.settings.lipschitz, 0
        try:
            self.subject.start(game.settings)
            for prompt in game.prompts:
                asked += 1
                guess = self.subject.guess(prompt.context)
                records.append(Record(prompt.context, guess, prompt.signal(guess, slack)))
                if fault := auditor.judge(records[-1]):
                    played = evolve(game, prompts=game.prompts[:asked])
                    return Failure(played, records, fault, self.subject.error_output())
                self.subject.observe(records[-1].signal)
        except EmptyRangeError:
            pass  # The printed reading is undefined from here on.
        except Misbehaviour as error:
            played = evolve(game, prompts=game.prompts[:asked])
            return Failure(played, records, error, error.error_output)
        return None

    def _retry(self, game: Game) -> Failure | None:
        with suppress(Unsupported):
            return self._play(game, Auditor(plan_of(game.settings), self.tolerance), [])
        return None

    def _investigate(self, failure: Failure) -> None:
        """Shrink, unless that would take a time-out a try, or the game does not fail alone."""
        is_slow = isinstance(failure.problem, Misbehaviour) and failure.problem.is_slow
        is_alone = True
        if not (is_slow or failure.is_undecided) and (self.games > 1 or failure.game.prompts):
            self.subject.discard()
            is_alone = self._retry(failure.game) is not None
            failure = self._shrunk(failure) if is_alone else failure
        self.failure, self.found = failure, self._report(failure)
        if not is_alone:
            self.found["depends_on_earlier_games"] = True
            self.found["cause"] += (
                "\n  this game passes when it is played first: some state survives `start`, "
                "or play is not deterministic"
            )

    def _shrunk(self, failure: Failure) -> Failure:
        deadline, best = time.monotonic() + _SHRINKING_SECONDS, failure

        def failing_round(game: Game) -> int | None:
            nonlocal best
            again = self._retry(game) if time.monotonic() < deadline else None
            if not again or again.is_undecided or not again.game.prompts:
                return None
            if type(again.problem) is not type(failure.problem):
                return None
            best = again
            return len(again.game.prompts)

        shrink(failure.game, failing_round)
        self.subject.discard()
        return self._retry(best.game) or failure

    def _report(self, failure: Failure) -> dict[str, Any]:
        settings, problem = failure.game.settings, failure.problem
        common = {"settings": settings_fields(settings), "stderr": failure.error_output}
        if isinstance(problem, Misbehaviour):
            round_ = len(failure.game.prompts) or None
            place = f"round {round_}: " if round_ else ""
            return {**common, "round": round_, "cause": f"{place}{problem}"}
        plan = plan_of(settings)
        mistakes = explanations(plan, self.tolerance, failure.records.copy)
        return {**common, **fault_report(plan, problem, self._uncontradicted(mistakes))}

    def _uncontradicted(self, mistakes: list[Mistake]) -> list[Mistake]:
        """A short game may fit a mistake by chance. Drop those the program avoids elsewhere."""
        deadline = time.monotonic() + _PROBING_SECONDS
        for game in directed_games(self.learner):
            if not mistakes or time.monotonic() > deadline:
                break
            plan = plan_of(game.settings)
            records: list[Record] = []
            try:
                failure = self._play(game, Auditor(plan, self.tolerance), records)
            except Unsupported:
                continue
            if failure and isinstance(failure.problem, Misbehaviour):
                break
            right = records[:-1] if failure else records
            mistakes = [m for m in mistakes if could_play(m, plan, self.tolerance, right.copy)]
        return mistakes


def all_games(learner: str, seed: int, count: int, **pinned: Any) -> Iterator[Game]:
    """The directed games, then `count` generated ones."""
    yield from directed_games(learner, **pinned)
    # Hypothesis is slow to import, and a basic fault never gets this far.
    from lipsearch.oracle.strategies import generated_games

    yield from generated_games(learner, count, seed, **pinned)
