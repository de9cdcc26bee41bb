"""`lipsearch conform`."""

import json
import os
import shlex
import textwrap
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from lipsearch.cli import common
from lipsearch.formats.files import name_of, rereadable
from lipsearch.formats.outputs import write_atomically
from lipsearch.formats.traces import TraceReader
from lipsearch.learners.errors import InputError
from lipsearch.oracle.audit import as_tolerance
from lipsearch.oracle.conformance import GENERATED_GAMES, Examination, all_games
from lipsearch.oracle.games import Game, Prompt
from lipsearch.oracle.subjects import Program, printable


def execute(options: Namespace) -> int:
    sources = filter(os.path.isfile, options.program)
    common.check_outputs([options.trace, options.junit], [options.replay, *sources])
    common.keep_hypothesis_out_of_the_working_folder()
    program = Program(options.program, options.timeout)
    examination = Examination(program, options.learner, as_tolerance(options.tolerance))
    examination.run(common.progress(_games(options), "games"))
    verdict = examination.verdict() | {"seed": options.seed}
    if not verdict["conforms"]:
        trace = options.replay
        if examination.failure and (options.trace or not options.replay):
            trace = _save(options.trace, examination.failure.trace())
        verdict["trace"] = trace
        is_alone = not verdict.get("depends_on_earlier_games")
        verdict["replay"] = _replay_command(options, trace if is_alone else None)
    lines = list(_in_words(verdict))
    junit = (options.junit, lambda path: write_atomically(path, _junit(verdict, "\n".join(lines))))
    common.emit(options, verdict, lines, [junit])
    return 0 if verdict["conforms"] else 1


def _games(options: Namespace) -> Iterable[Game]:
    if options.replay is None:
        number = GENERATED_GAMES if options.games is None else options.games
        return all_games(options.learner, options.seed, number, **common.optional_settings(options))
    with rereadable(options.replay) as stream:
        reader = TraceReader(stream, name_of(options.replay))
        prompts = tuple(Prompt(record.context, None, record.signal) for record in reader.records())
    if reader.settings.learner != options.learner:
        raise InputError(f"{options.replay} is a game of {reader.settings.learner}")
    return [Game(reader.settings, prompts)]


def _save(path: str | None, trace: str) -> str | None:
    """Without a path, take a name that overwrites nothing. The verdict matters more than this."""
    names = (f"lipsearch-failure{f'-{n}' * (n > 1)}.jsonl" for n in count(1))
    path = path or next(name for name in names if not Path(name).exists())
    try:
        write_atomically(path, trace)
    except OSError as error:
        common.note(f"lipsearch: warning: cannot save {path}: {error.strerror}")
        return None
    return path


def _replay_command(options: Namespace, trace: str | None) -> str:
    flags = {"learner": options.learner, "replay": trace}
    if trace is None:
        flags |= {"seed": options.seed, "games": options.games, **common.optional_settings(options)}
    flags |= {"tolerance": options.tolerance, "timeout": f"{options.timeout:g}"}
    words = [f"--{name}={value}" for name, value in flags.items() if value is not None]
    return shlex.join(["lipsearch", "conform", *words, "--", *options.program])


def _in_words(verdict: dict[str, Any]) -> Iterator[str]:
    played = f"{verdict['games']:,} games, {verdict['rounds']:,} rounds"
    if verdict["conforms"]:
        yield f"PASS: {verdict['learner']} conforms in {played}"
    else:
        yield f"{'UNDECIDED' if verdict.get('undecided') else 'FAIL'}: {verdict['cause']}"
        if "settings" in verdict:
            yield f"  settings {json.dumps(verdict['settings'])}"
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
