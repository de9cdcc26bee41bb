"""The games for the learners whose round reads one cell."""

from collections.abc import Iterable, Iterator
from itertools import chain

from attrs import evolve

from lipsearch.oracle.suite import late
from lipsearch.oracle.suite.games import Brief, Game
from lipsearch.oracle.suite.generated import generated_games
from lipsearch.oracle.suite.paper.cells import cell_games
from lipsearch.oracle.suite.paper.endurance import long_games, restart_games
from lipsearch.oracle.suite.paper.generated import PaperDraw
from lipsearch.oracle.suite.paper.magnitudes import magnitude_games
from lipsearch.oracle.suite.paper.rules import basic_games
from lipsearch.oracle.suite.paper.spellings import spelling_games


def probes(brief: Brief) -> Iterator[Game]:
    return basic_games(brief)


def short_games(brief: Brief) -> Iterator[Game]:
    makers = (basic_games, restart_games, spelling_games, magnitude_games, cell_games)
    return chain.from_iterable(make(brief) for make in makers)


def all_games(brief: Brief) -> Iterator[Game]:
    """Cheap games first, so that a fault is found early and in a plain game."""
    return within_limits(
        brief, chain(short_games(brief), generated_games(brief, PaperDraw), long_games(brief))
    )


def late_games(brief: Brief) -> Iterator[Game]:
    small = {"grid": 16, "schedule": 2, "ready": 5} if brief.is_pricing else {}
    plain = brief.settings(1, 1, 32, **small)
    return within_limits(brief, late.late_games(brief, plain, generated_games(brief, PaperDraw)))


def within_limits(brief: Brief, games: Iterable[Game]) -> Iterator[Game]:
    for game in games:
        yield game if game.may_blur else evolve(game, limits=brief.limits(game.settings.lipschitz))
