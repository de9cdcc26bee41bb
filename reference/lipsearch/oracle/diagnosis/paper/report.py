"""Turns a fault into a report: what was allowed, by which step, and which mistake explains it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from lipsearch.base.errors import LipsearchError
from lipsearch.base.number import Number
from lipsearch.files.numbers import show, spell
from lipsearch.formats.traces import Event, Record
from lipsearch.kernel.paper.plan import Plan, plan_of
from lipsearch.kernel.paper.ranges import Range
from lipsearch.oracle.diagnosis.late_mistakes import OF_DROPPING, OF_IDS
from lipsearch.oracle.diagnosis.paper.mistakes import AS_PRINTED, Mistake, mistakes_of
from lipsearch.oracle.judge.paper.audit import Auditor, Fault, Rounds
from lipsearch.oracle.judge.paper.steps import STEPS, bracket, describe
from lipsearch.shell.settings import Settings

_SHORT_GAME = 300
_PATIENCE = 1000  # A wrong guess at a mistake is not worth a long search for owners.


def report(
    settings: Settings,
    tolerance: Number,
    fault: Fault,
    rounds: Rounds,
    played_right: Iterable[tuple[Settings, list[Event]]] = (),
) -> dict[str, Any]:
    """A short game may fit a mistake by chance, so drop those that other games contradict."""
    plan, others = plan_of(settings), iter(played_right)
    so_far: Rounds = lambda: islice(rounds(), fault.events)  # noqa: E731
    mistakes = explanations(plan, tolerance, so_far, fault)
    while mistakes and (other := next(others, None)):
        other_plan, records = plan_of(other[0]), other[1]
        mistakes = [m for m in mistakes if could_play(m, other_plan, tolerance, records.copy)]
    return fault_report(plan, fault, mistakes or _late_explanations(plan, tolerance, so_far))


def _late_explanations(plan: Plan, tolerance: Number, rounds: Rounds) -> list[Mistake]:
    def fits(retold: Rounds) -> bool:
        with suppress(LipsearchError):
            return not Auditor(plan, tolerance, retold, _PATIENCE).judge_all(retold())
        return False

    if all(isinstance(event, Record) for event in rounds()):
        return []
    return [
        Mistake(mistake.id, (), mistake.note)
        for mistake in OF_IDS + OF_DROPPING
        if any(fits(partial(lambda form: form(rounds()), form)) for form in mistake.forms)
    ]


def explanations(
    plan: Plan, tolerance: Number, rounds: Rounds, fault: Fault | None = None
) -> list[Mistake]:
    """The known mistakes under which all these guesses, the faulty last one too, are right.

    Of a long game, the rounds of the faulty cell and its ancestors are tried first.
    """
    is_long = fault and fault.round > _SHORT_GAME
    lead_up = fault.lead_up if fault and is_long else []

    def fits(mistake: Mistake) -> bool:
        return could_play(mistake, plan, tolerance, rounds, lead_up)

    return list(filter(fits, mistakes_of(plan.settings.learner))) or [AS_PRINTED] * fits(AS_PRINTED)


def could_play(
    mistake: Mistake, plan: Plan, tolerance: Number, rounds: Rounds, lead_up: Sequence[Event] = ()
) -> bool:
    """Whether a program with this mistake could have made these guesses."""
    for form in mistake.forms:
        with suppress(LipsearchError):
            wrong = form(plan)
            first = lead_up if wrong.geometry.roots == plan.geometry.roots else ()
            if lead_up and wrong == plan:
                continue
            if not (
                Auditor(wrong, tolerance, patience=_PATIENCE).judge_all(first)
                or Auditor(wrong, tolerance, patience=_PATIENCE).judge_all(rounds())
            ):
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
        "judge_with": _judge_with(mistakes),
        "undecided": not fault.is_certain,
        "cause": "\n".join(_in_words(plan, fault, mistakes)),
    }


def _judge_with(mistakes: list[Mistake]) -> dict[str, Any]:
    """The setting under which such play is legal, where there is one."""
    return next((mistake.legal_with for mistake in mistakes if mistake.legal_with), {})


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
