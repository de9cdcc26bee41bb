"""The body of one Python function as a Gallina term, from its syntax tree."""

import ast
import builtins
import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, Protocol, get_args, get_origin, get_type_hints

from attrs import evolve, frozen

from lipsearch.base.number import Number
from lipsearch_proofs.coq import operators
from lipsearch_proofs.coq.operators import Term, Untranslatable, any_of, apply, convert

TRUE, FALSE = Term("true", bool), Term("false", bool)


class Definitions(Protocol):
    """What a body needs of the file around it."""

    def name(self, subject: Any) -> str: ...

    def constant(self, value: Any) -> Term: ...

    def call(self, function: Any, arguments: Sequence[Term], keywords: dict[str, Term]) -> Term: ...

    def example(self, kind: Any) -> str: ...


@frozen
class Body:
    """A place in a function: the types of its variables, and the names of its module."""

    file: Definitions
    module: Mapping[str, Any]
    variables: Mapping[str, Any]
    returns: Any

    def block(self, statements: Sequence[ast.stmt]) -> Term:
        """What these statements return. Each branch of an `if` is followed by all the rest."""
        match statements:
            case [ast.Expr(ast.Constant(str())), *rest]:
                return self.block(rest)
            case [ast.Return(ast.expr() as value), *_]:
                return self._as(value, self.returns)
            case [ast.Raise(), *_]:
                return Term(self.file.example(self.returns), self.returns, raises="true")
            case [ast.If(test, yes, no), *rest]:
                return self._branch(
                    test, lambda: self.block([*yes, *rest]), lambda: self.block([*no, *rest])
                )
            case [ast.Assign(targets, value), *rest]:
                return self._assign(targets, self.term(value), rest)
            case [ast.AnnAssign(target, _, ast.expr() as value), *rest]:
                return self._assign([target], self.term(value), rest)
        raise Untranslatable(_quoted(statements[0]) if statements else "a path returns nothing")

    def term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value):
                return self.file.constant(value)
            case ast.Name(name) if name in self.variables:
                return Term(f"{name}_", self.variables[name])
            case ast.Attribute(owner, name) if not self._is_global(owner):
                return self._attribute(self.term(owner), name)
            case ast.Name() | ast.Attribute():
                return self.file.constant(self._global(node))
            case ast.Tuple(items):
                return _tuple([self.term(item) for item in items])
            case ast.UnaryOp(ast.Not(), operand):
                test = self._as(operand, bool)
                return {TRUE: FALSE, FALSE: TRUE}.get(test) or apply("negb", [test], bool)
            case ast.UnaryOp(ast.USub(), operand):
                return operators.negative(self.term(operand))
            case ast.BinOp(left, operator, right):
                return operators.binary(type(operator), self.term(left), self.term(right))
            case ast.BoolOp(operator, operands):
                return self._connect(isinstance(operator, ast.And), operands)
            case ast.Compare(left, [ast.In()], [ast.Tuple(items)]):
                return self._connect(False, [ast.Compare(left, [ast.Eq()], [i]) for i in items])
            case ast.Compare(left, [operator], [right]):
                return operators.compare(type(operator), self.term(left), self.term(right))
            case ast.Compare(left, signs, rights):
                links = zip([left, *rights], signs, rights, strict=False)
                return self._connect(True, [ast.Compare(a, [sign], [b]) for a, sign, b in links])
            case ast.IfExp(test, yes, no):
                return self._branch(test, lambda: self.term(yes), lambda: self.term(no))
            case ast.Call(function, arguments, keywords):
                return self._call(function, arguments, keywords)
        raise Untranslatable(_quoted(node))

    def _as(self, node: ast.expr, kind: Any) -> Term:
        """Converts the parts of a choice or a tuple one by one, since their types may differ."""
        if isinstance(node, ast.IfExp):
            yes, no = node.body, node.orelse
            return self._branch(node.test, lambda: self._as(yes, kind), lambda: self._as(no, kind))
        if isinstance(node, ast.Tuple) and get_origin(kind) is tuple:
            return _tuple([self._as(*pair) for pair in zip(node.elts, get_args(kind), strict=True)])
        return convert(self.term(node), kind)

    def _branch(self, test: ast.expr, yes: Callable[[], Term], no: Callable[[], Term]) -> Term:
        """A side that `isinstance` has ruled out need not be well typed, and is left out."""
        condition = self._as(test, bool)
        if condition in (TRUE, FALSE):
            return yes() if condition == TRUE else no()
        return operators.branch(condition, yes(), no())

    def _connect(self, is_and: bool, operands: Sequence[ast.expr]) -> Term:
        first = self._as(operands[0], bool)
        if len(operands) == 1 or first == (FALSE if is_and else TRUE):
            return first
        rest = self._connect(is_and, operands[1:])
        if rest.raises == "false":
            return apply("andb" if is_and else "orb", [first, rest], bool)
        return operators.branch(first, *((rest, FALSE) if is_and else (TRUE, rest)))

    def _assign(self, targets: list[ast.expr], value: Term, rest: Sequence[ast.stmt]) -> Term:
        match targets:
            case [ast.Tuple(items)] if get_origin(value.kind) is tuple:
                names = list(map(_variable, items))
                kinds = dict(zip(names, get_args(value.kind), strict=True))
                binding = f"let '({', '.join(f'{name}_' for name in names)}) := {value.text} in"
            case _:
                first, *others = names = list(map(_variable, targets))
                kinds = dict.fromkeys(names, value.kind)
                copies = "".join(f" let {name}_ := {first}_ in" for name in others)
                binding = f"let {first}_ := {value.text} in{copies}"
        result = evolve(self, variables={**self.variables, **kinds}).block(rest)
        later = "false" if result.raises == "false" else f"({binding}\n  {result.raises})"
        return Term(f"({binding}\n  {result.text})", result.kind, any_of(value.raises, later))

    def _argument(self, node: ast.expr) -> Term:
        """A generator may stand only here. In a variable it would be lazy, and good for one use."""
        match node:
            case ast.GeneratorExp(item, [ast.comprehension(ast.Name(name), source, [], 0)]):
                return self._map(item, name, self._as(source, list[int]))
        return self.term(node)

    def _map(self, item: ast.expr, name: str, source: Term) -> Term:
        each = evolve(self, variables={**self.variables, name: int}).term(item)
        if each.raises != "false":
            raise Untranslatable(f"{_quoted(item)} may raise inside a loop")
        return apply(
            f"map (fun {name}_ => {each.text})", [source], list.__class_getitem__(each.kind)
        )

    def _attribute(self, owner: Term, name: str) -> Term:
        if owner.kind is Number and name in operators.NUMBER_PARTS:
            return apply(operators.NUMBER_PARTS[name], [apply("Qred", [owner], Number)], int)
        member = getattr(owner.kind, name, None)
        if isinstance(member, property):
            return self.file.call(member.fget, [owner], {})
        fields = get_type_hints(owner.kind)
        if name not in fields:
            raise Untranslatable(f"{owner.kind} has no field {name}")
        return apply(f"{self.file.name(owner.kind)}_{name}", [owner], fields[name])

    def _call(self, callee: ast.expr, nodes: list[ast.expr], keywords: list[ast.keyword]) -> Term:
        if self._is_global(callee) and self._global(callee) is isinstance:
            subject, kind = self.term(nodes[0]).kind, self._global(nodes[1])
            if not (inspect.isclass(subject) and inspect.isclass(kind)):
                raise Untranslatable("isinstance can tell only what kind an argument is")
            return TRUE if issubclass(subject, kind) else FALSE
        arguments = [self._argument(node) for node in nodes]
        named = {str(keyword.arg): self.term(keyword.value) for keyword in keywords}
        if self._is_global(callee):
            function = self._global(callee)
            if function in operators.BUILT_INS and not named:
                return operators.BUILT_INS[function](*arguments)
            return self.file.call(function, arguments, named)
        if isinstance(callee, ast.Attribute):
            owner = self.term(callee.value)
            if method := operators.METHODS.get((owner.kind, callee.attr)):
                return method(owner, *arguments)
            return self.file.call(getattr(owner.kind, callee.attr), [owner, *arguments], named)
        passed = self.term(callee)
        takes, gives = get_args(passed.kind)
        return apply(
            passed.text, [convert(*two) for two in zip(arguments, takes, strict=True)], gives
        )

    def _is_global(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Attribute):
            return self._is_global(node.value) and inspect.ismodule(self._global(node.value))
        return isinstance(node, ast.Name) and node.id not in self.variables

    def _global(self, node: ast.expr) -> Any:
        first, *rest = ast.unparse(node).split(".")
        found = self.module[first] if first in self.module else getattr(builtins, first)
        return reduce(getattr, rest, found)


def _tuple(items: Sequence[Term]) -> Term:
    kind = tuple.__class_getitem__(tuple(item.kind for item in items))
    return Term(f"({', '.join(i.text for i in items)})", kind, any_of(*(i.raises for i in items)))


def _variable(target: ast.expr) -> str:
    if not isinstance(target, ast.Name):
        raise Untranslatable(f"only a variable can be assigned to, not {_quoted(target)}")
    return target.id


def _quoted(node: ast.AST) -> str:
    return f"`{ast.unparse(node).splitlines()[0]}`"
