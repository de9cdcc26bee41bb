"""Runs Python on unknown lengths, and records its comparisons as a decision tree."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from numbers import Rational
from typing import Any, NoReturn

from lipsearch.base.number import Number
from lipsearch_proofs.potentials.cones import Cone
from lipsearch_proofs.potentials.forms import MARGIN, NOTHING, TOP, Form, Leaf, Test, Tree

MAX_COMPARISONS = 60
_ANSWERS: ContextVar[dict[Form, bool]] = ContextVar("answers")


class Unsupported(Exception):
    """The Python may be right, but it does what a linear form cannot."""


class _Undecided(BaseException):
    """Stops a run at a new comparison. Its argument is the form."""


def is_at_least_0(form: Form) -> bool:
    if form not in _ANSWERS.get():
        raise _Undecided(form)
    return _ANSWERS.get()[form]


def explored(
    function: Callable[[], Leaf], cone: Cone | None, answers: dict[Form, bool] | None = None
) -> Tree[Leaf]:
    """The function is run anew for each branch. With a cone, tests that it settles are left out."""
    known = {NOTHING: True, **(answers or {})}
    while True:
        _ANSWERS.set(known)
        try:
            return function()
        except _Undecided as undecided:
            (form,) = undecided.args
        parts: dict[bool, Any] = cone.sides(form) if cone else {True: None, False: None}
        if len(parts) == 2:
            break
        (known[form],) = parts
    return Test(form, cache(lambda side: explored(function, parts[side], known | {form: side})))


def _compared(form: Form) -> bool:
    if form not in _ANSWERS.get() and len(_ANSWERS.get()) > MAX_COMPARISONS:
        raise Unsupported(f"over {MAX_COMPARISONS} comparisons in a round. End a loop by a count")
    return is_at_least_0(form)


def form_of(length: object) -> Form:
    if isinstance(length, Length):
        return length._form
    if _constant(length) != 0:
        raise Unsupported(
            f"the constant {length} is used as a length, and the theorem is for every L. "
            "Write it as a multiple of scale.margin or scale.top"
        )
    return NOTHING


def _constant(value: object) -> Number:
    if not isinstance(value, Rational):
        raise Unsupported(
            "a length may be combined only with exact numbers, and multiplied or divided only by "
            "a constant. Write 2 or Number(1, 3), and no float. Two ints divide to a float too"
        )
    return Number(value)


class Symbol:
    """Stands for a value of another type, so the file may not ask for its type."""


class Length(Symbol):
    """Stands for a Number. An operator that is missing here raises, and so proves nothing."""

    def __init__(self, form: Form) -> None:
        self._form = form

    def __add__(self, other: object) -> "Length":
        return Length(self._form + form_of(other))

    def __sub__(self, other: object) -> "Length":
        return Length(self._form - form_of(other))

    def __rsub__(self, other: object) -> "Length":
        return Length(form_of(other) - self._form)

    def __mul__(self, other: object) -> "Length":
        return Length(self._form * _constant(other))

    def __truediv__(self, other: object) -> "Length":
        return Length(self._form * (1 / _constant(other)))

    def __neg__(self) -> "Length":
        return self * -1

    def __pos__(self) -> "Length":
        return self

    def __abs__(self) -> "Length":
        return self if self >= 0 else -self

    def __ge__(self, other: object) -> bool:
        return _compared(self._form - form_of(other))

    def __le__(self, other: object) -> bool:
        return _compared(form_of(other) - self._form)

    def __gt__(self, other: object) -> bool:
        return not self <= other

    def __lt__(self, other: object) -> bool:
        return not self >= other

    def __eq__(self, other: object) -> bool:
        return other is not None and self >= other and self <= other

    def __bool__(self) -> bool:
        return self != 0

    def _refuse(self, *_: object) -> NoReturn:
        raise Unsupported(
            "a length may only be added, subtracted, compared, or scaled by a constant. "
            "Keep a count in an int"
        )

    __radd__, __rmul__ = __add__, __mul__
    __getattr__ = __repr__ = __hash__ = __int__ = __float__ = __round__ = __pow__ = _refuse
    __rtruediv__ = __floordiv__ = __rfloordiv__ = __mod__ = _refuse


class UnknownScale(Symbol):
    """Stands for a Scale, of which the theorem knows three things."""

    def __init__(self, at_floor: bool) -> None:
        self.margin, self.top, self.at_floor = Length(MARGIN), Length(TOP), at_floor

    def _refuse(self, *_: object) -> NoReturn:
        raise Unsupported(
            "of the scale, read only margin, top and at_floor. For narrow, write 4 * margin"
        )

    __getattr__ = __repr__ = __hash__ = __eq__ = _refuse
