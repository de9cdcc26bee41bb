"""Traces: the settings, then one line a round. spec/formats.md defines them."""

import json
from collections.abc import Iterable
from typing import Any

from attrs import define

from lipsearch.formats import messages
from lipsearch.formats.numbers import spell
from lipsearch.formats.wording import PLAIN, Wording, json_object
from lipsearch.learners.geometry import Context
from lipsearch.learners.number import Number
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


def worded_trace(
    settings: Settings, wording: Wording, rounds: Iterable[tuple[Record, str | None]], **extra: str
) -> str:
    """A whole game as it was put to a program. A round may come with its context as JSON text."""
    if wording.layout != PLAIN.layout:
        extra["layout"] = wording.layout
    lines = [_as_json({"format": FORMAT}) | wording.settings(settings) | _as_json(extra)]
    for record, spelling in rounds:
        lines.append(_as_json(record.fields()) | ({"context": spelling} if spelling else {}))
    return "".join(json_object(fields) + "\n" for fields in lines)


def _as_json(fields: dict[str, Any]) -> dict[str, str]:
    return {name: json.dumps(value) for name, value in fields.items()}
