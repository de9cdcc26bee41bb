"""For each known mistake and slip, a short game whose last round shows it."""

from collections.abc import Iterator

from attrs import evolve

from lipsearch.oracle.diagnosis.chaining.mistakes import MISTAKES, Mistake
from lipsearch.oracle.judge.chaining.audit import Follower
from lipsearch.oracle.judge.chaining.model import Steps
from lipsearch.oracle.judge.paper.audit import DEFAULT_TOLERANCE
from lipsearch.oracle.suite.chaining import basic_games
from lipsearch.oracle.suite.games import Brief, Game, reference_play
from lipsearch.oracle.suite.shrinking import shrink
from lipsearch.oracle.vectors.slips import Slip, slip_of


def telling_games(learner: str) -> Iterator[Slip]:
    brief = Brief(learner, DEFAULT_TOLERANCE)
    games = [*basic_games(brief)]
    for mistake in MISTAKES:
        yield Slip(mistake.id, mistake.note, _telling(mistake, games))
    yield slip_of(learner, "l-in-32-bits", "L is held in 32 bits", 10**10, 256, "0.3")
    note = "a coordinate's exponent is dropped"
    yield slip_of(learner, "exponent-dropped", note, 1, 256, "0.00001", "1e-05")
    note = "signals are ignored after round T"
    yield slip_of(learner, "stops-after-horizon", note, 1, 1, *["0.3"] * 3)
    note = "a cube's key is its indices packed into 64 bits"
    corner = " 0.25" * 64
    yield slip_of(learner, "key-in-64-bits", note, 1, 256, *[f"0.25{corner}"] * 2, f"0.75{corner}")


def _telling(mistake: Mistake, games: list[Game]) -> Game:
    def first_difference(game: Game) -> int | None:
        wrong = Follower(game.settings, DEFAULT_TOLERANCE, Steps(**mistake.changes))
        fault = wrong.follow_all(record for _, record in reference_play(game))
        return fault.round if fault else None

    for game in games:
        if round_ := first_difference(game):
            return shrink(evolve(game, prompts=game.prompts[:round_]), first_difference)
    raise LookupError(f"no directed game shows the mistake {mistake.id}")
