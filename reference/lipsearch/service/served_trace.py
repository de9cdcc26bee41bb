"""The trace that a service adds to as it plays."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from lipsearch.files import notes, outputs
from lipsearch.files.interrupts import Hold, Stopped
from lipsearch.formats.protocol import Message
from lipsearch.formats.recording import Recorder
from lipsearch.service import trace_repair
from lipsearch.service.save_lock import locked
from lipsearch.shell.state import State

_NO_START = (
    "an audit needs a game from its first round, and {} does not hold that of the resumed "
    "learner: this game is served without a trace"
)


@contextmanager
def served_trace(
    path: str, resumed: State | None, mark: Any, hold: Hold, saves_as_it_goes: bool
) -> Iterator["ServedTrace"]:
    """`mark` is what was saved with the resumed learner, if anything."""
    with locked(path):
        is_file, recorder = not outputs.is_stream(path), Recorder(holds_ids=not saves_as_it_goes)
        going_on = resumed if resumed and (resumed.rounds or resumed.carried.open_guesses) else None
        if resumed and not going_on:
            recorder.begin(resumed.settings)
        has_game, failure = going_on is None, None
        if is_file and os.path.exists(path) and os.path.getsize(path) > 0:
            trace_repair.refuse_other_files(path, mark)
            try:
                if going_on:
                    has_game = trace_repair.end_with(path, going_on, mark)
                else:
                    trace_repair.end_with_a_whole_line(path)
            except OSError as error:
                failure = error
        with open(path, "a+b" if is_file else "ab", buffering=0) as file:
            trace = ServedTrace(path, file, recorder, hold, has_game)
            if failure:
                trace.fail(failure)
            elif not has_game:
                notes.warn(_NO_START.format(path))
            yield trace


class ServedTrace:
    """A failed write does not end the service, and leaves only whole lines in a file."""

    def __init__(
        self, path: str, file: IO[bytes], recorder: Recorder, hold: Hold, has_game: bool
    ) -> None:
        self._path, self._file, self._recorder, self._hold = path, file, recorder, hold
        self._is_file = os.path.isfile(path)
        self._has_game = has_game  # Whether it holds the game in play from its first round.
        self.has_failed = False

    def record(self, message: Message, reply: Message | None, state: State) -> None:
        self._has_game |= message["op"] == "start"
        if self._has_game and not self.has_failed:
            self._write(self._recorder.add(message, reply, state))

    def mark(self) -> dict[str, Any] | None:
        """Where the trace stands. It is synced first, lest a power cut leave it behind a save."""
        if not (self._is_file and self._file.readable()):
            return None
        if self._has_game and not self.has_failed:
            self._sync()
            with suppress(OSError):
                return trace_repair.mark_at(self._file, os.fstat(self._file.fileno()).st_size)
        return {"bytes": 0}

    def end(self) -> None:
        self._write(self._recorder.end())
        if self._is_file:
            self._sync()

    def fail(self, error: OSError) -> None:
        self.has_failed = True
        notes.complain(f"cannot write {self._path}: {error.strerror}; the trace ends here")

    def _sync(self) -> None:
        with suppress(OSError):  # Some file systems sync nothing.
            outputs.sync(self._file.fileno())

    def _write(self, lines: str) -> None:
        data, descriptor, done = lines.encode(), self._file.fileno(), 0
        try:
            while done < len(data) and not self.has_failed:
                done += self._write_some(descriptor, data[done:])
        except OSError as error:
            self.fail(error)
            with suppress(OSError):
                os.ftruncate(descriptor, os.fstat(descriptor).st_size - done)

    def _write_some(self, descriptor: int, data: bytes) -> int:
        """After a request to stop, a pipe gets only what it has room for."""
        if not self._is_file:
            with suppress(Stopped):
                return self._hold.wait(os.write, descriptor, data)
            os.set_blocking(descriptor, False)
        return os.write(descriptor, data)
