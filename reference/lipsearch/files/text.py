"""Reading text as people save it."""

import codecs
import io
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

MAX_LINE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's pattern of zero bytes, gives away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:64:2].count(0), head[1:64:2].count(0)
    if 4 * max(even, odd) > len(head[:64]) and 4 * min(even, odd) < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def name_of(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def rereadable(path: str) -> Iterator[IO[bytes]]:
    """Open a file, or `-` for standard input. A pipe is copied to disk so that it can rewind."""
    with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as stream:
        if stream.seekable():
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            try:
                shutil.copyfileobj(stream, copy)
                copy.seek(0)
            except OSError as error:
                with suppress(OSError):  # What is still buffered fails again.
                    copy.close()
                place = f"copying {name_of(path)} into {tempfile.gettempdir()}"
                raise OSError(error.errno, error.strerror, place) from None
            yield copy


@contextmanager
def as_text(stream: IO[bytes], encoding: str | None = None) -> Iterator[IO[str]]:
    """Decode from the start, with any line ending, and leave the stream open afterwards."""
    stream.seek(0)
    encoding = marked_encoding(stream.read(64)) or encoding or "utf-8"
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    try:
        yield text
    finally:
        if not stream.closed:
            text.detach()
