"""What only the paper's learners have: a guess is a move in one cell, which may raise an alarm."""

from typing import Any

from lipsearch.kernel.paper import absolute, partition, pricing
from lipsearch.kernel.paper.plan import Plan
from lipsearch.kernel.paper.ranges import SEARCH
from lipsearch.kernel.paper.scale import Scale
from lipsearch.shell.state import Query, State

PaperQuery = partition.Query[Any]


def scale_of(query: Query) -> Scale:
    """The scale of the cell that made the guess."""
    plan: Plan[Any] = query.state.kernel.plan
    asked: PaperQuery = query.kernel
    return plan.scales[asked.depth]


def raises_alarm(query: Query, too_high: bool, after: State) -> bool:
    """Whether a signal that was taken made its cell dubious or surprised the seller."""
    asked: PaperQuery = query.kernel
    if asked.move is SEARCH:
        return False
    if isinstance(asked.cell, absolute.Cell):
        cell = after.cells[asked.key]
        return isinstance(cell, absolute.Cell) and cell.is_dubious > asked.cell.is_dubious
    return isinstance(asked.cell, pricing.Cell) and pricing.is_surprised(
        scale_of(query), asked.move, asked.guess, too_high
    )
