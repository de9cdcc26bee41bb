"""Keeps a learner on disk: for `run` at the end, and for `serve` as it plays."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lipsearch.base.errors import InputError
from lipsearch.files import notes, outputs
from lipsearch.files.interrupts import Hold
from lipsearch.files.outputs import failure_to_write
from lipsearch.formats import journals, snapshots
from lipsearch.formats.journals import Journal
from lipsearch.formats.protocol import Message
from lipsearch.service.pipes import Outlet
from lipsearch.service.served_trace import ServedTrace
from lipsearch.shell.carried import NOTHING
from lipsearch.shell.state import State

_LEAST_JOURNAL = 1 << 16  # Bytes. Below this, a journal is too short to be worth folding in.


def save_or_rescue(
    state: State, path: str, save: Callable[[State, str], None] | None = None
) -> None:
    """The last save of a learner. If it fails, the learner goes to the temporary folder."""
    try:
        (save or snapshots.save)(state, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        fate = "what was not saved before is lost"
        with suppress(OSError):
            fate = f"the learner is in {_rescued(state)}"
        raise InputError(f"{failure_to_write(error)}; {fate}") from None


def _rescued(state: State) -> str:
    descriptor, path = tempfile.mkstemp(".json", "lipsearch-rescued-")
    os.close(descriptor)
    try:
        snapshots.save(state, path)
    except OSError:
        os.unlink(path)
        raise
    return path


class Keeper:
    """Follows a server's game, and saves it every so many rounds.

    A save adds the messages since the last one to the journal. Only when that has outgrown its
    snapshot is the whole learner written again, so a round's share of that cost is constant.
    """

    def __init__(
        self,
        path: str,
        every: int | None,
        resumed: State | None,
        source: str | None,
        hold: Hold,
        trace: ServedTrace | None = None,
    ) -> None:
        self._path, self._every, self._is_stream = path, every, outputs.is_stream(path)
        self._resumed, self._source, self._trace = resumed, source, trace
        self._journal: Journal | None = None
        self._room = 0
        self._unsaved: list[str] = []
        self._unsaved_size = 0
        self.failure: str | None = None  # Why the latest periodic save failed.
        self._outlet = Outlet(path, hold)
        self._format = journals.FORMAT  # The earliest that holds this game's journal.
        self._openings = 0  # The guesses opened or abandoned since the last save.
        self._has_last_guess = False  # Whether the last guess is among the journal's messages.

    def record(self, message: Message, line: str, state: State) -> None:
        """Take a message that the server has accepted, before its reply goes out."""
        op = message["op"]
        if self._every is None or op == "status":
            return
        has_id = op != "start" and message.get("id") is not None
        format_ = journals.FORMAT if op == "start" else journals.format_for(message)
        would_misread = format_ > self._format or (
            op == "observe" and not has_id and not self._has_last_guess
        )
        self._format = format_ if op == "start" else max(self._format, format_)
        self._has_last_guess |= op == "guess"
        self._openings += has_id and op != "observe"
        if op == "start" or would_misread or self._unsaved_size > self._room:
            self._journal, self._unsaved, self._unsaved_size = None, [], 0
        if self._journal is not None:
            self._unsaved.append(line)
            self._unsaved_size += len(line)
        if op == "observe":
            is_due = (state.rounds + state.unsettled) % self._every == 0
        else:
            is_due = has_id and self._openings >= self._every
        if is_due or (op == "start" and not self._is_stream):
            self._save_or_warn(state)

    def set_aside(self, state: State) -> None:
        """Keep a game that a `start` is about to end, or refuse that `start`."""
        if not state.rounds and state.carried == NOTHING:
            return
        ending = f"`start` ends a game of {state.rounds:,} rounds"
        if state is self._resumed and self._source and self._is_another_file(self._source):
            notes.warn(f"{ending}; it is still in {self._source}")
        elif self._is_stream:
            notes.warn(f"{ending}, which is not saved: {self._path} is not a file")
        else:
            try:
                with outputs.spare_file(self._path, "earlier") as earlier:
                    snapshots.save(state, earlier)
            except OSError as error:
                cause = failure_to_write(error)
                raise InputError(f"{ending}, so it is refused: {cause}") from None
            notes.warn(f"{ending}; it is now in {earlier}")

    def close(self, state: State) -> None:
        save_or_rescue(state, self._path, self._save_whole)

    def _save_whole(self, state: State, path: str) -> None:
        if self._is_stream:
            self._outlet.write(snapshots.encoded(state))
        else:
            outputs.write_atomically(path, snapshots.encoded(state, **self._mark()))

    def _mark(self) -> dict[str, Any]:
        mark = self._trace and self._trace.mark()
        return {"trace": mark} if mark else {}

    def _is_another_file(self, path: str) -> bool:
        is_same = os.path.realpath(path) == os.path.realpath(self._path)
        return os.path.isfile(path) and not (is_same or outputs.is_stream(path))

    def _save_or_warn(self, state: State) -> None:
        try:
            self._save(state)
        except OSError as error:
            if not self.failure:
                notes.warn(f"{failure_to_write(error)}; playing on, and trying again")
            self.failure = failure_to_write(error)
            return
        if self.failure:
            notes.note(f"lipsearch: {self._path} is saved again, with {state.rounds:,} rounds")
        self._unsaved, self._unsaved_size, self.failure = [], 0, None
        self._openings = 0

    def _save(self, state: State) -> None:
        journal = self._journal
        if self._is_stream:
            self._save_whole(state, self._path)
        elif journal is None or not journal.is_as_we_left_it():
            self._rewrite(state)
        elif journal.size + self._unsaved_size <= self._room:
            journal.add(self._unsaved, **self._mark())
        else:
            try:
                self._rewrite(state)
            except OSError:  # A disk with no room for a second copy may have room for a line.
                self._room *= 2
                journal.add(self._unsaved, **self._mark())

    def _rewrite(self, state: State) -> None:
        outputs.Draft(self._path).discard()  # Fail before the costly part, if that is certain.
        snapshot = snapshots.document(state) | self._mark()
        if snapshot["format"] != snapshots.FORMAT:
            self._format = max(self._format, journals.FORMAT_2)
        self._journal, self._has_last_guess = Journal(self._path, snapshot, self._format), False
        self._room = max(self._journal.snapshot_size, _LEAST_JOURNAL)
