"""Test vectors: for each learner and known fault, a short game that tells the two apart."""

import json
from collections.abc import Iterable
from typing import Any

from lipsearch.base.number import ZERO
from lipsearch.files.messages import settings_fields
from lipsearch.formats.schemas import VECTORS_FORMAT, VECTORS_FORMAT_2
from lipsearch.formats.traces import Closing
from lipsearch.oracle.kinds import kind_of
from lipsearch.oracle.suite.games import Brief, Game
from lipsearch.oracle.vectors import late
from lipsearch.oracle.vectors.slips import Slip
from lipsearch.shell.settings import TRAITS


def vector_file(learner: str) -> str:
    """One learner's vectors as JSON, with a line for each round."""
    return _file(VECTORS_FORMAT, learner, "rounds", kind_of(TRAITS[learner]).telling_games(learner))


def late_vector_file(learner: str) -> str:
    """Those for late signals, with a line for each event."""
    kind = kind_of(TRAITS[learner])
    games = list(kind.games(Brief(learner, ZERO, only=["late"])))
    return _file(VECTORS_FORMAT_2, learner, "events", late.telling_games(kind.late_suspects, games))


def _file(format_: str, learner: str, name: str, slips: Iterable[Slip]) -> str:
    blocks = []
    for slip in slips:
        fields, events = _fields(*slip)
        lines = ",\n    ".join(map(json.dumps, events))
        blocks.append(f'  {json.dumps(fields)[:-1]}, "{name}": [\n    {lines}\n  ]}}')
    opening = json.dumps({"format": format_, "learner": learner})[:-1]
    return f'{opening}, "vectors": [\n' + ",\n".join(blocks) + "\n]}\n"


def _fields(id_: str, note: str, game: Game) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    events, asked = late.late_play(game)
    kind = kind_of(game.settings.traits)
    auditor = kind.judge(game.settings, ZERO, events.copy)
    spellings, lines = (prompt.spelling for prompt in game.prompts), []
    for event in events:
        auditor.judge(event)
        spelling = None if isinstance(event, Closing) else next(spellings)
        lines.append(event.fields() | ({"context": json.loads(spelling)} if spelling else {}))
    return {
        "id": f"{game.settings.learner}/{id_}",
        "mistake": id_,
        "note": note,
        "exact_in_doubles": kind.is_exact_in_doubles(game.settings, asked),
        "steps": sorted(auditor.steps),
        "settings": settings_fields(game.settings),
    }, lines
