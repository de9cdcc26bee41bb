"""A Gallina term with its kind, and the ways to combine and convert terms."""

from collections.abc import Callable, Iterator, Sequence
from types import NoneType
from typing import Any

from attrs import evolve, frozen

from lipsearch.base.number import Number
from lipsearch_proofs.coq.translator.kinds import (
    Either,
    Erased,
    Function,
    IntOrNumber,
    Items,
    Record,
    Table,
    Untranslatable,
    shown,
)


@frozen
class Term:
    """A Gallina term, its kind, and a Gallina test of whether evaluating it raises."""

    text: str  # Empty if it always raises.
    kind: Any
    raises: str = "false"
    twin: str = ""  # Of a function that may raise when it is called.


@frozen
class Reference:
    """The kind of a function that is named but not called. It takes the type that is wanted."""

    call: Callable[[list[Term]], Term]


TRUE, FALSE = Term("true", bool), Term("false", bool)


def any_of(*tests: str) -> str:
    possible = [test for test in tests if test != "false"]
    return f"({' || '.join(possible)})" if possible else "false"


def raising(term: Term, *tests: str) -> Term:
    return evolve(term, raises=any_of(term.raises, *tests))


def apply(function: str, arguments: Sequence[Term], kind: Any) -> Term:
    if any(argument.twin for argument in arguments):
        raise Untranslatable("only a record's field may hold a function that can raise")
    text = " ".join([function, *(argument.text for argument in arguments)])
    return Term(f"({text})", kind, any_of(*(argument.raises for argument in arguments)))


def storable(term: Term) -> Term:
    """Whatever a variable, a constant, a tuple or a list may hold."""
    if isinstance(term.kind, Items) and term.kind.container is Iterator:
        raise Untranslatable("an iterator may not be kept: it is lazy, and good for one use")
    if isinstance(term.kind, Function | Reference):
        raise Untranslatable("only a field or a parameter may be a function")
    return term


def choice(form: str, terms: Sequence[Term]) -> Term:
    """Fills the gaps of a `let`, an `if` or a `match`, of which Python evaluates only one."""
    if any(isinstance(term.kind, Function | Reference) for term in terms):
        raise Untranslatable("a function cannot be chosen or returned")
    if {term.kind for term in terms} & {Number, IntOrNumber} and all(t.text for t in terms):
        kind, terms = one_of(terms)
    else:
        kind, terms = terms[0].kind, [convert(term, terms[0].kind) for term in terms]
    is_total = all(term.raises == "false" for term in terms)
    raises = "false" if is_total else _filled(form, [term.raises for term in terms])
    return Term(_filled(form, [term.text for term in terms]), kind, raises)


GAP = "\0"


def _filled(form: str, texts: Sequence[str]) -> str:
    return "".join(a + b for a, b in zip(form.split(GAP), [*texts, ""], strict=True))


def convert(term: Term, kind: Any) -> Term:
    """The widenings that Python makes silently. A number is no bool, and an int no Number."""
    match term.kind, kind:
        case have, _ if have == kind:
            return term
        case (Table(()), Table()):
            return evolve(term, kind=kind)
        case Items(parts, container), Items() if (
            container in (list, tuple) and Items(parts, Sequence) == kind
        ):
            return evolve(term, kind=kind)
        case Record(_, cls), Erased() if cls is kind.cls:
            return apply("erase", [term], kind)
        case Reference(call), Function((*takes, gives)):
            given = [Term(f"a'{place}", part) for place, part in enumerate(takes)]
            body, names = convert(call(given), gives), " ".join(one.text for one in given)
            twin = "" if body.raises == "false" else _lambda(names, body.raises)
            return Term(_lambda(names, body.text), kind, term.raises, twin)
        case have, Either(members) if have in members:
            return evolve(term, text=member(kind, have, term.text), kind=kind)
        case _ if (term.kind, kind) == (bool, int):
            return apply("Z.b2z", [term], int)
    raise Untranslatable(f"{shown(term.kind)} stands where {shown(kind)} is needed")


def _lambda(names: str, body: str) -> str:
    function = body.removeprefix("(").removesuffix(f" {names})")
    return function if function.isidentifier() and function != body else f"(fun {names} => {body})"


def member(union: Either, kind: Any, text: str) -> str:
    """A value, or a pattern, of one of a union's kinds."""
    values = [part for part in union.parts if part is not NoneType]
    if kind is NoneType:
        return "None"
    if len(values) == 2:
        text = f"({('inl', 'inr')[values.index(kind)]} {text})"
    return f"(Some {text})" if NoneType in union.parts else text


def in_q(term: Term) -> Term:
    if term.kind in (Number, IntOrNumber):
        return term
    term = convert(term, int)
    if (digits := term.text.removesuffix("%Z")).isdigit():
        return Term(digits, IntOrNumber, term.raises)
    return apply("inject_Z", [term], IntOrNumber)


def alike(terms: Sequence[Term]) -> tuple[Any, list[Term]]:
    """The operands in one Coq type, and the kind of their sum or product."""
    for kind in (Number, IntOrNumber):
        if any(term.kind is kind for term in terms):
            return kind, list(map(in_q, terms))
    return int, [convert(term, int) for term in terms]


def one_of(terms: Sequence[Term]) -> tuple[Any, list[Term]]:
    """The same for a choice, which leaves the chosen operand as it is."""
    kind, operands = alike(terms)
    return kind if all(term.kind is kind for term in operands) else IntOrNumber, operands
