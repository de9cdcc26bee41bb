"""What the analysis knows about a cell's past. No learner sees any of it.

A *term* runs from the start of an agnostic check until the cell splits or starts another check.
In the paper a cell has one term; the floor and rechecking give it more.
"""

from attrs import frozen

from lipsearch.cells.logic import negate
from lipsearch.kernel.paper import absolute
from lipsearch.kernel.paper.ranges import SEARCH, Move, Split


@frozen
class Term:
    """The current term of an absolute learner's cell."""

    is_suspect: bool = False  # Its S descends from a lie, with no honest search to the end since.
    is_corrupted: bool = False  # One of its own signals was a lie.
    rounds: int = 0

    @property
    def is_safe(self) -> bool:
        return negate(self.is_suspect | self.is_corrupted)

    @property
    def is_correcting(self) -> bool:
        return self.is_suspect & negate(self.is_corrupted)

    def after(self, move: Move, outcome: absolute.Cell | Split, is_lie: bool) -> "Term":
        """This term one round on, or else the term that it hands over to."""
        is_corrupted = self.is_corrupted | is_lie
        if not ends_term(outcome):
            return Term(self.is_suspect, is_corrupted, rounds=self.rounds + 1)
        if ends_search(move, outcome):
            return Term(is_suspect=is_corrupted)
        return Term(is_suspect=is_corrupted | self.is_suspect)


def ends_term(outcome: absolute.Cell | Split) -> bool:
    """The cell has split, or starts a new check."""
    return isinstance(outcome, Split) or not (outcome.min_queried or outcome.max_queried)


def ends_search(move: Move, outcome: absolute.Cell | Split) -> bool:
    """A MidpointQuery has left the range narrow."""
    return move is SEARCH and (isinstance(outcome, Split) or outcome.is_settled)


@frozen
class Runs:
    """The runs of a pricing cell. A run ends with the round of a surprise."""

    is_corrupted: bool = False  # A signal of the current run was a lie.
    lies: int = 0
    surprises: int = 0

    def after(self, is_lie: bool, is_surprise: bool) -> "Runs":
        lies = self.lies + 1 if is_lie else self.lies
        if is_surprise:
            return Runs(is_corrupted=False, lies=lies, surprises=self.surprises + 1)
        return Runs(self.is_corrupted | is_lie, lies, self.surprises)
