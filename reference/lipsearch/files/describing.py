"""A cell, a scale or any other record, in a few words."""

from collections.abc import Iterator
from typing import Any

from lipsearch.base.number import Number
from lipsearch.core.ranges import Range, Split
from lipsearch.core.scale import Scale
from lipsearch.files.numbers import show


def describe(value: Any) -> str:
    """A flag is named only if it is set."""
    if isinstance(value, Range):
        return f"[{describe(value.low)}, {describe(value.high)}]"
    if isinstance(value, Split):
        return f"a split, with range {describe(value.range)}"
    if type(value) is tuple:
        return f"({', '.join(map(describe, value))})"
    if not hasattr(value, "__match_args__"):
        return show(value) if isinstance(value, Number) else str(getattr(value, "name", value))
    fields = dict(fields_of(value))
    if isinstance(value, Scale):
        fields |= {"ceiling": False, "top": value.ceiling.top}
        fields |= {"schedule": value.schedule > 1 and value.schedule}
        fields |= {"top may be exceeded": not value.ceiling.top_is_sure}
    words = (name if part is True else f"{name} {describe(part)}" for name, part in fields.items())
    return ", ".join(word for word in words if not word.endswith(" False"))


def fields_of(value: Any) -> Iterator[tuple[str, Any]]:
    """The fields of an attrs class, a dataclass or a named tuple."""
    return ((name, getattr(value, name)) for name in value.__match_args__)
