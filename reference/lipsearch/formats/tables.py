"""Reads columns of numbers from a table as people save it. docs/data.md lists the rules."""

import csv
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO

from attrs import Factory, define, frozen

from lipsearch.formats.amounts import MARKS, Amount, read_amount
from lipsearch.formats.files import as_text, name_of, rereadable
from lipsearch.formats.headers import Layout, find_layout, lines_of, place_of, split_rows
from lipsearch.game.dataset import Dataset, Packed
from lipsearch.learners.errors import InputError, excerpt
from lipsearch.learners.number import Number

_SMALLEST, _LARGEST = Number(1, 10**100), Number(10**100)
_EMPTY = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "-"))


@frozen
class Table:
    rows: Dataset
    skipped_lines: list[int]


@define
class Column:
    """A column's cells, and the first cell that speaks against each decimal mark."""

    name: str
    cells: dict[str, Packed] = Factory(lambda: {".": Packed(), ",": Packed()})
    against: dict[str, str] = Factory(dict)
    first_ambiguous: str | None = None
    has_doubtful_comma: bool = False
    currency: str = ""
    recent: dict[str, Amount] = Factory(dict)

    def add(self, line: int, text: str) -> None:
        amount = self.recent.get(text) or self._read(line, text)
        for mark, numbers in self.cells.items():
            if mark not in self.against and (number := amount.under(mark)) is not None:
                numbers.append(number)

    def _read(self, line: int, text: str) -> Amount:
        where = f"line {line}, column {excerpt(self.name)}: {excerpt(text)}"
        try:
            amount = read_amount(text)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        readings = [number for mark in ".," if (number := amount.under(mark)) is not None]
        if not readings:
            raise InputError(f"{where} is not a finite number")
        if any(n and not _SMALLEST <= abs(n) <= _LARGEST for n in readings):
            raise InputError(f"{where} is past the limit of 10^-100 to 10^100 in size")
        self.currency = self.currency or amount.currency
        if amount.currency not in ("", self.currency):
            raise InputError(f"{where} is in another currency than {self.currency} above it")
        if len(readings) == 1:
            self.against.setdefault("." if amount.with_point is None else ",", where)
        elif readings[0] != readings[1]:
            self.first_ambiguous = self.first_ambiguous or where
            self.has_doubtful_comma |= "," in text
        if len(self.recent) < 50_000:
            self.recent[text] = amount
        return amount

    def numbers(self, given: str | None, likely: str | None) -> Packed:
        """Under the mark that was given, or that the column shows, or that the file does."""
        if len(self.against) == 2:
            raise InputError(f"decimal marks are mixed: {'; '.join(self.against.values())}")
        if given in self.against:
            raise InputError(f"{self.against[given]} does not fit --decimal")
        mark = given or self.shown_mark or (likely if self.first_ambiguous else ".")
        if mark is None:
            raise InputError(
                f"{self.first_ambiguous} is ambiguous, since its mark may set off decimals or "
                "thousands: pass --decimal point or --decimal comma"
            )
        return self.cells[mark]

    @property
    def shown_mark(self) -> str | None:
        return {".": ",", ",": "."}.get("".join(self.against))


@contextmanager
def _opened(
    path: str, wanted: Sequence[str], encoding: str | None
) -> Iterator[tuple[Layout, Iterator[tuple[int, list[str]]]]]:
    """The layout, and each row's line number and wanted cells. Errors get the file's name."""
    try:
        with rereadable(path) as stream:
            layout = find_layout(stream, wanted, encoding)
            places = [place_of(name, layout.names) for name in wanted]
            with as_text(stream, layout.encoding) as text:
                rows = _data_rows(text, layout)
                yield layout, ((n, [row[place].strip() for place in places]) for n, row in rows)
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None
    except UnicodeError as error:
        raise InputError(f"{name_of(path)} cannot be read as {encoding}: {error}") from None


def read_cells(path: str, wanted: Sequence[str]) -> list[tuple[int, list[str]]]:
    """The named columns as text, with each row's line number."""
    with _opened(path, wanted, None) as (_, rows):
        return list(rows)


def read_table(
    path: str,
    contexts: Sequence[str],
    value: str,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_empty: bool = False,
) -> Table:
    """The named columns of every row, or an InputError that names the line at fault."""
    columns = [Column(name) for name in (*contexts, value)]
    with _opened(path, [*contexts, value], encoding) as (layout, rows):
        lines, skipped = _fill(columns, rows, skip_empty)
        given, likely = MARKS.get(decimal or ""), _likely_mark(columns, layout)
        *coordinates, values = (column.numbers(given, likely) for column in columns)
    return Table(Dataset(array("q", lines), coordinates, values), skipped)


def _fill(
    columns: list[Column], rows: Iterator[tuple[int, list[str]]], skip_empty: bool
) -> tuple[list[int], list[int]]:
    lines, skipped = [], []
    for line, row in rows:
        cells = list(zip(columns, row, strict=True))
        empty = [(column, text) for column, text in cells if text.lower() in _EMPTY]
        if empty and not skip_empty:
            column, text = empty[0]
            what = f"holds {excerpt(text)}, which is not a number" if text else "is empty"
            raise InputError(
                f"line {line}, column {excerpt(column.name)} {what}: "
                "fill it in, or pass --skip-empty to leave such rows out"
            )
        if empty:
            skipped.append(line)
            continue
        lines.append(line)
        for column, text in cells:
            column.add(line, text)
    if not lines:
        raise InputError("there are no rows of data under the header")
    return lines, skipped


def _data_rows(text: IO[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank. One of another width may have slipped, and is refused."""
    rows = split_rows(islice(lines_of(text), layout.line - 1, None), layout.delimiter)
    named = max(place for place, name in enumerate(layout.names, 1) if name.strip())
    width, line = None, layout.line
    try:
        next(rows)
        for start, row in rows:
            line = layout.line + start
            if not "".join(row).strip("\x1a \t\xa0\n"):
                continue
            width = width or len(row)
            if len(row) != width or len(row) < named or any(row[len(layout.names) :]):
                expected = width if len(row) != width else named
                raise InputError(
                    f"line {line} has {len(row)} field(s) where {expected} are expected: "
                    f"{excerpt(layout.delimiter.join(row))}"
                )
            yield line, row
    except csv.Error as error:
        raise InputError(f"the row after line {line} has a stray quote: {error}") from None


def _likely_mark(columns: list[Column], layout: Layout) -> str | None:
    """The mark that the other columns show. Failing that, 1.234 between commas is a decimal."""
    shown = {column.shown_mark for column in columns} - {None}
    if shown:
        return shown.pop() if len(shown) == 1 else None
    is_doubtful = any(column.has_doubtful_comma for column in columns)
    return "." if layout.delimiter == "," and not is_doubtful else None
