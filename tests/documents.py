"""The committed schemas and vectors, each read once."""

import json
from fractions import Fraction as F
from functools import cache

from jsonschema import Draft202012Validator

from helpers import ROOT
from lipsearch import Settings
from lipsearch.formats.traces import Record
from lipsearch.oracle.driving.subjects import Program


@cache
def validator(name):
    schema = json.loads((ROOT / f"spec/schemas/{name}.schema.json").read_text())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


@cache
def vectors(learner, path="spec/vectors/{}.json"):
    return list(_vectors(learner, path))


def _vectors(learner, path):
    document = json.loads((ROOT / path.format(learner)).read_text())
    validator("vectors").validate(document)
    for vector in document["vectors"]:
        rounds = [
            (tuple(map(F, r["context"])), F(r["guess"]), r["signal"]) for r in vector["rounds"]
        ]
        yield vector, Settings(**vector["settings"]), [Record(*round_) for round_ in rounds]


def wrong_rounds(command, vector, settings, records):
    port, wrong = Program(command, 30), []
    port.start(settings)
    for number, (record, written) in enumerate(zip(records, vector["rounds"], strict=True), 1):
        guess = port.guess(record.context, json.dumps(written["context"]))
        wrong += [number] * (abs(guess - record.guess) > settings.lipschitz / 10**9)
        port.observe(record.signal)
    port.discard()
    return wrong
