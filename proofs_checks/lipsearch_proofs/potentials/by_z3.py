"""Has Z3 check a potential in rationals. It shares no cone and no row with the search.

The formulas state `is_potential` of FromFile.v, for each path of the file and each piece.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from types import ModuleType
from typing import Any

import z3

from lipsearch.base.number import Number

from .cones import Fact
from .forms import HERE, NUMBERS, Form, Leaf, Test, Tree, combined, folded
from .obligations import Potential, Worth
from .reading.shapes import Shape
from .reading.steps import Fault, NoProof, Step, Steps

_CELL = ["at_floor", "margin", "top", "least", "most"]
_CHILD = ["child_at_floor", "(/ margin 2)", "top", "child_least", "child_most"]
_HERE = [*_CELL, *(f"x{place}" for place in range(len(NUMBERS)))]
_NAMES = ["value", "too_high", "child_at_floor", "child_least", "child_most", *_HERE]
_FACTS = """(assert (< 0 margin)) (assert (<= (* 8 margin) top))
(assert (<= 0 least value most top)) (assert (<= (- most least) margin))
(assert (<= least child_least child_most most))
(assert (<= (- child_most child_least) (/ margin 2)))
"""


def check(file: ModuleType, potential: Potential, seconds: float) -> None:
    """Raises NoProof unless Z3 finds every obligation true."""
    if min(potential.rates) < 0:
        raise NoProof("a rate of the potential is negative")
    steps, solver = Steps(file, prunes=False, stack=potential.stack), _Solver(seconds)
    writer = _Writer(potential)
    solver.z3.from_string(writer.definitions)
    # So a cell's potential is never below that of its own numbers, and a stack may be dropped.
    solver.require(f"(>= {_call('entry_worth', _CELL, NUMBERS)} 0)")
    for step in solver.leaves(steps.root):
        solver.require(f"(=> (= top (* 8 margin)) {writer.root(step)})")
    for shape, tree in potential.trees.items():
        top = steps.top_unknowns(shape)[:-1]
        for step in solver.leaves(steps.of(shape)):
            goal = writer.round(step, top)
            for worths in solver.leaves(tree):
                for facts, form in worths:
                    solver.require(f"(=> {_all(facts)} (let ((worth {_sum(form)})) {goal}))")


class _Solver:
    def __init__(self, seconds: float) -> None:
        self.z3 = z3.Solver(ctx=z3.Context())
        self._seconds, self._deadline = seconds, time.monotonic() + seconds
        self.z3.set(timeout=max(1, round(1000 * seconds)))

    def leaves(self, tree: Tree[Any]) -> Iterator[Any]:
        """Each that can be reached. The tests that lead to it are assumed while it is in use."""
        if not isinstance(tree, Test):
            yield tree
            return
        for side in (True, False):
            if self._assume(_all([(tree.form, side)])):
                yield from self.leaves(tree.branch(side))
            self.z3.pop()

    def require(self, formula: str) -> None:
        if self._assume(f"(not {formula})"):
            raise NoProof("Z3 rejects the potential that the search found")
        self.z3.pop()

    def _assume(self, formula: str) -> bool:
        """Whether all that is then assumed can be true."""
        self.z3.push()
        self.z3.from_string(f"(assert {formula})")
        if time.monotonic() > self._deadline or (answer := self.z3.check()) == z3.unknown:
            raise NoProof(f"Z3 had no answer in {self._seconds:g} s: give a longer --timeout")
        return bool(answer != z3.unsat)


def _real(number: Number) -> str:
    size = f"(/ {abs(number.numerator)}.0 {number.denominator}.0)"
    return size if number >= 0 else f"(- {size})"


@lru_cache(maxsize=10_000)
def _sum(form: Form) -> str:
    pairs = zip(form.weights, _NAMES, strict=True)
    return f"(+ 0.0 0.0 {' '.join(f'(* {_real(w)} {name})' for w, name in pairs if w)})"


def _all(facts: Iterable[Fact]) -> str:
    signs = (f"({'>=' if side else '<'} {_sum(form)} 0)" for form, side in facts)
    return f"(and true true {' '.join(signs)})"


def _call(name: str, first: Sequence[str], numbers: Sequence[Form]) -> str:
    unused = ["0.0"] * (len(NUMBERS) - len(numbers))
    return f"({name} {' '.join([*first, *map(_sum, numbers), *unused])})"


def _own(form: Form, shape: Shape) -> str:
    """A potential may depend only on the cell, its scale and its image."""
    unknowns = HERE[: len(_CELL) + shape.size]
    if form != combined(map(form.weight_of, unknowns), unknowns):
        raise NoProof("the potential reads a number that its cell does not hold")
    return _sum(form)


def _tree(tree: Tree[Leaf], shape: Shape, leaf: Callable[[Leaf], str]) -> str:
    return folded(tree, leaf, lambda form, yes, no: f"(ite (>= {_own(form, shape)} 0) {yes} {no})")


def _is_covered(shape: Shape, worths: tuple[Worth, ...]) -> str:
    for form, _ in (fact for worth in worths for fact in worth.facts):
        _own(form, shape)
    each = (f"(and {_all(facts)} (<= {_own(form, shape)} funds))" for facts, form in worths)
    return f"(or false false {' '.join(each)})"


class _Writer:
    def __init__(self, potential: Potential) -> None:
        self._children = 2**potential.dimension
        self._numbers = {shape: number for number, shape in enumerate(potential.trees)}
        lines = [f"(declare-const {name} Real)" for name in _NAMES]
        for name, rate in potential.rates._asdict().items():
            lines.append(f"(define-fun {name} () Real {_real(rate)})")
        takes = " ".join(f"({name} Real)" for name in _HERE)
        for number, (shape, tree) in enumerate(potential.trees.items()):
            body = _tree(tree, shape, partial(_is_covered, shape))
            lines.append(f"(define-fun covers_{number} ((funds Real) {takes}) Bool {body})")
        entry = potential.stack.entry if potential.stack else Shape(tuple)
        occurs = _tree(potential.entries, entry, lambda form: "true" if form else "false")
        worth = _tree(potential.entries, entry, lambda form: _own(form, entry) if form else "0.0")
        lines.append(f"(define-fun entry_occurs ({takes}) Bool {occurs})")
        lines.append(f"(define-fun entry_worth ({takes}) Real {worth})")
        self.definitions = "\n".join([*lines, _FACTS])

    def root(self, step: Step | Fault) -> str:
        if isinstance(step, Fault):
            return "false"
        return self._covers("(* (+ per_cell per_root) margin)", _CELL, step)

    def round(self, step: Step | Fault, top: Sequence[Form]) -> str:
        """`top` has the numbers of the top entry, if there is one."""
        occurs = _call("entry_occurs", _CELL, top) if top else "true"
        if isinstance(step, Fault):
            return f"(not {occurs})"
        guess = _sum(step.guess)
        loss = f"(ite (> {guess} value) (- {guess} value) (- value {guess}))"
        lie = f"(ite (= (>= too_high 0) (> {guess} value)) 0.0 (* per_lie top))"
        restart = "(ite (>= at_floor 0) (* per_restart margin) 0.0)"
        popped = _call("entry_worth", _CELL, top) if step.pops else "0.0"
        if step.splits:
            share = f"(+ (/ funds {self._children}) (* per_cell (/ margin 2)))"
            pays = self._covers(share, _CHILD, step)
        else:
            pays = self._covers("funds", _CELL, step)
        funds = f"(- (+ worth {popped} {lie} {restart}) {loss})"
        goal = f"(let ((funds {funds})) (and (>= funds 0) {pays}))"
        return f"(=> {occurs} {goal})" if step.pops else goal

    def _covers(self, funds: str, cell: Sequence[str], step: Step) -> str:
        if step.shape not in self._numbers:
            return "false"
        occurs = "true"
        if step.pushed:
            occurs = _call("entry_occurs", cell, step.pushed)
            funds = f"(- {funds} {_call('entry_worth', cell, step.pushed)})"
        covers = _call(f"covers_{self._numbers[step.shape]}", [funds, *cell], step.numbers)
        return f"(and {occurs} {covers})"
