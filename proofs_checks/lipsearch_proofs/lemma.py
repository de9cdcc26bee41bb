"""A lemma is written once, for CrossHair, cvc5, Hypothesis and the monitor alike."""

import sys
from collections.abc import Callable
from inspect import signature
from typing import Any, Protocol, TypeVar, get_type_hints

import icontract
from attrs import frozen


class Case(Protocol):
    """The unknowns of a lemma, as one frozen value."""

    @property
    def is_legal(self) -> bool:
        """What the rules of the game guarantee, whatever the learner does."""


Statement = TypeVar("Statement", bound=Callable[[Any], bool])


@frozen
class Lemma:
    """For every legal case that meets `given`, `statement` is true.

    `given` must not call a transition: CrossHair passes over a path whose precondition raises.
    """

    claim: str
    given: Callable[[Any], bool]
    statement: Callable[[Any], bool]
    is_neighbour: bool  # A false variation, which must be refuted.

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


REGISTRY: dict[str, Lemma] = {}


def _always(case: Case) -> bool:
    return True


def lemma(claim: str, given: Callable[[Any], bool] = _always) -> Callable[[Statement], Statement]:
    """Enter a statement under a claim, and leave it in its module as a contract."""

    def enter(statement: Statement) -> Any:
        return _enter(Lemma(claim, given, statement, is_neighbour=False)).contract()

    return enter


def false_neighbour(
    claim: str, given: Callable[[Any], bool] = _always
) -> Callable[[Statement], Statement]:
    """Enter a statement that must be refuted. Plain `crosshair check` does not see it."""

    def enter(statement: Statement) -> Statement:
        _enter(Lemma(claim, given, statement, is_neighbour=True))
        return statement

    return enter


def _enter(entry: Lemma) -> Lemma:
    if REGISTRY.setdefault(entry.name, entry) is not entry:
        raise ValueError(f"two lemmas are named {entry.name}")
    return entry
