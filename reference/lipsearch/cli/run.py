"""`lipsearch run`."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from lipsearch.cli import common
from lipsearch.cli.keeper import save_or_rescue
from lipsearch.cli.run_setup import Setup, set_up
from lipsearch.cli.trace_file import TraceFile
from lipsearch.formats import traces
from lipsearch.formats.messages import settings_fields
from lipsearch.formats.numbers import approximate, spell
from lipsearch.formats.outputs import check_outputs
from lipsearch.game import bounds
from lipsearch.game.play import Round, Score
from lipsearch.game.runtime import relax_collector
from lipsearch.learners.errors import InputError, LipsearchError
from lipsearch.learners.plan import plan_of
from lipsearch.learners.settings import Settings


def execute(options: Namespace) -> int:
    relax_collector()
    check_outputs([options.trace, options.save, options.plot], [options.data], may_overwrite=True)
    check_outputs([options.save, options.plot])
    if options.plot is not None:
        common.require_package("matplotlib")
        if Path(options.plot).suffix.lower() not in (".png", ".svg"):
            raise InputError(f"--plot must end in .png or .svg: {options.plot}")
    setup = set_up(options)
    for warning in setup.warnings:
        common.warn(warning)
    with nullcontext() if options.trace is None else TraceFile(options.trace) as trace:
        return _run(options, setup, trace)


def _run(options: Namespace, setup: Setup, trace: TraceFile | None) -> int:
    score, extras, saves = _play(options, setup, trace)
    for warning in setup.late_warnings(score.loss):
        setup.warnings.append(warning)
        common.warn(warning)
    why_not = bounds.why_unproved(setup.settings, score.corruptions) or setup.why_no_bound
    bound = None if why_not else bounds.regret_bound(setup.settings, score.corruptions)
    report = {
        "settings": settings_fields(setup.settings),
        "rounds": score.rounds,
        "loss": approximate(score.loss),
        "loss_exact": spell(score.loss) if score.loss.denominator.bit_length() < 9000 else None,
        "corruptions": score.corruptions,
        "surprises" if setup.settings.is_pricing else "dubious": score.alarms,
        "bound": None if bound is None else approximate(bound),
        "no_bound_because": why_not,
        "warnings": setup.warnings,
        **setup.facts,
        **extras,
    }
    try:
        common.emit(options, report, _in_words(setup.settings, report), saves)
    finally:
        if bound is not None and score.loss > bound:
            raise LipsearchError("THE LOSS EXCEEDS THE PROVED BOUND. This is a fault in lipsearch.")
    return 0


def _play(
    options: Namespace, setup: Setup, trace: TraceFile | None
) -> tuple[Score, dict[str, Any], list[common.Save]]:
    score, extras = Score(), {}
    watchers: list[Callable[[Round], object]] = [score.add]
    saves: list[common.Save] = []
    if trace is not None:
        trace.add(traces.header(setup.settings))
        watchers.append(lambda round_: trace.add(_record(round_).line()))
        saves.append((options.trace, lambda _: trace.finish()))
    saves.append((options.save, lambda path: save_or_rescue(round_.state, path)))
    if options.monitor:
        from lipsearch_proofs.monitor import Monitor

        monitor = Monitor(plan_of(setup.settings), setup.image_of)
        watchers.append(monitor.check)
    if options.plot is not None:
        from lipsearch.lab.game_figure import Sketch

        sketch = Sketch(setup.length, setup.labels, setup.truth)
        watchers.append(sketch.add)
        saves.append((options.plot, lambda path: sketch.draw(round_.state, path)))
    for round_ in common.progress(setup.rounds, "rounds", setup.length):
        for watch in watchers:
            watch(round_)
    if options.monitor:
        by_kind = {kind: approximate(loss) for kind, loss in monitor.loss_by_kind.items()}
        extras["monitor"] = {"checks": dict(monitor.checks), "loss_by_kind": by_kind}
    return score, extras, saves


def _record(round_: Round) -> traces.Record:
    return traces.Record(round_.context, round_.query.guess, round_.signal, round_.value)


def _in_words(settings: Settings, report: dict[str, Any]) -> Iterator[str]:
    loss, bound, amount = report["loss"], report["bound"], common.amount
    lipschitz = amount(approximate(settings.lipschitz))
    size = f"d = {settings.dimension}, L = {lipschitz}, T = {settings.horizon:,}"
    alarms = "surprises" if settings.is_pricing else "dubious"
    rows = [
        ("learner", f"{settings.learner} ({size})"),
        ("rounds", f"{report['rounds']:,}"),
        ("loss", f"{amount(loss)} ({amount(loss / report['rounds'])} a round)"),
        ("bound", f"none: {report['no_bound_because']}" if bound is None else amount(bound)),
        ("corruptions", f"{report['corruptions']:,}"),
        (alarms if settings.is_pricing else "dubious cells", f"{report[alarms]:,}"),
    ]
    if monitor := report.get("monitor"):
        checks = monitor["checks"]
        rows.append(("monitor", f"{sum(checks.values()):,} checks of {len(checks)} claims hold"))
        rows += [(f"{kind} loss", amount(part)) for kind, part in monitor["loss_by_kind"].items()]
    yield from common.table(rows)
    if report.get("yardsticks"):
        yield from ("", *common.table(list(_comparison(settings, report))))


def _comparison(settings: Settings, report: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "", "share of the value earned" if settings.is_pricing else "mean error"
    others = [(yardstick["rule"], yardstick["loss"]) for yardstick in report["yardsticks"]]
    for name, loss in (("this learner", report["loss"]), *others):
        if settings.is_pricing:
            yield name, f"{1 - loss / report['total_value']:.1%}" if report["total_value"] else "-"
        else:
            yield name, common.amount(loss / report["rounds"])
