"""The staircases' theorems as formulas; spec/staircase.md says how they are proved.

f has the slope K·L, for any `slope` K ≥ 1. It maps into [0, L], or with no ceiling [0, K·L].
"""

from functools import partial

from lipsearch.base.number import ZERO, Number
from lipsearch.game.bounds import cells_at, loss_by_depth
from lipsearch.kernel.paper.plan import finest_depth, scale_at
from lipsearch.kernel.paper.scale import Scale
from lipsearch.kernel.settings import Settings


def longest_range(slope: Number) -> Number:
    """In steps, the longest range of a term that starts right and hears no lie."""
    return 8 * slope + 2


def margins_a_round(slope: Number) -> Number:
    """The most that a round of such a term loses."""
    return (longest_range(slope) + 4 * slope) / 4


def margins_a_term(slope: Number, has_ceiling: bool) -> Number:
    """The most that all of it loses. With no ceiling, steps of L may have some way to go."""
    doublings = (longest_range(slope) // 1).bit_length()
    long_steps = ZERO if has_ceiling else (2 * slope + 1) * longest_range(slope) / 4
    return doublings * margins_a_round(slope) + (4 * slope + 1) / 4 + long_steps


def in_margins(count: Number, scale: Scale) -> Number:
    return count * scale.margin


def lie_cost(settings: Settings, corruptions: int, slope: Number) -> Number:
    """A lie spoils its own term and those of 2^d heirs. With no ceiling it lifts guesses by 2L."""
    height = Number(1) if settings.ceiling else slope + 2 * corruptions
    rounds = 2 * finest_depth(settings) + 11 + height
    worst = height if settings.ceiling else height + 2
    return (1 + (1 << settings.dimension)) * rounds * worst * settings.lipschitz


def absolute_staircase_bound(settings: Settings, corruptions: int, slope: Number) -> Number:
    a_term, a_round = margins_a_term(slope, settings.ceiling), margins_a_round(slope)
    safe = loss_by_depth(settings, partial(in_margins, a_term), partial(in_margins, a_round))
    return safe + corruptions * lie_cost(settings, corruptions, slope)


def pricing_staircase_bound(settings: Settings, corruptions: int, slope: Number) -> Number:
    """Falling, rising and searching each take few rounds, and a lie spoils one period of sales."""
    scale, few = scale_at(settings, 0), settings.grid.bit_length() + 1
    periods = Number(settings.horizon, settings.schedule)
    dear = few * (2 * cells_at(settings, 0) + 3 * periods) + corruptions * (settings.schedule + 1)
    sale = 2 * (slope * scale.margin + scale.narrow)
    return dear * settings.lipschitz + settings.horizon * sale


def staircase_bound(settings: Settings, corruptions: int, slope: Number) -> Number:
    if settings.is_pricing:
        return pricing_staircase_bound(settings, corruptions, slope)
    return absolute_staircase_bound(settings, corruptions, slope)
