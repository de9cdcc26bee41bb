"""Turns a fault into a report: the path, the last signal, and the mistakes that explain it."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from attrs import evolve

from lipsearch.base.number import Number
from lipsearch.files.numbers import show, spell
from lipsearch.formats.traces import Event, Record
from lipsearch.kernel.chaining.path import site_of
from lipsearch.kernel.settings import MEDIAN
from lipsearch.oracle.diagnosis.chaining.mistakes import (
    LATE_MISTAKES,
    MISTAKES,
    SLOW_MISTAKES,
    Mistake,
)
from lipsearch.oracle.diagnosis.late_mistakes import OF_IDS
from lipsearch.oracle.judge.chaining.audit import STEPS, Fault, Follower
from lipsearch.oracle.judge.paper.audit import Rounds
from lipsearch.shell.settings import Settings, default_quantile

_SHOWN_CELLS = 12
_SHORT_GAME = 3000
_LONG_REPLAYS = 3


def report(
    settings: Settings,
    tolerance: Number,
    fault: Fault,
    rounds: Rounds,
    played_right: Iterable[tuple[Settings, list[Event]]] = (),
) -> dict[str, Any]:
    notes = _explanations(settings, tolerance, fault, rounds, iter(played_right))
    return {
        "round": fault.round,
        "context": [spell(x) for x in fault.record.context],
        "guess": spell(fault.record.guess),
        "allowed": [spell(fault.model.guess(fault.reading))],
        "step": "C4",
        "cell": "; ".join(_cells(fault)),
        "mistakes": list(notes),
        "judge_with": {},
        "undecided": False,
        "cause": "\n".join(_in_words(fault, notes)),
    }


def _explanations(
    settings: Settings,
    tolerance: Number,
    fault: Fault,
    rounds: Rounds,
    others: Iterator[tuple[Settings, list[Event]]],
) -> dict[str, str]:
    """A short game may fit a mistake by chance, so drop those that other games contradict."""

    def so_far() -> Iterator[Event]:
        return islice(rounds(), fault.events)

    def fits(changes: dict[str, Any], game: Settings, events: Iterable[Event]) -> bool:
        steps = evolve(fault.model.steps, **changes)
        return not Follower(game, tolerance, steps).follow_all(events)

    opening = list(islice(so_far(), _SHORT_GAME))
    is_late = not all(isinstance(event, Record) for event in so_far())
    known: tuple[Mistake, ...] = MISTAKES + SLOW_MISTAKES + LATE_MISTAKES * is_late
    has_had = {  # A mistake that never comes into play would cost a replay of the whole game.
        None: True,
        "an end of [0, L]": fault.has_reached_an_end,
        "two axes": settings.dimension > 1,
        "the coordinate 1": any(1 in event.context for event in opening),
        "uneven odds": settings.quantile != MEDIAN,
        "a quantile": settings.quantile != default_quantile(settings.learner),
    }
    mistakes = [m for m in known if has_had[m.needs] and fits(m.changes, settings, opening)]
    if fault.events > _SHORT_GAME:
        # Others seldom wait so long to show, and each try costs as much as the audit.
        rare = [m for m in mistakes if m in SLOW_MISTAKES + LATE_MISTAKES or m.needs]
        rare.sort(key=lambda mistake: mistake.needs is not None)
        mistakes = [m for m in rare[:_LONG_REPLAYS] if fits(m.changes, settings, so_far())]
    while mistakes and (other := next(others, None)):
        mistakes = [m for m in mistakes if fits(m.changes, *other)]
    return {m.id: m.note for m in mistakes} | {
        m.id: m.note
        for m in OF_IDS * is_late
        if any(fits({}, settings, form(so_far())) for form in m.forms)
    }


def _cells(fault: Fault) -> Iterator[str]:
    _, layout, keys, seen, _ = fault.reading
    cells = zip(keys, seen, layout.divisors, fault.model.offsets(layout, seen), strict=True)
    for key, cell, divisor, offset in islice(cells, _SHOWN_CELLS):
        assert isinstance(key, int)
        axis, depth, index = site_of(layout.dimension, key)
        name = "cube" if axis is None else f"axis {axis}"
        name = f"{name}, h = {depth}, index {' '.join(map(str, index))}" if depth else "the root"
        yield f"{name}: {tuple(cell)}, D = {divisor}, offset {offset}"
    if len(keys) > _SHOWN_CELLS:
        yield f"and {len(keys) - _SHOWN_CELLS} more"


def _in_words(fault: Fault, notes: dict[str, str]) -> Iterator[str]:
    model, reading, made = fault.model, fault.reading, fault.record.guess
    ticks, allowed = reading.layout.ticks, model.guess(reading)
    context, (a, c) = ", ".join(map(show, reading.context)), model.odds
    yield f"round {fault.round}: wrong guess at the context ({context})"
    yield f"  state    t = {model.signals}, N = 2^{ticks.bit_length() - 1}, a = {a}, c = {c}"
    yield "  path     by C1 and C3, each cell with its (highs, lows, weight)"
    yield from (f"             {cell}" for cell in _cells(fault))
    if change := fault.last_change:
        sizes = {"C6": f" ({change.heft})", "C7": f" ({change.lag} at the root)"}
        sizes |= dict.fromkeys(("C5", "C8"), f" (signal {change.signal:d})")
        for step in change.steps:
            yield f"  set by   {step} in round {change.round}: {STEPS[step]}{sizes[step]}"
    yield f"  allowed  {show(allowed)}, at w = {reading.position}, by C4: {STEPS['C4']}"
    gap = abs(made - allowed)
    gap_in_ticks = gap * ticks / model.settings.lipschitz
    in_ticks = f", or {float(gap_in_ticks):,.3g} tick(s)" if gap_in_ticks < 1000 else ""
    yield f"  guessed  {show(made)}, off by {show(gap)}{in_ticks}"
    if gap_in_ticks < Number(9, 10) and not notes:
        yield "  if that is only rounding, print more digits or raise the tolerance"
    for place, (id_, note) in enumerate(notes.items()):
        yield f"  {'or else' if place else 'fits   '}  {id_}: {note}"
