"""The games for the learners whose round reads one cell."""

from collections.abc import Iterable, Iterator
from itertools import chain

from attrs import evolve

from lipsearch.oracle.suite.cells import cell_games
from lipsearch.oracle.suite.endurance import long_games, restart_games
from lipsearch.oracle.suite.games import Brief, Game
from lipsearch.oracle.suite.generated import generated_games
from lipsearch.oracle.suite.late import late_games
from lipsearch.oracle.suite.magnitudes import magnitude_games
from lipsearch.oracle.suite.rules import directed_games
from lipsearch.oracle.suite.spellings import spelling_games


def basic_games(brief: Brief) -> Iterator[Game]:
    return directed_games(brief.learner, **brief.pinned)


def short_games(brief: Brief) -> Iterator[Game]:
    makers = (basic_games, restart_games, spelling_games, magnitude_games, cell_games)
    return chain.from_iterable(make(brief) for make in makers)


def all_games(brief: Brief) -> Iterator[Game]:
    """Cheap games first, so that a fault is found early and in a plain game."""
    return within_limits(
        brief, chain(short_games(brief), generated_games(brief), long_games(brief))
    )


def all_late_games(brief: Brief) -> Iterator[Game]:
    small = {"grid": 16, "schedule": 2, "ready": 5} if brief.is_pricing else {}
    plain = brief.settings(1, 1, 32, **small)
    return within_limits(brief, late_games(brief, plain, generated_games(brief)))


def within_limits(brief: Brief, games: Iterable[Game]) -> Iterator[Game]:
    for game in games:
        yield game if game.may_blur else evolve(game, limits=brief.limits(game.settings.lipschitz))
