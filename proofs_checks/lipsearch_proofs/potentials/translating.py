"""Has the translator write a learner's file in Coq. It reads less Python than purity.py allows."""

import ast
import linecache
import re
from types import ModuleType
from typing import Any

from lipsearch.base.errors import InputError
from lipsearch.base.number import Number
from lipsearch.core.ranges import Range, Split
from lipsearch.core.scale import Scale
from lipsearch_proofs.coq.translator import sources
from lipsearch_proofs.coq.translator.definitions import Translator
from lipsearch_proofs.coq.translator.kinds import MISFITS, Record, Untranslatable, either, kind_of
from lipsearch_proofs.coq.translator.terms import Term, convert

from .reading.purity import refusal

# The first pattern that a refusal matches gives the way to rewrite the line.
_ADVICE = {
    "has no annotation": "Annotate every parameter and result, as in examples/lazy.py.",
    "no exact constant|Fraction|Div of|float": "Write a fraction as Number(1, 3).",
    "stands where Number": "Write ZERO for 0: two ints would divide to a float.",
    "stands where bool": "Compare it, as in `count != 0`.",
    "`while|recursive": "Use `for _ in range(n)`, with a constant n.",
    "`match": "Use if and elif.",
    "`assert": "Write `if not ...: raise ValueError`, or leave it out.",
    "enum": "Derive it from Enum alone, and give each member a literal or auto().",
    "record|@frozen|the type|class that": (
        "Make the cell one class under `@frozen`, after `from attrs import frozen`, whose fields "
        "are Ranges, Numbers, ints, bools or enums."
    ),
    "module|hashable|source says": (
        "Outside functions, only import and define names, each once and on a line of its own."
    ),
    "": (
        "Use assignments, if, return, + - * /, comparisons, min, max, abs, evolve, and annotated "
        "functions of this file, with the types of examples/lazy.py."
    ),
}


def translated(file: ModuleType, translator: Translator | None = None) -> str:
    """A Coq module that defines `the_file`, the `File` of FromFile.v."""
    translator = translator or Translator()
    try:
        functions = [sources.meaning(file, name) for name in ("begin", "choose", "learn")]
        definitions = translator.file("FromFile", functions)
        return f"{definitions}\n{_as_record(translator, *functions)}\n"
    except (Untranslatable, RecursionError, *MISFITS) as error:
        raise _refusal(file, error) from None


def _as_record(translator: Translator, begin: Any, choose: Any, learn: Any) -> str:
    """The calls are typed as `run` makes them, so an annotation that is untrue is refused."""
    scale, split = Term("scale", kind_of(Scale)), kind_of(Split)
    begun = _called(translator, begin, [Term("range_", kind_of(Range))], None)
    cell = Term("content", begun.kind)
    if not isinstance(cell.kind, Record) or cell.kind.parts or cell.kind.cls in (Split, Scale):
        raise Untranslatable(f"in {begin.__module__}.begin: it must return one record")
    guess = _called(translator, choose, [cell, scale], Number)
    given = [cell, scale, Term("q", Number), Term("too_high", bool)]
    after = _called(translator, learn, given, either(cell.kind, split))
    return f"""Definition the_file : File {translator.type(cell.kind)} := {{|
  File_begin range_ := {begun.text};
  File_choose content scale := {guess.text};
  File_learn content scale q too_high := {after.text};
  File_begin_raises range_ := {begun.raises};
  File_choose_raises content scale := {guess.raises};
  File_learn_raises content scale q too_high := {after.raises};
  File_range content := {_range_in(translator, cell)} |}}."""


def _called(translator: Translator, function: Any, given: list[Term], gives: Any) -> Term:
    try:
        result = translator.call(function, given, {})
        if getattr(result.kind, "parts", ())[1:] and result.kind.parts[::-1] == gives.parts:
            swapped = f"(match {result.text} with inl a => inr a | inr a => inl a end)"
            return Term(swapped, gives, result.raises)
        return convert(result, gives or result.kind)
    except (Untranslatable, *MISFITS) as error:
        raise Untranslatable(f"in {function.__module__}.{function.__name__}: {error}") from None


def _range_in(translator: Translator, cell: Term) -> str:
    cls = cell.kind.cls
    if cls is not Range and not hasattr(cls, "range"):
        return "None"
    range_ = cell if cls is Range else translator.field(cell, "range")
    if range_.kind != kind_of(Range) or range_.raises != "false":
        raise Untranslatable(f"in {cls.__module__}.{cls.__name__}: its `range` must be a Range")
    return f"Some {range_.text}"


def _refusal(file: ModuleType, error: Exception) -> InputError:
    path, why = str(file.__file__), re.sub(r"in [\w.]+: ", "", str(error))
    line = getattr(error, "lines", {}).get(file.__name__)
    names = re.findall(rf"in {file.__name__}\.(\w+)", str(error))
    tree = ast.parse("".join(linecache.getlines(path)))
    within = [one for one in tree.body if names and getattr(one, "name", "") == names[-1]]
    # A line that only calls the definition at fault would mislead.
    if within and not within[0].lineno <= (line or 0) <= (within[0].end_lineno or 0):
        line = within[0].lineno
    line = line or _line_quoted(tree, why)
    advice = next(words for pattern, words in _ADVICE.items() if re.search(pattern, why))
    why = why.replace(f"{file.__name__}.", "")
    return refusal(file, line, f" for Coq: {why}", f"{advice} Or leave out --solver coq.")


def _line_quoted(tree: ast.Module, why: str) -> int:
    """For a fault of the whole module: the statement that the refusal quotes, or the name."""
    lines = [1]
    for node in ast.walk(tree):
        if isinstance(node, ast.stmt | ast.expr):
            name = getattr(node, "id", None) or getattr(node, "name", None)
            if sources.quoted(node) in why:
                return node.lineno
            if name and re.search(rf"binds {name} |^{name} is not", why):
                lines.append(node.lineno)
    return max(lines)
