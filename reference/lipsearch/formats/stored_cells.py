"""The cells and open guesses of the paper's learners, as a snapshot holds them."""

from collections.abc import Mapping
from typing import Any

import attrs

from lipsearch.base.errors import InputError
from lipsearch.base.number import exact
from lipsearch.files.messages import index_in, of_kind, whole_in
from lipsearch.files.numbers import spell
from lipsearch.formats.integrity import why_unreachable
from lipsearch.kernel.paper.plan import Entry, plan_of
from lipsearch.kernel.paper.ranges import Range, Split, whole
from lipsearch.shell.carried import OpenCell, OpenGuess
from lipsearch.shell.settings import Settings


class StoredCells:
    def __init__(self, settings: Settings) -> None:
        self._plan = plan_of(settings)

    def cell_fields(self, key: int, entry: Entry) -> dict[str, Any]:
        address = self._plan.geometry.address(key)
        fields: dict[str, Any] = {"depth": address.depth, "index": [str(i) for i in address.index]}
        if isinstance(entry, Split):
            fields["split"] = True
        for name, part in attrs.asdict(entry, recurse=False).items():
            fields[name] = [spell(part.low), spell(part.high)] if isinstance(part, Range) else part
        return fields

    def cell_in(self, fields: dict[str, Any]) -> tuple[int, Entry]:
        plan, geometry = self._plan, self._plan.geometry
        depth = whole_in(fields, "depth", geometry.deepest)
        index = index_in(fields, geometry.dimension, geometry.cuts(depth))
        kind = Split if fields.get("split") else type(plan.rules.begin(whole(plan.scales[0])))
        parts = [_part(fields, field.name, field.type) for field in attrs.fields(kind)]
        return geometry.key(depth, index), kind(*parts)

    def check(self, cells: Mapping[int, Entry], signals: int) -> None:
        for number, key in enumerate(cells, 1):
            if reason := why_unreachable(self._plan, cells, key):
                raise InputError(f"cell {number} breaks an invariant: {reason}")
        if signals < len(cells):
            raise InputError(f"{signals} rounds cannot have made {len(cells)} cells")

    def guess_fields(self, guess: OpenGuess) -> dict[str, Any]:
        assert isinstance(guess, OpenCell)
        return self.cell_fields(guess.key, guess.cell)

    def guess_in(self, fields: dict[str, Any]) -> OpenGuess:
        key, cell = self.cell_in(fields)
        if isinstance(cell, Split):
            raise InputError("a cell that has split makes no guess")
        return OpenCell(key, self._plan.geometry.address(key).depth, cell)


def _part(fields: dict[str, Any], name: str, kind: type) -> Any:
    if kind is not Range:
        return of_kind(fields, name, kind)
    ends = of_kind(fields, name, list)
    if len(ends) != 2:
        raise InputError(f'"{name}" must have two ends')
    return Range(exact(ends[0], name), exact(ends[1], name))
