"""Keys from which an ancestor's key follows by a shift. The kernel's keys do not have that.

A key is a 1, and then the bits of a cell's index, one from each axis in turn. So a parent's key is
its child's without the last d bits.
"""

from collections.abc import Sequence
from functools import cache

_CHUNK = 10
_CHUNK_MASK = (1 << _CHUNK) - 1


def interleaved(index: Sequence[int], depth: int) -> int:
    """The key of a cell among those that bisect the unit cube `depth` times."""
    key, spread, stride = 0, _spread_bits(len(index)), _CHUNK * len(index)
    for place in index:
        key, shift = key << 1 | spread[place & _CHUNK_MASK], stride
        while place := place >> _CHUNK:
            key |= spread[place & _CHUNK_MASK] << shift
            shift += stride
    return key | 1 << depth * len(index)


@cache
def _spread_bits(dimension: int) -> list[int]:
    """Every number of `_CHUNK` bits, with d − 1 zeros put between its bits."""
    return [int(("0" * (dimension - 1)).join(f"{n:b}"), 2) for n in range(1 << _CHUNK)]


def index_of(key: int, dimension: int) -> tuple[int, ...]:
    """The inverse of `interleaved`."""
    bits = f"{key:b}"[1:]
    return tuple(int(bits[axis::dimension] or "0", 2) for axis in range(dimension))
