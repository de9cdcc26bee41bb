"""Which cell holds a context (step G1), and the integer key that names a cell."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from attrs import frozen

from lipsearch.learners.errors import InputError, excerpt
from lipsearch.learners.number import Number, exact

Context = tuple[Number, ...]


@frozen
class Address:
    """The cell at `depth` whose place along each axis, counted from 0, is `index`."""

    depth: int
    index: tuple[int, ...]


@frozen
class Geometry:
    """A grid of `roots` cells a side, each of which may be bisected `deepest` times.

    A key is a leading 1 and then the cell's index. Where cells bisect, the axes' bits are
    interleaved, so that a parent's key is its child's without the last d bits.
    """

    dimension: int
    roots: int
    deepest: int

    def cuts(self, depth: int) -> int:
        """How many cells lie along one axis at this depth."""
        return self.roots << depth

    def index(self, context: Any) -> list[int]:
        """The index of the deepest possible cell that holds the context."""
        if type(context) not in (tuple, list) or len(context) != self.dimension:
            context = as_context(context, self.dimension)
        cuts = self.roots << self.deepest
        index = []
        for coordinate in context:
            if type(coordinate) not in (float, Number) or not 0 <= coordinate <= 1:
                coordinate = as_coordinate(coordinate)
            numerator, denominator = coordinate.as_integer_ratio()
            index.append(numerator * cuts // denominator if numerator < denominator else cuts - 1)
        return index

    def key(self, depth: int, index: Sequence[int]) -> int:
        """The key of a cell."""
        key = 1
        if self.deepest == 0 or self.dimension == 1:
            for place in index:
                key = key * (self.roots << depth) + place
            return key
        key, gap = 0, "0" * (self.dimension - 1)
        for place in index:
            key = key << 1 | int(gap.join(f"{place:b}"), 2)
        return key | 1 << depth * self.dimension

    def address(self, key: int) -> Address:
        """The inverse of `key`."""
        if self.deepest == 0:
            axes = reversed(range(self.dimension))
            return Address(0, tuple(key // self.roots**axis % self.roots for axis in axes))
        bits = f"{key:b}"[1:]
        depth = len(bits) // self.dimension - (self.roots.bit_length() - 1)
        axes_bits = (bits[axis :: self.dimension] for axis in range(self.dimension))
        return Address(depth, tuple(int(place or "0", 2) for place in axes_bits))

    def address_at(self, context: Any, depth: int) -> Address:
        """The cell of this depth that holds the context."""
        shift = self.deepest - depth
        return Address(depth, tuple(place >> shift for place in self.index(context)))

    def box(self, address: Address) -> tuple[Context, Number]:
        """A cell's lowest corner and its side."""
        side = Number(1, self.cuts(address.depth))
        return tuple(place * side for place in address.index), side


def as_context(context: Any, dimension: int) -> Context:
    """Check a context and make it exact. In one dimension a bare number will do."""
    if hasattr(context, "tolist"):
        context = context.tolist()
    if isinstance(context, Mapping | Set):
        raise InputError(f"a context must be a sequence of numbers, not {excerpt(context)}")
    is_bare = isinstance(context, str | bytes) or not isinstance(context, Iterable)
    coordinates = [context] if is_bare else list(context)
    if len(coordinates) != dimension:
        raise InputError(
            f"the context has {len(coordinates)} coordinate(s), but the dimension is {dimension}"
        )
    return tuple(map(as_coordinate, coordinates))


def as_coordinate(value: Any) -> Number:
    """Check one coordinate of a context and make it exact."""
    coordinate = exact(value, "a context coordinate")
    if not 0 <= coordinate <= 1:
        raise InputError(f"the context coordinate {excerpt(value)} is outside the unit cube [0, 1]")
    return coordinate
