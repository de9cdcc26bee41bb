"""Solves a linear program with HiGHS in floats, and then its optimal basis in rationals."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from math import gcd, lcm
from typing import Any, NamedTuple

import highspy
import numpy

from lipsearch.base.number import ZERO, Number
from lipsearch_proofs.potentials.cones import Cone, Vector, dot
from lipsearch_proofs.potentials.forms import Form

Terms = list[tuple[int, Form]]  # A sum of products, each of a column's unknown and a form.
QUICK_PIVOTS = 2000
_NO_LIMIT = 2**31 - 1
_CONSTANT = -1  # In place of a column.
_OPTIONS: dict[str, Any] = {"output_flag": False, "threads": 1, "presolve": "off"}
_OPTIONS |= {"primal_feasibility_tolerance": 1e-9}


class Row(NamedTuple):
    """Σ factor·x[column] ≥ least."""

    terms: tuple[tuple[int, int], ...]
    least: int


class Inequality(NamedTuple):
    """The terms add up to at least the form `least`, all over the cone."""

    cone: Cone
    terms: Terms
    least: Form

    def on(self, ray: Vector) -> Row:
        scale = lcm(self.least.denominator, *(form.denominator for _, form in self.terms))
        sums: dict[int, int] = defaultdict(int)
        for column, form in (*self.terms, (_CONSTANT, self.least)):
            sums[column] += dot(form.numerators, ray) * (scale // form.denominator)
        common, least = gcd(*sums.values()) or 1, sums.pop(_CONSTANT)
        return Row(tuple((c, f // common) for c, f in sums.items() if f), least // common)


class Infeasible(Exception):
    """Its argument lists inequalities that cannot all hold, by place, the weightiest first."""


class Unsolved(Exception):
    """The floats gave no answer."""


def minimise(
    costs: Sequence[float], signed: int, inequalities: Sequence[Inequality], seconds: float
) -> list[Number]:
    """The first `signed` unknowns are at least 0."""
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in (_OPTIONS | {"time_limit": seconds}).items():
        solver.setOptionValue(option, value)
    count, far = len(costs), highspy.kHighsInf
    lowest = [0.0] * signed + [-far] * (count - signed)
    solver.addCols(count, costs, lowest, [far] * count, 0, [], [], [])
    matrix, given = _Matrix(inequalities, count), dict[Row, int]()
    # Few of the rows matter, so HiGHS gets only those that its last answer breaks.
    while True:
        broken = matrix.broken_by(solver.getSolution().col_value if given else [0.0] * count)
        rows = {inequalities[place].on(ray): place for place, ray in broken}
        if not (new := {row: place for row, place in rows.items() if row not in given}):
            break
        if hopeless := [place for row, place in new.items() if not row.terms]:
            raise Infeasible(hopeless)
        given |= new
        _add(solver, list(new))
        _run(solver)
        if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            dual = sorted(zip(solver.getDualRay()[2], given.values(), strict=False), reverse=True)
            raise Infeasible([place for weight, place in dual if weight > 1e-9])
        if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise TimeoutError
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise Unsolved(f"HiGHS could not solve the linear program: {solver.getModelStatus()}")
    basis, basic = solver.getBasis(), highspy.HighsBasisStatus.kBasic
    free = {column for column, status in enumerate(basis.col_status) if status == basic}
    tight = [row for row, status in zip(given, basis.row_status, strict=True) if status != basic]
    found = _solved(tight, free)
    return [found.get(column, ZERO) for column in range(count)]


def _run(solver: Any) -> None:
    """The simplex method goes on from its last basis. If it stalls, an interior point is faster."""
    for method, most in (("simplex", QUICK_PIVOTS), ("ipm", _NO_LIMIT), ("simplex", _NO_LIMIT)):
        solver.setOptionValue("solver", method)
        solver.setOptionValue("simplex_iteration_limit", most)
        solver.run()
        is_stalled = solver.getModelStatus() == highspy.HighsModelStatus.kIterationLimit
        if method == "simplex" and not is_stalled:
            return


def _add(solver: Any, rows: list[Row]) -> None:
    """Each row is scaled so that its largest factor is 1."""
    sized = [(row, max(abs(factor) for _, factor in row.terms)) for row in rows]
    bounds = [row.least / size for row, size in sized], [highspy.kHighsInf] * len(rows)
    starts = [0, *accumulate(len(row.terms) for row in rows)]
    columns = [column for row in rows for column, _ in row.terms]
    factors = [factor / size for row, size in sized for _, factor in row.terms]
    solver.addRows(len(rows), *bounds, starts.pop(), starts, columns, factors)


class _Matrix:
    """In floats, a row for each inequality and each ray of its cone, with no row twice."""

    def __init__(self, inequalities: Sequence[Inequality], count: int) -> None:
        self._rays = [
            (i, ray) for i, one in enumerate(inequalities) for ray in one.cone.generators()
        ]
        size = len(self._rays), 1 + max(len(one.terms) for one in inequalities)
        columns, factors, start = numpy.zeros(size, numpy.int32), numpy.zeros(size), 0
        for cone, terms, least in inequalities:
            own, forms = zip(*terms, (_CONSTANT, least), strict=True)
            values = numpy.array(cone.generators(), float) @ numpy.array([*map(_floats, forms)]).T
            block = slice(start, start := start + len(values)), slice(len(own))
            columns[block], factors[block] = own, values
        factors /= abs(factors).max(axis=1, keepdims=True).clip(1e-9)
        # Rows that agree at a random point are the same.
        values = (factors * numpy.random.default_rng(0).random(count + 1)[columns]).sum(axis=1)
        self._kept = numpy.sort(numpy.unique(values.round(13), return_index=True)[1])
        self._columns, self._factors = columns[self._kept], factors[self._kept]

    def broken_by(self, point: Sequence[float]) -> list[tuple[int, Vector]]:
        """The worst ray of each inequality that is broken, for the worst of those."""
        slack = (self._factors * numpy.array([*point, -1.0])[self._columns]).sum(axis=1)
        broken = numpy.flatnonzero(slack < -1e-9)
        worst: dict[int, Vector] = {}
        for place in self._kept[broken[numpy.argsort(slack[broken], kind="stable")]].tolist():
            worst.setdefault(*self._rays[place])
        return [*worst.items()][: len(point)]


@lru_cache(maxsize=10_000)
def _floats(form: Form) -> Any:
    return numpy.array(form.numerators, float) / form.denominator


def _solved(rows: list[Row], free: set[int]) -> dict[int, Number]:
    """Gaussian elimination, shortest equation first. Unknowns that are not `free` are 0."""
    pending = {
        place: {c: Number(f) for c, f in row.terms if c in free} | {_CONSTANT: Number(-row.least)}
        for place, row in enumerate(rows)
    }
    users: dict[int, set[int]] = defaultdict(set)
    for place, equation in pending.items():
        for column in equation:
            users[column].add(place)
    eliminated = []
    while pending:
        equation = pending.pop(min(pending, key=lambda place: len(pending[place])))
        unknowns = [column for column in equation if column != _CONSTANT and equation[column]]
        if not unknowns:
            continue
        pivot = min(unknowns, key=lambda column: len(users[column]))
        factor = -equation.pop(pivot)
        value = {column: weight / factor for column, weight in equation.items() if weight}
        eliminated.append((pivot, value))
        for place in users[pivot] & pending.keys():
            other = pending[place]
            times = other.pop(pivot)
            for column, weight in value.items():
                other[column] = other.get(column, ZERO) + times * weight
                users[column].add(place)
                if not other[column]:
                    del other[column]
                    users[column].discard(place)
    found: dict[int, Number] = defaultdict(Number, {_CONSTANT: Number(1)})
    for pivot, value in reversed(eliminated):
        found[pivot] = sum((weight * found[column] for column, weight in value.items()), ZERO)
    return found
