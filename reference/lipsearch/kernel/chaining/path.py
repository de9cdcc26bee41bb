"""The cells that hold a context (step C1), and the integer key that names each.

The root's key is 0. Any other is node·(d + 1) + family, where the family is an interval's axis,
or d for a cube, and the node is the key that `Geometry` gives the cell within its family.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from lipsearch.base.errors import InputError
from lipsearch.kernel.chaining import steps as chaining
from lipsearch.shell.geometry import Geometry, as_context

ROOT_KEY = 0


class Site(NamedTuple):
    """Where a cell lies. The root is the cube of depth 0."""

    axis: int | None  # An interval's axis, counted from 0. None for a cube.
    depth: int
    places: tuple[int, ...]  # The index: one number for an interval, and d for a cube.


class Layout(NamedTuple):
    """What all paths share after some number of rounds."""

    dimension: int
    axis_depth: int
    cube_depth: int
    ticks: int
    divisors: tuple[int, ...]  # In the order of `path`.


def layout_after(dimension: int, rounds: int) -> Layout:
    """The layout, which changes only when the number of rounds gains a bit."""
    return _layout(dimension, (1 << rounds.bit_length()) - 1)


@lru_cache(maxsize=256)
def _layout(dimension: int, rounds: int) -> Layout:
    axis_depth, cube_depth = chaining.axis_depth(rounds), chaining.cube_depth(dimension, rounds)
    intervals = [chaining.axis_divisor(dimension, depth) for depth in range(1, axis_depth + 1)]
    cubes = [chaining.cube_divisor(depth) for depth in range(1, cube_depth + 1)]
    divisors = (chaining.ROOT_DIVISOR, *intervals * dimension, *cubes)
    return Layout(dimension, axis_depth, cube_depth, chaining.ticks_after(rounds), divisors)


def path(layout: Layout, context: Any) -> list[int]:
    """The keys of the root, of each axis's intervals, and of the cubes, widest first."""
    return path_at(layout, _places(context, layout.dimension, 1 << layout.axis_depth))


def path_at(layout: Layout, places: Sequence[int]) -> list[int]:
    """The path whose smallest intervals have these indices."""
    dimension, axis_depth, cube_depth = layout[:3]
    families = dimension + 1
    keys, shifts = [ROOT_KEY], range(axis_depth - 1, -1, -1)
    for axis, place in enumerate(places):
        node = 1 << axis_depth | place
        keys += [(node >> shift) * families + axis for shift in shifts]
    if cube_depth:
        node = _tree(dimension).key(cube_depth, [x >> axis_depth - cube_depth for x in places])
        shifts = range((cube_depth - 1) * dimension, -1, -dimension)
        keys += [(node >> shift) * families + dimension for shift in shifts]
    return keys


def index_of(layout: Layout, keys: Sequence[int]) -> tuple[int, ...]:
    """The inverse of `path_at`."""
    dimension, depth = layout.dimension, layout.axis_depth
    smallest = keys[depth : depth * dimension + 1 : depth]
    return tuple([key // (dimension + 1) - (1 << depth) for key in smallest])


def _places(context: Any, dimension: int, cuts: int) -> list[int]:
    coordinates = (context,) if type(context) is float else context
    if type(coordinates) in (tuple, list) and len(coordinates) == dimension:
        # A float times a power of two is exact.
        places = [int(x * cuts) for x in coordinates if type(x) is float and 0.0 <= x < 1.0]
        if len(places) == dimension:
            return places
    exactly = as_context(context, dimension)
    return [min(x.numerator * cuts // x.denominator, cuts - 1) for x in exactly]


@lru_cache(maxsize=256)
def _tree(dimension: int) -> Geometry:
    """One root that bisects. Its keys do not depend on how deep it may go."""
    return Geometry(dimension, roots=1, deepest=1)


def site_of(dimension: int, key: int) -> Site:
    """The cell that a key names."""
    if key == ROOT_KEY:
        return Site(None, 0, (0,) * dimension)
    node, family = divmod(key, dimension + 1)
    is_cube = family == dimension
    address = _tree(dimension if is_cube else 1).address(node)
    return Site(None if is_cube else family, address.depth, address.index)


def parent_of(dimension: int, key: int) -> int:
    """The key of the next wider cell of the same family. The root is its own parent."""
    node, family = divmod(key, dimension + 1)
    node >>= dimension if family == dimension else 1
    return node * (dimension + 1) + family if node > 1 else ROOT_KEY


def key_of(layout: Layout, site: Site) -> int:
    """The inverse of `site_of`. It refuses a site that is on no path of this layout."""
    dimension, (axis, depth, places) = layout.dimension, site
    if axis is None:
        family, axes, depths = dimension, dimension, range(layout.cube_depth + 1)
    elif 0 <= axis < dimension:
        family, axes, depths = axis, 1, range(1, layout.axis_depth + 1)
    else:
        raise InputError(f"a cell's axis must be from 0 to {dimension - 1}, not {axis}")
    if depth not in depths:
        raise InputError(f"this cell's depth must be from {depths[0]} to {depths[-1]}, not {depth}")
    if len(places) != axes or not all(0 <= place < 1 << depth for place in places):
        raise InputError(f"this cell's index must be {axes} number(s) from 0 to {2**depth - 1}")
    return _tree(axes).key(depth, places) * (dimension + 1) + family if depth else ROOT_KEY
