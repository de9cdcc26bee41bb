"""Step G1: a context has the index that the spec gives it, and each cell has a key of its own."""

from collections.abc import Iterator
from itertools import product
from math import nextafter
from random import Random
from typing import Any

from lipsearch import Settings, start
from lipsearch.base.number import ZERO, Number, exact
from lipsearch.kernel.paper import absolute
from lipsearch.kernel.paper.plan import Entry
from lipsearch.kernel.paper.ranges import Range, Split
from lipsearch.cells.geometry import Address
from lipsearch.cells.geometry import Geometry
from lipsearch_proofs.lemma import require, require_refusal, tested

GEOMETRIES = (
    *(Geometry(1, 8, deepest) for deepest in (0, 1, 7, 49, 57, 1000)),
    *(Geometry(d, 1, deepest) for d in (2, 3, 5) for deepest in (0, 1, 2, 11, 35, 60)),
    *(Geometry(d, n, 0) for d in (1, 2, 3) for n in (3, 10, 49, 2**53 - 1, 10**16 + 1, 10**18 - 1)),
)


def edge_coordinates(cuts: int, random: Random) -> Iterator[Any]:
    """Boundaries, what lies just beside them, and points at large, as floats and exactly."""
    for place in (0, 1, 3, 7, cuts - 1, cuts, random.randrange(cuts), random.randrange(10**6)):
        edge = Number(place, cuts)
        yield from (edge, edge - Number(1, cuts << 80), float(edge))
        yield from (nextafter(float(edge), 0), nextafter(float(edge), 2), random.random())


def spec_key(geometry: Geometry, address: Address) -> int:
    """A leading 1, and then the index: digit by digit in a grid, and bit by bit in a tree."""
    key = 1
    if geometry.deepest == 0:
        for place in address.index:
            key = key * geometry.roots + place
        return key
    for bit in reversed(range((geometry.roots * 2**address.depth).bit_length() - 1)):
        for place in address.index:
            key = 2 * key + (place >> bit) % 2
    return key


@tested
def contexts_find_their_cells(claim: str) -> None:
    random = Random(0)
    for geometry in GEOMETRIES:
        deepest, dimension = geometry.deepest, geometry.dimension
        choices = [x for x in edge_coordinates(geometry.roots * 2**deepest, random) if 0 <= x <= 1]
        for first in choices:
            given = random.sample([first, *random.choices(choices, k=dimension - 1)], dimension)
            context, where = tuple(map(exact, given)), (given, geometry)
            for depth in (random.randint(0, deepest), deepest):
                cuts = geometry.roots * 2**depth
                address = Address(depth, tuple(min(x * cuts // 1, cuts - 1) for x in context))
                key = geometry.locate(given) >> dimension * (deepest - depth)
                is_named = key == spec_key(geometry, address) == geometry.key(depth, address.index)
                require(is_named, "the key is that of the cell that holds the context", where)
                is_found = geometry.address(key) == geometry.address_at(given, depth) == address
                require(is_found, "the address is the spec's", where)
                box = tuple(Number(place, cuts) for place in address.index), Number(1, cuts)
                require(geometry.box(geometry.address(key)) == box, "the cell lies there", where)
            require(tuple(geometry.index(context)) == address.index, "the index is right", where)
        rest = [0.3] * (dimension - 1)
        for outside in ([-0.3, *rest], [1.3, *rest], rest, [0.3, 0.3, *rest], *rest[:1]):
            require_refusal(geometry.locate, outside)
    _search_every_path()


def _search_every_path() -> None:
    """Wherever the search starts, it ends at the one live cell, be it stored or new."""
    for horizon in (8, 16, 32, 2**8, 2**15):
        plan = start(Settings("absolute", 1, 1, horizon)).plan
        deepest, key = plan.geometry.deepest, plan.geometry.locate(0.3)
        keys = [key >> deepest - depth for depth in range(deepest + 1)]
        ranges = [Range(ZERO, Number(1, depth + 1)) for depth in range(deepest + 2)]
        for depth, hint, is_stored in product(range(deepest + 1), range(deepest + 1), (0, 1)):
            cells: dict[int, Entry] = {keys[h]: Split(ranges[h + 1]) for h in range(depth)}
            cell = absolute.begin(ranges[depth + is_stored])
            cells |= {keys[depth]: cell} if is_stored else {}
            is_found = plan.find(cells.get, key, hint) == (keys[depth], depth, cell)
            require(is_found, "the live cell is found", f"depth {depth} of {deepest}, from {hint}")
