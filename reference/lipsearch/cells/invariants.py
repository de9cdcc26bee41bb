"""What holds of a cell whatever the signals were. The proofs and the snapshot reader share it."""

from lipsearch.cells.logic import either, every, implies, negate
from lipsearch.kernel.paper import absolute, pricing, unchecked
from lipsearch.kernel.paper.ranges import Range
from lipsearch.kernel.paper.scale import Scale


def is_proper(range_: Range, scale: Scale) -> bool:
    """The range is more than a point, and lies within [0, top]."""
    return every(range_.low >= 0, range_.low < range_.high, range_.high <= scale.ceiling.top)


def is_searching(cell: absolute.Cell) -> bool:
    """Both ends of S are queried."""
    return cell.min_queried & cell.max_queried


def is_well_formed(cell: absolute.Cell, scale: Scale) -> bool:
    """Both ranges are proper, and the flags agree with each other."""
    may_be_settled = every(
        scale.at_floor, cell.checking_range.length < scale.narrow, negate(is_searching(cell))
    )
    return every(
        is_proper(cell.checking_range, scale),
        is_proper(cell.range, scale),
        implies(cell.is_dubious, cell.min_queried | cell.max_queried),
        implies(cell.is_settled, may_be_settled),
    )


def has_room(cell: absolute.Cell, scale: Scale) -> bool:
    """The range that the next MidpointQuery will come from is at least four margins long."""
    room = 4 * scale.margin
    return every(
        implies(is_searching(cell), cell.range.length >= room),
        either(is_searching(cell), cell.is_settled, cell.checking_range.length >= room),
    )


def is_tight(checking_range: Range, scale: Scale) -> bool:
    """S was narrow for the parent, or the cell is a root."""
    return either(checking_range.length < 2 * scale.narrow, scale.ceiling.top == 8 * scale.margin)


def is_well_formed_pricing(cell: pricing.Cell, scale: Scale) -> bool:
    """The range is proper, and the count runs from 0 to τ₀ in a ready cell alone."""
    return every(
        is_proper(cell.range, scale),
        cell.count >= 0,
        cell.count <= scale.schedule,
        implies(cell.range.length >= scale.narrow, cell.count == 0),
    )


def has_room_unchecked(cell: unchecked.Cell, scale: Scale) -> bool:
    """The range is at least four margins long, unless it has come to rest at the floor."""
    return either(cell.range.length >= 4 * scale.margin, scale.at_floor)
