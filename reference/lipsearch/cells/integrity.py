"""Tests a stored partition against the invariants that play always keeps."""

from collections.abc import Mapping
from typing import Any

from lipsearch.cells import invariants
from lipsearch.cells.geometry import geometry_of
from lipsearch.cells.sites import parent_of
from lipsearch.cells.stairs import why_off_the_stairs
from lipsearch.kernel.chaining import steps as chaining
from lipsearch.kernel.paper import absolute, pricing
from lipsearch.kernel.paper.plan import Plan
from lipsearch.kernel.paper.ranges import Range, Split, whole
from lipsearch.kernel.paper.scale import Scale


def why_unreachable(plan: Plan[Any], cells: Mapping[int, Any], key: int) -> str | None:
    """An invariant that the entry at `key` breaks, if it breaks one."""
    geometry = geometry_of(plan)
    entry, address = cells[key], geometry.address(key)
    scale = plan.scales[address.depth]
    parent = cells.get(geometry.parent(address)) if address.depth else Split(whole(scale))
    if not isinstance(parent, Split):
        return "its parent has not split, so two cells overlap"
    if isinstance(entry, Split) and (plan.settings.is_pricing or scale.at_floor):
        return "a cell of this size never splits"
    if plan.settings.traits.is_staircase:
        return why_off_the_stairs(entry, scale)
    if plan.settings.reading == "printed":  # Of which nothing is proved.
        return "its range is empty" if entry.range.length < 0 else None
    if not invariants.is_proper(entry.range, scale):
        return "its range is empty or leaves [0, top]"
    if isinstance(entry, Split):
        is_due = 2 * scale.margin <= entry.range.length < scale.narrow
        return None if is_due else "no split hands on a range of that length"
    if isinstance(entry, absolute.Cell):
        return _why_not_absolute(entry, scale, parent.range)
    if isinstance(entry, pricing.Cell):
        is_formed = invariants.is_well_formed_pricing(entry, scale)
        return None if is_formed else "its count does not fit its range and the schedule"
    if plan.settings.is_pricing or invariants.has_room_unchecked(entry, scale):
        return None
    return "its range is too short for a cell that has not split"


def why_uncountable(
    dimension: int, cells: Mapping[int, chaining.Cell], key: int, rounds: int
) -> str | None:
    """The same for a cell of a chaining learner. These hold however late the signals were."""
    highs, lows, weight = cells[key].highs, cells[key].lows, cells[key].weight
    parent = cells.get(parent_of(dimension, key), chaining.EMPTY)
    if min(highs, lows) < 0 or not 1 <= highs + lows <= rounds:
        return f"it must have counted from 1 to {rounds} signals"
    if highs > parent.highs or lows > parent.lows:
        return "it has counted signals that its parent has not"
    heaviest = chaining.heft_of(position=0, ticks=1, too_high=True)
    if not highs + lows <= weight <= heaviest * (highs + lows) ** 2:
        return "its weight does not fit its signals"
    return None


def _why_not_absolute(cell: absolute.Cell, scale: Scale, inherited: Range) -> str | None:
    if not invariants.is_well_formed(cell, scale):
        return "its checking range is empty or leaves [0, top], or its flags contradict each other"
    if not invariants.has_room(cell, scale):
        return "its range is too short for a cell that has not split"
    if not (scale.rechecks or invariants.is_tight(cell.checking_range, scale)):
        return "its checking range is too long"
    if not (scale.rechecks or scale.at_floor) and cell.checking_range != inherited:
        return "its checking range is not the one that it inherited"
    return None
