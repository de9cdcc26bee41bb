"""All that follows from the settings: the cells of each depth, and their scale."""

from collections.abc import Callable
from typing import Generic, TypeVar

from attrs import frozen

from lipsearch.base.number import Number
from lipsearch.kernel.paper.ranges import Move, Range, Split
from lipsearch.kernel.paper.scale import Ceiling, Scale, absolute_scale, repaired
from lipsearch.kernel.settings import Settings

MAX_DEPTH = 1000

Cell = TypeVar("Cell")


@frozen
class Rules(Generic[Cell]):
    """What one of the paper's learners does within a cell."""

    begin: Callable[[Range], Cell]
    choose: Callable[[Cell, Scale], tuple[Move, Number]]
    learn: Callable[[Cell, Scale, Move, Number, bool], Cell | Split]
    # For the checker: `choose` in the other order of checks, where there is one.
    choose_max_first: Callable[[Cell, Scale], tuple[Move, Number]]


@frozen
class Plan(Generic[Cell]):
    """A learner without its cells: `roots` of them a side, each bisected up to `deepest` times."""

    settings: Settings
    rules: Rules[Cell]
    roots: int
    deepest: int
    scales: tuple[Scale, ...]  # By depth.


def plan_of(rules: Rules[Cell], settings: Settings) -> Plan[Cell]:
    deepest = deepest_of(settings)
    scales = tuple(scale_at(settings, depth) for depth in range(deepest + 1))
    return Plan(settings, rules, roots_of(settings), deepest, scales)


def roots_of(settings: Settings) -> int:
    """How many root cells lie along one axis."""
    if settings.is_pricing:
        return settings.grid
    roots = 8 if settings.dimension == 1 and not settings.traits.is_staircase else 1
    return roots


def finest_depth(settings: Settings) -> int:
    """The first depth with len(I) ≤ 1/T."""
    return ((settings.horizon - 1) // roots_of(settings)).bit_length()


def deepest_of(settings: Settings) -> int:
    """A seller's cells never split. With the floor off, the others' would split for ever."""
    if settings.is_pricing:
        return 0
    return finest_depth(settings) if settings.floor else MAX_DEPTH


def scale_at(settings: Settings, depth: int) -> Scale:
    """The scale of the cells at this depth."""
    roots = roots_of(settings)
    margin = settings.lipschitz / (roots << depth)
    if settings.traits.is_staircase:
        return _staircase_scale(settings, depth, margin)
    if settings.is_pricing:
        ready = settings.ready * margin
        return Scale(_ceiling(settings), margin, narrow=ready, schedule=settings.schedule)
    finest = 4 * settings.lipschitz / settings.horizon
    rechecks = settings.traits.rechecks
    return absolute_scale(_ceiling(settings), margin, finest, settings.floor, rechecks)


def _staircase_scale(settings: Settings, depth: int, margin: Number) -> Scale:
    """`narrow` is the step, which is L over a power of two."""
    top = settings.lipschitz
    ceiling = Ceiling(top, query_cap=top, check_cap=top, top_is_sure=settings.ceiling)
    if settings.is_pricing:
        step = 2 * top / (1 << settings.grid.bit_length())
        return Scale(ceiling, margin, narrow=step, schedule=settings.schedule)
    return Scale(ceiling, margin, narrow=margin / 4, at_floor=depth >= finest_depth(settings))


def is_algorithm_4(settings: Settings) -> bool:
    """Whether the learner has that algorithm's one root, and its top of 8L."""
    return not (settings.is_pricing or settings.traits.is_staircase) and settings.dimension > 1


def _ceiling(settings: Settings) -> Ceiling:
    top = 8 * settings.lipschitz if is_algorithm_4(settings) else settings.lipschitz
    if settings.reading == "repaired":
        return repaired(top)
    one = Number(1)
    return Ceiling(
        top, query_cap=one, check_cap=one if is_algorithm_4(settings) else top, top_is_sure=False
    )
