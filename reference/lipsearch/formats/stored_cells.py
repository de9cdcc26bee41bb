"""The cells and open guesses of the paper's learners, as a snapshot holds them."""

from collections.abc import Mapping
from typing import Any

import attrs

from lipsearch.base.errors import InputError, excerpt
from lipsearch.base.number import Number, exact
from lipsearch.cells.geometry import geometry_of
from lipsearch.cells.integrity import why_unreachable
from lipsearch.cells.stairs import MOVE_NAMES
from lipsearch.files.messages import index_in, of_kind, whole_in
from lipsearch.files.numbers import spell
from lipsearch.kernel.paper.partition import Query
from lipsearch.kernel.paper.plan import Plan
from lipsearch.kernel.paper.ranges import Move, Range, Split, whole
from lipsearch.shell.settings import Settings
from lipsearch.shell.state import start


class StoredCells:
    fits_first_format = True

    def __init__(self, settings: Settings, rounds: int) -> None:
        self._plan: Plan[Any] = start(settings).kernel.plan
        self._geometry, self.most_dropped = geometry_of(self._plan), rounds

    def cell_fields(self, key: int, entry: Any) -> dict[str, Any]:
        address = self._geometry.address(key)
        fields: dict[str, Any] = {"depth": address.depth, "index": [str(i) for i in address.index]}
        if isinstance(entry, Split):
            fields["split"] = True
        for name, part in attrs.asdict(entry, recurse=False).items():
            fields[name] = [spell(part.low), spell(part.high)] if isinstance(part, Range) else part
        if type(entry) in MOVE_NAMES:
            fields["move"] = MOVE_NAMES[type(entry)][entry.move]
        return fields

    def cell_in(self, fields: dict[str, Any]) -> tuple[int, Any]:
        plan, geometry = self._plan, self._geometry
        depth = whole_in(fields, "depth", geometry.deepest)
        index = index_in(fields, geometry.dimension, geometry.cuts(depth))
        kind = Split if fields.get("split") else type(plan.rules.begin(whole(plan.scales[0])))
        parts = [_part(fields, kind, field.name, field.type) for field in attrs.fields(kind)]
        return geometry.key(depth, index), kind(*parts)

    def check(self, cells: Mapping[int, Any], signals: int) -> None:
        for number, key in enumerate(cells, 1):
            if reason := why_unreachable(self._plan, cells, key):
                raise InputError(f"cell {number} breaks an invariant: {reason}")
        if signals < len(cells):
            raise InputError(f"{signals} rounds cannot have made {len(cells)} cells")

    def own_guess(self, guess: Query[Any]) -> Number:
        return guess.guess

    def guess_fields(self, guess: Query[Any]) -> dict[str, Any]:
        return self.cell_fields(guess.key, guess.cell)

    def guess_in(self, fields: dict[str, Any]) -> Query[Any]:
        key, cell = self.cell_in(fields)
        if isinstance(cell, Split):
            raise InputError("a cell that has split makes no guess")
        depth = self._geometry.address(key).depth
        return Query(key, depth, cell, *self._plan.rules.choose(cell, self._plan.scales[depth]))


def _part(fields: dict[str, Any], owner: type, name: str, kind: type) -> Any:
    if kind is Move:
        moves = {word: move for move, word in MOVE_NAMES[owner].items()}
        if (word := of_kind(fields, name, str)) not in moves:
            raise InputError(f'"{name}" must be one of {", ".join(moves)}; not {excerpt(word)}')
        return moves[word]
    if kind is not Range:
        return of_kind(fields, name, kind)
    ends = of_kind(fields, name, list)
    if len(ends) != 2:
        raise InputError(f'"{name}" must have two ends')
    return Range(exact(ends[0], name), exact(ends[1], name))
