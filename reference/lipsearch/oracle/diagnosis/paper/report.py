"""Turns a fault into a report: what was allowed, by which step, and which mistake explains it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from lipsearch.base.errors import LipsearchError
from lipsearch.base.number import Number
from lipsearch.cells.geometry import geometry_of
from lipsearch.files.numbers import show
from lipsearch.formats.traces import Event, Record
from lipsearch.kernel.paper.ranges import Range
from lipsearch.oracle.diagnosis.findings import Finding
from lipsearch.oracle.diagnosis.late_mistakes import OF_IDS
from lipsearch.oracle.diagnosis.paper.late_mistakes import OF_DROPPING
from lipsearch.oracle.diagnosis.paper.mistakes import AS_PRINTED, EVERY, Mistake, mistakes_of
from lipsearch.oracle.judge.paper.audit import Auditor, CellFault
from lipsearch.oracle.judge.paper.plans import Plan, plan_of
from lipsearch.oracle.judge.paper.steps import STEPS, bracket, describe
from lipsearch.oracle.judge.verdicts import Rounds
from lipsearch.shell.settings import Settings

_SHORT_GAME = 300
_PATIENCE = 1000  # A wrong guess at a mistake is not worth a long search for owners.


def diagnose(
    settings: Settings,
    tolerance: Number,
    fault: CellFault,
    rounds: Rounds,
    played_right: Iterable[tuple[Settings, list[Event]]] = (),
) -> Finding:
    """A short game may fit a mistake by chance, so drop those that other games contradict."""
    plan, others = plan_of(settings), iter(played_right)
    so_far: Rounds = lambda: islice(rounds(), fault.events)  # noqa: E731
    mistakes = explanations(plan, tolerance, so_far, fault)
    while mistakes and (other := next(others, None)):
        other_plan, records = plan_of(other[0]), other[1]
        mistakes = [m for m in mistakes if could_play(m, other_plan, tolerance, records.copy)]
    return _finding(plan, fault, mistakes or _late_explanations(plan, tolerance, so_far))


def _late_explanations(plan: Plan, tolerance: Number, rounds: Rounds) -> list[Mistake]:
    def fits(retold: Rounds) -> bool:
        with suppress(LipsearchError):
            return not Auditor(plan, tolerance, retold, _PATIENCE).judge_all(retold())
        return False

    if all(isinstance(event, Record) for event in rounds()):
        return []
    return [
        Mistake(mistake.id, EVERY, mistake.note)
        for mistake in OF_IDS + OF_DROPPING
        if any(fits(partial(lambda form: form(rounds()), form)) for form in mistake.forms)
    ]


def explanations(
    plan: Plan, tolerance: Number, rounds: Rounds, fault: CellFault | None = None
) -> list[Mistake]:
    """The known mistakes under which all these guesses, the faulty last one too, are right.

    Of a long game, the rounds of the faulty cell and its ancestors are tried first.
    """
    is_long = fault and fault.round > _SHORT_GAME
    lead_up = fault.lead_up if fault and is_long else []

    def fits(mistake: Mistake) -> bool:
        return could_play(mistake, plan, tolerance, rounds, lead_up)

    return list(filter(fits, mistakes_of(plan.settings.traits))) or [AS_PRINTED] * fits(AS_PRINTED)


def could_play(
    mistake: Mistake, plan: Plan, tolerance: Number, rounds: Rounds, lead_up: Sequence[Event] = ()
) -> bool:
    """Whether a program with this mistake could have made these guesses."""
    for form in mistake.forms:
        with suppress(LipsearchError):
            wrong = form(plan)
            first = lead_up if wrong.roots == plan.roots else ()
            if lead_up and wrong == plan:
                continue
            if not (
                Auditor(wrong, tolerance, patience=_PATIENCE).judge_all(first)
                or Auditor(wrong, tolerance, patience=_PATIENCE).judge_all(rounds())
            ):
                return True
    return False


def _finding(plan: Plan, fault: CellFault, mistakes: list[Mistake]) -> Finding:
    corner, side = geometry_of(plan).box(fault.address)
    sides = " × ".join(bracket(Range(x, x + side)) for x in corner)
    box = f"{sides} at depth {fault.address.depth}"
    made, allowed = fault.record.guess, [guess for guess, _ in fault.allowed]
    nearest = min(abs(guess - made) for guess in allowed)
    round_, steps = fault.last_change or (0, ())
    details = [
        f"cell     {box}",
        f"state    {describe(fault.cell)}",
        *(f"set by   {step} in round {round_}: {STEPS[step]}" for step in steps),
        *(f"allowed  {show(guess)}, by {step}: {STEPS[step]}" for guess, step in fault.allowed[:8]),
        f"guessed  {show(made)}, off by {show(nearest)}",
    ]
    return Finding(
        fault,
        allowed,
        step=fault.allowed[0][1],
        cell=f"{box}: {describe(fault.cell)}",
        details=details,
        may_be_rounding=nearest < plan.settings.lipschitz / 10**4,
        mistakes={mistake.id: mistake.note for mistake in mistakes},
        judge_with=next((mistake.legal_with for mistake in mistakes if mistake.legal_with), {}),
    )
