"""Python's operators and built-ins as Gallina, over the definitions of Python.v."""

import ast
import math
from collections.abc import Callable, Sequence
from enum import EnumType
from functools import reduce
from types import UnionType
from typing import Any, get_args, get_origin

from attrs import evolve, frozen

from lipsearch.base.errors import LipsearchError
from lipsearch.base.number import Number, whole_number
from lipsearch.cells import logic


class Untranslatable(LipsearchError):
    """The Python has left the subset whose meaning in Coq is defined."""


@frozen
class Term:
    """A Gallina term, its Python type, and a Gallina test of whether evaluating it raises."""

    text: str
    kind: Any
    raises: str = "false"


class IntOrNumber:
    """What Coq holds as a Q, though Python may leave it an int: and two ints divide to a float."""


def any_of(*tests: str) -> str:
    possible = [test for test in tests if test != "false"]
    return f"({' || '.join(possible)})" if possible else "false"


def apply(function: str, arguments: Sequence[Term], kind: Any) -> Term:
    text = " ".join([function, *(argument.text for argument in arguments)])
    return Term(f"({text})", kind, any_of(*(argument.raises for argument in arguments)))


def branch(test: Term, yes: Term, no: Term) -> Term:
    """Evaluates one side only, as Python does."""
    if {yes.kind, no.kind} & {Number, IntOrNumber}:
        kind, (yes, no) = _one_of([yes, no])
    else:
        kind, no = yes.kind, convert(no, yes.kind)
    test = convert(test, bool)
    inner = any_of(yes.raises, no.raises)
    if inner != "false":
        inner = f"(if {test.text} then {yes.raises} else {no.raises})"
    return Term(
        f"(if {test.text} then {yes.text} else {no.text})", kind, any_of(test.raises, inner)
    )


def convert(term: Term, kind: Any) -> Term:
    """The widenings that Python makes silently. A number is no bool, and an int no Number."""
    if term.kind == kind or get_origin(term.kind) is get_origin(kind) is Callable:
        return term
    if (term.kind, kind) == (bool, int):
        return apply("Z.b2z", [term], int)
    if isinstance(kind, UnionType) and term.kind in get_args(kind):
        return apply(("inl", "inr")[get_args(kind).index(term.kind)], [term], kind)
    raise Untranslatable(f"{term.kind} stands where {kind} is needed")


def _in_q(term: Term) -> Term:
    if term.kind in (Number, IntOrNumber):
        return term
    term = convert(term, int)
    digits = term.text.removesuffix("%Z")
    return Term(digits, IntOrNumber) if digits.isdigit() else apply("inject_Z", [term], IntOrNumber)


def _alike(terms: Sequence[Term]) -> tuple[Any, list[Term]]:
    """The operands in one Coq type, and the kind of their sum or product."""
    for kind in (Number, IntOrNumber):
        if any(term.kind is kind for term in terms):
            return kind, list(map(_in_q, terms))
    return int, [convert(term, int) for term in terms]


def _one_of(terms: Sequence[Term]) -> tuple[Any, list[Term]]:
    """The same for a choice, which leaves the chosen operand as it is."""
    kind, operands = _alike(terms)
    return kind if all(term.kind is kind for term in operands) else IntOrNumber, operands


_LOGICAL = {ast.BitAnd: "andb", ast.BitOr: "orb", ast.BitXor: "xorb"}
_ON_INTS = {ast.Add: "Z.add", ast.Sub: "Z.sub", ast.Mult: "Z.mul", ast.FloorDiv: "Z.div"}
_ON_INTS |= {ast.Mod: "Z.modulo", ast.Pow: "Z.pow"}
_ON_NUMBERS = {ast.Add: "Qplus", ast.Sub: "Qminus", ast.Mult: "Qmult", ast.Div: "divide"}


