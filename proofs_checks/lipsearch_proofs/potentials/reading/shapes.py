"""A cell without its lengths. What is left are its flags, counts and enums."""

import dataclasses
from collections.abc import Iterable
from enum import Enum
from functools import cached_property
from types import NoneType
from typing import Any

import attrs
from attrs import frozen

from lipsearch.base.number import Number
from lipsearch_proofs.potentials.forms import Form

from .symbols import Length, Unsupported, form_of


@frozen(cache_hash=True)
class Shape:
    """The kind tells True from 1, and one record from another with the same fields."""

    kind: type
    value: Any = None  # Of a flag, a count or another constant.
    parts: tuple[tuple[str, "Shape"], ...] = ()  # Of a record or a tuple, by name.

    @cached_property
    def size(self) -> int:
        """How many lengths it holds."""
        return 1 if self.kind is Length else sum(part.size for _, part in self.parts)


def shape_of(value: Any, lengths: list[Form]) -> Shape:
    """The cell's lengths are added to the list."""
    kind: Any = type(value)
    if kind is Length or (kind is Number and value == 0):
        lengths.append(form_of(value))
        return Shape(Length)
    if kind in (bool, int, str, NoneType, Number) or isinstance(value, Enum):
        return Shape(kind, value)
    parts = parts_of(value).items()
    return Shape(kind, parts=tuple((str(name), shape_of(part, lengths)) for name, part in parts))


def parts_of(value: Any) -> dict[Any, Any]:
    """All that an object holds. Its declared fields would not do: a subclass can add others."""
    kind: Any = type(value)
    state: Any = object.__getstate__(value)
    if isinstance(value, tuple) and state is None:
        return dict(zip(getattr(kind, "_fields", range(len(value))), value, strict=True))
    is_record = dataclasses.is_dataclass(kind) or attrs.has(kind)
    is_plain = kind.__new__ is object.__new__  # It extends no number, string or tuple.
    if not (is_record and is_plain) or kind.__eq__ is object.__eq__:
        raise Unsupported(
            f"the cell holds a {kind.__name__}. Give it only Numbers, ints, bools, strings, enums, "
            "None, tuples and frozen records that compare by value"
        )
    in_dict, in_slots = state if isinstance(state, tuple) else (state, None)
    return {**(in_dict or {}), **(in_slots or {})}


def filled(shape: Shape, lengths: Iterable[Any]) -> Any:
    """The cell of this shape that holds these lengths. None of the file's code is run."""
    rest, kind = iter(lengths), shape.kind
    if kind is Length:
        return next(rest)
    if issubclass(kind, Enum | int | str | NoneType | Number):
        if type(shape.value) is not kind:  # It would equal a shape that plays otherwise.
            raise TypeError(f"{shape.value!r} is no {kind.__name__}")
        return shape.value
    return built(kind, {name: filled(part, rest) for name, part in shape.parts})


def built(kind: type, parts: dict[Any, Any]) -> Any:
    if issubclass(kind, tuple):
        return tuple.__new__(kind, parts.values())
    record: Any = object.__new__(kind)
    for name, part in parts.items():
        object.__setattr__(record, name, part)
    return record
