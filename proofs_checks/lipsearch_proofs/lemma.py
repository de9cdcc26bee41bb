"""The decorators that enter a statement, and the tables that they fill.

A lemma is written once, for CrossHair, cvc5, Hypothesis and the monitor alike.
"""

import sys
from collections.abc import Callable, Sequence
from inspect import signature
from typing import Any, Protocol, TypeVar, get_type_hints

import icontract
from attrs import frozen

from lipsearch.base.errors import InputError, LipsearchError
from lipsearch.cells.logic import every


class Case(Protocol):
    """The unknowns of a lemma, as one frozen value."""

    @property
    def is_legal(self) -> bool:
        """What the rules of the game guarantee, whatever the learner does."""


Predicate = Callable[[Any], bool]
Statement = TypeVar("Statement", bound=Predicate)
Test = Callable[[str], None]  # From the id of the claim that asks for it.


class Violation(LipsearchError):
    """A statement was false of something that was really played or built."""


class Untried(LipsearchError):
    """The examples miss a part of the code, so they show nothing either way."""


@frozen
class Lemma:
    """For every legal case that meets `given`, `statement` is true.

    `given` must not call a transition: CrossHair passes over a path whose precondition raises.
    """

    claim: str
    given: Predicate
    statement: Predicate
    is_neighbour: bool  # A false variation, which must be refuted.
    assumptions: tuple[Predicate, ...] = ()  # The parts of `given`.
    is_linear: bool = True  # If not, it is out of reach of CrossHair and cvc5.

    @property
    def name(self) -> str:
        return self.statement.__name__

    @property
    def case_type(self) -> type:
        case_type: type = get_type_hints(self.statement)["case"]
        return case_type

    def applies(self, case: Case) -> bool:
        return case.is_legal & self.given(case)

    def contract(self) -> Callable[[Any], bool]:
        """The statement under an icontract contract, which is what CrossHair reads."""
        if "crosshair.core_and_libs" in sys.modules:  # The other provers run without CrossHair.
            from lipsearch_proofs.plugin import register

            register(self.case_type)

        def applies(case: Case) -> bool:
            return self.applies(case)

        def is_true(result: bool) -> bool:
            return result

        # CrossHair reports a result at the line of the condition, so point that at the lemma.
        vars(is_true).update(__signature__=signature(is_true), __wrapped__=self.statement)
        promised = icontract.ensure(is_true, enabled=True)(self.statement)
        return icontract.require(applies, enabled=True)(promised)


@frozen
class Invariant:
    """A property of a cell, and the other invariants that its proof may assume."""

    claim: str
    holds: Predicate
    given: tuple[Predicate, ...]


REGISTRY: dict[str, Lemma] = {}
INVARIANTS: dict[str, Invariant] = {}
CONDITIONS: set[Predicate] = set()
TESTS: dict[str, Test] = {}


def invariant(claim: str, given: Sequence[Predicate] = ()) -> Callable[[Statement], Statement]:
    """Declare that a property holds of every cell in every game."""

    def declare(holds: Statement) -> Statement:
        _enter(INVARIANTS, holds.__name__, Invariant(claim, holds, tuple(given)))
        return holds

    return declare


def condition(holds: Statement) -> Statement:
    """Declare a kind of case to which a claim's words may confine it."""
    CONDITIONS.add(holds)
    return holds


def lemma(claim: str, given: Sequence[Predicate] = ()) -> Callable[[Statement], Statement]:
    """Enter a statement under a claim, and leave it in its module as a contract.

    It may be given invariants and conditions. Any other assumption makes the claim fail.
    """

    def enter(statement: Statement) -> Any:
        return _enter_lemma(claim, given, statement, is_neighbour=False).contract()

    return enter


def sampled(claim: str, given: Sequence[Predicate] = ()) -> Callable[[Statement], Statement]:
    """Enter a statement that is not linear, for Hypothesis and the monitor alone."""

    def enter(statement: Statement) -> Statement:
        _enter_lemma(claim, given, statement, is_neighbour=False, is_linear=False)
        return statement

    return enter


def false_neighbour(
    claim: str, given: Sequence[Predicate] = ()
) -> Callable[[Statement], Statement]:
    """Enter a statement that must be refuted. Plain `crosshair check` does not see it."""

    def enter(statement: Statement) -> Statement:
        _enter_lemma(claim, given, statement, is_neighbour=True)
        return statement

    return enter


def tested(test: Test) -> Test:
    """Enter what no solver can reach: a function that tries examples, and calls `require`."""
    _enter(TESTS, test.__name__, test)
    return test


def require(is_true: bool, what: str, where: object) -> None:
    """Unlike `assert`, this is still there under `python -O`."""
    if not is_true:
        raise Violation(f"it is false that {what}, for {where}")


def require_refusal(work: Callable[..., object], *arguments: object, **named: object) -> None:
    """What no claim covers must not be accepted."""
    try:
        work(*arguments, **named)
    except InputError:
        return
    raise Violation(f"{work.__name__} accepts {arguments or named}, which no claim covers")


def _enter_lemma(
    claim: str,
    parts: Sequence[Predicate],
    statement: Predicate,
    is_neighbour: bool,
    is_linear: bool = True,
) -> Lemma:
    conditions = [part for part in parts if part in CONDITIONS]
    of_the_cell = [part for part in parts if part not in CONDITIONS]

    def given(case: Any) -> bool:
        is_met = every(True, *[holds(case) for holds in conditions])
        return every(is_met, *[holds(getattr(case, "now", case)) for holds in of_the_cell])

    entry = Lemma(claim, given, statement, is_neighbour, tuple(parts), is_linear)
    _enter(REGISTRY, entry.name, entry)
    return entry


def _enter(table: dict[str, Any], name: str, entry: object) -> None:
    if table.setdefault(name, entry) is not entry:
        raise ValueError(f"two statements are named {name}")
