"""Which bound is a learner's own."""

from typing import Any

from lipsearch.base.errors import InputError
from lipsearch.base.number import Number, exact, whole_number
from lipsearch.game.bounds import regret_bound, why_unproved
from lipsearch.game.staircase_bounds import staircase_bound
from lipsearch.kernel.settings import Family
from lipsearch.shell.settings import MAX_HORIZON, Settings

ONE = Number(1)


def bound_for(settings: Settings, corruptions: int, slope: Number = ONE) -> Number:
    """For a learner of the paper's family. Only a staircase's reads the slope, in units of L."""
    if settings.traits.is_staircase:
        return staircase_bound(settings, corruptions, max(slope, ONE))
    return regret_bound(settings, corruptions)


def bound(settings: Settings, corruptions: int, *, slope: Any = 1) -> Number | None:
    """The most that the learner loses in T rounds on an f into [0, L] whose slope is `slope`·L.

    With no ceiling, f may reach `slope`·L. None for a slope above 1, unless the learner is a
    staircase; for the printed reading and the unchecked baselines, which have no bound against
    lies; and for the chaining learners, whose guarantee is of another kind (spec/chaining.md).
    """
    if not isinstance(settings, Settings):
        raise InputError("bound takes a Settings and a number of corruptions")
    corruptions = whole_number(corruptions, "corruptions", 0, MAX_HORIZON)
    if (slope := exact(slope, "slope")) < 0:
        raise InputError(f"slope must be at least 0, not {slope}")
    traits = settings.traits
    is_too_steep = slope > 1 and not traits.is_staircase
    if traits.family is not Family.PAPER or traits.is_baseline or is_too_steep:
        return None
    return None if why_unproved(settings, corruptions) else bound_for(settings, corruptions, slope)
