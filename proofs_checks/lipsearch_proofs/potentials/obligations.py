"""A potential, and the facts and rounds on which it must pay."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from attrs import frozen

from lipsearch.base.number import Number

from .cones import Cone, Fact, space_of
from .forms import (
    CHILD_LEAST,
    CHILD_MOST,
    HALF,
    LEAST,
    MARGIN,
    MAX_NUMBERS,
    MOST,
    NOTHING,
    TOO_HIGH,
    TOP,
    UNKNOWNS,
    VALUE,
    WIDTH,
    Form,
    Test,
    Tree,
    bind,
)
from .reading.shapes import Shape
from .reading.stacks import Stack
from .reading.steps import Fault, Step


def _image(least: Form, most: Form, margin: Form, low: Form, high: Form) -> list[Fact]:
    forms = least - low, most - least, high - most, margin - (most - least)
    return [(form, True) for form in forms]


CELL_FACTS = [(MARGIN * -1, False), (TOP - MARGIN * 8, True)]
CELL_FACTS += _image(LEAST, MOST, MARGIN, NOTHING, TOP)
ROOT_FACTS = [(MARGIN * 8 - TOP, True)]
VALUE_FACTS = [(VALUE - LEAST, True), (MOST - VALUE, True)]
CHILD_FACTS = _image(CHILD_LEAST, CHILD_MOST, HALF, LEAST, MOST)


@cache
def any_cell(size: int) -> Cone:
    """Each cell with so many numbers, on any scale and with any image."""
    return space_of(UNKNOWNS[: WIDTH - MAX_NUMBERS + size]).within(CELL_FACTS)


class Rates(NamedTuple):
    """What is paid into the potential. FromFile.v has the same four."""

    per_cell: Number  # In margins, for each cell that is visited.
    per_lie: Number  # In tops.
    per_root: Number  # In margins, beside `per_cell`.
    per_restart: Number  # In margins, for a round at the floor.


class Worth(NamedTuple):
    """A cell that meets the facts has a potential of at most this form."""

    facts: tuple[Fact, ...]
    form: Form


@frozen
class Potential:
    """A tree by shape. The least worth of its leaf counts. With none, the cell never occurs."""

    dimension: int
    rates: Rates
    trees: Mapping[Shape, Tree[tuple[Worth, ...]]]
    stack: Stack | None = None
    entries: Tree[Form | None] = None  # What each entry of the stack adds. None if it never occurs.

    def factors(self) -> tuple[Number, Number, Number]:
        """A, B and c of the bound, as `potential_bound` of FromFile.v has them."""
        per_cell, per_lie, per_root, per_restart = self.rates
        if self.dimension == 1:
            return per_cell, per_lie, per_cell + per_root + per_restart
        return 3 * per_cell, 8 * per_lie, per_root + per_restart


@frozen
class Played:
    step: Step
    is_lie: bool
    loss: Form


def rounds(steps: Tree[Step | Fault]) -> Tree[Played | Fault]:
    """Each step, for each side of the guess that the value may be on."""

    def judged(step: Step | Fault) -> Tree[Played | Fault]:
        if isinstance(step, Fault):
            return step
        gap = VALUE - step.guess

        def with_signal(is_low: bool) -> Tree[Played | Fault]:
            loss = gap if is_low else gap * -1
            return Test(TOO_HIGH, lambda too_high: Played(step, too_high == is_low, loss))

        return Test(gap, with_signal)

    return bind(steps, judged)
