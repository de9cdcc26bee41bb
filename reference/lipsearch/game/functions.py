"""L-Lipschitz functions from the unit cube into [0, L], each with its exact image on a cell."""

from collections.abc import Callable
from itertools import accumulate
from math import ceil, floor
from random import Random
from typing import Protocol

from attrs import frozen

from lipsearch.base.number import ZERO, Number
from lipsearch.cells.geometry import Address, Context, Geometry
from lipsearch.kernel.paper.ranges import Range

HALF = Number(1, 2)


class Function(Protocol):
    def __call__(self, context: Context) -> Number: ...

    def image(self, corner: Context, side: Number) -> Range:
        """The least and greatest value on a closed cube."""


def images_of(function: Function, geometry: Geometry) -> Callable[[Address], Range]:
    """The function's image on each cell, for the monitor."""
    return lambda address: function.image(*geometry.box(address))


@frozen
class Constant:
    value: Number

    def __call__(self, context: Context) -> Number:
        return self.value

    def image(self, corner: Context, side: Number) -> Range:
        return Range(self.value, self.value)


@frozen
class Tent:
    """L at the centre of the cube, falling at full slope to L/2 on its faces."""

    lipschitz: Number

    def __call__(self, context: Context) -> Number:
        return self.lipschitz * (1 - max(abs(x - HALF) for x in context))

    def image(self, corner: Context, side: Number) -> Range:
        nearest = tuple(min(max(x, HALF), x + side) for x in corner)
        farthest = tuple(x if x + side / 2 < HALF else x + side for x in corner)
        return Range(self(farthest), self(nearest))


@frozen
class Ridge:
    """A piecewise linear profile, with evenly spaced knots, of the mean coordinate."""

    heights: tuple[Number, ...]

    def __call__(self, context: Context) -> Number:
        return self._height(self._place(context))

    def image(self, corner: Context, side: Number) -> Range:
        start = self._place(corner)
        end = start + side * (len(self.heights) - 1)
        knots = self.heights[ceil(start) : floor(end) + 1]
        values = [self._height(start), self._height(end), *knots]
        return Range(min(values), max(values))

    def _place(self, context: Context) -> Number:
        return sum(context, ZERO) * (len(self.heights) - 1) / len(context)

    def _height(self, place: Number) -> Number:
        knot = min(floor(place), len(self.heights) - 2)
        return self.heights[knot] + (place - knot) * (self.heights[knot + 1] - self.heights[knot])


def _random_walk(lipschitz: Number, random: Random) -> Ridge:
    steps = [Number(random.randint(-8, 8), 8 * 32) for _ in range(32)]
    walk = accumulate(steps, initial=Number(random.randint(0, 64), 64))
    return Ridge(tuple(lipschitz * min(max(height, ZERO), Number(1)) for height in walk))


def make_function(name: str, lipschitz: Number, random: Random) -> Function:
    """One of `names.FUNCTIONS`."""
    if name == "tent":
        return Tent(lipschitz)
    if name == "linear":
        return Ridge((ZERO, lipschitz))
    if name == "sawtooth":
        return Ridge(tuple(lipschitz * (7 + knot % 2) / 10 for knot in range(11)))
    if name == "random":
        return _random_walk(lipschitz, random)
    return Constant(lipschitz * {"zero": ZERO, "constant": HALF, "top": Number(1)}[name])
