"""The trace that `run` writes as it plays."""

import os
from typing import Self

from lipsearch.base.errors import InputError, LipsearchError
from lipsearch.files import notes
from lipsearch.files.outputs import Draft, failure_to_write


class TraceFile:
    """A failed write does not end the game, and leaves the old file as it was."""

    def __init__(self, path: str, is_only_output: bool) -> None:
        self._is_only_output = is_only_output
        self._is_new = not os.path.exists(path)
        self._draft = Draft(path, may_overwrite=True)
        self._failure: OSError | None = None
        self._is_finished = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        """A game that ends in a fault is evidence. One that is cut short replaces no other."""
        is_fault = isinstance(error, LipsearchError) and not isinstance(error, InputError)
        with self._draft:
            if not self._is_finished and (is_fault or self._is_new):
                try:
                    self.finish()
                except OSError as failure:
                    notes.complain(failure_to_write(failure))

    def add(self, line: str) -> None:
        if self._failure is None:
            try:
                self._draft.write(line.encode())
            except OSError as error:
                if isinstance(error, BrokenPipeError) and self._is_only_output:
                    raise  # The reader has seen enough, as `head` does.
                self._failure = error
                self._draft.discard()  # Its room on the disk may be what the snapshot needs.

    def finish(self) -> None:
        self._is_finished = True
        if self._failure is not None:
            raise self._failure
        with self._draft:
            self._draft.commit()
