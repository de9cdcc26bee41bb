"""Traces: the settings, then one line a round. spec/formats.md defines them."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from attrs import define

from lipsearch.formats import messages
from lipsearch.formats.files import MAX_LINE, as_text
from lipsearch.formats.numbers import spell
from lipsearch.learners.errors import InputError, excerpt
from lipsearch.learners.geometry import Context, as_context
from lipsearch.learners.number import Number, exact
from lipsearch.learners.settings import Settings

FORMAT = "lipsearch-trace/1"


@define
class Record:
    """One round of a trace."""

    context: Context
    guess: Number
    signal: bool
    value: Number | None = None

    def fields(self) -> dict[str, Any]:
        fields = {
            "context": [spell(x) for x in self.context],
            "guess": spell(self.guess),
            "signal": int(self.signal),
        }
        return fields if self.value is None else {**fields, "value": spell(self.value)}

    def line(self) -> str:
        return json.dumps(self.fields()) + "\n"


def header(settings: Settings, **extra: str) -> str:
    return json.dumps({"format": FORMAT, **messages.settings_fields(settings), **extra}) + "\n"


def whole_trace(settings: Settings, records: Iterable[Record], **extra: str) -> str:
    return header(settings, **extra) + "".join(record.line() for record in records)


class TraceReader:
    """Streams a trace from a file that can rewind."""

    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream, self._name, self.line = stream, name, 0
        with self._messages() as lines:
            first = next(lines, None)
            if first is None:
                raise InputError("the trace is empty")
            if first.get("format") != FORMAT:
                found = excerpt(first["format"]) if "format" in first else "none"
                raise InputError(f'expected the settings with "format": "{FORMAT}"; found {found}')
            self.settings = messages.settings_in(first)

    def records(self) -> Iterator[Record]:
        """The rounds, from the first. Read one such iterator at a time."""
        dimension = self.settings.dimension
        with self._messages() as lines:
            next(lines)
            for message in lines:
                if "format" in message and "context" not in message:
                    raise InputError("a second trace begins here: give each game its own file")
                value = message.get("value")
                yield Record(
                    as_context(messages.required(message, "context"), dimension),
                    exact(messages.required(message, "guess"), "the guess"),
                    messages.signal_in(message),
                    None if value is None else exact(value, "the value"),
                )

    @contextmanager
    def _messages(self) -> Iterator[Iterator[dict[str, Any]]]:
        with as_text(self._stream) as text:
            try:
                yield self._decoded(text)
            except InputError as error:
                place = f", line {self.line}" if self.line else ""
                raise InputError(f"{self._name}{place}: {error}") from None

    def _decoded(self, text: IO[str]) -> Iterator[dict[str, Any]]:
        self.line = 0
        while line := text.readline(MAX_LINE + 1):
            self.line += 1
            if len(line) > MAX_LINE:
                raise InputError(f"the line is longer than the limit of {MAX_LINE:,} characters")
            if not line.strip("\ufeff\x1a \t\n\xa0"):
                continue
            try:
                yield messages.decode(line)
            except messages.NotJSON:
                is_open = line.lstrip().startswith("{") and line.count("{") > line.count("}")
                if is_open and not text.read(MAX_LINE).strip():
                    raise InputError(f"the last line is cut off: {excerpt(line)}") from None
                raise
