"""Tells CrossHair to fill our cases with `Symbolic` numbers.

Only the type of a case is registered, never `Number`. `Symbolic` is sound for linear homogeneous
claims alone, so it must not stand in for a Fraction in anyone else's contract.
"""

from functools import cache
from typing import Any, get_type_hints

import attrs
from crosshair import ResumedTracing, SymbolicFactory, register_type

from lipsearch.base.number import Number
from lipsearch_proofs.symbolic import Symbolic


@cache  # CrossHair refuses a second registration.
def register(case_type: type) -> None:
    register_type(case_type, lambda make: _unknown(case_type, make))


def _unknown(kind: type, make: SymbolicFactory) -> Any:
    if kind is Number:
        return Symbolic(make(int))
    if not attrs.has(kind):
        return make(kind)
    hints = get_type_hints(kind)
    parts = [_unknown(hints[field.name], make) for field in attrs.fields(kind)]
    with ResumedTracing():
        return kind(*parts)
