"""Finds the source of a name, and refuses one that could mean something else in another run.

A module's source must say all that there is to know: nothing is bound twice or under a condition,
no decorator or hook changes a function or a class, and what runs is what the source says.
"""

import ast
import builtins
import inspect
import sys
from collections.abc import Iterator
from enum import Enum
from functools import cache, partial
from types import CodeType, FunctionType, MemberDescriptorType, ModuleType
from typing import Any, Generic

import attrs
from attrs import frozen

from lipsearch_proofs.coq.translator.kinds import Untranslatable

_UNUSUAL = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR
_UNUSUAL |= inspect.CO_VARARGS | inspect.CO_VARKEYWORDS | inspect.CO_NESTED


@frozen
class Constant:
    """A value that is worked out once, at import: a module's variable, or a default."""

    module: ModuleType
    name: str
    expression: ast.expr
    annotation: ast.expr | None
    value: Any = attrs.field(eq=False)

    def check(self) -> None:
        """For an expression that has been translated, and so has no effect."""
        if not _is_same(evaluated(self.module, self.expression), self.value):
            raise Untranslatable(f"{self.name} is not what its source says")


def evaluated(module: ModuleType, node: ast.expr) -> Any:
    return eval(compile(ast.Expression(node), "", "eval"), dict(vars(module)))


def _is_same(one: Any, other: Any) -> bool:
    if type(one) is not type(other):
        return False
    if isinstance(one, partial):
        return _is_same((one.func, one.args, one.keywords), (other.func, other.args, {}))
    if attrs.has(type(one)):
        one, other = attrs.astuple(one, recurse=False), attrs.astuple(other, recurse=False)
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_is_same, one, other))
    return bool(one == other)


def quoted(node: ast.AST) -> str:
    return f"`{ast.unparse(node).splitlines()[0]}`"


@cache
def _parsed(source: str) -> tuple[dict[str, ast.stmt], list[CodeType]]:
    tree, statements = ast.parse(source), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Global):
            raise Untranslatable(f"its module has {quoted(node)}")
    for statement in _without_docstring(tree):
        for name in _bound_by(statement):
            if name in statements:
                raise Untranslatable(f"its module binds {name} twice")
            statements[name] = statement
    codes = [compile(source, "", "exec", dont_inherit=True)]
    for code in codes:
        codes += filter(inspect.iscode, code.co_consts)
    return statements, codes


def _without_docstring(node: ast.Module | ast.ClassDef) -> list[ast.stmt]:
    return node.body[ast.get_docstring(node) is not None :]


def _bound_by(statement: ast.stmt) -> list[str]:
    match statement:
        case ast.Import(names) | ast.ImportFrom(_, names, 0) if names[0].name != "*":
            return [alias.asname or alias.name for alias in names]
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return [name]
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name), _, ast.expr()):
            return [name]
    raise Untranslatable(f"its module does more than define names: {quoted(statement)}")


def _statements_of(module: ModuleType) -> dict[str, ast.stmt]:
    """The statement that binds each of a module's names."""
    return _parsed(inspect.getsource(module))[0]


def defined_in(module: ModuleType) -> Iterator[Any]:
    for name, statement in _statements_of(module).items():
        if not isinstance(statement, ast.Import | ast.ImportFrom):
            yield meaning(module, name)


def meaning(module: ModuleType, name: str) -> Any:
    """A `Constant`, or else a module, class or function."""
    value = vars(module)[name] if name in vars(module) else getattr(builtins, name)
    is_foreign = module.__name__.partition(".")[0] in sys.stdlib_module_names
    is_package = inspect.ismodule(value) and value.__name__ == f"{module.__name__}.{name}"
    match None if is_foreign or is_package else _statements_of(module).get(name):
        case ast.Assign(_, expression):
            return Constant(module, name, expression, None, value)
        case ast.AnnAssign(_, annotation, ast.expr() as expression):
            return Constant(module, name, expression, annotation, value)
        case ast.ImportFrom(str(origin), names) if origin.startswith("lipsearch"):
            (original,) = (one.name for one in names if name == (one.asname or one.name))
            if getattr(sys.modules[origin], original) is not value:
                raise Untranslatable(f"{name} is not what its source says")
            return meaning(sys.modules[origin], original)
    if not (inspect.ismodule(value) or callable(value)):
        raise Untranslatable(f"no source of ours gives the value of {name}")
    return value


def _definition(subject: Any) -> Any:
    """The `def` or `class` that a function, method or class came from."""
    outer, _, inner = subject.__qualname__.partition(".")
    found = _statements_of(sys.modules[subject.__module__]).get(outer)
    if inner and isinstance(found, ast.ClassDef):
        (found,) = (node for node in found.body if getattr(node, "name", "") == inner)
    elif inner or vars(sys.modules[subject.__module__])[outer] is not subject:
        found = None
    if not isinstance(found, ast.FunctionDef | ast.ClassDef):
        raise Untranslatable("it is not defined at the top of its module")
    return found


