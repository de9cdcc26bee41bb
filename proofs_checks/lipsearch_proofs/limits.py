"""Stops a learner that never returns."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

GAME_SECONDS = 30.0  # Of processor time, for games that take a second or two.


class OutOfTime(BaseException):
    """Not an Exception, so that no prover takes it for a path that raises."""


@contextmanager
def processor_time(seconds: float) -> Iterator[None]:
    """Raise OutOfTime in a body that computes for longer. A busy machine does not count.

    There is no limit where signals cannot set one: on Windows, and outside the main thread.
    """
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        raise OutOfTime(f"no answer in {seconds:g} s of processor time")

    handler = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, min(seconds, 10**8))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
