"""A short game may fit a mistake by chance. So every other game that was played is asked too."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from attrs import Factory, frozen

from lipsearch.base.errors import EmptyRangeError, LipsearchError
from lipsearch.base.number import Number
from lipsearch.formats.traces import Event
from lipsearch.oracle.judge.verdicts import Fault, Rounds
from lipsearch.shell.settings import Settings

Misfit = Callable[[Settings, Number, Rounds], Fault | None]


class Undefined(LipsearchError):
    """What a program with some mistake does from here on is its own affair."""


@frozen
class Played:
    settings: Settings
    events: list[Event]
    is_late: bool
    is_wrong: bool  # Its last event is a guess that the specification does not allow.

    def right_part(self) -> "Played":
        return (
            Played(self.settings, self.events[:-1], self.is_late, False) if self.is_wrong else self
        )


@frozen(eq=False)
class Suspect:
    """One form of a known mistake."""

    id: str
    note: str
    # The first guess of a game that a program with this mistake would not have made.
    misfit: Misfit
    is_late: bool = False  # In play in order, such a program is right.
    legal_with: dict[str, Any] = Factory(dict)  # The setting that asks for such play.
    sure_misfit: Misfit | None = None  # The same for any such program, where they can differ.

    def explains(self, settings: Settings, tolerance: Number, rounds: Rounds) -> bool:
        try:
            return self.misfit(settings, tolerance, rounds) is None
        except LipsearchError:
            return False

    def allows(self, game: Played, tolerance: Number) -> bool:
        """A game says nothing once the judge loses track, or the mistake leaves play undefined."""
        if self.is_late and not game.is_late:
            return not game.is_wrong
        try:
            fault = (self.sure_misfit or self.misfit)(game.settings, tolerance, game.events.copy)
        except (EmptyRangeError, Undefined):
            return True
        except LipsearchError:
            return False
        return not (fault and fault.is_certain)


def uncontradicted(
    fitting: Sequence[Suspect],
    known: Sequence[Suspect],
    tolerance: Number,
    played: Iterable[Played],
) -> list[Suspect]:
    """Those of the fitting suspects that allow every guess of every game.

    Failing that, the program may have several mistakes. Then a wrong guess that a suspect does not
    allow must be that of another known mistake, and neither may go against any right guess.
    """
    games = sorted(played, key=lambda game: len(game.events)) if fitting else []
    if sole := [each for each in fitting if all(each.allows(game, tolerance) for game in games)]:
        return sole

    @cache
    def stands(suspect: Suspect) -> bool:
        return all(suspect.allows(game.right_part(), tolerance) for game in games)

    standing = list(filter(stands, fitting))
    for game in games:
        owners = (each for each in (*standing, *known) if each.allows(game, tolerance))
        if standing and game.is_wrong and not any(map(stands, owners)):
            return []
    return standing
