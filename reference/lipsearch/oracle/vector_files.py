"""Test vectors: for each learner and known fault, a short game that tells the two apart."""

import json
from typing import Any

from lipsearch.base.number import ZERO
from lipsearch.files.messages import settings_fields
from lipsearch.formats.schemas import VECTORS_FORMAT
from lipsearch.oracle.kinds import kind_of
from lipsearch.oracle.suite.games import Game, reference_play
from lipsearch.shell.settings import TRAITS


def vector_file(learner: str) -> str:
    """One learner's vectors as JSON, with a line for each round."""
    vectors = [_fields(*slip) for slip in kind_of(TRAITS[learner]).telling_games(learner)]
    rounds = [[json.dumps(round_) for round_ in vector.pop("rounds")] for vector in vectors]
    blocks = [
        f'  {json.dumps(vector)[:-1]}, "rounds": [\n    ' + ",\n    ".join(lines) + "\n  ]}"
        for vector, lines in zip(vectors, rounds, strict=True)
    ]
    opening = json.dumps({"format": VECTORS_FORMAT, "learner": learner})[:-1]
    return f'{opening}, "vectors": [\n' + ",\n".join(blocks) + "\n]}\n"


def _fields(id_: str, note: str, game: Game) -> dict[str, Any]:
    records = [record for _, record in reference_play(game)]
    kind = kind_of(game.settings.traits)
    auditor = kind.judge(game.settings, ZERO, records.copy)
    for record in records:
        auditor.judge(record)
    return {
        "id": f"{game.settings.learner}/{id_}",
        "mistake": id_,
        "note": note,
        "exact_in_doubles": kind.is_exact_in_doubles(game),
        "steps": sorted(auditor.steps),
        "settings": settings_fields(game.settings),
        "rounds": [
            record.fields() | ({"context": json.loads(prompt.spelling)} if prompt.spelling else {})
            for record, prompt in zip(records, game.prompts, strict=True)
        ],
    }
