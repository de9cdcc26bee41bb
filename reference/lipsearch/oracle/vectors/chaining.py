"""The vectors of the chaining learners."""

from collections.abc import Iterable, Iterator
from functools import partial

from lipsearch.oracle.diagnosis.chaining.mistakes import MISTAKES
from lipsearch.oracle.judge.chaining.audit import Follower
from lipsearch.oracle.judge.chaining.model import Steps, as_double, exactly
from lipsearch.oracle.judge.tolerance import DEFAULT_TOLERANCE
from lipsearch.oracle.suite.chaining.directed import basic_games
from lipsearch.oracle.suite.games import Brief, Game, reference_play
from lipsearch.oracle.vectors.slips import Asked, Slip, fits_double, slip_of, telling
from lipsearch.shell.settings import Settings


def telling_games(learner: str) -> Iterator[Slip]:
    brief = Brief(learner, DEFAULT_TOLERANCE)
    games = [*basic_games(brief)]
    for mistake in MISTAKES:
        game = telling(mistake.id, games, partial(_first_difference, Steps(**mistake.changes)))
        yield Slip(mistake.id, mistake.note, game)
    yield slip_of(learner, "l-in-32-bits", "L is held in 32 bits", 10**10, 256, "0.3")
    note = "a coordinate's exponent is dropped"
    yield slip_of(learner, "exponent-dropped", note, 1, 256, "0.00001", "1e-05")
    note = "signals are ignored after round T"
    yield slip_of(learner, "stops-after-horizon", note, 1, 1, *["0.3"] * 3)
    note = "a cube's key is its indices packed into 64 bits"
    corner = " 0.25" * 64
    yield slip_of(learner, "key-in-64-bits", note, 1, 256, *[f"0.25{corner}"] * 2, f"0.75{corner}")


def _first_difference(wrong: Steps, game: Game) -> int | None:
    records = (record for _, record in reference_play(game))
    fault = Follower(game.settings, DEFAULT_TOLERANCE, wrong).follow_all(records)
    return fault.round if fault else None


def is_exact_in_doubles(settings: Settings, guesses: Iterable[Asked]) -> bool:
    """Every guess is a double, and rounding a context does not change its path."""
    return all(
        fits_double(query.guess) and all(as_double(x, 2**20) == exactly(x, 2**20) for x in context)
        for query, context in guesses
    )