def _names(nodes: list[ast.expr], subject: Any) -> list[Any]:
    """What decorators or bases name. `Generic[A]` counts as `Generic`."""
    module = sys.modules[subject.__module__]
    plain = (node.value if isinstance(node, ast.Subscript) else node for node in nodes)
    return [meaning(module, node.id) if isinstance(node, ast.Name) else None for node in plain]


def function_source(function: FunctionType) -> ast.FunctionDef:
    node: ast.FunctionDef = _definition(function)
    code, module = function.__code__, sys.modules[function.__module__]
    first = min(part.lineno for part in (node, *node.decorator_list))
    is_known = code in _parsed(inspect.getsource(module))[1] and code.co_firstlineno == first
    if not is_known or function.__globals__ is not vars(module):
        raise Untranslatable("its source is not the code that runs")
    # No statement speaks of the proofs' own functions, which a decorator enters in a table.
    is_analysis = module.__name__.startswith("lipsearch_proofs.")
    is_plain = is_analysis or _names(node.decorator_list, function) in ([], [property])
    if code.co_flags & _UNUSUAL or not is_plain:
        raise Untranslatable("it is no plain function")
    return node


def record_source(cls: type) -> ast.ClassDef:
    """A class under a bare `@frozen`, with fields and methods, none of them special."""
    node: ast.ClassDef = _definition(cls)
    is_frozen = _names(node.decorator_list, cls) == [frozen] and not node.keywords
    if not is_frozen or _names(node.bases, cls) not in ([], [Generic]):
        raise Untranslatable("a record is a class under a bare @frozen, with no base but Generic")
    fields = []
    for statement in _without_docstring(node):
        match statement:
            case ast.AnnAssign(ast.Name(name), _, default) if not isinstance(default, ast.Call):
                fields.append(name)
            case ast.FunctionDef(name) if not name.startswith("__") and name not in fields:
                function_source(getattr(vars(cls)[name], "fget", vars(cls)[name]))
            case _:
                raise Untranslatable(f"a record may not have {quoted(statement)}")
    if fields != list(attrs.fields_dict(cls)) or any(_changes_to(cls)):
        raise Untranslatable("it is not the class that its source says")
    return node


def _changes_to(cls: Any) -> Iterator[str]:
    """The fields that do more than hold a value, and the special methods that are not attrs'."""
    for field in attrs.fields(cls):
        has_hook = field.converter or field.validator or field.eq_key or field.on_setattr
        is_slot = isinstance(vars(cls)[field.name], MemberDescriptorType)
        if has_hook or not (is_slot and field.eq and field.init and field.alias == field.name):
            yield field.name
    for name, member in vars(cls).items():
        if name.startswith("__") and callable(member):
            home = getattr(getattr(member, "__code__", None), "co_filename", "")
            if not home.startswith("<attrs generated") and home != inspect.getfile(attrs.evolve):
                yield name


def check_enum(cls: type[Enum]) -> None:
    node = _definition(cls)
    is_plain = _names(node.bases, cls) == [Enum] and not (node.decorator_list or node.keywords)
    values = [getattr(statement, "value", None) for statement in _without_docstring(node)]
    if not is_plain or len(values) != len(cls) or {type(v) for v in values} != {ast.Constant}:
        raise Untranslatable("an enum may have only members, each with a literal of its own")


def default_of(subject: Any, name: str) -> Constant:
    """The default of a function's parameter, or of a record's field."""
    node, value = _definition(subject), inspect.signature(subject).parameters[name].default
    if isinstance(node, ast.ClassDef):
        written = {ast.unparse(s.target): s.value for s in node.body if hasattr(s, "target")}
    else:
        names = [one.arg for one in (*node.args.posonlyargs, *node.args.args)]
        written = dict(zip(reversed(names), reversed(node.args.defaults), strict=False))
    expression = written.get(name)
    is_in_class = isinstance(node, ast.ClassDef) or "." in subject.__qualname__
    # In a class, a name may mean one of its members.
    if expression is None or (is_in_class and _reads_a_member(subject, expression)):
        raise Untranslatable(f"the default of {name} is not known")
    return Constant(sys.modules[subject.__module__], name, expression, None, value)


def _reads_a_member(subject: Any, expression: ast.expr) -> bool:
    cls = vars(sys.modules[subject.__module__])[subject.__qualname__.partition(".")[0]]
    return any(getattr(node, "id", "") in vars(cls) for node in ast.walk(expression))
