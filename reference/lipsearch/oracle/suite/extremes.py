"""Games in which several quantities are at an end of their range at once."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from lipsearch.base.number import ZERO, Number
from lipsearch.oracle.suite.games import Brief, Game, Prompt
from lipsearch.shell.settings import MAX_DIMENSION, Settings


def corner_games(
    brief: Brief, top: Callable[[Settings], Number], rounds: int, horizon: int, **optional: Any
) -> Iterator[Game]:
    """These settings with every three of: an end of d, of L, of the cube, and of the values.

    After so many rounds in a corner, a twin shows whether the last axis still tells cells apart.
    """
    most = Number(10) ** (25 if brief.is_single else 100)
    for is_wide, is_large, is_far in product((False, True), repeat=3):
        dimension, lipschitz = MAX_DIMENSION if is_wide else 1, most if is_large else 1 / most
        settings = brief.settings(dimension, lipschitz, horizon, **optional)
        corner = (Number(is_far),) * dimension
        twin = (*corner[1:], abs(corner[0] - Number(7, 3 * min(2**brief.bits, 2 * horizon + 1))))
        value = top(settings) if is_wide ^ is_large ^ is_far else ZERO
        stay = [Prompt(corner, value)] * rounds
        change = [Prompt(point, lipschitz * 2 / 5) for point in (twin, corner) for _ in range(6)]
        yield Game(settings, (*stay, *change))
