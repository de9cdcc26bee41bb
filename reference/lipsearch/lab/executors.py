"""Runs jobs on this machine's cores, or on Dask. Results come in the order they finish."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool

from lipsearch.game.collector import relax_collector
from lipsearch.lab.jobs import Job, Result, perform
from lipsearch.learners.errors import InputError, LipsearchError

_RESUME = "finished runs are saved, and the same command resumes"


def on_local_cores(jobs: Sequence[Job], workers: int | None) -> Iterator[Result]:
    if not jobs:
        return
    # Spawned workers do not inherit the lock on the results file.
    context = multiprocessing.get_context("spawn")
    workers = min(len(jobs), workers or os.cpu_count() or 1)
    pool = ProcessPoolExecutor(workers, context, initializer=_set_up_worker)
    try:
        yield from (done.result() for done in as_completed(pool.submit(perform, j) for j in jobs))
    except BrokenProcessPool:
        raise LipsearchError(f"a worker was killed, perhaps for memory; {_RESUME}") from None
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
        pool.shutdown(cancel_futures=True)


def _set_up_worker() -> None:
    """Leave Ctrl-C to the parent, and die with it even if it is killed outright."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    relax_collector()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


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