def binary(operator: type[Any], left: Term, right: Term) -> Term:
    if operator in _LOGICAL:
        return apply(_LOGICAL[operator], [convert(left, bool), convert(right, bool)], bool)
    if operator in (ast.LShift, ast.RShift):
        power = apply("Z.pow 2%Z", [convert(right, int)], int)
        return apply(
            "Z.mul" if operator is ast.LShift else "Z.div", [convert(left, int), power], int
        )
    kind, operands = _alike([left, right])
    if kind is not int and operator is ast.FloorDiv:
        return apply("floor_divide", operands, int)
    table = _ON_INTS if kind is int else _ON_NUMBERS
    if operator not in table or (operator is ast.Div and kind is not Number):
        raise Untranslatable(f"{operator.__name__} of {kind.__name__}s is not exact, or not known")
    return apply(table[operator], operands, kind)


def negative(term: Term) -> Term:
    kind, operands = _alike([term])
    return apply("Z.opp" if kind is int else "Qopp", operands, kind)


def compare(operator: type[Any], left: Term, right: Term) -> Term:
    if operator in (ast.Gt, ast.GtE):
        return compare(ast.Lt if operator is ast.Gt else ast.LtE, right, left)
    if operator in (ast.NotEq, ast.IsNot):
        return apply(
            "negb", [compare(ast.Eq if operator is ast.NotEq else ast.Is, left, right)], bool
        )
    if left.kind is right.kind and isinstance(left.kind, EnumType) and operator in (ast.Is, ast.Eq):
        return apply(f"{left.kind.__name__}_beq", [left, right], bool)
    if left.kind is right.kind and left.kind in (bool, str) and operator is ast.Eq:
        return apply("Bool.eqb" if left.kind is bool else "String.eqb", [left, right], bool)
    kind, operands = _alike([left, right])
    names = ("Z.ltb", "Z.leb", "Z.eqb") if kind is int else ("below", "at_most", "equal")
    if operator not in (ast.Lt, ast.LtE, ast.Eq):
        raise Untranslatable(f"the comparison {operator.__name__} is not known")
    return apply(names[(ast.Lt, ast.LtE, ast.Eq).index(operator)], operands, bool)


def _extreme(on_ints: str, on_numbers: str) -> Callable[..., Term]:
    def translate(*terms: Term) -> Term:
        if len(terms) == 1:
            (kind,) = get_args(terms[0].kind)
            return apply(
                f"best {on_ints} 0%Z" if kind is int else f"best {on_numbers} 0", terms, kind
            )
        kind, operands = _one_of(terms)
        name = on_ints if kind is int else on_numbers
        return reduce(lambda a, b: apply(name, [a, b], kind), operands)

    return translate


def _sum(terms: Term, start: Term | None = None) -> Term:
    (kind,) = get_args(terms.kind)
    # The sum of no numbers is the int 0.
    total = apply("whole_sum", [terms], int) if kind is int else apply("sum", [terms], IntOrNumber)
    return total if start is None else binary(ast.Add, start, total)


def _range(*ends: Term) -> Term:
    start, stop = ends if len(ends) == 2 else (Term("0%Z", int), *ends)
    return apply("range", [convert(start, int), convert(stop, int)], list[int])


def _fraction(numerator: Term, denominator: Term | None = None) -> Term:
    number = evolve(_in_q(numerator), kind=Number)
    return number if denominator is None else binary(ast.Div, number, denominator)


BUILT_INS: dict[Any, Callable[..., Term]] = {
    min: _extreme("Z.min", "smaller"),
    max: _extreme("Z.max", "larger"),
    sum: _sum,
    range: _range,
    abs: lambda term: apply("Z.abs" if term.kind is int else "size", _alike([term])[1], term.kind),
    math.isqrt: lambda term: apply("Z.sqrt", [convert(term, int)], int),
    Number: _fraction,
    logic.every: lambda *terms: reduce(lambda a, b: binary(ast.BitAnd, a, b), terms),
    logic.either: lambda *terms: reduce(lambda a, b: binary(ast.BitOr, a, b), terms),
    # It returns an int as it is, or refuses it as bad input.
    whole_number: lambda term, *_: convert(term, int),
}
# Python keeps a number in lowest terms, so these apply after Qred.
NUMBER_PARTS = {"numerator": "Qnum", "denominator": "QDen"}
METHODS: dict[tuple[type, str], Callable[..., Term]] = {
    (int, "bit_length"): lambda number: apply("bit_length", [number], int),
    (str, "startswith"): lambda text, start: apply("String.prefix", [start, text], bool),
}
