"""What we tell a user on standard error."""

import sys
from contextlib import suppress


def warn(text: str) -> None:
    note(f"lipsearch: warning: {text}")


def complain(text: str) -> None:
    note(f"lipsearch: error: {text}")


def note(text: str) -> None:
    with suppress(OSError):  # A log on a full disk must not cost a save.
        print(text, file=sys.stderr, flush=True)
