"""Values that present themselves as those of NumPy and pandas do, which may not be installed.

They have no arithmetic: NumPy's rounds and overflows, so the shell must use none of it.
"""

import numbers
from collections.abc import Iterator
from fractions import Fraction
from functools import total_ordering
from types import SimpleNamespace
from typing import Any


@total_ordering
class Scalar:
    shape, ndim, dtype = (), 0, SimpleNamespace(kind="O")

    def __init__(self, value: Any) -> None:
        self._value = value

    def tolist(self) -> Any:
        return self._value

    def item(self) -> Any:
        return self.tolist()

    def __bool__(self) -> bool:
        return bool(self._value)

    def __int__(self) -> int:
        return int(self._value)

    def __float__(self) -> float:
        return float(self._value)

    def __eq__(self, other: object) -> bool:
        return bool(self._value == other)

    def __lt__(self, other: Any) -> bool:
        return bool(self._value < other)

    def __hash__(self) -> int:
        return hash(self._value)

    def __str__(self) -> str:
        return str(self._value)

    def __repr__(self) -> str:
        return f"stand_ins.{type(self).__name__}({self._value!r})"


class Boolean(Scalar):
    dtype = SimpleNamespace(kind="b")


class Integer(Scalar):
    dtype, denominator = SimpleNamespace(kind="i"), 1
    __index__ = Scalar.__int__

    @property
    def numerator(self) -> "Integer":
        return self


class Single(Scalar):
    """A float16 or a float32. It prints as a short decimal, which is not its value."""

    dtype = SimpleNamespace(kind="f")

    def as_integer_ratio(self) -> tuple[int, int]:
        return Fraction(self._value).as_integer_ratio()

    def __str__(self) -> str:
        return f"{float(self):.7g}"


class LongDouble(Single):
    """No float can hold it, so `tolist` leaves it as it is."""

    def tolist(self) -> "LongDouble":
        return self


class Double(float):
    shape, ndim, dtype = (), 0, SimpleNamespace(kind="f")

    def tolist(self) -> float:
        return float(self)

    item = tolist


numbers.Integral.register(Integer)
numbers.Real.register(Single)


class Array:
    """Of numbers, or of rows that are arrays."""

    dtype = Scalar.dtype

    def __init__(self, items: list[Any]) -> None:
        self._items = items
        self.shape: tuple[int, ...] = (len(items), *getattr(items[0], "shape", ()))
        self.ndim = len(self.shape)

    def tolist(self) -> list[Any]:
        return [item.tolist() if hasattr(item, "tolist") else item for item in self._items]

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, place: int) -> Any:
        return self._items[place]

    def __repr__(self) -> str:
        return f"stand_ins.Array({self._items})"


class Frame:
    """A table of one row. To iterate over it gives the labels of its columns."""

    def __init__(self, row: list[Any]) -> None:
        self._rows = Array([Array(row)])
        self.shape = self._rows.shape

    def to_numpy(self) -> Array:
        return self._rows

    def __iter__(self) -> Iterator[int]:
        return iter(range(self.shape[1]))
