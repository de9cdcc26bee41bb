"""JSON Schemas of the formats, built from the limits that the readers enforce."""

import json
from typing import Any

from lipsearch.formats import journals, messages, snapshots, traces
from lipsearch.learners.number import MAX_CHARACTERS
from lipsearch.learners.settings import LEARNERS, MAX_DIMENSION, MAX_HORIZON, READINGS

Schema = dict[str, Any]
VECTORS_FORMAT = "lipsearch-vectors/1"


def _object(required: Schema, optional: Schema | None = None) -> Schema:
    return {"type": "object", "required": list(required), "properties": required | (optional or {})}


def _array(items: Schema, **limits: int) -> Schema:
    return {"type": "array", "items": items, **limits}


_TEXT, _FLAG = {"type": "string"}, {"type": "boolean"}
_COUNT = {"type": "integer", "minimum": 0}
_POSITIVE = {"type": "integer", "minimum": 1, "maximum": MAX_HORIZON}
_NUMBER = {"$ref": "#/$defs/number"}
_DEFINITIONS = {
    "number": {
        "description": 'An exact number, such as "3/8" or "0.375".',
        "type": ["string", "number"],
        "maxLength": MAX_CHARACTERS,
        "pattern": r"^[+-]?([0-9]+/[0-9]+|([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?)$",
    }
}
_FIELDS: Schema = {
    "learner": {"enum": list(LEARNERS)},
    "dimension": _POSITIVE | {"maximum": MAX_DIMENSION},
    "lipschitz": _NUMBER,
    "horizon": _POSITIVE,
    "reading": {"enum": list(READINGS)},
    "floor": _FLAG,
    "grid": _POSITIVE,
    "schedule": _POSITIVE,
    "ready": _NUMBER,
}
_CONTEXT = _array(_NUMBER, minItems=1, maxItems=MAX_DIMENSION)
_SIGNAL = {"enum": [0, 1]}
_ROUND = _object({"context": _CONTEXT, "guess": _NUMBER, "signal": _SIGNAL}, {"value": _NUMBER})
_RANGE = _array(_NUMBER, minItems=2, maxItems=2)


def _settings(**constants: str) -> Schema:
    fixed = {name: {"const": value} for name, value in constants.items()}
    required = {name: _FIELDS[name] for name in messages.REQUIRED}
    return _object(fixed | required, {name: _FIELDS[name] for name in messages.OPTIONAL})


_CELL = _object(
    {"depth": _COUNT, "index": _array(_TEXT | {"pattern": "^[0-9]+$"}), "range": _RANGE},
    {"split": _FLAG, "checking_range": _RANGE, "count": _COUNT}
    | dict.fromkeys(("min_queried", "max_queried", "is_dubious", "is_settled"), _FLAG),
)
_DIGEST = _TEXT | {"pattern": "^[0-9a-f]{64}$"}
_SAVE = _object({"messages": _array(_TEXT), "sha256": _DIGEST})
_JOURNAL = _object({"format": {"const": journals.FORMAT}, "saves": _array(_SAVE)})
_VECTOR = _object(
    dict.fromkeys(("id", "mistake", "note"), _TEXT)
    | {"exact_in_doubles": _FLAG, "steps": _array(_TEXT)}
    | {"settings": _settings(), "rounds": _array(_ROUND, minItems=1)}
)
SCHEMAS: dict[str, Schema] = {
    "trace": {
        "title": "One line of a trace: the settings first, then the rounds",
        "anyOf": [_settings(format=traces.FORMAT), _ROUND],
    },
    "protocol": {
        "title": "One line of the protocol, in either direction",
        "anyOf": [
            _settings(op="start"),
            _object({"op": {"const": "guess"}, "context": _CONTEXT}),
            _object({"op": {"const": "observe"}, "signal": _SIGNAL}),
            _object({"ok": {"const": True}}),
            _object({"unsupported": _TEXT}),
            _object({"guess": _NUMBER}),
            _object({"error": _TEXT}),
        ],
    },
    "snapshot": {"title": "A learner's saved state"}
    | _object(
        {
            "format": {"const": snapshots.FORMAT},
            "settings": _settings(),
            "rounds": _COUNT,
            "cells": _array(_CELL),
            "sha256": _DIGEST,
        },
        {"journal": _JOURNAL},
    ),
    "vectors": {"title": "One learner's test vectors"}
    | _object(
        {
            "format": {"const": VECTORS_FORMAT},
            "learner": _FIELDS["learner"],
            "vectors": _array(_VECTOR),
        }
    ),
}


def schema_file(name: str) -> str:
    draft = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(draft | SCHEMAS[name] | {"$defs": _DEFINITIONS}, indent=2) + "\n"
