"""Runs jobs on this machine's cores, or on Dask. Results come in the order they finish."""

import logging
import os
from collections.abc import Iterator, Sequence

from lipsearch.game.runtime import WorkerKilled, in_parallel, relax_collector
from lipsearch.lab.jobs import Job, Result, perform
from lipsearch.learners.errors import InputError, LipsearchError

_RESUME = "finished runs are saved, and the same command resumes"


def on_local_cores(jobs: Sequence[Job], workers: int | None) -> Iterator[Result]:
    try:
        yield from in_parallel(_perform_in_own_process, jobs, workers or os.cpu_count() or 1)
    except WorkerKilled as error:
        raise LipsearchError(f"{error}; {_RESUME}") from None


def _perform_in_own_process(job: Job) -> Result:
    relax_collector()
    return perform(job)


def on_dask(jobs: Sequence[Job], address: str) -> Iterator[Result]:
    import distributed

    if not jobs:
        return
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            for done in distributed.as_completed(client.map(perform, jobs)):
                yield done.result()
        except Exception as error:
            cause = f"the cluster failed: {error!r}. Every worker needs this lipsearch installed"
            raise LipsearchError(f"{cause}; {_RESUME}") from None
