"""`lipsearch check`."""

import shlex
from argparse import Namespace
from typing import Any

from lipsearch.cli import common
from lipsearch.formats.files import name_of, rereadable
from lipsearch.formats.traces import TraceReader
from lipsearch.game.runtime import relax_collector
from lipsearch.learners.errors import EmptyRangeError, InputError
from lipsearch.learners.plan import plan_of
from lipsearch.oracle.audit import Auditor, as_tolerance
from lipsearch.oracle.diagnosis import explanations, fault_report, lead_up


def execute(options: Namespace) -> int:
    relax_collector()
    tolerance = as_tolerance(options.tolerance)
    with rereadable(options.trace) as stream:
        reader = TraceReader(stream, name_of(options.trace))
        plan = plan_of(reader.settings)
        auditor = Auditor(plan, tolerance)
        report: dict[str, Any] = {"conforms": True, "round": None}
        try:
            fault = auditor.judge_all(common.progress(reader.records(), "rounds"))
        except InputError as error:
            so_far = f" (the {auditor.passed:,} rounds before it conform)" * bool(auditor.passed)
            raise InputError(f"{error}{so_far}") from None
        except EmptyRangeError as error:
            cause = f"round {auditor.rounds}: {error}"
            fault, report = None, {"conforms": False, "round": auditor.rounds, "cause": cause}
        rounds, steps = auditor.rounds, sorted(auditor.steps)
        del auditor  # The diagnosis builds others of the same size.
        if fault:
            report = {"conforms": False, "line": reader.line}
            mistakes = explanations(
                plan, tolerance, lead_up(plan, tolerance, reader.records, fault)
            )
            report |= fault_report(plan, fault, mistakes)
    report |= {"rounds": rounds, "steps_exercised": steps}
    if report["conforms"]:
        lines = [f"PASS: all {rounds:,} rounds conform" if rounds else "The trace has no rounds."]
    else:
        replay = ["lipsearch", "check", "--tolerance", options.tolerance, "--", options.trace]
        word = "UNDECIDED" if report.get("undecided") else "FAIL"
        place = f" at line {report['line']}" if "line" in report else ""
        lines = [f"{word}{place}: {report['cause']}", f"replay: {shlex.join(replay)}"]
    common.emit(options, report, lines)
    return 0 if report["conforms"] else 1
