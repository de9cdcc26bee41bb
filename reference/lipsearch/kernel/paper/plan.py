"""All that follows from the settings: the transitions, the geometry and each depth's scale."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from attrs import frozen

from lipsearch.base.errors import InputError
from lipsearch.base.number import Number
from lipsearch.kernel.paper import absolute, pricing, unchecked
from lipsearch.kernel.paper.ranges import Move, Range, Split, whole
from lipsearch.kernel.paper.scale import Ceiling, Scale, absolute_scale, repaired
from lipsearch.shell.geometry import Geometry
from lipsearch.shell.settings import Settings

MAX_DEPTH = 1000

Cell = absolute.Cell | pricing.Cell | unchecked.Cell
Entry = Cell | Split


@frozen
class Rules:
    """The three functions that make a learner."""

    begin: Callable[[Range], Cell]
    choose: Callable[[Any, Scale], tuple[Move, Number]]
    learn: Callable[[Any, Scale, Move, Number, bool], Entry]


_ABSOLUTE = Rules(absolute.begin, absolute.choose, absolute.learn)
RULES = {
    "absolute": _ABSOLUTE,
    "absolute-rechecking": _ABSOLUTE,
    "pricing": Rules(pricing.begin, pricing.choose, pricing.learn),
    "absolute-unchecked": Rules(
        unchecked.Cell, unchecked.choose_absolute, unchecked.learn_absolute
    ),
    "pricing-unchecked": Rules(unchecked.Cell, unchecked.choose_pricing, unchecked.learn_pricing),
}


@frozen
class Plan:
    """A learner without its cells."""

    settings: Settings
    rules: Rules
    geometry: Geometry
    scales: tuple[Scale, ...]  # By depth.

    def find(
        self, get: Callable[[int], Entry | None], deepest_key: int, depth: int
    ) -> tuple[int, int, Cell]:
        """G1: the key, depth and content of the live cell on the path to `deepest_key`.

        Along that path come splits, at most one live cell, and then nothing, so a binary search
        finds the place. It tries `depth` and its neighbour first, since a cell is most often as
        deep as the last one. A cell that is not stored yet comes into being here.
        """
        deepest = self.geometry.deepest
        if deepest == 0:  # Nothing splits.
            cell: Any = get(deepest_key) or self.rules.begin(whole(self.scales[0]))
            return deepest_key, 0, cell
        low, high, dimension = 0, deepest, self.geometry.dimension
        parent, is_first = None, True
        while low <= high:
            key = deepest_key >> dimension * (deepest - depth)
            entry = get(key)
            if entry is None:
                high = depth - 1
                depth = high if is_first else (low + high + 1) // 2
            elif isinstance(entry, Split):
                low, parent = depth + 1, entry
                depth = low if is_first else (low + high) // 2
            else:
                return key, depth, entry
            is_first = False
        if low > deepest:
            raise InputError(
                f"a cell is past the depth limit of {deepest}: play with the floor on, "
                "or with fewer rounds at one context"
            )
        range_ = whole(self.scales[0]) if parent is None else parent.range
        return deepest_key >> dimension * (deepest - low), low, self.rules.begin(range_)


@lru_cache(maxsize=64)
def plan_of(settings: Settings) -> Plan:
    """Work out the plan."""
    scales = [scale_at(settings, 0)]
    while not (settings.is_pricing or scales[-1].at_floor) and len(scales) <= MAX_DEPTH:
        scales.append(scale_at(settings, len(scales)))
    geometry = Geometry(settings.dimension, roots_of(settings), len(scales) - 1)
    return Plan(settings, RULES[settings.learner], geometry, tuple(scales))


def roots_of(settings: Settings) -> int:
    """How many root cells lie along one axis."""
    if settings.is_pricing:
        return settings.grid
    roots = 8 if settings.dimension == 1 else 1
    return roots


def scale_at(settings: Settings, depth: int) -> Scale:
    """The scale of the cells at this depth."""
    roots = roots_of(settings)
    margin = settings.lipschitz / (roots << depth)
    if settings.is_pricing:
        ready = settings.ready * margin
        return Scale(_ceiling(settings), margin, narrow=ready, schedule=settings.schedule)
    finest = 4 * settings.lipschitz / settings.horizon
    rechecks = settings.learner == "absolute-rechecking"
    return absolute_scale(_ceiling(settings), margin, finest, settings.floor, rechecks)


def is_algorithm_4(settings: Settings) -> bool:
    """Whether the learner has that algorithm's one root, and its top of 8L."""
    return not settings.is_pricing and settings.dimension > 1


def _ceiling(settings: Settings) -> Ceiling:
    top = 8 * settings.lipschitz if is_algorithm_4(settings) else settings.lipschitz
    if settings.reading == "repaired":
        return repaired(top)
    one = Number(1)
    return Ceiling(
        top, query_cap=one, check_cap=one if is_algorithm_4(settings) else top, top_is_sure=False
    )
