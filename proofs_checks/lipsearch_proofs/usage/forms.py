"""Every form in which a program may give a number, a signal or a context."""

import importlib.util
from array import array
from collections import deque
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import nextafter
from random import Random
from typing import Any

from lipsearch.base.number import Number
from lipsearch_proofs.usage import stand_ins

_FLOAT_BITS = {"float16": 11, "float32": 24, "float64": 53, "longdouble": 64}
_INTEGERS = ("int8", "uint8", "int16", "int32", "int64", "uint64")


@cache
def _numpy() -> Any:
    return importlib.util.find_spec("numpy") and importlib.import_module("numpy")


def edge_coordinates(cuts: int, random: Random) -> list[Fraction]:
    """Boundaries of cells, their neighbours in each kind of number, and points at large."""
    found = []
    for place in (0, 1, 3, 7, cuts - 1, cuts, random.randrange(cuts), random.randrange(10**6)):
        edge, tiny = Fraction(place, cuts), Fraction(1, cuts * 10**40)
        floats = float(edge), nextafter(edge, 0), nextafter(edge, 2), random.random()
        found += [edge, edge - tiny, edge + tiny, *map(Fraction, floats)]
        found += [Fraction(edge * 2**bits // 1, 2**bits) for bits in _FLOAT_BITS.values()]
    return [x for x in dict.fromkeys(found) if 0 <= x <= 1]


def as_typed(random: Random) -> Fraction:
    """A number in (0, 1) that a person or a program might give for a simple fraction."""
    under = random.choice((2, 3, 6, 7, 8, 10, 12, 100, 1000, random.randrange(2, 10**7)))
    simple, digits = Fraction(random.randrange(1, under), under), random.randrange(1, 31)
    near = simple + random.choice((-1, 0, 1)) * Fraction(1, 10**digits)
    typed = random.choice((near, round(simple, digits), round(simple, digits % 9)))
    typed = random.choice((typed, Fraction(float(typed))))
    return typed if Fraction(1, 10**5) < typed < 1 - Fraction(1, 10**5) else Fraction(1, 3)


@cache
def spellings(number: Fraction) -> list[Any]:
    """Values that mean exactly this number."""
    return [*_values(number), *_texts(number)]


@cache
def coordinates(number: Fraction) -> list[Any]:
    """The same in a context, where True is 1 and False is 0."""
    return spellings(number) + (_booleans(bool(number)) if number in (0, 1) else [])


@cache
def signals(too_high: bool) -> list[Any]:
    """Anything that equals 0 or 1."""
    forms = [*_booleans(too_high), *_values(Fraction(too_high)), Decimal(too_high)]
    return forms + ([_numpy().array(int(too_high))] if _numpy() else [])


def contexts(values: Sequence[Any]) -> Iterator[Any]:
    """The same coordinates in each thing that may hold them."""
    row, is_floats = list(values), all(type(value) is float for value in values)
    yield from (row, tuple(row), iter(row), deque(row), dict(enumerate(row)).values())
    yield from (stand_ins.Array(row), stand_ins.Array([stand_ins.Array(row)]), stand_ins.Frame(row))
    yield from row if len(row) == 1 else ()
    yield from [array("d", row)] if is_floats else ()
    if numpy := _numpy():
        is_native = len(set(map(type, row))) == 1 and isinstance(row[0], float | numpy.generic)
        made = numpy.array(row, dtype=None if is_native else object)
        yield from (made, made.reshape(1, -1), made.reshape(() if len(row) == 1 else -1))


def refillable(dimension: int) -> Iterator[tuple[Any, Any]]:
    """Each holder that a program may fill again and again, with the part that it writes to."""
    items, numpy = [0.0] * dimension, _numpy()
    plain = (list(items), deque(items), array("d", items), *([numpy.array(items)] if numpy else []))
    yield from ((holder, holder) for holder in plain)
    yield from ((kind(items), items) for kind in (stand_ins.Array, stand_ins.Frame))


def some_context(context: Sequence[Fraction], random: Random) -> Any:
    """One form of it. Floats are what most programs give, so they are favoured."""
    is_plain = random.random() < 0.3
    values = [
        float(x) if is_plain and float(x) == x else random.choice(coordinates(x)) for x in context
    ]
    return values if random.random() < 0.3 else random.choice(list(contexts(values)))


def _booleans(truth: bool) -> list[Any]:
    return [truth, stand_ins.Boolean(truth), *([_numpy().bool_(truth)] if _numpy() else [])]


def _values(number: Fraction) -> Iterator[Any]:
    (over, under), numpy = number.as_integer_ratio(), _numpy()
    yield from (number, Number(over, under))
    yield from (over, stand_ins.Integer(over)) if under == 1 else ()
    yield from [-0.0] if number == 0 else ()
    if float(number) == number:
        yield from (float(number), stand_ins.Double(number))
    if under.bit_count() == 1:
        bits = len(f"{abs(over):b}".rstrip("0"))
        yield from [stand_ins.Single(float(number))] if bits <= _FLOAT_BITS["float32"] else ()
        yield from [stand_ins.LongDouble(number)] if bits <= _FLOAT_BITS["longdouble"] else ()
    for kind in _INTEGERS if numpy and under == 1 else ():
        if numpy.iinfo(kind).min <= over <= numpy.iinfo(kind).max:
            yield getattr(numpy, kind)(over)
    for kind in _FLOAT_BITS if numpy else ():
        if abs(number) <= Fraction(*numpy.finfo(kind).max.as_integer_ratio()):
            make, rough = getattr(numpy, kind), float(number)
            made = make(rough) + make(float(number - Fraction(rough)))
            yield from [made] if made.as_integer_ratio() == (over, under) else ()


def _texts(number: Fraction) -> Iterator[str | Decimal]:
    (over, under), sign = abs(number).as_integer_ratio(), "-" if number < 0 else "+"
    yield from (str(number), f" {sign}0{6 * over}/00{6 * under}\n")
    places = under.bit_length()
    if 10**places % under == 0:
        digits = str(over * 10**places // under)
        decimal = Decimal(f"{sign}{digits}e-{places}")
        plain = f"{decimal:f}".rstrip("0")
        yield from (decimal, f"{decimal:f}", f"{decimal:E}", f"{decimal:e}", plain)
        yield f"{sign}.00{digits}e{len(digits) + 2 - places}"
        yield from [f"{sign}{digits}e-{places}"] if places <= 1000 else ()
        if under == 1 and (short := str(over).rstrip("0")):
            power = f"{sign}{short}e{len(str(over)) - len(short)}"
            yield from (power, Decimal(power))
