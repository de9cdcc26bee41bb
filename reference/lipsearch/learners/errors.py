"""The errors that lipsearch raises on purpose."""


class LipsearchError(Exception):
    """The base of every error that lipsearch raises on purpose."""


class InputError(LipsearchError, ValueError):
    """Input is malformed or past a stated limit."""


class EmptyRangeError(LipsearchError):
    """A range became empty, which only the `printed` reading allows."""


def excerpt(value: object, limit: int = 60) -> str:
    """Quote a user's value for a message: short, on one line, with no control characters."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        return "a value too large to show"
    return text if len(text) <= limit else text[: limit - 3] + "..."
