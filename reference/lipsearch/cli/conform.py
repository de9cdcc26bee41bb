"""`lipsearch conform`."""

import json
import os
import shlex
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from lipsearch.base.errors import InputError
from lipsearch.cli import common
from lipsearch.files import notes
from lipsearch.files.outputs import check_outputs, write_atomically
from lipsearch.formats.trace_reader import open_trace
from lipsearch.formats.traces import Closing
from lipsearch.formats.wording import context_as_written, wording_in
from lipsearch.game.runtime import relax_collector
from lipsearch.oracle.conformance import Examination
from lipsearch.oracle.driving.schedule import prompts_of
from lipsearch.oracle.driving.subjects import Program, printable
from lipsearch.oracle.judge.tolerance import as_tolerance
from lipsearch.oracle.suite.games import Brief, Game


def execute(options: Namespace) -> int:
    sources = filter(os.path.isfile, options.program)
    check_outputs([options.trace, options.junit], [options.replay, *sources])
    relax_collector()
    examination = Examination(Program(options.program, options.timeout), _brief(options))
    games = examination.games() if options.replay is None else _replayed(options)
    examination.run(common.progress(games, "games"))
    verdict = examination.verdict() | {"seed": options.seed}
    if not verdict["conforms"]:
        trace = options.replay
        if examination.failure and (options.trace or not options.replay):
            trace = _save(options.trace, examination.failure.trace())
        verdict["trace"] = trace
        is_alone = not verdict.get("depends_on_earlier_games")
        verdict["replay"] = _replay_command(options, trace if is_alone else options.replay)
    lines = list(_in_words(verdict))
    junit = (options.junit, lambda path: write_atomically(path, _junit(verdict, "\n".join(lines))))
    common.emit(options, verdict, lines, [junit])
    return 0 if verdict["conforms"] else 1


def _brief(options: Namespace) -> Brief:
    return Brief(
        options.learner,
        as_tolerance(options.tolerance),
        options.seed,
        options.games,
        options.thorough,
        common.optional_settings(options),
        options.late,
    )


def _replayed(options: Namespace) -> list[Game]:
    """The trace's games, spelled as it spells them."""
    games = []
    with open_trace(options.replay) as reader:
        for game in reader.games():
            if game.settings.learner != options.learner:
                raise InputError(f"{options.replay} is a game of {game.settings.learner}")
            events = (
                (
                    e,
                    None
                    if isinstance(e, Closing)
                    else context_as_written(reader.message["context"]),
                )
                for e in reader.rounds(game)
            )
            prompts = tuple(prompts_of(events))
            games.append(Game(game.settings, prompts, wording_in(game.fields, game.settings)))
    return games


def _save(path: str | None, trace: str) -> str | None:
    """Without a path, take a name that overwrites nothing. The verdict matters more than this."""
    names = (f"lipsearch-failure{f'-{n}' * (n > 1)}.jsonl" for n in count(1))
    path = path or next(name for name in names if not Path(name).exists())
    try:
        write_atomically(path, trace)
    except OSError as error:
        notes.warn(f"cannot save {path}: {error.strerror}")
        return None
    return path


def _replay_command(options: Namespace, trace: str | None) -> str:
    flags = {"learner": options.learner, "replay": trace}
    if trace is None:
        flags |= {"seed": options.seed, "games": options.games, **common.optional_settings(options)}
    flags |= {"tolerance": options.tolerance, "timeout": f"{options.timeout:g}"}
    words = [f"--{name}={value}" for name, value in flags.items() if value is not None]
    words += ["--thorough"] * (options.thorough and trace is None)
    words += ["--late"] * (options.late and trace is None)
    return shlex.join(["lipsearch", "conform", *words, "--", *options.program])


def _in_words(verdict: dict[str, Any]) -> Iterator[str]:
    played = f"{verdict['games']:,} games, {verdict['rounds']:,} rounds"
    if verdict["conforms"]:
        missed = f", which never reached {' '.join(verdict['steps_missed'])}" * verdict["partial"]
        declined = f"; it declined {verdict['unsupported']:,} more" * bool(verdict["unsupported"])
        word = "PASS (partial)" if verdict["partial"] else "PASS"
        yield f"{word}: {verdict['learner']} conforms in {played}{missed}{declined}"
        if covered := verdict["covered"]:
            yield f"covered: {_spans(covered)}"
    else:
        yield f"{'UNDECIDED' if verdict.get('undecided') else 'FAIL'}: {verdict['cause']}"
        for name, value in verdict.get("judge_with", {}).items():
            flag = f"--no-{name}" if value is False else f"--{name} {value}"
            yield f"  if that is meant, run conform with {flag}"
        if "settings" in verdict:
            yield f"  settings {json.dumps(verdict['settings'])}"
        if "wording" in verdict:
            yield f"  sent     {'; '.join(verdict['wording'])}"
        if verdict.get("stderr"):
            yield f"its standard error ends:\n{textwrap.indent(verdict['stderr'], '  | ')}"
        yield f"played: {played}"
    yield f"steps exercised: {' '.join(verdict['steps_exercised']) or 'none'}"
    if verdict["steps_missed"]:
        yield f"steps not exercised: {' '.join(verdict['steps_missed'])}"
    if verdict["unsupported"]:
        yield f"unsupported: {verdict['unsupported']:,} games"
        yield from (f"  {n:5} {why}" for why, n in verdict["unsupported_reasons"].items())
    yield from (f"{name}: {verdict[name]}" for name in ("trace", "replay") if verdict.get(name))


def _spans(covered: dict[str, Any]) -> str:
    spans = {"d": covered["dimension"], "L": covered["lipschitz"], "T": covered["horizon"]}
    settings = (f"{name} {low:.3g} to {high:.3g}" for name, (low, high) in spans.items())
    largest = f"{covered['longest_game']:,} rounds and {covered['most_cells']:,} cells"
    return f"{', '.join(settings)}; up to {largest} in a game"


def _junit(verdict: dict[str, Any], text: str) -> bytes:
    """One case for the verdict, and a skipped one for each reason to decline a game."""
    name, declined = f"lipsearch.conform.{verdict['learner']}", verdict["unsupported_reasons"]
    counts = {"tests": 1 + len(declined), "failures": 1 - verdict["conforms"], "errors": 0}
    totals = {key: str(n) for key, n in (counts | {"skipped": len(declined)}).items()}
    suites = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(suites, "testsuite", totals, name=name)
    case = ElementTree.SubElement(suite, "testcase", classname=name, name="conforms")
    if not verdict["conforms"]:
        message = printable(verdict["cause"].splitlines()[0])
        ElementTree.SubElement(case, "failure", message=message).text = printable(text)
    ElementTree.SubElement(case, "system-out").text = printable(text)
    for why, games in declined.items():
        case = ElementTree.SubElement(suite, "testcase", classname=name, name=f"unsupported: {why}")
        ElementTree.SubElement(case, "skipped", message=f"{games} games")
    xml: bytes = ElementTree.tostring(suites, encoding="utf-8", xml_declaration=True)
    return xml
