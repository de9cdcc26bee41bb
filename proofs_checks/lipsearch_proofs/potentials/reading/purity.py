"""Refuses a file whose play on symbols could differ from its play on numbers.

What is left keeps no state outside its cell, catches no exception, and can learn nothing about a
number but by arithmetic and comparison. This guards against mistakes: a file that means harm has
already been run.
"""

import ast
import builtins
import inspect
import sys
import traceback
from collections import Counter, namedtuple
from collections.abc import Iterator
from enum import Enum
from types import FrameType, ModuleType
from typing import Any

from lipsearch.algorithms.from_file.faults import at_line
from lipsearch.base.errors import InputError
from lipsearch.shell.loaded import LoadedLearner

from .symbols import Symbol, Unsupported

_ATTRS = "define evolve field frozen"
_IMPORTS = {
    "__future__": "annotations",
    "attr": f"{_ATTRS} ib s",
    "attrs": _ATTRS,
    "collections": "namedtuple",
    "dataclasses": "dataclass field replace",
    "enum": "Enum IntEnum StrEnum auto",
    "fractions": "Fraction",
    "lipsearch.rules": "Number Range Scale Split ZERO",
    "math": "ceil floor",
    "typing": "Any ClassVar Final Literal NamedTuple Optional Self Tuple TypeAlias Union",
}
# None of these gives a list or an iterator.
_AT_IMPORT = "abs all any bool classmethod int len max min property range staticmethod sum tuple"
_BUILT_INS = f"""{_AT_IMPORT} dict divmod enumerate filter float getattr isinstance iter
list map next object reversed round sorted str zip"""
_HOOKS = "converter default_factory factory field_transformer metaclass on_setattr validator"
# Methods that change an object, or lead into the interpreter.
_ATTRIBUTES = """clear format format_map fromkeys gi_code gi_frame items keys mro pop popitem
register remove setdefault update"""
# These change a list, as `+=` does. That is harmless if each list is made within a round.
_OF_A_LIST = "append", "extend", "insert", "reverse", "sort"
_IMPORTING = f"At the top of the file, write `from ... import`, for only {', '.join(_IMPORTS)}."
_WRITE_IT_OUT = "Outside a function, write the value out, or call only a class."
_STATE = "Keep all state in the cell, and build a new value in place of changing one."
_PLAIN = "Use plain functions, if, for, arithmetic, comparisons, tuples and frozen records."
_STATEMENTS: dict[tuple[type, ...], str] = {
    (ast.Global, ast.Nonlocal, ast.Delete): _STATE,
    (ast.Try, ast.TryStar, ast.With): "Test for the case with `if`.",
    (ast.Yield, ast.YieldFrom, ast.AsyncFunctionDef): "Return a tuple.",
    (ast.MatchClass,): "Use `if isinstance(...)`.",
    (ast.SetComp,): "A set has no fixed order: use a tuple.",
}


def readable(learner: LoadedLearner) -> ModuleType:
    """The file's module. Raises InputError, with the line and a way to rewrite it."""
    file = sys.modules[f"lipsearch_learner_{learner.rpartition('@')[2]}"]
    tree = ast.parse(learner.source.text)
    tree.body = [one for one in tree.body if not _is_for_a_script(one)]
    for node, advice in _Reader(file, tree).objections(tree, tree, is_at_import=True):
        raise refusal(file, getattr(node, "lineno", 1), "", advice)
    if line := _line_that_calls_at_import(file, tree):
        raise refusal(file, line, "", _WRITE_IT_OUT)
    vars(file)["__source__"] = learner.source.text
    return add_guards(file)


def _line_that_calls_at_import(file: ModuleType, tree: ast.Module) -> int | None:
    """A property or a hook can run one of the file's functions where no call is written."""
    path, lines, names = str(file.__file__), [], {"__name__": file.__name__}

    def watch(frame: FrameType, event: str, _: object) -> None:
        code = frame.f_code
        is_a_def = code.co_flags & inspect.CO_OPTIMIZED and not code.co_name.startswith(("<", "__"))
        if event == "call" and code.co_filename == path and is_a_def:
            callers = traceback.walk_stack(frame.f_back)
            lines.append(next(line for one, line in callers if one.f_code.co_filename == path))

    code, before = compile(tree, path, "exec", dont_inherit=True), sys.getprofile()
    sys.setprofile(watch)
    try:
        exec(code, names)
    finally:
        sys.setprofile(before)
    return min(lines, default=None)


def add_guards(file: ModuleType) -> ModuleType:
    for guard in (_getattr, _isinstance):
        vars(file).setdefault(guard.__name__[1:], guard)
    return file


def refusal(file: ModuleType, line: int, why: str, advice: str) -> InputError:
    fault = at_line(str(file.__file__), line, f"the prover cannot read this{why}")
    return InputError(f"{fault}\n{advice}")


def _is_for_a_script(node: ast.stmt) -> bool:
    is_plain_if = isinstance(node, ast.If) and not node.orelse
    return is_plain_if and ast.unparse(node).startswith("if __name__ == '__main__':\n")


def _is_hidden(name: str) -> bool:
    return name.startswith("__") or name in _ATTRIBUTES.split()


def _getattr(owner: object, name: str, *default: object) -> Any:
    if default or _is_hidden(name) or name in _OF_A_LIST or name.startswith("_"):
        raise Unsupported("getattr may only read a field, with no default. Use if and else")
    return getattr(owner, name)


def _isinstance(value: object, kind: Any) -> bool:
    if isinstance(value, Symbol):
        raise Unsupported("the type of a length, a stack or a scale may not be tested. Keep a flag")
    return isinstance(value, kind)


