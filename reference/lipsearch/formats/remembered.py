"""The columns that a learner remembers, and the context that they give a new row."""

from typing import Any

from attrs import field, frozen

from lipsearch.formats.columns import Axis
from lipsearch.formats.numbers import show
from lipsearch.learners.geometry import Context
from lipsearch.learners.number import ZERO, Number


@frozen
class Columns:
    """The context columns in the order of the axes, and the value column."""

    axes: tuple[Axis, ...] = field(converter=tuple[Axis, ...])
    value: str
    shift: Number = ZERO  # What was added to every value.

    def place(self, row: Any) -> tuple[Context, list[str]]:
        """A row's context, and a warning for each value that was clamped."""
        context, clamps = [], []
        for axis in self.axes:
            number = axis.reading.number(str(row[axis.name]))
            nearest = min(max(number, axis.low), axis.high)
            if nearest != number:
                clamps.append(f"{axis.name} is out of range, and is taken as {show(nearest)}")
            context.append(axis.scaled(nearest))
        return tuple(context), clamps
