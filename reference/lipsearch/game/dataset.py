"""A game whose contexts and values are rows of data."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from attrs import frozen

from lipsearch.game.adversaries import Adversary
from lipsearch.game.play import Round, play
from lipsearch.learners.geometry import Address, Context, Geometry
from lipsearch.learners.number import Number
from lipsearch.learners.ranges import Range
from lipsearch.learners.settings import Settings


@frozen
class Row:
    line: int
    context: Context
    value: Number


def extents(rows: Sequence[Row]) -> list[Range]:
    """The least and greatest entry of each context column."""
    columns = zip(*(row.context for row in rows), strict=True)
    return [Range(min(column), max(column)) for column in columns]


def normalise(rows: list[Row], spans: Sequence[Range], shift: Number) -> None:
    """Scale each context column onto [0, 1], a constant one to 0, and raise values by `shift`."""
    scaling = [(span.low, span.length or 1) for span in spans]
    for place, row in enumerate(rows):
        pairs = zip(row.context, scaling, strict=True)
        context = tuple((x - low) / length for x, (low, length) in pairs)
        rows[place] = Row(row.line, context, row.value + shift if shift else row.value)


def play_rows(settings: Settings, rows: Sequence[Row], adversary: Adversary) -> Iterator[Round]:
    return play(
        settings,
        len(rows),
        lambda state: (rows[state.rounds].context, rows[state.rounds].value),
        adversary,
    )


def images_of_rows(rows: Sequence[Row], geometry: Geometry) -> Callable[[Address], Range]:
    """The span of the values in a cell, for the monitor."""

    @cache
    def at_depth(depth: int) -> dict[Address, Range]:
        images: dict[Address, Range] = {}
        for row in rows:
            address = geometry.address_at(row.context, depth)
            image = images.get(address) or Range(row.value, row.value)
            images[address] = Range(min(image.low, row.value), max(image.high, row.value))
        return images

    return lambda address: at_depth(address.depth)[address]
