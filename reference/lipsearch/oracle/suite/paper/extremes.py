"""The ends of the settings that only the paper's learners have."""

from collections.abc import Iterator
from functools import partial

from lipsearch.oracle.suite.extremes import corner_games
from lipsearch.oracle.suite.games import Brief, Game
from lipsearch.oracle.suite.paper.script import highest_value, largest_whole
from lipsearch.shell.settings import MAX_HORIZON


def extreme_games(brief: Brief) -> Iterator[Game]:
    corners, finest = partial(corner_games, brief, partial(highest_value, brief)), 2**brief.bits
    yield from corners(8, 1)
    if brief.is_pricing:
        yield from corners(brief.bits + 12, finest, grid=finest, schedule=1, ready="2.05")
        most = largest_whole(brief) if brief.is_single else MAX_HORIZON
        yield from corners(4, MAX_HORIZON, grid=most, schedule=MAX_HORIZON, ready="1e20")
    else:
        yield from corners(4 * brief.bits + 12, finest)
    yield from corners(24, MAX_HORIZON)
