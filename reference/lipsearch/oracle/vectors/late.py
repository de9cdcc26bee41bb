"""The vectors for ids and late signals, of any family."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from lipsearch.base.errors import LipsearchError
from lipsearch.base.number import ZERO
from lipsearch.formats.traces import Event, Guess, Record, Signal
from lipsearch.oracle.diagnosis.suspects import Suspect
from lipsearch.oracle.driving.schedule import Schedule
from lipsearch.oracle.judge.tolerance import DEFAULT_TOLERANCE
from lipsearch.oracle.suite.games import Game
from lipsearch.oracle.vectors.slips import Asked, Slip, telling
from lipsearch.shell.state import start


def telling_games(suspects: Iterable[Suspect], games: Sequence[Game]) -> Iterator[Slip]:
    """One for the first form of each mistake, unless the mistake changes no guess in any game."""
    firsts: dict[str, Suspect] = {}
    for suspect in suspects:
        firsts.setdefault(suspect.id, suspect)
    for id_, suspect in firsts.items():
        with suppress(LookupError):
            yield Slip(id_, suspect.note, telling(id_, games, partial(_first_difference, suspect)))


def _first_difference(suspect: Suspect, game: Game) -> int | None:
    with suppress(LipsearchError):
        fault = suspect.misfit(game.settings, DEFAULT_TOLERANCE, late_play(game)[0].copy)
        return fault.round if fault else None
    return None


def late_play(game: Game) -> tuple[list[Event], list[Asked]]:
    """What the reference does in a game, up to its last guess."""
    state, schedule = start(game.settings), Schedule()
    events: list[Event] = []
    asked: list[Asked] = []
    due: list[Signal] = []
    for round_, prompt in enumerate(game.prompts, 1):
        for each in due + schedule.freeing(prompt.late):
            state = state.observe(asked[each.of.round - 1][0], each.signal)
            events.append(each)
        query = state.ask(prompt.context)
        asked.append((query, prompt.context))
        signal = prompt.signal(query.guess, ZERO)
        if prompt.late:
            events.append(opened := Guess(round_, prompt.late.id, prompt.context, query.guess))
            schedule.add(prompt.late, opened, signal)
        else:
            events.append(Record(prompt.context, query.guess, signal))
            state = query.answer(signal)
        due = schedule.after(round_)
    return events, asked
