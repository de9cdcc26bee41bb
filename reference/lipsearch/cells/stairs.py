"""A staircase's cell: the names of its moves, and what holds of it whatever the signals were."""

from typing import Any

from lipsearch.kernel.paper import staircase, staircase_pricing
from lipsearch.kernel.paper.ranges import CHECK_MAX, CHECK_MIN, EXPLOIT, SEARCH, Move, Split
from lipsearch.kernel.paper.scale import Scale

# As in spec/staircase.md, by the kind of cell.
MOVE_NAMES: dict[type, dict[Move, str]] = {
    staircase.Cell: {EXPLOIT: "open", CHECK_MIN: "fall", CHECK_MAX: "rise", SEARCH: "search"},
    staircase_pricing.Cell: {EXPLOIT: "sell", CHECK_MAX: "rise", SEARCH: "search"},
}


def why_off_the_stairs(entry: Any, scale: Scale) -> str | None:
    """For a cell that has had a signal."""
    range_, step, top = entry.range, scale.narrow, scale.ceiling.top
    sells = isinstance(entry, staircase_pricing.Cell)
    if 2 * range_.low % step or 2 * range_.high % step:
        return "an end of its range is no whole number of half steps"
    if range_.high <= 0 or (scale.ceiling.top_is_sure and range_.low > top):
        return "its range lies beyond every value"
    if not 0 < range_.length <= top * (1 + sells) or (2 * range_.length // step).bit_count() != 1:
        return "no stepping gives a range of that length"
    if isinstance(entry, Split):
        return None if range_.length == step else "no split hands on a range of that length"
    if sells and not 0 <= entry.count < (scale.schedule if entry.move is EXPLOIT else 1):
        return "its count does not fit its move and the schedule"
    if entry.move is EXPLOIT:
        fits = sells or (scale.at_floor and range_.length == step)
    else:
        fits = range_.length >= step * (2 if entry.move is SEARCH else 1)
    return None if fits else "its move does not fit its range"
