"""Whether a state's cells allow that it, or an earlier state, made a query."""

from collections.abc import Callable
from typing import Any

from lipsearch.cells.geometry import geometry_of
from lipsearch.kernel.chaining import rounds as chaining
from lipsearch.kernel.chaining.steps import EMPTY, lag_of
from lipsearch.kernel.paper import partition
from lipsearch.kernel.settings import Family


def _is_stored_or_next(state: partition.State[Any], query: partition.Query[Any]) -> bool:
    if query.key in state.cells:
        return True
    geometry = geometry_of(state.plan)
    corner = [(place, geometry.cuts(query.depth)) for place in geometry.address(query.key).index]
    return partition.find(state, corner) == (query.key, query.depth, query.cell)


def _has_counted_as_many(state: chaining.State, query: chaining.Query) -> bool:
    cells = [state.cells.get(key, EMPTY) for key in query.keys]
    return min(map(lag_of, cells, query.counts)) >= 0


MAY_HAVE_MADE: dict[Family, Callable[[Any, Any], bool]] = {
    Family.PAPER: _is_stored_or_next,
    Family.CHAINING: _has_counted_as_many,
}
