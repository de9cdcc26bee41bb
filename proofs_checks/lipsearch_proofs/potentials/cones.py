"""The points that take one path through a tree, by the double description method.

A linear inequality holds on a cone if it holds on each of the cone's rays. That gives the rows of
the linear program. Only the search uses this.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from math import gcd
from operator import and_, mul
from typing import Any

from attrs import frozen

from .forms import AT_FLOOR, Form, Test, Tree

Vector = tuple[int, ...]
Fact = tuple[Form, bool]  # Whether the form is at least 0.
Ray = tuple[Vector, int]  # With a bit for each fact whose form is 0 on it.


def dot(one: Vector, other: Vector) -> int:
    return sum(map(mul, one, other))


def _mixed(a: int, one: Vector, b: int, other: Vector) -> Vector:
    vector = [a * x + b * y for x, y in zip(one, other, strict=True)]
    common = gcd(*vector) or 1
    return tuple([x // common for x in vector])


@frozen
class Cone:
    """The points that meet the facts. The lines and rays generate its closure."""

    dimension: int  # Of the space.
    lines: tuple[Vector, ...]
    facts: tuple[Fact, ...] = ()
    rays: tuple[Ray, ...] = ()
    strict: int = 0  # A bit for each fact that is a strict inequality.

    @property
    def is_at_floor(self) -> bool:
        return (AT_FLOOR, True) in self.facts

    def within(self, facts: Iterable[Fact]) -> "Cone":
        """The part that meets the facts, which must not be empty."""
        return reduce(lambda cone, fact: cone.sides(fact[0])[fact[1]], facts, self)

    def generators(self) -> list[Vector]:
        opposites = [tuple(-x for x in line) for line in self.lines]
        return [*(ray for ray, _ in self.rays), *self.lines, *opposites]

    def sides(self, form: Form) -> dict[bool, "Cone"]:
        """The parts that are not empty, by whether the form is at least 0 there."""
        normal, bit = form.numerators, 1 << len(self.facts)
        values = [dot(normal, ray) for ray, _ in self.rays]
        if crossing := next((line for line in self.lines if dot(normal, line)), None):
            return self._across(form, crossing, values)
        if min(values, default=0) >= 0:
            return {True: self}
        pairs = list(zip(self.rays, values, strict=True))
        above, below = [p for p in pairs if p[1] > 0], [p for p in pairs if p[1] < 0]
        on = [(ray, zeros | bit) for (ray, zeros), value in pairs if value == 0]
        on += [(ray, zeros | bit) for ray, zeros in self._between(above, below)]
        if not above and reduce(and_, (zeros for _, zeros in on), self.strict):
            return {False: self}
        return {
            side: self._with(form, side, self.lines, [*on, *(ray for ray, _ in part)])
            for side, part in ((True, above), (False, below))
        }

    def _between(self, above: list[tuple[Ray, int]], below: list[tuple[Ray, int]]) -> Iterator[Ray]:
        """Where the form is 0 between two rays that are adjacent."""
        fewest, masks = self.dimension - len(self.lines) - 2, [zeros for _, zeros in self.rays]
        for (one, ones), high in above:
            near = [mask for mask in masks if (mask & ones).bit_count() >= fewest]
            for (other, others), low in below:
                shared = ones & others
                if shared.bit_count() >= fewest and [m & shared for m in near].count(shared) == 2:
                    yield _mixed(-low, one, high, other), shared

    def _across(self, form: Form, line: Vector, values: list[int]) -> dict[bool, "Cone"]:
        """The line becomes a ray, and all else slides along it until the form is 0."""
        bit, slope = 1 << len(self.facts), dot(form.numerators, line)
        up = _mixed(slope, line, 0, line)
        slope = dot(form.numerators, up)
        others = (one for one in self.lines if one != line)
        lines = tuple(_mixed(slope, one, -dot(form.numerators, one), up) for one in others)
        pairs = zip(self.rays, values, strict=True)
        on = [(_mixed(slope, ray, -value, up), zeros | bit) for (ray, zeros), value in pairs]
        return {
            side: self._with(form, side, lines, [*on, (_mixed(sign, up, 0, up), bit - 1)])
            for side, sign in ((True, 1), (False, -1))
        }

    def _with(self, form: Form, side: bool, lines: tuple[Vector, ...], rays: list[Ray]) -> "Cone":
        strict = self.strict | (not side) << len(self.facts)
        return Cone(self.dimension, lines, (*self.facts, (form, side)), tuple(rays), strict)


def space_of(unknowns: Sequence[Form]) -> Cone:
    return Cone(len(unknowns), tuple(one.numerators for one in unknowns))


def facets(rays: set[Vector], unknowns: Sequence[Form]) -> list[Vector]:
    """The weights of forms that are all at least 0 on just the cone of these rays."""

    def simplest_first(vector: Vector) -> tuple[int, int, Vector]:
        return sum(map(bool, vector)), sum(map(abs, vector)), vector

    dual = space_of(unknowns).within((Form(ray), True) for ray in sorted(rays, key=simplest_first))
    return sorted(dual.generators(), key=simplest_first)


def paths(tree: Tree[Any], cone: Cone) -> Iterator[tuple[Cone, Any]]:
    """Each leaf that a point of the cone reaches, with all such points."""
    pending = [(tree, cone)]
    while pending:
        tree, cone = pending.pop()
        if isinstance(tree, Test):
            pending += [(tree.branch(side), part) for side, part in cone.sides(tree.form).items()]
        else:
            yield cone, tree
