"""The cells that a context may legally fall in. An implementation chooses at a boundary.

A choice is remembered by axis and coordinate, since the same coordinate must always go the same
way. It is made only once it matters: when the coordinate is near a face of its live cell.
"""

from collections.abc import Iterator
from typing import Any

from attrs import define

from lipsearch.learners.geometry import Context
from lipsearch.learners.number import Number
from lipsearch.learners.plan import Cell, Plan
from lipsearch.oracle.candidates import NO_STRAIN, Reader, Strain

_UPPER, _LOWER, _CROSSED = Strain(upper=1), Strain(lower=1), Strain(liberties=1)


@define
class Place:
    key: int
    depth: int
    cell: Cell
    choices: dict[Any, int]  # The boundary choices that lead here and are new.
    strain: Strain


class Places:
    """Finds the places of one context in any candidate state."""

    def __init__(self, plan: Plan, context: Context, tolerance: Number, depth_hint: int) -> None:
        self._plan, self._tolerance, self._hint = plan, tolerance, depth_hint
        self._index = plan.geometry.index(context)
        self._names = [(axis, x.numerator, x.denominator) for axis, x in enumerate(context)]

    def within(self, read: Reader) -> Iterator[Place]:
        """First come the places that treat every open boundary alike, then the mixed ones."""
        chosen = [read(name) for name in self._names]
        open_axes = [axis for axis, place in enumerate(chosen) if place is None]
        index = [own if c is None else c for own, c in zip(self._index, chosen, strict=True)]
        pending: list[tuple[list[int], list[int], dict[Any, int], Strain, bool | None]]
        pending = [(index, open_axes, {}, NO_STRAIN, None)]
        for index, open_axes, choices, strain, habit in pending:
            while True:
                geometry = self._plan.geometry
                found = self._plan.find(read, geometry.key(geometry.deepest, index), self._hint)
                fork = self._first_fork(open_axes, found[1])
                if fork is None:
                    yield Place(*found, choices, strain)
                    break
                axis, across, is_exact = fork
                open_axes = [other for other in open_axes if other != axis]
                name, moved = self._names[axis], [*index[:axis], across, *index[axis + 1 :]]
                stay = (index, open_axes, choices | {name: index[axis]})
                cross = (moved, open_axes, choices | {name: across})
                staying = strain + (_UPPER if is_exact else NO_STRAIN)
                crossing = strain + (_LOWER if is_exact else _CROSSED)
                if habit and is_exact:
                    pending.append((*stay, staying, habit))
                    (index, _, choices), strain = cross, crossing
                else:
                    pending.append((*cross, crossing, is_exact or habit))
                    (index, _, choices), strain = stay, staying

    def _first_fork(self, axes: list[int], depth: int) -> tuple[int, int, bool] | None:
        """An axis near an inner face, the index just across it, and whether it is hit exactly."""
        geometry, tolerance = self._plan.geometry, self._tolerance
        cuts, shift = geometry.cuts(depth), geometry.deepest - depth
        for axis in axes:
            _, numerator, denominator = self._names[axis]
            face = (2 * numerator * cuts + denominator) // (2 * denominator)
            gap = numerator * cuts - face * denominator
            reach = tolerance.numerator * denominator * cuts
            if 0 < face < cuts and abs(gap) * tolerance.denominator <= reach:
                return axis, (face << shift) - (gap >= 0), gap == 0
        return None
