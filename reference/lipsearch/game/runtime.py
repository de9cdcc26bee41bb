"""How the commands use the machine: its cores, and Python's cycle collector."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from lipsearch.learners.errors import LipsearchError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class WorkerKilled(LipsearchError):
    """A worker process ended before its task did."""


def relax_collector() -> None:
    """States hold no cycles, yet walking a million cells again and again dominates long games.

    Only commands call this: a library must leave the collector alone.
    """
    gc.set_threshold(5_000_000)


def in_parallel(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int
) -> Iterator[Outcome]:
    """Outcomes in the order they finish. No worker outlives the iteration, or this process."""
    if not tasks:
        return
    # Spawned workers inherit no threads, and no lock on a file.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(len(tasks), workers), context, initializer=_follow_parent)
    try:
        yield from (done.result() for done in as_completed(pool.submit(work, t) for t in tasks))
    except BrokenProcessPool:
        raise WorkerKilled("a worker was killed, perhaps for memory") from None
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and die with it even if it is killed outright."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
