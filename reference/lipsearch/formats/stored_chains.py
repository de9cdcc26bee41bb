"""The cells and open guesses of the chaining learners, as a snapshot holds them."""

from collections.abc import Mapping
from typing import Any

from lipsearch.base.errors import InputError
from lipsearch.files.messages import index_in, of_kind, whole_in
from lipsearch.formats.integrity import why_uncountable
from lipsearch.kernel.chaining.path import Site, key_of, layout_after, site_of
from lipsearch.kernel.chaining.rounds import OpenReading
from lipsearch.kernel.chaining.steps import Cell
from lipsearch.shell.carried import OpenGuess


class StoredChains:
    def __init__(self, dimension: int, rounds: int) -> None:
        self._dimension, self._rounds = dimension, rounds
        self._layout = layout_after(dimension, rounds)

    def cell_fields(self, key: int, cell: Cell) -> dict[str, Any]:
        axis, depth, places = site_of(self._dimension, key)
        fields = {"depth": depth, "index": list(map(str, places)), **cell._asdict()}
        return fields if axis is None else {"axis": axis, **fields}

    def cell_in(self, fields: dict[str, Any]) -> tuple[int, Cell]:
        axis = None if fields.get("axis") is None else of_kind(fields, "axis", int)
        depth = whole_in(fields, "depth", self._layout.axis_depth)
        places = index_in(fields, self._dimension if axis is None else 1, 1 << depth)
        cell = Cell(*[of_kind(fields, name, int) for name in Cell._fields])
        return key_of(self._layout, Site(axis, depth, places)), cell

    def check(self, cells: Mapping[int, Cell], signals: int) -> None:
        for number, key in enumerate(cells, 1):
            if reason := why_uncountable(self._dimension, cells, key, signals):
                raise InputError(f"cell {number} breaks an invariant: {reason}")

    def guess_fields(self, guess: OpenGuess) -> dict[str, Any]:
        assert isinstance(guess, OpenReading)
        rounds, places, position, counts = guess
        index = list(map(str, places))
        return {"rounds": rounds, "index": index, "position": position, "counts": list(counts)}

    def guess_in(self, fields: dict[str, Any]) -> OpenGuess:
        rounds = whole_in(fields, "rounds", self._rounds)
        layout, counts = layout_after(self._dimension, rounds), of_kind(fields, "counts", list)
        size = len(layout.divisors)
        if len(counts) != size or not all(type(n) is int and 0 <= n <= rounds for n in counts):
            raise InputError(f'"counts" must be {size} integers from 0 to {rounds}')
        places = index_in(fields, self._dimension, 1 << layout.axis_depth)
        return OpenReading(rounds, places, of_kind(fields, "position", int), tuple(counts))
