"""The games for the chaining learners.

A clipped guess shows nothing, so most games have values well inside [0, L].
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from attrs import evolve

from lipsearch.kernel.chaining.steps import odds_of, ticks_after
from lipsearch.oracle.suite import late
from lipsearch.oracle.suite.chaining.directed import basic_games, directed_games
from lipsearch.oracle.suite.chaining.endurance import long_games
from lipsearch.oracle.suite.chaining.generated import ChainingDraw
from lipsearch.oracle.suite.games import Brief, Game
from lipsearch.oracle.suite.generated import generated_games


def all_games(brief: Brief) -> Iterator[Game]:
    """Cheap games first, so that a fault is found early and in a plain game."""
    return _within_range(
        chain(short_games(brief), generated_games(brief, ChainingDraw), long_games(brief))
    )


def short_games(brief: Brief) -> Iterator[Game]:
    return _within_range(directed_games(brief))


def probes(brief: Brief) -> Iterator[Game]:
    return _within_range(basic_games(brief))


def late_games(brief: Brief) -> Iterator[Game]:
    return _within_range(
        late.late_games(brief, brief.settings(1, 1, 32), generated_games(brief, ChainingDraw))
    )


def _within_range(games: Iterable[Game]) -> Iterator[Game]:
    """End each game while C3's numerator is below 2^53, where division in doubles is exact."""
    for game in games:
        odds, length = odds_of(game.settings.quantile), len(game.prompts)
        largest = max(odds.high, odds.low)
        while 2 * ticks_after(length) * largest * length >= 2**53:
            length -= 1 + length // 1000
        yield evolve(game, prompts=game.prompts[:length])