class _Reader:
    def __init__(self, file: ModuleType, tree: ast.Module) -> None:
        self._names = vars(builtins) | vars(file)
        nodes = list(ast.walk(tree))
        self._bindings = Counter(name for node in nodes for name in _bound_by(node))
        self._own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        self._changeable: tuple[type, ...] = (ast.GeneratorExp,)
        if any(map(_may_change_a_list, nodes)):
            self._changeable += ast.List, ast.Dict, ast.ListComp, ast.DictComp, ast.Starred

    def objections(
        self, node: ast.AST, parent: ast.AST, is_at_import: bool
    ) -> Iterator[tuple[ast.AST, str]]:
        advice = self._anywhere(node, parent) or (is_at_import and self._at_import(node, parent))
        if advice:
            yield node, advice
        body = node.body if isinstance(node, ast.FunctionDef) else []
        for child in ast.iter_child_nodes(node):
            yield from self.objections(child, node, is_at_import and child not in body)

    def _anywhere(self, node: ast.AST, parent: ast.AST) -> str | None:
        match node:
            case ast.Import(names):
                is_known = all(one.name in _IMPORTS and "." not in one.name for one in names)
                return None if is_known and isinstance(parent, ast.Module) else _IMPORTING
            case ast.ImportFrom(module, names, level):
                return _not_among("." * level + str(module), [one.name for one in names])
            case ast.Attribute(ctx=ast.Store()) | ast.Subscript(ctx=ast.Store()):
                return _STATE
            case ast.Attribute(owner, name) if inspect.ismodule(module := self._meaning(owner)):
                return _not_among(module.__name__, [name])
            case ast.Attribute(_, name) if _is_hidden(name):
                return f"`{name}` may change an object, or look inside it. {_STATE}"
            case ast.Attribute(_, name) if name[0] == "_" and name not in {*self._own, "_replace"}:
                return f"`{name}` is private. {_PLAIN}"
            case ast.Name(name) | ast.FunctionDef(name) if name[:2] == "__" and name != "__all__":
                return f"Leave out `{name}`, which changes what Python does. {_PLAIN}"
            case ast.Name(name) if name in vars(builtins) and not _is_harmless(name):
                return f"Leave out `{name}`, or rename it if it is your own. {_PLAIN}"
            case ast.Name(name) if inspect.ismodule(self._names.get(name)):
                is_plain = isinstance(parent, ast.Attribute) and self._meaning(node)
                return None if is_plain else f"Use the module `{name}` only before a dot."
            case ast.keyword(name) if name is None or name in _HOOKS.split():
                return "Name each argument, and let a field only hold a value."
            case ast.Set() if not isinstance(parent, ast.Compare):
                return _STATEMENTS[(ast.SetComp,)]
            case ast.Compare(left, signs, rights):
                links = zip(signs, [left, *rights], rights, strict=False)
                pairs = (pair for sign, *pair in links if isinstance(sign, ast.Is | ast.IsNot))
                if not all(any(map(self._is_unique, pair)) for pair in pairs):
                    return "Use ==. `is` is only for None, True, False and members of an enum."
        return next((text for kinds, text in _STATEMENTS.items() if isinstance(node, kinds)), None)

    def _at_import(self, node: ast.AST, parent: ast.AST) -> str | None:
        """What is made at import outlives a round, so nothing may be able to change it."""
        called = [one for one in getattr(node, "decorator_list", []) if type(one) is not ast.Call]
        called += [node.func] if isinstance(node, ast.Call) else []
        if not all(map(self._makes_a_constant, called)):
            return _WRITE_IT_OUT
        if isinstance(node, ast.Name) and node.id in ("getattr", "isinstance"):
            return f"Use `{node.id}` only within a function."
        is_fields = isinstance(parent, ast.Call) and self._meaning(parent.func) is namedtuple
        if isinstance(node, self._changeable) and not is_fields:
            return "Outside a function, use a tuple: a loop, `+=` or `append` could change this."
        return None

    def _makes_a_constant(self, node: ast.expr) -> bool:
        callee = self._meaning(node)
        home = getattr(callee, "__module__", "builtins")
        if home == "builtins":
            return getattr(callee, "__name__", "") in _AT_IMPORT.split()
        return home != self._names["__name__"] or inspect.isclass(callee)

    def _meaning(self, node: ast.AST) -> Any:
        """The value of a name that nothing hides, or of a member of a module or an enum."""
        match node:
            case ast.Name(name) if self._bindings[name] <= 1 or name in vars(builtins):
                return self._names.get(name)
            case ast.Attribute(owner, name):
                found = self._meaning(owner)
                if inspect.ismodule(found) or isinstance(found, type(Enum)):
                    return getattr(found, name, None)
        return None

    def _is_unique(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Constant):
            return node.value is None or isinstance(node.value, bool)
        return isinstance(self._meaning(node), Enum)


def _may_change_a_list(node: ast.AST) -> bool:
    return isinstance(node, ast.AugAssign) or getattr(node, "attr", None) in _OF_A_LIST


def _bound_by(node: ast.AST) -> list[str]:
    match node:
        case ast.Name(name, ast.Store()) | ast.arg(name) | ast.MatchAs(_, str(name)):
            return [name]
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return [name]
        case ast.alias(name, other):
            return [other or name]
    return []


def _not_among(module: str, names: list[str]) -> str | None:
    if module not in _IMPORTS:
        return _IMPORTING
    known = _IMPORTS[module].split()
    return f"Of {module}, use only {', '.join(known)}." if {*names} - {*known} else None


def _is_harmless(name: str) -> bool:
    return name in (*_BUILT_INS.split(), "Exception", "_") or name.endswith("Error")
