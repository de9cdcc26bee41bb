"""Linear forms in the unknowns of one round, and decision trees that test their signs."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from math import gcd
from typing import Any, Generic, TypeAlias, TypeVar

from attrs import frozen

from lipsearch.base.number import Number

Leaf = TypeVar("Leaf")
Other = TypeVar("Other")
MAX_NUMBERS = 8  # In one cell.
ROUND_UNKNOWNS = 5  # These come first. A potential depends only on the others.
WIDTH = ROUND_UNKNOWNS + 5 + MAX_NUMBERS


@frozen(cache_hash=True)
class Form:
    """A sum of multiples of the unknowns, with no constant term, in lowest terms."""

    numerators: tuple[int, ...]
    denominator: int = 1

    @property
    def weights(self) -> list[Number]:
        return [Number(one, self.denominator) for one in self.numerators]

    def weight_of(self, unknown: "Form") -> Number:
        return Number(self.numerators[unknown.numerators.index(1)], self.denominator)

    def primitive(self) -> "Form":
        """The positive multiple whose weights are whole, with no common factor."""
        return self * Number(self.denominator, gcd(*self.numerators))

    def __add__(self, other: "Form") -> "Form":
        pairs = zip(self.numerators, other.numerators, strict=True)
        sums = [a * other.denominator + b * self.denominator for a, b in pairs]
        return _reduced(sums, self.denominator * other.denominator)

    def __sub__(self, other: "Form") -> "Form":
        return self + other * -1

    def __mul__(self, factor: Number | int) -> "Form":
        products = [one * factor.numerator for one in self.numerators]
        return _reduced(products, self.denominator * factor.denominator)


def _reduced(numerators: list[int], denominator: int) -> Form:
    common = gcd(denominator, *numerators)
    return Form(tuple(one // common for one in numerators), denominator // common)


NOTHING = Form((0,) * WIDTH)
UNKNOWNS = tuple(Form(tuple(int(i == j) for j in range(WIDTH))) for i in range(WIDTH))
# The signal is "too high" if TOO_HIGH ≥ 0, and the cell is at the floor if AT_FLOOR ≥ 0.
# The image of f on the cell is [LEAST, MOST]. NUMBERS are those that the cell holds.
VALUE, TOO_HIGH, CHILD_AT_FLOOR, CHILD_LEAST, CHILD_MOST = UNKNOWNS[:ROUND_UNKNOWNS]
HERE = UNKNOWNS[ROUND_UNKNOWNS:]
AT_FLOOR, MARGIN, TOP, LEAST, MOST = HERE[:5]
NUMBERS = HERE[5:]
HALF = MARGIN * Number(1, 2)  # A child's margin.


def lengths(size: int) -> tuple[Form, ...]:
    """The unknowns of HERE that are lengths, for a cell with so many numbers."""
    return HERE[1 : 5 + size]


def combined(weights: Iterable[Number], forms: Sequence[Form]) -> Form:
    return sum((form * w for w, form in zip(weights, forms, strict=False) if w), NOTHING)


@lru_cache(maxsize=100_000)
def substituted(form: Form, place: tuple[Form, ...]) -> Form:
    """A form in the unknowns of HERE, with those of `place` put for them."""
    return combined(form.weights[ROUND_UNKNOWNS:], place)


@frozen(eq=False)
class Test(Generic[Leaf]):
    """`branch` is told whether the form is at least 0. Most branches are never built."""

    __test__ = False  # For pytest.

    form: Form
    branch: Callable[[bool], "Tree[Leaf]"]


Tree: TypeAlias = Test[Leaf] | Leaf


def choice(form: Form, yes: Tree[Leaf], no: Tree[Leaf]) -> Tree[Leaf]:
    return Test(form, lambda side: yes if side else no)


def bind(tree: Tree[Any], then: Callable[[Any], Tree[Other]]) -> Tree[Other]:
    """The tree with each leaf replaced by a tree."""
    if isinstance(tree, Test):
        return Test(tree.form, lambda side: bind(tree.branch(side), then))
    return then(tree)


def placed(tree: Tree[Leaf], place: tuple[Form, ...]) -> Tree[Leaf]:
    """The tree with `place` substituted in each test."""
    if isinstance(tree, Test):
        branch: Any = cache(lambda side: placed(tree.branch(side), place))
        return Test(substituted(tree.form, place), branch)
    return tree


def folded(
    tree: Tree[Any],
    at_leaf: Callable[[Any], Other],
    at_test: Callable[[Form, Other, Other], Other],
) -> Other:
    if isinstance(tree, Test):
        yes, no = (folded(tree.branch(side), at_leaf, at_test) for side in (True, False))
        return at_test(tree.form, yes, no)
    return at_leaf(tree)
