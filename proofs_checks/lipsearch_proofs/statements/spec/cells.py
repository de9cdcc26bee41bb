"""Steps G1 and G2 of spec/algorithms.md, which the paper's learners and the staircases share."""

from fractions import Fraction
from typing import Any, NamedTuple

from lipsearch.base.errors import InputError
from lipsearch_proofs.statements.spec.cube import Context, index_of
from lipsearch_proofs.statements.spec.settings import DEPTH_LIMIT, LEARNERS, Stated

Range = tuple[Fraction, Fraction]
Address = tuple[int, tuple[int, ...]]  # The depth and the index.
ZERO = Fraction(0)


class Split(NamedTuple):
    range: Range


class Guess(NamedTuple):
    guess: Fraction
    address: Address
    content: Any


class CellLearner:
    def __init__(self, settings: Stated, roots: int, top: Fraction) -> None:
        self.settings, self._learner = settings, LEARNERS[settings.learner]
        self._roots, self._top = roots, top
        self.cells: dict[Address, Any] = {}
        self.rounds = self.dropped = 0

    def ask(self, context: Context) -> Guess:
        """G1, and then the guess."""
        inherited = ZERO, self._top
        for depth in range(DEPTH_LIMIT + 1):
            address = depth, index_of(context, self._roots << depth)
            cell = self.cells.get(address) or self._begin(inherited)
            if not isinstance(cell, Split):
                return Guess(self._guess(cell, depth), address, cell)
            inherited = cell.range
        raise InputError("too deep")

    def observe(self, guess: Guess, too_high: bool) -> None:
        """G2."""
        if self.cells.get(guess.address, guess.content) == guess.content:
            step = self._sell if self._learner.is_pricing else self._estimate
            self.cells[guess.address] = step(guess, too_high)
        else:
            self.dropped += 1
        self.rounds += 1

    def _begin(self, range_: Range) -> Any:
        raise NotImplementedError

    def _guess(self, cell: Any, depth: int) -> Fraction:
        raise NotImplementedError

    def _sell(self, guess: Guess, too_high: bool) -> Any:
        raise NotImplementedError

    def _estimate(self, guess: Guess, too_high: bool) -> Any:
        raise NotImplementedError
