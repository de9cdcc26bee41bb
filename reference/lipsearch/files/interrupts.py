"""Puts off a request to stop until a save is done."""

import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, Self, TypeVar

Outcome = TypeVar("Outcome")
_STOPS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]


class Stopped(BaseException):
    """A request to stop came before or during a wait."""


class Hold:
    """Within it, Ctrl-C, SIGTERM and SIGHUP are noted. They take their usual effect on leaving.

    Handlers are swapped, since a mask would only send the signal to another thread. Python allows
    that in the main thread alone; in any other, this does nothing.
    """

    def __init__(self) -> None:
        self._handlers: dict[int, Any] = {}
        self._noted: dict[int, FrameType | None] = {}
        self._is_waiting = False

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in _STOPS:
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    self._handlers[number] = signal.signal(number, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)
        for number, frame in self._noted.items():
            if callable(handler := self._handlers[number]):
                handler(number, frame)
            else:
                signal.raise_signal(number)

    def wait(self, blocking: Callable[..., Outcome], *arguments: Any) -> Outcome:
        """Make a call that may never return. A request to stop ends it with `Stopped`."""
        try:
            self._is_waiting = True
            if self._noted:
                raise Stopped
            return blocking(*arguments)
        finally:
            self._is_waiting = False

    def _note(self, number: int, frame: FrameType | None) -> None:
        self._noted[number] = frame
        if self._is_waiting:
            self._is_waiting = False
            raise Stopped
