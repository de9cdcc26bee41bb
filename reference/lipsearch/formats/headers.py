"""Finds a table's encoding, delimiter and header row from the column names that are wanted."""

import codecs
import csv
import difflib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import IO

from attrs import frozen

from lipsearch.formats.files import MAX_LINE, as_text, marked_encoding
from lipsearch.learners.errors import InputError, excerpt

MAX_TITLE_LINES = 100
_DELIMITERS = ",;\t|"
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp932", "cp936", "mac_roman", "cp850")
_OTHER_FILES = {b"PK\x03\x04": "a workbook or ZIP", b"\xd0\xcf\x11\xe0": "an Excel workbook"}


@frozen
class Layout:
    encoding: str
    delimiter: str
    line: int  # Of the header's start, counted from 1.
    names: list[str]


def lines_of(text: IO[str]) -> Iterator[str]:
    number = 0
    while line := text.readline(MAX_LINE + 1):
        number += 1
        if len(line) > MAX_LINE:
            raise InputError(f"line {number} is longer than the limit of {MAX_LINE:,} characters")
        yield line


def split_rows(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number, counted from 0, of its first line."""
    csv.field_size_limit(MAX_LINE)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 0
    for row in reader:
        yield start, row
        start = reader.line_num


def find_layout(stream: IO[bytes], wanted: Sequence[str], encoding: str | None) -> Layout:
    """The first row, under any likely encoding and delimiter, that has every wanted column."""
    closest: tuple[tuple[int, float, int], list[str]] | None = None
    for candidate in _encodings(stream, encoding):
        with as_text(stream, candidate) as text:
            head = list(islice(lines_of(text), MAX_TITLE_LINES + 1))
        for start, delimiter, names in _possible_headers(head):
            found = sum(bool(_matches(name, names)) for name in wanted)
            if found == len(wanted) and (len(names) > 1 or not _has_delimiter(head[start:])):
                return Layout(candidate, delimiter, start + 1, names)
            likeness = sum(bool(_suggestions(name, names)) for name in wanted)
            rank = (found, likeness, len(names))
            if closest is None or rank > closest[0]:
                closest = rank, names
    if closest is None:
        raise InputError("the file has no header row")
    names = [name.strip() for name in closest[1]]
    missing = next((name for name in wanted if not _matches(name, names)), wanted[0])
    hint = "".join(f" Did you mean {excerpt(name)}?" for name in _suggestions(missing, names))
    listed = ", ".join(excerpt(name, 30) for name in names[:30])
    raise InputError(f"there is no column {excerpt(missing)}.{hint} The columns are {listed}")


def place_of(name: str, names: Sequence[str]) -> int:
    places = _matches(name, names)
    if len(places) > 1:
        numbers = " and ".join(str(place + 1) for place in places)
        raise InputError(f"the name {excerpt(name)} fits columns {numbers}: rename one")
    return places[0]


def _possible_headers(head: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    for start, line in enumerate(head):
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
            try:
                _, names = next(split_rows(iter(head[start:]), delimiter))
            except csv.Error:
                continue
            if any(name.strip() for name in names):
                yield start, delimiter, names


def _has_delimiter(lines: list[str]) -> bool:
    return any(delimiter in lines[0] for delimiter in _DELIMITERS)


def _encodings(stream: IO[bytes], given: str | None) -> Sequence[str]:
    head = stream.read(64)
    for magic, kind in _OTHER_FILES.items():
        if head.startswith(magic):
            raise InputError(f"this is {kind} file: save the sheet as CSV")
    if given is not None:
        try:
            "".encode(given)
        except LookupError:
            raise InputError(f"there is no encoding {excerpt(given)}") from None
    if known := marked_encoding(head) or given:
        return [known]
    if b"\0" in head:
        raise InputError("this is a binary file, not a table of text")
    stream.seek(0)
    try:
        for _ in codecs.iterdecode(iter(lambda: stream.read(1 << 20), b""), "utf-8"):
            pass
    except UnicodeDecodeError:
        return (*_CODE_PAGES, "utf-8")
    return ["utf-8"]


def _plain(name: str) -> str:
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_\ufeff\u200b]+", " ", name).strip()


def _matches(name: str, names: Sequence[str]) -> list[int]:
    exactly = [place for place, other in enumerate(names) if other.strip() == name]
    return exactly or [place for place, other in enumerate(names) if _plain(other) == _plain(name)]


def _suggestions(name: str, names: Sequence[str]) -> list[str]:
    by_plain = {_plain(other): other for other in names[:200] if len(other) < 200}
    close = difflib.get_close_matches(_plain(name), by_plain, n=1)
    close = close or [plain for plain in by_plain if _plain(name) in plain][:1]
    return [by_plain[plain] for plain in close]
