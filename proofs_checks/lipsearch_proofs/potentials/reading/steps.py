"""One round of a learner's file on unknowns, with every check of algorithms/from_file/rules.py.

purity.py has made sure that the file is pure, so its functions can simply be called.
"""

from collections.abc import Callable
from functools import cached_property, partial
from numbers import Rational
from types import ModuleType
from typing import Any

from attrs import evolve, frozen

from lipsearch.algorithms.from_file.faults import where_raised
from lipsearch.algorithms.from_file.rules import is_frozen
from lipsearch.base.number import ZERO
from lipsearch.core.ranges import Range, Split
from lipsearch_proofs.potentials.cones import space_of
from lipsearch_proofs.potentials.forms import (
    AT_FLOOR,
    CHILD_AT_FLOOR,
    CHILD_LEAST,
    CHILD_MOST,
    HALF,
    LEAST,
    MARGIN,
    MOST,
    NUMBERS,
    TOO_HIGH,
    TOP,
    UNKNOWNS,
    Form,
    Test,
    Tree,
    choice,
)

from .shapes import Shape, filled, shape_of
from .stacks import Stack
from .stars import rewritten
from .symbols import Length, UnknownScale, Unsupported, explored, form_of

MAX_RUNS = 5000  # Of a round from one shape.


class NoProof(Exception):
    """Why the result is `unknown`."""


class TooLarge(NoProof):
    """A limit on the search's size was reached."""


class TooManyLengths(TooLarge):
    """`field` is the one that holds the most, and `part` is its shape."""

    def __init__(self, shape: Shape) -> None:
        self.field, self.part = max(shape.parts, key=lambda named: named[1].size)
        super().__init__(
            f"the search grew too large: a cell holds too many lengths, as in `{self.field}`. "
            f"It may hold {len(NUMBERS)}, or one stack in a field of its own and fewer lengths "
            "beside it"
        )


@frozen(cache_hash=True)
class Step:
    """The guess, and the cell after the signal. After a split, that is a child as it begins."""

    guess: Form
    splits: bool
    shape: Shape
    numbers: tuple[Form, ...]
    pops: bool = False  # The top entry of the stack.
    pushed: tuple[Form, ...] = ()  # The numbers of a new entry.

    @cached_property
    def place(self) -> tuple[Form, ...]:
        """What stands for each unknown of HERE, in the next cell."""
        return self.place_of(self.numbers)

    def place_of(self, numbers: tuple[Form, ...]) -> tuple[Form, ...]:
        if self.splits:
            return CHILD_AT_FLOOR, HALF, TOP, CHILD_LEAST, CHILD_MOST, *numbers
        return AT_FLOOR, MARGIN, TOP, LEAST, MOST, *numbers


@frozen
class Fault:
    """A path that must be out of reach."""

    why: str
    is_unsupported: bool = False  # `run` could play it, but the prover cannot follow.


class _Refused(Exception):
    """`run` would stop here."""


def _check(range_: Any, function: str) -> None:
    ends = (range_.low, range_.high) if isinstance(range_, Range) else (None,)
    if not all(isinstance(end, Length | Rational) for end in ends):
        raise _Refused(f"{function} returns a range that is no Range of exact numbers")
    if range_.low > range_.high:
        raise _Refused(f"{function} returns an empty range")


def _step(stack: Stack | None, guess: Any, splits: bool, cell: Any, function: str) -> Step:
    if not is_frozen(type(cell)):
        raise _Refused(f"{function} returns no frozen cell")
    if isinstance(cell, Range) or hasattr(cell, "range"):
        _check(cell if isinstance(cell, Range) else cell.range, function)
    cell, pushed = stack.closed(cell, splits) if stack else (cell, ())
    numbers: list[Form] = []
    shape = shape_of(cell, numbers)
    if len(numbers) + (stack.entry.size + 1 if stack else 0) > len(NUMBERS):
        raise TooManyLengths(shape)
    return Step(form_of(guess), splits, shape, tuple(numbers), pushed=pushed)


