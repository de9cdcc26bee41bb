"""The trace that `serve` adds to as it plays. It never replaces what the file holds."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import IO

from lipsearch.base.errors import InputError
from lipsearch.files import messages, notes, outputs
from lipsearch.files.interrupts import Hold, Stopped
from lipsearch.files.text import MAX_LINE
from lipsearch.formats import traces
from lipsearch.formats.protocol import Message
from lipsearch.formats.recording import Recorder, events_leading_to
from lipsearch.formats.trace_reader import open_trace
from lipsearch.service.save_lock import locked
from lipsearch.shell.state import State


@contextmanager
def served_trace(
    path: str | None, resumed: State | None, hold: Hold, saves_as_it_goes: bool
) -> Iterator["ServedTrace | None"]:
    if path is None:
        yield None
        return
    with locked(path):
        is_begun = (
            not outputs.is_stream(path) and os.path.exists(path) and os.path.getsize(path) > 0
        )
        recorder = Recorder(holds_ids=not saves_as_it_goes)
        with outputs.naming(path):
            opening = _line_end(path) if is_begun else ""
        if resumed and (resumed.rounds or resumed.carried.open_guesses):
            if not is_begun:
                raise _no_such_game(path)
            opening += _going_on(path, resumed, recorder)
        elif resumed:
            recorder.begin(resumed.settings)
        with open(path, "ab", buffering=0) as file:
            trace = ServedTrace(path, file, recorder, hold)
            trace.write(opening)
            yield trace


class ServedTrace:
    """A failed write does not end the service, and leaves only whole lines in a file."""

    def __init__(self, path: str, file: IO[bytes], recorder: Recorder, hold: Hold) -> None:
        self._path, self._file, self._recorder, self._hold = path, file, recorder, hold
        self._is_file = os.path.isfile(path)
        self.has_failed = False

    def record(self, message: Message, reply: Message | None, state: State) -> None:
        if not self.has_failed:
            self.write(self._recorder.add(message, reply, state))

    def close(self) -> None:
        self.write(self._recorder.end())
        if self._is_file:
            with suppress(OSError):  # Some file systems sync nothing.
                os.fsync(self._file.fileno())

    def write(self, lines: str) -> None:
        data, descriptor, done = lines.encode(), self._file.fileno(), 0
        try:
            while done < len(data) and not self.has_failed:
                done += self._write_some(descriptor, data[done:])
        except OSError as error:
            self.has_failed = True
            notes.complain(f"cannot write {self._path}: {error.strerror}; the trace ends here")
            with suppress(OSError):
                os.ftruncate(descriptor, os.fstat(descriptor).st_size - done)

    def _write_some(self, descriptor: int, data: bytes) -> int:
        """After a request to stop, a pipe gets only what it has room for."""
        if not self._is_file:
            with suppress(Stopped):
                return self._hold.wait(os.write, descriptor, data)
            os.set_blocking(descriptor, False)
        return os.write(descriptor, data)


def _line_end(path: str) -> str:
    """Refuse a file that is no trace. Otherwise, what its last line lacks."""
    with open(path, "rb") as file:
        first = file.readline(MAX_LINE).decode("utf-8-sig", errors="replace")
        file.seek(-1, os.SEEK_END)
        ending = "" if file.read() == b"\n" else "\n"
    with suppress(InputError):
        if messages.decode(first).get("format") in traces.FORMATS:
            return ending
    raise InputError(f"--trace adds to its file, and {path} is no trace in UTF-8")


def _going_on(path: str, resumed: State, recorder: Recorder) -> str:
    """After a kill the trace may be ahead of the learner. Its game is then written again."""
    with open_trace(path) as reader:
        game = deque(reader.games(), maxlen=1)[0]
        if game.settings != resumed.settings:
            raise _no_such_game(path)
        found, count = events_leading_to(resumed, reader.rounds_again(game))
        if found is None:
            raise _no_such_game(path)
        if found == count:
            return ""
        notes.warn(f"{path} is ahead of the learner, so its last game is repeated up to there")
        recorder.begin(game.settings)
        return "".join(map(recorder.line, islice(reader.rounds_again(game), found)))


def _no_such_game(path: str) -> InputError:
    return InputError(
        f"an audit needs a game from its first round, and {path} does not end in the game of the "
        "resumed learner: give --trace the file that recorded it, or leave --trace out"
    )
