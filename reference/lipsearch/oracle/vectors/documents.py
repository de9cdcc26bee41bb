"""Test vectors: for each learner and known fault, a short game that tells the two apart."""

import json
from typing import Any

from attrs import astuple, evolve
from immutables import Map

from lipsearch.base.errors import LipsearchError
from lipsearch.base.number import ZERO, Number
from lipsearch.files.messages import settings_fields
from lipsearch.formats.schemas import VECTORS_FORMAT
from lipsearch.kernel.paper.plan import Plan, plan_of
from lipsearch.kernel.paper.ranges import Range
from lipsearch.oracle.diagnosis.paper.mistakes import Mistake, mistakes_of
from lipsearch.oracle.judge.chaining.model import as_double, exactly
from lipsearch.oracle.kinds import KINDS
from lipsearch.oracle.suite.games import Game, reference_play
from lipsearch.oracle.suite.rules import directed_games
from lipsearch.oracle.suite.shrinking import shrink
from lipsearch.oracle.vectors.chaining import telling_games
from lipsearch.oracle.vectors.slips import slips_of
from lipsearch.shell.settings import CHAINING_LEARNERS
from lipsearch.shell.state import State


def vector_file(learner: str) -> str:
    """One learner's vectors as JSON, with a line for each round."""
    if learner in CHAINING_LEARNERS:
        vectors = [_fields(*slip) for slip in telling_games(learner)]
    else:
        games = sorted(directed_games(learner), key=lambda game: not _is_dyadic(game))
        vectors = [_vector(mistake, games) for mistake in mistakes_of(learner)]
        vectors += [_fields(*slip) for slip in slips_of(learner)]
    rounds = [[json.dumps(round_) for round_ in vector.pop("rounds")] for vector in vectors]
    blocks = [
        f'  {json.dumps(vector)[:-1]}, "rounds": [\n    ' + ",\n    ".join(lines) + "\n  ]}"
        for vector, lines in zip(vectors, rounds, strict=True)
    ]
    opening = json.dumps({"format": VECTORS_FORMAT, "learner": learner})[:-1]
    return f'{opening}, "vectors": [\n' + ",\n".join(blocks) + "\n]}\n"


def first_difference(game: Game, wrong: Plan) -> int | None:
    """The first round in which a mistaken plan guesses otherwise than the reference."""
    state = State(wrong, Map(), 0)
    for round_, (_, record) in enumerate(reference_play(game), 1):
        try:
            query = state.ask(record.context)
            state = query.answer(record.signal)
        except LipsearchError:
            return None
        if query.guess != record.guess:
            return round_
    return None


def _vector(mistake: Mistake, games: list[Game]) -> dict[str, Any]:
    for game in games:
        wrong = mistake.forms[0](plan_of(game.settings))
        if round_ := first_difference(game, wrong):
            break
    else:
        raise LookupError(f"no directed game shows the mistake {mistake.id}")
    game = evolve(game, prompts=game.prompts[:round_])
    game = shrink(game, lambda trial: first_difference(trial, wrong))
    return _fields(mistake.id, mistake.note, game)


def _fields(id_: str, note: str, game: Game) -> dict[str, Any]:
    records = [record for _, record in reference_play(game)]
    auditor = KINDS[game.settings.learner].judge(game.settings, ZERO, records.copy)
    for record in records:
        auditor.judge(record)
    return {
        "id": f"{game.settings.learner}/{id_}",
        "mistake": id_,
        "note": note,
        "exact_in_doubles": _is_exact_in_doubles(game),
        "steps": sorted(auditor.steps),
        "settings": settings_fields(game.settings),
        "rounds": [
            record.fields() | ({"context": json.loads(prompt.spelling)} if prompt.spelling else {})
            for record, prompt in zip(records, game.prompts, strict=True)
        ],
    }


def _fits_double(number: Number) -> bool:
    """Small and dyadic, so that sums of a few such numbers are exact in doubles too."""
    return 2**36 % number.denominator == 0 and abs(number) < 2**12


def _is_dyadic(game: Game) -> bool:
    scales = plan_of(game.settings).scales[:30]
    return all(_fits_double(scale.margin) and _fits_double(scale.narrow) for scale in scales)


def _is_exact_in_doubles(game: Game) -> bool:
    """Every length and guess is a double, and rounding a context does not change its cell."""
    if game.settings.is_chaining:
        return all(
            _fits_double(record.guess)
            and all(as_double(x, 2**20) == exactly(x, 2**20) for x in record.context)
            for _, record in reference_play(game)
        )
    geometry = plan_of(game.settings).geometry
    for query, record in reference_play(game):
        ranges = [part for part in astuple(query.cell, recurse=False) if isinstance(part, Range)]
        ends = [end for range_ in ranges for end in (range_.low, range_.high)]
        rounded = [float(x) for x in record.context]
        is_same_cell = geometry.address_at(rounded, query.depth) == geometry.address(query.key)
        numbers = (query.guess, query.scale.margin, query.scale.narrow, *ends)
        if not (is_same_cell and all(map(_fits_double, numbers))):
            return False
    return True
