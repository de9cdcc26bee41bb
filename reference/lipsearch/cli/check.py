"""`lipsearch check`."""

import json
import shlex
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

from lipsearch.base.errors import EmptyRangeError, InputError
from lipsearch.cli import common
from lipsearch.formats.trace_reader import ForeignLine, Opening, TraceReader, open_trace
from lipsearch.formats.traces import Closing
from lipsearch.game.runtime import relax_collector
from lipsearch.oracle.judge.tolerance import as_tolerance
from lipsearch.oracle.kinds import kind_of

_SHOWN_FAILURES = 10


def execute(options: Namespace) -> int:
    relax_collector()
    with open_trace(options.trace, options.skip_foreign) as reader:
        audit = _Audit(reader, options)
        report = audit.run()
    common.emit(options, report, _in_words(report, audit.failures, options))
    return 0 if report["conforms"] else 1


class _Audit:
    """Every game of one file."""

    def __init__(self, reader: TraceReader, options: Namespace) -> None:
        self._reader, self._tolerance = reader, as_tolerance(options.tolerance)
        self._games, self._rounds = 0, 0
        self._steps: set[str] = set()
        self._progress = common.Progress()
        self.failures: list[dict[str, Any]] = []

    def run(self) -> dict[str, Any]:
        unread = {}
        try:
            for game in self._reader.games():
                self._games += 1
                if failure := self._audit(game):
                    self.failures.append({"conforms": False, "game": self._games, **failure})
        except InputError as error:
            if not self.failures:
                so_far = f" (the {self._rounds:,} rounds before it conform)" * bool(self._rounds)
                hint = ". --skip-foreign skips such lines" * isinstance(error, ForeignLine)
                raise InputError(f"{error}{so_far}{hint}") from None
            unread = {"unread": str(error)}
        finally:
            self._progress.clear()
        # A certain fault outweighs an undecided one.
        self.failures.sort(key=lambda failure: failure.get("undecided", False))
        return {
            **(self.failures[0] if self.failures else {"conforms": True, "round": None}),
            "rounds": self._rounds,
            "steps_exercised": sorted(self._steps),
            "games": self._games,
            "failed_games": sorted(failure["game"] for failure in self.failures),
            "skipped_lines": self._reader.skipped,
            **unread,
        }

    def _audit(self, game: Opening) -> dict[str, Any] | None:
        reader, kind = self._reader, kind_of(game.settings.traits)
        again = partial(reader.rounds_again, game)
        judge, fault = kind.judge(game.settings, self._tolerance, again), None
        try:
            for record in reader.rounds(game):
                self._rounds += not isinstance(record, Closing)
                if fault := judge.judge(record):
                    break
                if self._rounds % 256 == 0:
                    share = f"{reader.share_read:.0%} of the file"
                    self._progress.show(f"audited {self._rounds:,} rounds, {share}")
        except EmptyRangeError as error:
            cause = f"round {judge.rounds}: {error}"
            return {"line": reader.line, "round": judge.rounds, "cause": cause}
        finally:
            self._steps |= judge.steps
        del judge  # The diagnosis builds others of the same size.
        if fault is None:
            return None
        place = {"line": reader.line}
        return place | kind.diagnose(game.settings, self._tolerance, fault, again, ()).fields()


def _in_words(
    report: dict[str, Any], failures: list[dict[str, Any]], options: Namespace
) -> Iterator[str]:
    games, rounds = report["games"], report["rounds"]
    if report["conforms"]:
        of_games = f" of {games:,} games" * (games > 1)
        yield (
            f"PASS: all {rounds:,} rounds{of_games} conform"
            if rounds
            else "The trace has no rounds."
        )
    for failure in failures[:_SHOWN_FAILURES]:
        word = "UNDECIDED" if failure.get("undecided") else "FAIL"
        game = f", in game {failure['game']}" * (games > 1)
        yield f"{word} at line {failure['line']}{game}: {failure['cause']}"
        for name, value in failure.get("judge_with", {}).items():
            yield f'  if that is meant, add "{name}": {json.dumps(value)} to the trace\'s settings'
    if failures and games > 1:
        yield f"{games - len(failures):,} of {games:,} games conform"
    if options.skip_foreign:
        skipped = report["skipped_lines"]
        yield f"skipped: {skipped:,} foreign line{'s' * (skipped != 1)}"
    if "unread" in report:
        yield f"not read further: {report['unread']}"
    if failures:
        flags = ["--tolerance", options.tolerance, *["--skip-foreign"] * options.skip_foreign]
        yield f"replay: {shlex.join(['lipsearch', 'check', *flags, '--', options.trace])}"
