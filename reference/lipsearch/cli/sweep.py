"""`lipsearch sweep`."""

from argparse import Namespace

from tqdm import tqdm

from lipsearch.cli import common
from lipsearch.lab import jobs, presets
from lipsearch.lab.executors import on_dask, on_local_cores
from lipsearch.lab.results import ResultFile
from lipsearch.learners.errors import InputError, LipsearchError

_AXES = (
    *("learner", "dimension", "horizon", "function", "contexts"),
    *("adversary", "budget", "schedule", "grid", "ready"),
)


def execute(options: Namespace) -> int:
    common.check_outputs([options.out, options.report])
    if options.report:
        common.require_package("matplotlib")
    if options.scheduler:
        common.require_package("distributed")
    planned = _plan(options)
    with ResultFile(options.out) as file:
        todo = [job for job in planned if job not in file.results]
        todo.sort(key=lambda job: -job.rounds)
        results = (
            on_dask(todo, options.scheduler)
            if options.scheduler
            else on_local_cores(todo, options.jobs)
        )
        done = len(planned) - len(todo)
        for result in tqdm(results, total=len(planned), initial=done, unit=" runs", mininterval=1):
            file.append(result)
        file.put_in_order()
    if options.report:
        from lipsearch.lab.page import write_report

        write_report(options.out, options.report)
    summary = {"runs": len(planned), "played": len(todo), "resumed": done, "out": options.out}
    line = f"{len(planned):,} runs in {options.out}: {len(todo):,} played, {done:,} already there"
    common.emit(options, summary, [line, *([f"wrote {options.report}"] * bool(options.report))])
    for job in planned:
        if file.results[job].breaks_bound:
            raise LipsearchError(f"THE LOSS EXCEEDS THE PROVED BOUND in {job}")
    return 0


def _plan(options: Namespace) -> list[jobs.Job]:
    if options.preset:
        common.refuse_flags(options, (*_AXES, "seeds"), "does not go with --preset")
        return presets.table_1()
    if not (options.learner and options.horizon):
        raise InputError("give --learner and --horizon, or --preset")
    if any(options.budget or ()) != bool(set(options.adversary or ()) - {"none"}):
        raise InputError("lies need both an --adversary and a --budget above 0")
    axes = {name: getattr(options, name) for name in _AXES if getattr(options, name)}
    return jobs.grid("sweep", range(options.seeds or 3), **axes)
