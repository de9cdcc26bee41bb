"""The induction over rounds: what must be proved of each invariant, derived from its declaration.

A cell is a root, a cell one round on, or a child of a cell that split. So if the obligations of
some invariants hold, and assume no invariant but those, all of them hold in every game.
"""

from collections.abc import Iterator
from typing import Any, get_type_hints

from attrs import frozen

from lipsearch_proofs.lemma import CONDITIONS, INVARIANTS, Invariant, Predicate, lemma
from lipsearch_proofs.statements import cases, invariants, staircase_invariants  # noqa: F401
from lipsearch_proofs.statements import staircase_cases as stairs
from lipsearch_proofs.statements.chaining_cases import ChainingCell, CountedSignal, NewChainingCell


@frozen
class Induction:
    """The cases through which one kind of cell comes about."""

    root: type  # Has `now`.
    round_: type  # Has `now` and `next`.
    handover: type | None  # Has `now` and `child`. None if the cells never split.


INDUCTIONS: dict[type, Induction] = {
    cases.CellWithTerm: Induction(cases.AbsoluteRoot, cases.AbsoluteRound, cases.Handover),
    cases.CellWithRuns: Induction(cases.PricingRoot, cases.PricingRound, None),
    cases.BaselineCell: Induction(cases.BaselineRoot, cases.BaselineRound, cases.BaselineHandover),
    stairs.StairCell: Induction(stairs.StairRoot, stairs.StairRound, stairs.StairHandover),
    stairs.SellerCell: Induction(stairs.SellerRoot, stairs.SellerRound, None),
    ChainingCell: Induction(NewChainingCell, CountedSignal, None),
}


def obligations_of(invariant: Invariant) -> Iterator[Predicate]:
    """Enter its base, step and hand-over as lemmas."""
    holds, induction = invariant.holds, INDUCTIONS[get_type_hints(invariant.holds)["now"]]
    may_split = induction.handover is not None

    def base(case: Any) -> bool:
        return holds(case.now)

    def step(case: Any) -> bool:
        return may_split if case.next is None else holds(case.next)

    def handover(case: Any) -> bool:
        return case.child is None or holds(case.child)

    # A condition would excuse some rounds from the induction.
    if CONDITIONS.intersection(invariant.given):
        raise ValueError(f"the invariant {holds.__name__} may be given invariants alone")
    for statement, case_type, given in (
        (base, induction.root, []),
        (step, induction.round_, [*invariant.given, holds]),
        (handover, induction.handover, [*invariant.given, holds]),
    ):
        if case_type is not None:
            statement.__name__ = statement.__qualname__ = f"{holds.__name__}_{statement.__name__}"
            statement.__annotations__["case"] = case_type
            yield lemma(invariant.claim, given)(statement)


OBLIGATIONS: dict[str, list[str]] = {}
for _name, _invariant in INVARIANTS.items():
    _contracts = {contract.__name__: contract for contract in obligations_of(_invariant)}
    OBLIGATIONS[_name] = list(_contracts)
    globals().update(_contracts)  # Plain `crosshair check` looks for contracts in a module.
