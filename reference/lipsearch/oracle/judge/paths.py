"""Keys from which an ancestor's key follows by a shift. The kernel's keys do not have that.

A key is a 1, and then the bits of a cell's index, one from each axis in turn. So a parent's key is
its child's without the last d bits.
"""

from collections.abc import Sequence


def interleaved(index: Sequence[int], depth: int) -> int:
    """The key of a cell among those that bisect the unit cube `depth` times."""
    axes = len(index)
    bits = bytearray(b"1") * (1 + axes * depth)
    for axis, place in enumerate(index, 1):
        bits[axis::axes] = bin(1 << depth | place)[3:].encode()
    return int(bits, 2)


def index_of(key: int, dimension: int) -> tuple[int, ...]:
    """The inverse of `interleaved`."""
    bits = f"{key:b}"[1:]
    return tuple(int(bits[axis::dimension] or "0", 2) for axis in range(dimension))
