"""Opens pickles that name the modules of `lipsearch.learners`, which is gone.

In those, a key interleaves the bits of its axes, and some values are tuples.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from immutables import Map

from lipsearch.base.number import Number
from lipsearch.cells.geometry import Geometry, geometry_of
from lipsearch.formats.stored_chains import stored_query
from lipsearch.kernel.chaining import steps
from lipsearch.kernel.paper import absolute, partition, pricing, ranges, unchecked
from lipsearch.kernel.settings import Family
from lipsearch.shell import settings as shell
from lipsearch.shell.carried import NOTHING, Carried
from lipsearch.shell.state import Query, State, restore, start
from lipsearch.tables import columns, remembered


def _made_by(make: Callable[..., Any]) -> type:
    """A pickle of a named tuple needs a class, and gives the fields to its `__new__`."""
    return type("Earlier", (), {"__new__": lambda _, *fields: make(*fields)})


_Fields = _made_by(lambda *fields: fields)


def _unmixed(geometry: Geometry, key: int) -> int:
    if geometry.deepest == 0 or geometry.dimension == 1:
        return key
    bits, axes = f"{key:b}"[1:], geometry.dimension
    index = [int(bits[axis::axes] or "0", 2) for axis in range(axes)]
    return geometry.key(len(bits) // axes, index)


def _of_paper(settings: shell.Settings, cells: dict[int, Any], guesses: Any) -> tuple[Any, Any]:
    plan = start(settings).kernel.plan
    geometry = geometry_of(plan)

    def query(key: int, depth: int, cell: Any) -> partition.Query[Any]:
        move, guess = plan.rules.choose(cell, plan.scales[depth])
        return partition.Query(_unmixed(geometry, key), depth, cell, move, guess)

    cells = {_unmixed(geometry, key): entry for key, entry in cells.items()}
    return cells, {id_: query(*fields) for id_, fields in guesses.items()}


def _of_chaining(settings: shell.Settings, cells: dict[int, Any], guesses: Any) -> tuple[Any, Any]:
    axes = settings.dimension

    def unmixed(key: int) -> int:
        node, family = divmod(key, axes + 1)
        is_cube = family == axes
        return _unmixed(Geometry(axes, 1, 1), node) * (axes + 1) + family if is_cube else key

    cells = {unmixed(key): steps.Cell(*fields) for key, fields in cells.items()}
    return cells, {id_: stored_query(*fields) for id_, fields in guesses.items()}


def _restore(
    settings: shell.Settings, cells: dict[int, Any], rounds: int, carried: Carried = NOTHING
) -> State:
    convert = {Family.PAPER: _of_paper, Family.CHAINING: _of_chaining}[settings.traits.family]
    cells, guesses = convert(settings, cells, carried.open_guesses)
    return restore(settings, Map(cells), rounds, carried._replace(open_guesses=Map(guesses)))


def _paper_query(guess: Number, state: State, *found: Any) -> Query:
    _, guesses = _of_paper(state.settings, {}, {"": found[:3]})
    return Query(guess, state, guesses[""])


def _chaining_query(guess: Number, state: State, *found: Any) -> Query:
    position, _, keys, seen = found[2]
    axes, depth = state.settings.dimension, steps.axis_depth(state.rounds)
    places = tuple(keys[depth * (axis + 1)] // (axes + 1) - (1 << depth) for axis in range(axes))
    counts = tuple(highs + lows for highs, lows, _ in seen)
    return Query(guess, state, stored_query(state.rounds, places, position, counts))


_EARLIER: dict[str, dict[str, Any]] = {
    "learners": {},
    "learners.state": {
        "restore": _restore,
        "Query": _made_by(_paper_query),
        "_LoweredQuery": _made_by(_paper_query),
        "ChainingQuery": _made_by(_chaining_query),
    },
    "learners.settings": {"Settings": shell.Settings},
    "learners.ranges": {"Range": ranges.Range, "Split": ranges.Split, "Move": ranges.Move},
    "learners.absolute": {"Cell": absolute.Cell},
    "learners.pricing": {"Cell": pricing.Cell},
    "learners.unchecked": {"Cell": unchecked.Cell},
    "learners.chaining": {"Cell": _Fields},
    "learners.chaining_round": {"OpenReading": _Fields, "Reading": _Fields},
    "learners.carried": {"Carried": Carried, "OpenCell": _Fields},
    "formats.columns": {"Axis": columns.Axis, "Reading": columns.Reading},
    "formats.remembered": {"Columns": remembered.Columns},
}


def register_earlier_names() -> None:
    for name, members in _EARLIER.items():
        module = sys.modules[f"lipsearch.{name}"] = ModuleType(f"lipsearch.{name}")
        vars(module).update(members)
