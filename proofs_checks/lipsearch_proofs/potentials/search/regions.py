"""Cuts the cells of one shape into regions, by the signs of linear forms."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import combinations
from typing import Any

from attrs import frozen

from lipsearch_proofs.potentials.cones import Cone, Fact
from lipsearch_proofs.potentials.forms import (
    AT_FLOOR,
    LEAST,
    MARGIN,
    MOST,
    NUMBERS,
    TOO_HIGH,
    TOP,
    Form,
    Leaf,
    Test,
    Tree,
    bind,
    choice,
    combined,
    folded,
    substituted,
)
from lipsearch_proofs.potentials.obligations import CELL_FACTS, any_cell
from lipsearch_proofs.potentials.reading.shapes import Shape
from lipsearch_proofs.potentials.reading.steps import Step, Steps

Tests = list[Tree[Any]]  # A region has the cells that take one path through each of these trees.
# By shape, forms that compare a difference of its numbers with some number of margins.
Widths = dict[Shape, frozenset[Form]]


@frozen(cache_hash=True)
class Region:
    shape: Shape
    facts: tuple[Fact, ...]


def regions_of(shape: Shape, tests: Tests) -> Tree[Region]:
    def within(cone: Cone, tests: Tests) -> Tree[Region]:
        if not tests:
            return Region(shape, cone.facts[len(CELL_FACTS) :])
        tree, *later = tests
        if not isinstance(tree, Test):
            return within(cone, later)
        parts = cone.sides(tree.form)
        branch = cache(lambda side: within(parts[side], [tree.branch(side), *later]))
        return Test(tree.form, branch) if len(parts) == 2 else branch(*parts)

    return within(any_cell(shape.size), tests)


def labelled(tree: Tree[Any], labels: Mapping[Region, Leaf], rest: Leaf) -> Tree[Leaf]:
    """The part of a tree of regions that leads to these, with a label in place of each."""
    if not labels:
        return rest
    if not isinstance(tree, Test):
        return labels[tree]
    yes = {region: label for region, label in labels.items() if (tree.form, True) in region.facts}
    no = {region: label for region, label in labels.items() if region not in yes}
    return choice(
        tree.form, labelled(tree.branch(True), yes, rest), labelled(tree.branch(False), no, rest)
    )


def sign(form: Form, yes: Tree[None] = None, no: Tree[None] = None) -> Tree[None]:
    return choice(form, yes, no)


def by_places(shape: Shape) -> Tests:
    """The order of the numbers, and their places beside the image."""
    numbers, tests = NUMBERS[: shape.size], Tests()
    for one, other in combinations(numbers, 2):
        tests.append(sign(other - one, sign(one - other) if shape.size > 2 else None))
    for number in numbers:
        # No value is above the top, so a guess there is a case of its own.
        beside = sign(MOST - number, sign(number - TOP, no=sign(LEAST - number)))
        tests += sign(number), sign(TOP - number), beside
    return tests


def by_widths(steps: Steps, widths: Widths, shape: Shape) -> Tests:
    """The places, and then the widths. At first these are the ones that the file compares."""
    if shape not in widths:
        own = folded(steps.of(shape), lambda _: [], lambda form, yes, no: [form, *yes, *no])
        widths[shape] = frozenset(_widths(own, shape))
    in_order = sorted(widths[shape], key=lambda form: form.weights, reverse=True)
    return [*by_places(shape), *map(sign, in_order)]


def by_paths(steps: Steps, shape: Shape) -> Tests:
    """Whether each number is at or past 0 or the top, and each comparison that the file makes."""
    numbers = NUMBERS[: shape.size]
    tests = [sign(numbers[1] - numbers[0])] if shape.size == 2 else []
    for number in numbers:
        tests += sign(number, sign(number * -1)), sign(TOP - number, sign(number - TOP))
    return [*tests, _for_each_signal(steps.of(shape))]


def _for_each_signal(tree: Tree[Any]) -> Tree[Any]:
    """Where a tree asks about the signal or the floor, this takes one branch and then the other."""
    if not isinstance(tree, Test):
        return tree
    if tree.form in (TOO_HIGH, AT_FLOOR):
        yes, no = (_for_each_signal(tree.branch(side)) for side in (True, False))
        return bind(yes, lambda _: no)
    return Test(tree.form, lambda side: _for_each_signal(tree.branch(side)))


def with_earlier_widths(widths: Widths, taken: Mapping[Shape, set[Step]]) -> Widths:
    """With the widths that one round takes to the present ones."""
    finer = dict(widths)
    for shape, made in taken.items():
        earlier = (substituted(form, step.place) for step in made for form in widths[step.shape])
        finer[shape] |= frozenset(_widths(earlier, shape))
    return finer


def _widths(forms: Iterable[Form], shape: Shape) -> Iterator[Form]:
    numbers = NUMBERS[: shape.size]
    for form in forms:
        weights = [weight for weight in map(form.weight_of, numbers) if weight]
        margins = form.weight_of(MARGIN)
        difference = combined(map(form.weight_of, numbers), numbers)
        is_width = weights and not sum(weights) and form == difference + MARGIN * margins
        if is_width and margins * weights[-1] < 0:
            yield form.primitive() * (1 if margins < 0 else -1)
