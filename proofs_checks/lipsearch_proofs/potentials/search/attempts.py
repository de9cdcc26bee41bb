"""The linear program for one way of covering the cells with pieces."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from lipsearch.base.number import Number
from lipsearch_proofs.potentials.cones import Cone
from lipsearch_proofs.potentials.forms import HALF, MARGIN, NOTHING, TOP, Form, combined, lengths
from lipsearch_proofs.potentials.obligations import Potential, Rates, Worth, any_cell
from lipsearch_proofs.potentials.reading.shapes import Shape
from lipsearch_proofs.potentials.reading.steps import Fault, Step

from .layers import Layer
from .moves import Move, Moves, Piece
from .program import Inequality, Terms, minimise
from .regions import Region, labelled

PER_CELL, PER_LIE, PER_ROOT, PER_RESTART = range(4)  # The columns of the rates.
COSTS = (1.0, 0.02, 0.0005, 0.0005)
Path = tuple[Shape, Cone]  # The rounds from cells of one shape whose comparisons all fall one way.


class Attempt:
    """The pieces that can be reached. With no layers, each is a whole region."""

    def __init__(
        self, moves: Moves, layers: Sequence[Layer], dimension: int, with_lies: bool = True
    ) -> None:
        self.moves, self._layers, self._dimension = moves, layers, dimension
        self._columns: dict[Piece | Region, int] = {}  # Where the weights of each begin.
        self._width = len(COSTS)
        self.pieces: list[Piece] = []
        self.entries: list[Region] = []  # Of the stack.
        self.taken: dict[Shape, set[Step]] = defaultdict(set)
        self.inequalities: list[Inequality] = []
        self.origins: list[Path | None] = []  # The round that asks for each inequality.
        self.faults: list[tuple[Fault, Path | None]] = [(one, None) for one in moves.root_faults]
        for move in moves.roots:
            funds = [(PER_CELL, MARGIN), (PER_ROOT, MARGIN)]
            self._add(move.cone, funds + self._owed(move, 1))
        for piece in self.pieces:
            shape = piece.region.shape
            self.faults += [(fault, (shape, cone)) for fault, cone in piece.faults]
            self._add(piece.cone, self._worth(piece, lengths(shape.size)))
            for move in piece.moves:
                if with_lies or not move.played.is_lie:
                    self._pay(piece, move)
        for entry in self.entries:
            size = entry.shape.size
            self._add(any_cell(size).within(entry.facts), self._worth(entry, lengths(size)))

    def _pay(self, piece: Piece, move: Move) -> None:
        shape, played, children = piece.region.shape, move.played, 1
        self.taken[shape].add(played.step)
        funds = self._worth(piece, lengths(shape.size))
        funds += [(PER_LIE, TOP)] * played.is_lie
        funds += [(PER_RESTART, MARGIN)] * move.cone.is_at_floor
        if move.popped:
            *top, _ = self.moves.steps.top_unknowns(shape)
            funds += self._worth(move.popped, (*lengths(0), *top))
        if played.step.splits:
            self._add(move.cone, funds, played.loss, shape)
            children = 2**self._dimension
            funds = [*funds, (PER_CELL, HALF * children)]
        self._add(move.cone, funds + self._owed(move, children), played.loss, shape)

    def _owed(self, move: Move, children: int) -> Terms:
        """What the next cells are worth, in the innermost piece that holds them all."""
        near = (layer[move.region] for layer in reversed(self._layers) if move.region in layer)
        holding = (piece for piece in near if all(map(move.ensures, piece.facts)))
        piece, step = next(holding, None) or self.moves.piece(move.region, ()), move.played.step
        owed = self._worth(piece, _times(step.place[1:], -children))
        if move.pushed:
            owed += self._worth(move.pushed, _times(step.place_of(step.pushed)[1:], -children))
        return owed

    def _worth(self, owner: Piece | Region, forms: tuple[Form, ...]) -> Terms:
        if owner not in self._columns:
            self._columns[owner] = self._width
            self._width += len(forms)
            if isinstance(owner, Piece):
                self.pieces.append(owner)
            else:
                self.entries.append(owner)
        return list(enumerate(forms, self._columns[owner]))

    def _add(
        self, cone: Cone, terms: Terms, loss: Form = NOTHING, shape: Shape | None = None
    ) -> None:
        self.inequalities.append(Inequality(cone, terms, loss))
        self.origins.append((shape, cone) if shape else None)

    def solve(self, seconds: float) -> Potential:
        costs = [*COSTS, *[0.0] * (self._width - len(COSTS))]
        found = minimise(costs, len(COSTS), self.inequalities, seconds)
        # A higher rate only pays more in, so each may be rounded up.
        rates = Rates(*(Number(math.ceil(rate * 10), 10) for rate in found[: len(COSTS)]))

        def form(owner: Piece | Region, shape: Shape) -> Form:
            return combined(found[self._columns[owner] :], lengths(shape.size))

        worths: dict[Shape, dict[Region, tuple[Worth, ...]]] = defaultdict(dict)
        for piece in self.pieces:
            region, own = piece.region, worths[piece.region.shape]
            own[region] = *own.get(region, ()), Worth(piece.facts, form(piece, region.shape))
        trees = {shape: labelled(self.moves.regions[shape], worths[shape], ()) for shape in worths}
        by_entry = {entry: form(entry, entry.shape) for entry in self.entries}
        entries = labelled(self.moves.entry_regions, by_entry, None)
        return Potential(self._dimension, rates, trees, self.moves.steps.stack, entries)


@lru_cache(maxsize=10_000)
def _times(forms: tuple[Form, ...], factor: int) -> tuple[Form, ...]:
    return tuple(form * factor for form in forms)
