"""Known mistakes with ids and late signals. Each is the game as such a program understands it."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from attrs import evolve

from lipsearch.formats.traces import Abandon, Closing, Event, Guess, Record, Signal

Retelling = Callable[[Iterable[Event]], Iterator[Event]]


class LateMistake(NamedTuple):
    id: str
    note: str
    forms: tuple[Retelling, ...]


def _to_the_last_guess(events: Iterable[Event]) -> Iterator[Event]:
    last = None
    for event in events:
        if not isinstance(event, Closing):
            last = event if isinstance(event, Guess) else None
            yield event
        elif last and isinstance(event, Signal):
            yield evolve(event, of=last)
            last = None


def _to_the_oldest_guess(events: Iterable[Event]) -> Iterator[Event]:
    queue: dict[int, Guess] = {}
    for event in events:
        if isinstance(event, Guess):
            queue[event.round] = event
        elif isinstance(event, Abandon):
            queue.pop(event.of.round, None)
        elif isinstance(event, Signal) and queue:
            event = evolve(event, of=queue.pop(next(iter(queue))))
        yield event


def _only_the_first_signal(events: Iterable[Event]) -> Iterator[Event]:
    fresh: set[int] = set()
    for event in events:
        if isinstance(event, Guess):
            fresh.add(event.round)
        is_stale = isinstance(event, Signal) and event.of.round not in fresh
        if isinstance(event, Record | Signal) and not is_stale:
            fresh.clear()
        if not is_stale:
            yield event


OF_IDS = (
    LateMistake(
        "id-ignored", "a signal goes to the last guess, whatever its id", (_to_the_last_guess,)
    ),
    LateMistake(
        "oldest-first",
        "a signal goes to the oldest open guess, whatever its id",
        (_to_the_oldest_guess,),
    ),
    LateMistake(
        "late-dropped",
        "a signal is dropped if any other, in any cell, has come since its guess",
        (_only_the_first_signal,),
    ),
)
