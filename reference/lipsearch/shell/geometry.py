"""Which cell holds a context (step G1), and the integer key that names a cell."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cache
from math import floor
from typing import Any

from attrs import frozen

from lipsearch.base.errors import InputError, excerpt
from lipsearch.base.number import Number, exact

Context = tuple[Number, ...]
_PLAIN_SEQUENCES = (tuple, list)
_CHUNK = 10
_CHUNK_MASK = (1 << _CHUNK) - 1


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

    def locate(self, context: Any) -> int:
        """The key of the deepest possible cell that holds the context. Every round calls this."""
        if type(context) not in _PLAIN_SEQUENCES or len(context) != self.dimension:
            is_bare = type(context) is float and self.dimension == 1
            context = (context,) if is_bare else as_context(context, self.dimension)
        cuts, index = self.roots << self.deepest, []
        for x in context:
            # Rounding can carry a product onto a whole number, but never past one.
            if type(x) is float and 0.0 < x < 1.0 and cuts < 2**53 and (place := x * cuts) % 1.0:
                index.append(floor(place))
            else:
                index.append(_place(as_coordinate(x), cuts))
        return cuts + index[0] if self.dimension == 1 else self.key(self.deepest, index)

    def index(self, context: Context) -> list[int]:
        """The index of the cell that `locate` finds."""
        return [_place(x, self.cuts(self.deepest)) for x in context]

    def key(self, depth: int, index: Sequence[int]) -> int:
        """The key of a cell."""
        key = 1
        if self.deepest == 0 or self.dimension == 1:
            cuts = self.roots << depth
            for place in index:
                key = key * cuts + place
            return key
        key, spread, stride = 0, _spread_bits(self.dimension), _CHUNK * self.dimension
        for place in index:
            key, shift = key << 1 | spread[place & _CHUNK_MASK], stride
            while place := place >> _CHUNK:
                key |= spread[place & _CHUNK_MASK] << shift
                shift += stride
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
        exactly = as_context(context, self.dimension)
        return Address(depth, tuple(_place(x, self.cuts(depth)) for x in exactly))

    def box(self, address: Address) -> tuple[Context, Number]:
        """A cell's lowest corner and its side."""
        side = Number(1, self.cuts(address.depth))
        return tuple(place * side for place in address.index), side


def _place(coordinate: Number, cuts: int) -> int:
    numerator, denominator = coordinate.as_integer_ratio()
    return numerator * cuts // denominator if numerator < denominator else cuts - 1


@cache
def _spread_bits(dimension: int) -> list[int]:
    """Every number of `_CHUNK` bits, with d − 1 zeros put between its bits."""
    return [int(("0" * (dimension - 1)).join(f"{n:b}"), 2) for n in range(1 << _CHUNK)]


def as_context(context: Any, dimension: int) -> Context:
    """Check a context and make it exact. In one dimension a bare number will do."""
    coordinates = context if type(context) in _PLAIN_SEQUENCES else _listed(context)
    if len(coordinates) != dimension:
        raise InputError(
            f"the context has {len(coordinates)} coordinate(s), but the dimension is {dimension}"
        )
    return tuple(map(as_coordinate, coordinates))


def _listed(context: Any) -> list[Any]:
    shape: Sequence[int] = getattr(context, "shape", [])
    if len(shape) == 2:
        if shape[0] != 1:
            raise InputError(f"a context must be one row, but this table has {shape[0]:,}")
        # Iterating over a data frame would give its columns, or their labels.
        return list((context.to_numpy() if hasattr(context, "to_numpy") else context).tolist()[0])
    if hasattr(context, "tolist"):
        context = context.tolist()
    if isinstance(context, Mapping | Set):
        raise InputError(f"a context must be a sequence of numbers, not {excerpt(context)}")
    is_bare = isinstance(context, str | bytes) or not isinstance(context, Iterable)
    return [context] if is_bare else list(context)


def as_coordinate(value: Any) -> Number:
    """Check one coordinate of a context and make it exact. True is 1, and False is 0."""
    coordinate = value if type(value) is Number else _exact_coordinate(value)
    if not 0 <= coordinate <= 1:
        raise InputError(f"the context coordinate {excerpt(value)} is outside the unit cube [0, 1]")
    return coordinate


def _exact_coordinate(value: Any) -> Number:
    # NumPy's booleans are no instances of bool.
    is_numpy_bool = getattr(getattr(value, "dtype", None), "kind", "") == "b" and not value.shape
    is_boolean = isinstance(value, bool) or is_numpy_bool
    return exact(int(value) if is_boolean else value, "a context coordinate")
