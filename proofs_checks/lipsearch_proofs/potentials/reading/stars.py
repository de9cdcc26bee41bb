"""Lets a file push with `(*stack, entry)`, and pop with `*rest, entry = stack` and `tuple(rest)`.

Python would iterate over the stack, which stacks.py cannot allow. So a copy of the file is run, in
which these forms, and `%`, call a function. On all other values, that does what Python does.
"""

import ast
from functools import cache
from types import ModuleType
from typing import Any

from .purity import add_guards
from .stacks import Entries


class _Rest(Entries):
    """Stands for the list `rest`, which may only be made a tuple again."""

    __add__ = __getitem__ = __eq__ = Entries._refuse


def _called(function: Any, items: Any) -> Any:
    if function is tuple and type(items) in (Entries, _Rest):
        return Entries(items._top, items._pushed)
    return function(items)


def _popped(items: Any) -> tuple[Any, Any]:
    if type(items) is Entries:
        rest = items[:-1]
        return _Rest(rest._top, rest._pushed) if rest else [], items[-1]
    *rest, last = items
    return rest, last


def _no_stack(value: Any) -> Any:
    """`text % value` would take a stack for a mapping, and miss an error."""
    return value._refuse() if isinstance(value, Entries) else value


_NAMES = {"<tuple>": tuple, "<called>": _called, "<popped>": _popped, "<no stack>": _no_stack}


class _Rewriter(ast.NodeTransformer):
    def generic_visit(self, node: ast.AST) -> ast.AST:
        match node := super().generic_visit(node):
            case ast.Tuple([ast.Starred(first), *others], ast.Load()):
                start = _call("<called>", ast.Name("<tuple>", ast.Load()), first)
                new: ast.AST = ast.BinOp(start, ast.Add(), ast.Tuple(others, ast.Load()))
            case ast.Call(ast.Name("tuple") as name, [items], []):
                new = _call("<called>", name, items)
            case ast.Assign([ast.Tuple([ast.Starred(rest), last])], items):
                new = ast.Assign([ast.Tuple([rest, last], ast.Store())], _call("<popped>", items))
            case ast.BinOp(left, ast.Mod() as sign, right):
                new = ast.BinOp(left, sign, _call("<no stack>", right))
            case ast.AugAssign(target, ast.Mod() as sign, right):
                new = ast.AugAssign(target, sign, _call("<no stack>", right))
            case _:
                return node
        return ast.copy_location(new, node)


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


@cache
def rewritten(file: ModuleType) -> ModuleType:
    tree = ast.fix_missing_locations(_Rewriter().visit(ast.parse(file.__source__)))
    copy = ModuleType(file.__name__)
    vars(copy).update(_NAMES, __file__=file.__file__)
    exec(compile(tree, str(file.__file__), "exec", dont_inherit=True), vars(copy))
    return add_guards(copy)
