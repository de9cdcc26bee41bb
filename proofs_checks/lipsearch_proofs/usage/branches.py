"""Finds the choices in some modules that a piece of work never makes both ways.

A choice is a condition, an operand of `and` or `or`, or a `min` or `max` of two numbers.
"""

import ast
import gc
import inspect
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any


def one_sided(modules: list[ModuleType], work: Callable[[], None]) -> list[str]:
    """Each by its place and text. Meanwhile the modules' functions run code that takes notes."""
    notes = _Notes()
    noting: dict[tuple[str, str, int], CodeType] = {}
    for module in modules:
        tree = ast.parse(inspect.getsource(module))
        _Noting(notes, module.__name__).visit(tree)
        code = compile(ast.fix_missing_locations(tree), str(module.__file__), "exec")
        noting |= {_place(inner): inner for inner in _within(code)}
        vars(module)["notes_"] = notes
    functions = [one for one in gc.get_objects() if type(one) is FunctionType]
    before = {one: one.__code__ for one in functions if _place(one.__code__) in noting}
    try:
        for function, code in before.items():
            function.__code__ = noting[_place(code)]
        work()
    finally:
        for function, code in before.items():
            function.__code__ = code
    return [choice for choice, ways in zip(notes.choices, notes.ways, strict=True) if len(ways) < 2]


def _place(code: CodeType) -> tuple[str, str, int]:
    return code.co_filename, code.co_qualname, code.co_firstlineno


def _within(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from (inner, *_within(inner))


class _Notes:
    def __init__(self) -> None:
        self.choices: list[str] = []
        self.ways: list[set[bool]] = []

    def truth(self, choice: int, value: Any) -> Any:
        self.ways[choice].add(bool(value))
        return value

    def order(self, choice: int, pair: tuple[Any, Any]) -> tuple[Any, Any]:
        if pair[0] != pair[1]:
            self.ways[choice].add(pair[0] < pair[1])
        return pair


class _Noting(ast.NodeTransformer):
    def __init__(self, notes: _Notes, module: str) -> None:
        self._notes, self._module, self._is_in_function = notes, module, False

    def visit(self, node: ast.AST) -> ast.AST:
        was_in_function = self._is_in_function
        self._is_in_function |= isinstance(node, ast.FunctionDef)
        text = ast.unparse(node).partition("\n")[0]
        self.generic_visit(node)
        self._is_in_function = was_in_function
        match node if was_in_function else None:
            case ast.If() | ast.IfExp() | ast.While() as choosing:
                choosing.test = self._noted("truth", choosing.test, text)
            case ast.BoolOp() as joined:
                joined.values = [self._noted("truth", value, text) for value in joined.values]
            case ast.Call(ast.Name("min" | "max"), [_, _]) as call:
                pair = ast.copy_location(ast.Tuple(call.args, ast.Load()), call)
                call.args = [self._noted("order", pair, text)]
        return node

    def _noted(self, how: str, value: ast.expr, text: str) -> ast.expr:
        if isinstance(value, ast.Constant):
            return value
        number = ast.Constant(len(self._notes.choices))
        self._notes.choices.append(f"{self._module}:{value.lineno}:{value.col_offset + 1}: {text}")
        self._notes.ways.append(set())
        note = ast.Attribute(ast.Name("notes_", ast.Load()), how, ast.Load())
        return ast.copy_location(ast.Call(note, [number, value], []), value)
