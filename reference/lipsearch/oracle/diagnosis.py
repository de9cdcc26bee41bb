"""Turns a fault into a report: what was allowed, by which step, and which mistake explains it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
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
_SHORT_GAME = 5_000
_MAX_KEPT = 100_000


def explanations(plan: Plan, tolerance: Number, rounds: Rounds) -> list[Mistake]:
    """The known mistakes under which all these guesses, the faulty last one too, are right."""
    known = mistakes_of(plan.settings.learner)
    single = [mistake for mistake in known if could_play(mistake, plan, tolerance, rounds)]
    return single or [AS_PRINTED] * could_play(AS_PRINTED, plan, tolerance, rounds)


def lead_up(plan: Plan, tolerance: Number, rounds: Rounds, fault: Fault) -> Rounds:
    """The rounds up to a fault; of a long game, only those in its cell and the cell's ancestors.

    Every known mistake is tried on these, which would take minutes on a whole long log.
    """

    def prefix() -> Iterable[Record]:
        return islice(rounds(), fault.round)

    if fault.round <= _SHORT_GAME:
        return prefix
    geometry, depth = plan.geometry, fault.address.depth
    key = geometry.key(depth, fault.address.index)
    lineage = {key >> geometry.dimension * up for up in range(depth + 1)}
    auditor, kept = Auditor(plan, tolerance), []
    for record in prefix():
        if auditor.judge(record) or auditor.last_key in lineage:
            kept.append(record)
        if len(kept) > _MAX_KEPT:
            return prefix
    return kept.copy


def could_play(mistake: Mistake, plan: Plan, tolerance: Number, rounds: Rounds) -> bool:
    """Whether a program with this mistake could have made these guesses."""
    for form in mistake.forms:
        with suppress(LipsearchError):
            if Auditor(form(plan), tolerance).judge_all(rounds()) is None:
                return True
    return False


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
        yield f"  {'or else' if place else 'fits   '}  {mistake.id}: {mistake.note}"
    if not fault.is_certain:
        yield (
            "  undecided: too many legal states arose to keep them all, and none of those kept "
            "fits. A smaller tolerance or fewer contexts on boundaries would settle it."
        )
