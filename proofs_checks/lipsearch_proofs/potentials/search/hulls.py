"""A convex set that holds all the cells that some moves lead to, and has few faces."""

import math
from collections.abc import Iterable, Iterator
from itertools import permutations
from operator import mul

from lipsearch.base.number import Number
from lipsearch_proofs.potentials.cones import Fact, Vector, dot, facets
from lipsearch_proofs.potentials.forms import (
    LEAST,
    MARGIN,
    MOST,
    NOTHING,
    NUMBERS,
    TOP,
    Form,
    lengths,
)
from lipsearch_proofs.potentials.obligations import any_cell

from .moves import Move
from .regions import Region

Facts = tuple[Fact, ...]
MOST_FACES = 24
MOST_WEIGHT = 8  # In a face at a loop, of any length but the margin.


def hull(region: Region, entering: tuple[Move, ...], known: Facts) -> Facts:
    """The convex hull. If that has too many faces, a simpler set within the known facts."""
    ends, size = _ends(entering), region.shape.size
    faces = [*map(Form, facets(ends, lengths(size)))]
    if len(faces) > MOST_FACES:
        return _facts(region, entering, known, [*_differences(ends, size), *_shadows(ends, size)])
    return _facts(region, entering, (), faces)


def hull_at_a_loop(region: Region, entering: tuple[Move, ...], known: Facts) -> Facts:
    """Each time around a loop, the convex hull would gain more faces, with larger weights."""
    ends, size = _ends(entering), region.shape.size
    simple = (
        face
        for face in _shadows(ends, size)
        if all(abs(face.weight_of(one)) <= MOST_WEIGHT for one in lengths(size) if one != MARGIN)
    )
    return _facts(region, entering, known, [*_differences(ends, size), *simple])


def _ends(entering: tuple[Move, ...]) -> set[Vector]:
    return set[Vector]().union(*(move.ends for move in entering))


def _differences(ends: set[Vector], size: int) -> Iterator[Form]:
    """For two lengths, the fewest whole margins by which one can fall short of the other."""
    for one, other in permutations((NOTHING, TOP, LEAST, MOST, *NUMBERS[:size]), 2):
        gap = (other - one).numerators
        pairs = [(dot(gap, end), dot(MARGIN.numerators, end)) for end in ends]
        if all(margin or short <= 0 for short, margin in pairs):
            most = max(Number(short, margin) for short, margin in pairs if margin)
            yield one - other + MARGIN * math.ceil(most)


def _shadows(ends: set[Vector], size: int) -> Iterator[Form]:
    """The faces of three projections. Each keeps one of the top and the ends of the image."""
    for kept in ((MARGIN, one, *NUMBERS[:size]) for one in (TOP, LEAST, MOST)):
        mask = sum(kept, NOTHING).numerators
        yield from map(Form, facets({tuple(map(mul, mask, end)) for end in ends}, kept))


def _facts(
    region: Region, entering: tuple[Move, ...], known: Facts, faces: Iterable[Form]
) -> Facts:
    """Those that say something new. Each is strict if no move ends on its face."""
    cone, facts = any_cell(region.shape.size).within([*region.facts, *known]), list(known)
    for face in faces:
        strict = face * -1, False
        form, side = strict if all(move.ensures(strict) for move in entering) else (face, True)
        parts = cone.sides(form)
        if len(parts) == 2:
            cone = parts[side]
            facts.append((form, side))
    return tuple(facts)
