"""What a state carries from round to round beside its cells. No transition reads any of it."""

from typing import Any, NamedTuple, Protocol

from immutables import Map

from lipsearch.base.number import Number
from lipsearch.kernel.chaining.rounds import OpenReading
from lipsearch.kernel.paper.plan import Cell
from lipsearch.shell.geometry import Context


class RowReader(Protocol):
    """The columns of a table. They belong to a higher layer, which knows how cells are written."""

    @property
    def shift(self) -> Number:
        """What was added to every value of the table."""

    def place(self, row: Any) -> tuple[Context, list[str]]:
        """A row's context, and a warning for each value that was clamped."""


class OpenCell(NamedTuple):
    """An open guess of one of the paper's learners: its cell, as it was."""

    key: int
    depth: int
    cell: Cell


OpenGuess = OpenCell | OpenReading


class Carried(NamedTuple):
    dropped: int = 0
    columns: RowReader | None = None
    open_guesses: Map[str, OpenGuess] = Map()  # Those of a server, by id.


NOTHING = Carried()