def _root(file: ModuleType, stack: Stack | None) -> Step:
    top: Any = Length(TOP)
    return _step(stack, 0, False, file.begin(Range(ZERO, top)), "begin")


def _round(
    file: ModuleType, stack: Stack | None, shape: Shape, too_high: bool, at_floor: bool
) -> Step:
    cell = filled(shape, map(Length, NUMBERS))
    cell, top = stack.opened(cell, shape) if stack else (cell, None)
    step = _step(stack, *_played(file, cell, UnknownScale(at_floor), too_high))
    return evolve(step, pops=bool(top and top.is_popped))


def _played(
    file: ModuleType, cell: Any, scale: UnknownScale, too_high: bool
) -> tuple[Any, bool, Any, str]:
    """The guess, whether the cell splits, the next cell, and the function that gave it."""
    guess = file.choose(cell, scale)
    if isinstance(guess, bool) or not isinstance(guess, Length | Rational):
        raise _Refused("choose returns no exact number")
    if not isinstance(guess, Length) and guess:
        raise Unsupported("choose returns a constant. Write it as a multiple of scale.top")
    guess = Length(form_of(guess))
    if not 0 <= guess <= scale.top:
        raise _Refused("choose returns a guess outside [0, top]")
    after = file.learn(cell, scale, guess, too_high)
    if isinstance(after, Range) and not isinstance(cell, Range):
        raise _Refused("learn returns a Range, and not a cell or a Split")
    if not isinstance(after, Split):
        return guess, False, after, "learn"
    _check(after.range, "learn")
    return guess, not scale.at_floor, file.begin(after.range), "begin"


class Steps:
    """The file's decision trees. Without `prunes`, they keep the paths that no numbers take."""

    def __init__(self, file: ModuleType, prunes: bool, stack: Stack | None = None) -> None:
        self.file, self.stack = rewritten(file) if stack else file, stack
        self._cone = space_of(UNKNOWNS) if prunes else None
        self._trees: dict[Shape, Tree[Step | Fault]] = {}
        self._runs = 0
        self.root = self._tree(_root)

    def of(self, shape: Shape) -> Tree[Step | Fault]:
        if shape not in self._trees:
            self._runs = 0
            sides = (_either_depth(*self._both(shape, signal)) for signal in (True, False))
            self._trees[shape] = choice(TOO_HIGH, *sides)
        return self._trees[shape]

    def top_unknowns(self, shape: Shape) -> tuple[Form, ...]:
        return self.stack.unknowns_in(shape) if self.stack else ()

    def _both(self, shape: Shape, too_high: bool) -> list[Tree[Step | Fault]]:
        return [self._tree(_round, shape, too_high, at_floor) for at_floor in (True, False)]

    def _tree(self, function: Callable[..., Step], *arguments: Any) -> Tree[Step | Fault]:
        return explored(partial(self._caught, function, *arguments), self._cone)

    def _caught(self, function: Callable[..., Step], *arguments: Any) -> Step | Fault:
        self._runs += 1
        if self._runs > MAX_RUNS:
            raise TooLarge("the search grew too large: one round has too many comparisons")
        path = str(self.file.__file__)
        try:
            return function(self.file, self.stack, *arguments)
        except TooLarge:
            raise
        except _Refused as error:
            return Fault(f"{path}: {error}")
        except Exception as error:
            why = where_raised(path, error).replace(
                "Unsupported: ", "the prover cannot read this: "
            )
            return Fault(why, isinstance(error, Unsupported))


def _either_depth(floor: Tree[Step | Fault], above: Tree[Step | Fault]) -> Tree[Step | Fault]:
    """Asks whether the cell is at the floor as late as it can, since most paths do not care."""
    if isinstance(floor, Test) and isinstance(above, Test) and floor.form == above.form:
        sides = (_either_depth(floor.branch(side), above.branch(side)) for side in (True, False))
        return choice(floor.form, *sides)
    return above if floor == above else choice(AT_FLOOR, floor, above)
