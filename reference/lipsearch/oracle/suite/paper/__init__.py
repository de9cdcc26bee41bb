"""The games for the learners whose round reads one cell."""

from collections.abc import Iterable, Iterator

from attrs import evolve

from lipsearch.oracle.suite.games import Brief, Game, Makers, in_groups
from lipsearch.oracle.suite.generated import generated_games
from lipsearch.oracle.suite.late import with_late_groups
from lipsearch.oracle.suite.paper.cells import cell_games
from lipsearch.oracle.suite.paper.endurance import long_games, restart_games
from lipsearch.oracle.suite.paper.extremes import extreme_games
from lipsearch.oracle.suite.paper.generated import PaperDraw
from lipsearch.oracle.suite.paper.magnitudes import magnitude_games
from lipsearch.oracle.suite.paper.rules import basic_games
from lipsearch.oracle.suite.paper.spellings import spelling_games
from lipsearch.shell.settings import Settings


def all_games(brief: Brief) -> Iterator[Game]:
    makers: Makers = {
        "rules": basic_games,
        "restarts": restart_games,
        "spellings": spelling_games,
        "magnitudes": magnitude_games,
        "extremes": extreme_games,
        "cells": cell_games,
        "drawn": lambda brief: generated_games(brief, PaperDraw),
        "long": long_games,
    }
    return within_limits(brief, in_groups(brief, with_late_groups(makers, _lively)))


def _lively(brief: Brief, dimension: int) -> Settings:
    small = {"grid": 16, "schedule": 2, "ready": 5} if brief.is_pricing else {}
    return brief.settings(dimension, 1, 32, **small)


def within_limits(brief: Brief, games: Iterable[Game]) -> Iterator[Game]:
    for game in games:
        yield game if game.may_blur else evolve(game, limits=brief.limits(game.settings.lipschitz))
