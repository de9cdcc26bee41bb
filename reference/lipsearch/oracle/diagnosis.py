"""Turns a fault into a report: what was allowed, by which step, and which mistake explains it."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from lipsearch.formats.numbers import show, spell
from lipsearch.formats.traces import Record
from lipsearch.learners.errors import LipsearchError
from lipsearch.learners.number import Number
from lipsearch.learners.plan import Plan
from lipsearch.learners.ranges import Range
from lipsearch.oracle.audit import Auditor, Fault
from lipsearch.oracle.mistakes import AS_PRINTED, Mistake, mistakes_of
from lipsearch.oracle.steps import STEPS, bracket, describe

Rounds = Callable[[], Iterable[Record]]


def explanations(plan: Plan, tolerance: Number, rounds: Rounds, upto: int) -> list[Mistake]:
    """The known mistakes under which every guess up to the faulty one is right."""

    def fits(mistake: Mistake) -> bool:
        try:
            auditor = Auditor(mistake.distort(plan), tolerance)
            return auditor.judge_all(islice(rounds(), upto)) is None
        except LipsearchError:
            return False

    single = list(filter(fits, mistakes_of(plan.settings.learner)))
    return single or list(filter(fits, [AS_PRINTED]))


def fault_report(plan: Plan, fault: Fault, mistakes: list[Mistake]) -> dict[str, Any]:
    """The fields of a verdict, and the same in words under `cause`."""
    return {
        "round": fault.round,
        "context": [spell(x) for x in fault.record.context],
        "guess": spell(fault.record.guess),
        "allowed": [spell(guess) for guess, _ in fault.allowed],
        "step": fault.allowed[0][1],
        "cell": f"{_box(plan, fault)}: {describe(fault.cell)}",
        "mistakes": [mistake.id for mistake in mistakes],
        "undecided": not fault.is_certain,
        "cause": "\n".join(_in_words(plan, fault, mistakes)),
    }


def _box(plan: Plan, fault: Fault) -> str:
    corner, side = plan.geometry.box(fault.address)
    sides = " × ".join(bracket(Range(x, x + side)) for x in corner)
    return f"{sides} at depth {fault.address.depth}"


def _in_words(plan: Plan, fault: Fault, mistakes: list[Mistake]) -> Iterable[str]:
    context = ", ".join(map(show, fault.record.context))
    yield f"round {fault.round}: wrong guess at the context ({context})"
    yield f"  cell     {_box(plan, fault)}"
    yield f"  state    {describe(fault.cell)}"
    if fault.last_change:
        round_, steps = fault.last_change
        for step in steps:
            yield f"  set by   {step} in round {round_}: {STEPS[step]}"
    made, nearest = fault.record.guess, min(abs(g - fault.record.guess) for g, _ in fault.allowed)
    for guess, step in fault.allowed[:8]:
        yield f"  allowed  {show(guess)}, by {step}: {STEPS[step]}"
    yield f"  guessed  {show(made)}, off by {show(nearest)}"
    if nearest < plan.settings.lipschitz / 10**4 and not mistakes:
        yield "  if that is only rounding, print more digits or raise the tolerance"
    for place, mistake in enumerate(mistakes):
        yield f"  {'or else' if place else 'mistake'}  {mistake.id}: {mistake.note}"
    if not fault.is_certain:
        yield (
            "  undecided: too many legal states arose to keep them all, and none of those kept "
            "fits. A smaller tolerance or fewer contexts on boundaries would settle it."
        )
