"""Writes Python functions and classes, with all that they use, as Coq definitions.

A function that can raise gets a twin, NAME_raises, that says whether it does. It follows `raise`
alone. Coq gives the value 0 to a division by zero, a negative power or shift, the root of a
negative number, and the least or greatest of nothing.
"""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from enum import Enum, EnumType
from functools import cache
from types import CodeType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

import attrs

from lipsearch.base.number import Number
from lipsearch_proofs.coq.bodies import Body
from lipsearch_proofs.coq.operators import Term, Untranslatable, any_of, apply, convert

_PLAIN: dict[Any, tuple[str, Any]] = {
    bool: ("bool", False),
    int: ("Z", 0),
    Number: ("Q", Number(0)),
    str: ("string", ""),
}
# These modules use the same names for their own things, so the names get a prefix.
_LEARNERS = ("absolute", "pricing", "unchecked", "chaining")


class Translator:
    """Each thing is defined once, before its first use."""

    def __init__(self) -> None:
        self._names: dict[Any, str] = {}
        self._raising: set[Any] = set()
        self._written: list[str] = []

    def file(self, requires: str, subjects: Iterable[Any]) -> str:
        """A Coq file with those of the definitions that no earlier file had."""
        self._written = [f"(* Generated from the Python. *)\nRequire Export {requires}."]
        for subject in subjects:
            self.name(subject)
        return "\n\n".join(self._written) + "\n"

    def name(self, subject: Any) -> str:
        """The name in Coq of a function or a class, which is defined now if it is new."""
        if subject not in self._names:
            module = subject.__module__.rpartition(".")[2]
            name = f"{module}_" * (module in _LEARNERS) + subject.__qualname__.replace(".", "_")
            place = f"{subject.__module__}.{subject.__qualname__}"
            if name in self._names.values():
                raise Untranslatable(f"{place} is the second thing that is named {name}")
            if name.endswith("_"):
                raise Untranslatable(f"{place} ends in _, as only variables may")
            try:
                text = self._define(subject, name)
            except (Untranslatable, TypeError, ValueError, AttributeError, KeyError) as error:
                raise Untranslatable(f"in {place}: {error}") from None
            # A name that hid another, such as `divide`, would change what later text means.
            taken = [name, *getattr(subject, "__members__", ())]
            guards = " ".join(f"Fail Check {one}." for one in taken)
            self._written.append(f"(* {place} *) {guards}\n{text}")
            self._names[subject] = name
        return self._names[subject]

    def may_raise(self, function: Any) -> bool:
        """Whether a function that is already defined has a twin."""
        return function in self._raising

    def constant(self, value: Any) -> Term:
        """A Python value as a literal."""
        kind = type(value)
        if kind is bool:
            return Term(str(value).lower(), bool)
        if kind is int:
            return Term(f"{value}%Z" if value >= 0 else f"({value})%Z", int)
        if kind is Number:
            return Term(f"(Qmake ({value.numerator}) {value.denominator})", Number)
        if kind is str:
            return Term('"{}"%string'.format(value.replace('"', '""')), str)
        if isinstance(value, Enum):
            self.name(kind)
            return Term(value.name, kind)
        if inspect.isfunction(value) and self.name(value) and value not in self._raising:
            return Term(self.name(value), Callable[..., Any])
        if _is_record(kind):
            parts = [self.constant(getattr(value, field)) for field in get_type_hints(kind)]
            return self._record(kind, parts)
        raise Untranslatable(f"{value!r} is no exact constant")

    def literal(self, value: Any, **changes: Any) -> str:
        """A value, or a list or tuple of them. Keywords replace fields of a record, unchecked."""
        if changes:
            fields = (
                changes.get(name, getattr(value, name)) for name in get_type_hints(type(value))
            )
            return self._record(type(value), list(map(self.constant, fields))).text
        if type(value) is list:
            return f"[{'; '.join(map(self.literal, value))}]"
        if type(value) is tuple:
            return f"({', '.join(map(self.literal, value))})"
        return self.constant(value).text

    def call(self, function: Any, arguments: Sequence[Term], keywords: dict[str, Term]) -> Term:
        name, kinds = self.name(function), _annotations(function)
        bound = inspect.signature(function).bind(*arguments, **keywords)
        bound.apply_defaults()
        given = [v if isinstance(v, Term) else self.constant(v) for v in bound.arguments.values()]
        if inspect.isclass(function):
            if not _stores_its_arguments(function):
                raise Untranslatable(f"{name} has a constructor of its own")
            by_name = dict(zip(bound.arguments, given, strict=True))
            return self._record(function, [by_name[field] for field in kinds])
        given = [
            convert(term, kinds[key]) for term, key in zip(given, bound.arguments, strict=True)
        ]
        result = apply(name, given, kinds["return"])
        own = apply(f"{name}_raises", given, bool).text if function in self._raising else "false"
        return attrs.evolve(result, raises=any_of(result.raises, own))

    def example(self, kind: Any) -> str:
        """Any value of the type, to stand where the function raises."""
        if kind in _PLAIN:
            return self.constant(_PLAIN[kind][1]).text
        parts = [Term(self.example(part), part) for part in get_type_hints(kind).values()]
        return self._record(kind, parts).text

    def _record(self, kind: type, parts: Sequence[Term]) -> Term:
        fields = zip(parts, get_type_hints(kind).values(), strict=True)
        return apply(f"Build_{self.name(kind)}", [convert(*field) for field in fields], kind)

    def _type(self, kind: Any) -> str:
        if kind in _PLAIN:
            return _PLAIN[kind][0]
        parts = get_args(kind)
        if get_origin(kind) is Callable:
            return f"({' -> '.join(map(self._type, [*parts[0], parts[1]]))})"
        if get_origin(kind) is tuple or (isinstance(kind, UnionType) and len(parts) == 2):
            sign = " * " if get_origin(kind) is tuple else " + "
            return f"({sign.join(map(self._type, parts))})%type"
        return self.name(kind)

    def _define(self, subject: Any, name: str) -> str:
        if isinstance(subject, EnumType):
            members = " | ".join(subject.__members__)
            return f"Inductive {name} := {members}.\nScheme Equality for {name}."
        if _is_record(subject):
            fields = get_type_hints(subject).items()
            body = ";\n".join(f"  {name}_{field} : {self._type(kind)}" for field, kind in fields)
            return f"Record {name} := {{\n{body} }}."
        if not inspect.isfunction(subject) or hasattr(subject, "__wrapped__"):
            raise Untranslatable("it is no plain function, record or enum")
        return self._function(subject, name)

    def _function(self, function: Any, name: str) -> str:
        code = function.__code__
        if code not in _compiled("".join(inspect.findsource(function)[0])):
            raise Untranslatable("its source is not the code that runs")
        (tree,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
        assert isinstance(tree, ast.FunctionDef)
        *parameters, (_, returns) = _annotations(function).items()
        # A variable hides the module's name even before it is assigned to.
        module = function.__globals__ | dict.fromkeys(code.co_varnames + code.co_cellvars)
        result = self._cases(Body(self, module, dict(parameters), returns), tree.body)
        head = " ".join(f"({parameter}_ : {self._type(kind)})" for parameter, kind in parameters)
        text = f"Definition {name} {head} : {self._type(returns)} :=\n  {result.text}."
        if result.raises == "false":
            return text
        self._raising.add(function)
        return f"{text}\nDefinition {name}_raises {head} : bool :=\n  {result.raises}."

    def _cases(self, body: Body, statements: list[ast.stmt]) -> Term:
        """The body once for each kind that an argument may have, which settles `isinstance`."""
        unions = [(n, kind) for n, kind in body.variables.items() if isinstance(kind, UnionType)]
        if not unions:
            return body.block(statements)
        name, union = unions[0]
        left, right = (
            self._cases(attrs.evolve(body, variables={**body.variables, name: kind}), statements)
            for kind in get_args(union)
        )
        match = f"match {name}_ with\n  | inl {name}_ => {{}}\n  | inr {name}_ => {{}}\n  end"
        is_total = left.raises == right.raises == "false"
        raises = "false" if is_total else match.format(left.raises, right.raises)
        return Term(match.format(left.text, right.text), body.returns, raises)


def _is_record(kind: Any) -> bool:
    """An attrs class that stores what it is given, or a NamedTuple."""
    if inspect.isclass(kind) and attrs.has(kind):
        is_plain = not any(field.converter or field.validator for field in attrs.fields(kind))
        return is_plain and not hasattr(kind, "__attrs_post_init__")
    return inspect.isclass(kind) and hasattr(kind, "_fields")


def _stores_its_arguments(record: type) -> bool:
    """Whether the constructor is the one that attrs or NamedTuple wrote."""
    own = vars(record).keys()
    is_custom = own & {"__attrs_init__", "__new__"}
    return "_fields" in own or ("__attrs_attrs__" in own and not is_custom)


@cache
def _compiled(source: str) -> list[CodeType]:
    """The code of every function in a module."""
    found = [compile(source, "", "exec", dont_inherit=True)]
    for code in found:
        found += filter(inspect.iscode, code.co_consts)
    return found


def _annotations(function: Any) -> dict[str, Any]:
    """The types of the parameters in order, `self` included, and then that of the result."""
    hints = get_type_hints(function)
    if inspect.isclass(function):
        return hints
    owner = getattr(sys.modules[function.__module__], function.__qualname__.split(".")[0])
    hints = {"self": owner, **hints}
    return {name: hints[name] for name in (*inspect.signature(function).parameters, "return")}
