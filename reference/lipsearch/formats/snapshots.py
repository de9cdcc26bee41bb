"""Snapshots: a learner's whole state as versioned JSON. spec/formats.md defines them."""

import hashlib
import json
import os
from typing import Any

import attrs

from lipsearch.formats import journals, messages, outputs
from lipsearch.formats.files import as_text
from lipsearch.formats.numbers import spell
from lipsearch.learners.errors import InputError, excerpt
from lipsearch.learners.geometry import Address
from lipsearch.learners.integrity import why_unreachable
from lipsearch.learners.number import exact, whole_number
from lipsearch.learners.plan import Entry, Plan, plan_of
from lipsearch.learners.ranges import Range, Split, whole
from lipsearch.learners.state import State, restore

FORMAT = "lipsearch-snapshot/1"
_MAX_COUNT = 10**24
_KINDS = {bool: "true or false", int: "an integer", list: "a list", dict: "an object"}


def save(state: State, path: str | os.PathLike[str]) -> None:
    """Write a snapshot atomically. Ctrl-C or SIGTERM takes effect once it is written."""
    if not isinstance(state, State):
        raise InputError(f"save takes a State and a path, not {excerpt(state)}")
    _check_path(path)
    with outputs.finishing(path), outputs.Draft(path) as draft:
        draft.write(f"{json.dumps(document(state))}\n".encode())
        draft.commit()


def document(state: State) -> dict[str, Any]:
    geometry = state.plan.geometry
    body = {
        "format": FORMAT,
        "settings": messages.settings_fields(state.settings),
        "rounds": state.rounds,
        "cells": [_fields(geometry.address(key), state.cells[key]) for key in sorted(state.cells)],
    }
    return {**body, "sha256": checksum(body)}


def load(path: str | os.PathLike[str]) -> State:
    """Read a snapshot with its journal. Damage or a broken invariant raises InputError."""
    if not isinstance(path, int | bytes):  # `open` takes these too.
        _check_path(path)
    with open(path, "rb") as stream, as_text(stream) as text:
        content = text.read()
    try:
        fields = journals.decode(content)
        return journals.replay(_state(fields), fields)
    except messages.NotJSON as error:
        raise InputError(f"{os.fspath(path)}: the snapshot is damaged: {error}") from None
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def _check_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a snapshot needs a path, not {excerpt(path)}")


def checksum(document: dict[str, Any]) -> str:
    """SHA-256 of the four fields as compact JSON with sorted keys."""
    body = {name: document.get(name) for name in ("cells", "format", "rounds", "settings")}
    canonical = json.dumps(body, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()


def _fields(address: Address, entry: Entry) -> dict[str, Any]:
    fields: dict[str, Any] = {"depth": address.depth, "index": [str(i) for i in address.index]}
    if isinstance(entry, Split):
        fields["split"] = True
    for name, value in attrs.asdict(entry, recurse=False).items():
        fields[name] = [spell(value.low), spell(value.high)] if isinstance(value, Range) else value
    return fields


def _state(document: dict[str, Any]) -> State:
    if document.get("format") != FORMAT:
        found = excerpt(document.get("format"))
        raise InputError(f'this release reads the format "{FORMAT}", not {found}')
    plan = plan_of(messages.settings_in(_of_kind(document, "settings", dict)))
    rounds = whole_number(messages.required(document, "rounds"), "rounds", 0, _MAX_COUNT)
    cells: dict[int, Entry] = {}
    for number, fields in enumerate(_of_kind(document, "cells", list), 1):
        try:
            key, entry = _cell(fields, plan)
        except InputError as error:
            raise InputError(f"cell {number}: {error}") from None
        if cells.setdefault(key, entry) is not entry:
            raise InputError(f"cell {number} repeats the address of an earlier one")
    for number, key in enumerate(cells, 1):
        if reason := why_unreachable(plan, cells, key):
            raise InputError(f"cell {number} breaks an invariant: {reason}")
    if rounds < len(cells):
        raise InputError(f"{rounds} rounds cannot have made {len(cells)} cells")
    if messages.required(document, "sha256") != checksum(document):
        raise InputError("the snapshot is damaged: its content does not match its sha256 checksum")
    return restore(plan.settings, cells, rounds)


def _cell(fields: Any, plan: Plan) -> tuple[int, Entry]:
    if not isinstance(fields, dict):
        raise InputError(f"expected a JSON object, not {excerpt(fields)}")
    geometry, places = plan.geometry, _of_kind(fields, "index", list)
    depth = whole_number(messages.required(fields, "depth"), "depth", 0, geometry.deepest)
    if len(places) != geometry.dimension:
        raise InputError(f"the index has {len(places)} places in dimension {geometry.dimension}")
    index = [whole_number(place, "index", 0, geometry.cuts(depth) - 1) for place in places]
    kind = Split if fields.get("split") else type(plan.rules.begin(whole(plan.scales[0])))
    parts = [_part(fields, field.name, field.type) for field in attrs.fields(kind)]
    return geometry.key(depth, index), kind(*parts)


def _part(fields: dict[str, Any], name: str, kind: type) -> Any:
    if kind is not Range:
        return _of_kind(fields, name, kind)
    ends = _of_kind(fields, name, list)
    if len(ends) != 2:
        raise InputError(f'"{name}" must have two ends')
    return Range(exact(ends[0], name), exact(ends[1], name))


def _of_kind(fields: dict[str, Any], name: str, kind: type) -> Any:
    value = messages.required(fields, name)
    if type(value) is not kind:
        raise InputError(f'"{name}" must be {_KINDS[kind]}, not {excerpt(value)}')
    return value
