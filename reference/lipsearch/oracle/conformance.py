"""Puts games to an implementation, and reaches a verdict."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, takewhile
from typing import Any

from attrs import Factory, define, evolve, frozen

from lipsearch.base.errors import EmptyRangeError
from lipsearch.base.number import ZERO
from lipsearch.files.messages import settings_fields
from lipsearch.formats.traces import Closing, Event, Guess, Record, Signal, worded_trace
from lipsearch.formats.wording import PLAIN, plain_context
from lipsearch.oracle.coverage import Coverage
from lipsearch.oracle.driving.schedule import Schedule
from lipsearch.oracle.driving.subjects import Misbehaviour, Subject, Unsupported
from lipsearch.oracle.judge.verdicts import Fault, Judge
from lipsearch.oracle.kinds import Kind, kind_of
from lipsearch.oracle.suite.games import Brief, Game, Prompt
from lipsearch.oracle.suite.shrinking import shrink
from lipsearch.shell.settings import Settings

_SHRINKING_SECONDS = 15
_PROBING_SECONDS = 10
_LONG_GAME = 2000
_ROUNDS_AHEAD = 200


@frozen
class Failure:
    """A game, up to and including the round in which it went wrong."""

    game: Game
    records: list[Event]
    problem: Fault | Misbehaviour
    error_output: str

    @property
    def is_undecided(self) -> bool:
        return not (isinstance(self.problem, Misbehaviour) or self.problem.is_certain)

    def trace(self) -> str:
        """A round that got no guess is written with 0, so that a replay still asks it."""
        game, guesses = self.game, sum(not isinstance(e, Closing) for e in self.records)
        rest = [
            Guess(guesses + 1, p.late.id, p.context, ZERO)
            if p.late
            else Record(p.context, ZERO, False)
            for p in game.prompts[guesses:]
        ]
        extra = {"note": "the last round got no guess; 0 stands in for it"} if rest else {}
        spellings = (prompt.spelling for prompt in game.prompts)
        events = [*self.records, *rest]
        rounds = ((e, None if isinstance(e, Closing) else next(spellings)) for e in events)
        return worded_trace(game.settings, game.wording, rounds, **extra)


@define
class Examination:
    """One implementation's way through the games."""

    subject: Subject
    brief: Brief
    coverage: Coverage = Factory(Coverage)
    unsupported: Counter[str] = Factory(Counter)
    failure: Failure | None = None
    found: dict[str, Any] = Factory(dict)

    @property
    def kind(self) -> Kind:
        return kind_of(self.brief.traits)

    def games(self) -> Iterator[Game]:
        late = self.kind.late_games(self.brief) if self.brief.is_late else ()
        return chain(self.kind.games(self.brief), late)

    def run(self, games: Iterable[Game]) -> None:
        """Stop at the first failure, and shrink it."""
        try:
            for game in games:
                if failure := self._count(game):
                    self._investigate(failure)
                    return
            self.subject.finish()
            if not self.coverage.games:
                self.found = {"cause": "no game was supported, so nothing was checked"}
        except Misbehaviour as error:
            self.found = {"cause": str(error), "stderr": error.error_output}
        finally:
            self.subject.discard()

    def verdict(self) -> dict[str, Any]:
        steps, coverage = self.kind.steps(self.brief.traits), self.coverage
        if self.brief.is_late or self.kind.late_step in coverage.steps:
            steps = [*steps, self.kind.late_step]
        missed = [step for step in steps if step not in coverage.steps]
        return {
            "conforms": not self.found,
            "partial": bool(missed) and not self.found,
            "learner": self.brief.learner,
            "games": coverage.games,
            "rounds": coverage.rounds,
            "unsupported": self.unsupported.total(),
            "unsupported_reasons": dict(self.unsupported.most_common(10)),
            "steps_exercised": [step for step in steps if step in coverage.steps],
            "steps_missed": missed,
            "covered": coverage.fields(),
            "round": None,
            **self.found,
        }

    def _count(self, game: Game) -> Failure | None:
        try:
            failure, judge, _ = self._play(game)
        except Unsupported as reason:
            self.unsupported[str(reason)] += 1
            return None
        self.coverage.add(game.settings, judge)
        return None if failure and failure.is_undecided and game.may_blur else failure

    def _play(self, game: Game) -> tuple[Failure | None, Judge, list[Event]]:
        """Play until something goes wrong."""
        records: list[Event] = []
        judge = self.kind.judge(game.settings, self.brief.tolerance, lambda: records)
        slack, asked = self.brief.tolerance * game.settings.lipschitz, 0
        problem: Fault | Misbehaviour | None = None
        schedule, is_late = Schedule(), any(prompt.late for prompt in game.prompts)

        def send(signals: list[Signal]) -> None:
            for each in signals:
                records.append(each)
                judge.judge(each)
                self.subject.observe(each.signal, each.id)

        try:
            self.subject.start(game.settings, game.wording)
            for prompt in game.prompts if is_late else self._prompts(game):
                context, late = prompt.context, prompt.late
                send(schedule.freeing(late))
                asked += 1
                guess = self.subject.guess(context, prompt.spelling, late.id if late else None)
                signal = prompt.signal(guess, slack)
                if late:
                    records.append(opened := Guess(asked, late.id, context, guess))
                    schedule.add(late, opened, signal)
                else:
                    records.append(Record(context, guess, signal))
                problem = judge.judge(records[-1])
                if problem or (game.is_abandoned and asked == len(game.prompts)):
                    break
                if not late:
                    self.subject.observe(signal)
                send(schedule.after(asked))
                if game.limits and (fit := judge.last_fit) and game.limits.exclude(*fit):
                    break
        except EmptyRangeError:
            pass  # The printed reading is undefined from here on.
        except Misbehaviour as error:
            problem = error
        if problem is None:
            return None, judge, records
        output = (
            problem.error_output
            if isinstance(problem, Misbehaviour)
            else self.subject.error_output()
        )
        played = evolve(game, prompts=game.prompts[:asked])
        return Failure(played, records, problem, output), judge, records

    def _prompts(self, game: Game) -> Iterator[Prompt]:
        """In a long game, rounds whose signals are fixed are sent before they are due."""
        prompts, sent = game.prompts, 0 if len(game.prompts) > _LONG_GAME else len(game.prompts)
        for place, prompt in enumerate(prompts):
            if place >= sent and prompt.is_fixed:
                fixed = takewhile(lambda p: p.is_fixed, prompts[place : place + _ROUNDS_AHEAD])
                rounds = [(each.context, each.is_lie) for each in fixed]
                self.subject.send_ahead(rounds)
                sent = place + len(rounds)
            yield prompt

    def _retry(self, game: Game) -> Failure | None:
        with suppress(Unsupported):
            return self._play(game)[0]
        return None

    def _investigate(self, failure: Failure) -> None:
        """Shrink, unless that would take a time-out a try, or the game does not fail alone."""
        is_slow = isinstance(failure.problem, Misbehaviour) and failure.problem.is_slow
        is_alone = True
        is_first_start = self.coverage.games == 1 and not failure.game.prompts
        if not (is_slow or failure.is_undecided or is_first_start):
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
        return failure if best is failure else self._retry(best.game) or failure

    def _report(self, failure: Failure) -> dict[str, Any]:
        settings, problem = failure.game.settings, failure.problem
        common = {"settings": settings_fields(settings), "stderr": failure.error_output}
        if wording := _unusual_wording(failure.game):
            common["wording"] = wording
        if isinstance(problem, Misbehaviour):
            round_ = len(failure.game.prompts) or None
            place = f"round {round_}: " if round_ else ""
            return {**common, "round": round_, "cause": f"{place}{problem}"}
        rounds, tolerance = failure.records.copy, self.brief.tolerance
        finding = self.kind.diagnose(settings, tolerance, problem, rounds, self._played_right())
        return common | finding.fields()

    def _played_right(self) -> Iterator[tuple[Settings, list[Event]]]:
        """Further short games, each up to the program's first fault in it."""
        deadline = time.monotonic() + _PROBING_SECONDS
        for game in self.kind.probes(evolve(self.brief, pinned={})):
            if time.monotonic() > deadline:
                return
            try:
                failure, _, records = self._play(game)
            except Unsupported:
                continue
            if failure and isinstance(failure.problem, Misbehaviour):
                return
            yield game.settings, records[:-1] if failure else records


def _unusual_wording(game: Game) -> list[str]:
    """How the game was written, where that is not our usual way and so may be the cause."""
    usual = PLAIN.settings(game.settings)
    notes = [f"{name} as {text}" for name, text in game.wording.fields if usual.get(name) != text]
    notes += [f"the {game.wording.layout} layout"] * (game.wording.layout != PLAIN.layout)
    unusual = (
        p for p in reversed(game.prompts) if p.spelling not in (None, plain_context(p.context))
    )
    spelled = (prompt.spelling for prompt in unusual)
    notes += [f"a context as {text}" for text in islice(spelled, 1)]
    return [note if len(note) <= 80 else f"{note[:60]}… ({len(note):,} long)" for note in notes]
