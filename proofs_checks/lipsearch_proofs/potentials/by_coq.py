"""Has Coq prove `has_bound` of the definitions that are generated from a learner's file."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from graphlib import TopologicalSorter
from itertools import dropwhile
from pathlib import Path
from random import Random
from types import ModuleType
from typing import Any, get_type_hints

from lipsearch.shell.loaded import LoadedLearner
from lipsearch.shell.settings import Settings
from lipsearch_proofs.coq import building, checking, ties
from lipsearch_proofs.coq.compiler import find_compiler
from lipsearch_proofs.coq.generated import generated_files
from lipsearch_proofs.coq.translator.definitions import Translator
from lipsearch_proofs.coq.translator.kinds import Either, Record, kind_of
from lipsearch_proofs.coq.translator.terms import member

from .forms import ROUND_UNKNOWNS, Form, Tree, folded
from .obligations import Potential, Worth
from .reading.shapes import Shape
from .reading.steps import NoProof
from .reading.symbols import Length
from .translating import translated

_LIBRARY = "PotentialBound", "Certificates", "Comparing"
_NO_TUPLE = "Coq's check takes no tuple in a cell: give each item a field"
_BOUND, _GAMES = "UserBound", "UserGames"
_HORIZONS = 9, 5000  # Of the games that tie Coq's play to the Python's. One reaches the floor.


def modules(learner: LoadedLearner, file: ModuleType, potential: Potential) -> dict[str, str]:
    """The text of each module, after those that it requires. UserBound states the theorem."""
    if potential.stack:
        raise NoProof(_NO_TUPLE)
    translator = Translator()
    sources = checking.written_sources(".") | generated_files(translator)
    sources["UserFile"] = translated(file, translator)
    sources["UserPotential"] = _certificate(potential, translator)
    given = f"the_file {potential.dimension} paid given"
    shapes = [f"UserShape{number}" for number in range(len(potential.trees))]
    for number, name in enumerate(shapes):
        lemma = f"Lemma checked : shape_is_checked {given} {number}."
        sources[name] = f"Require Import UserPotential.\n{lemma}\nProof. split; check_paths. Qed.\n"
    all_checked = "(Forall_nil _)"
    for name in reversed(shapes):
        all_checked = f"(Forall_cons _ {name}.checked {all_checked})"
    factors = " ".join(map(ties.literal, potential.factors()))
    sources[_BOUND] = f"""Require PotentialBound {" ".join(shapes)}.
Require Import UserPotential.
Theorem bound_of_the_file : FromFile.has_bound UserFile.the_file {potential.dimension} {factors}.
Proof.
  eapply PotentialBound.potential_bound_holds; [apply (checked_is_potential {given}) | easy].
  - reflexivity.
  - check_parts given.
  - check_paths.
  - exact {all_checked}.
Qed.
Print Assumptions bound_of_the_file.
"""
    sources[_GAMES] = "\n".join(["Require Import Comparing UserFile.", *_games(learner, potential)])
    order = TopologicalSorter(building.requirements(sources, [_BOUND, _GAMES])).static_order()
    return {name: sources[name] for name in order}


def check(sources: dict[str, str], seconds: float, note: Callable[[str], None]) -> None:
    """Raises NoProof unless Coq accepts the theorem with no axiom, and plays as the Python does."""
    library = {name: sources[name] for name in sorted(building.requirements(sources, _LIBRARY))}
    own = {name: text for name, text in sources.items() if name not in library}
    with tempfile.TemporaryDirectory(prefix="lipsearch-coq-") as scratch:
        _provide(library, Path(scratch), seconds, note)
        built = checking.compile_in(Path(scratch), own, [_BOUND, _GAMES], seconds, note)
    failures = [*checking.audit_failures(built[_BOUND])]
    failures += checking.comparison_failures(built[_GAMES], [f"T = {t}" for t in _HORIZONS])
    for what, why in failures:
        raise NoProof(f"a potential was found, but Coq's check of {what} failed: {why}")


def _provide(
    library: dict[str, str], folder: Path, seconds: float, note: Callable[[str], None]
) -> None:
    """Puts our compiled library into the folder. It is cached by its text and its compiler."""
    key = hashlib.sha256(repr((find_compiler(), library)).encode()).hexdigest()[:32]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "lipsearch")
    kept, names = cache / f"coq-{key}", [f"{name}.vo" for name in library]
    with suppress(OSError):
        for name in names:
            shutil.copy(kept / name, folder)
        return note(f"Our Coq library is compiled already, in {kept}")
    note("Coq compiles our library, once")
    for built in checking.compile_in(folder, library, list(library), seconds, note).values():
        if built.failure:
            raise NoProof(f"our Coq library did not compile: {built.failure}")
    try:
        kept.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=kept) as staging:  # No reader sees half a file.
            for name in names:
                os.replace(shutil.copy(folder / name, staging), kept / name)
    except OSError as error:
        note(f"The compiled library cannot be kept in {kept}: {error.strerror}")


def _certificate(potential: Potential, translator: Translator) -> str:
    parts, cells, sizes, trees = [], [], [], []
    forms: dict[Form, str] = {}

    def named(form: Form) -> str:
        """Coq reads a form that is named once much faster."""
        return forms.setdefault(form, f"form_{len(forms)}")

    for number, (shape, tree) in enumerate(potential.trees.items()):
        names = [f"x{place}" for place in range(shape.size)]
        cell = _pattern(shape, kind_of(shape.kind), iter(names), translator)
        parts.append(f"| {cell}, true => Some ({number}%nat, [{'; '.join(names)}])")
        numbers = "".join(f"let x{place} := x {place}%nat in " for place in range(len(names)))
        cells.append(f"if (shape =? {number})%nat then {numbers}{cell} else")
        sizes.append(str(len(names)))
        trees.append(_worth(tree, named))
    definitions = "\n".join(f"Definition {name} := {_form(form)}." for form, name in forms.items())
    line, next_tree = "\n    ", ";\n"
    return f"""(* What the search found. Nothing here is trusted. *)
Require Export UserFile Certificates.
Definition paid := Build_Payments {" ".join(map(ties.literal, potential.rates))}.
{definitions}
Definition given := {{|
  size_of shape := nth shape [{"; ".join(sizes)}]%nat O;
  parts_of content := match content, true with
    {line.join(parts)}
    | _, _ => None end;
  cell_of shape x :=
    {line.join(cells)} File_begin _ the_file (Build_Range 0 0);
  worths := [{next_tree.join(trees)}] |}}.
"""


def _pattern(shape: Shape, kind: Any, names: Iterator[str], translator: Translator) -> str:
    """A shape, or a part of one that has this kind."""
    if isinstance(kind, Either):
        classes = {getattr(part, "cls", part): part for part in kind.parts}
        own = classes.get(shape.kind, kind.parts[0])
        return member(kind, own, _pattern(shape, own, names, translator))
    if shape.kind is Length:
        return next(names)
    if isinstance(kind, Record):
        hints = get_type_hints(shape.kind)
        parts = (_pattern(p, kind_of(hints[name]), names, translator) for name, p in shape.parts)
        return f"(Build_{translator.name(shape.kind)} {' '.join(parts)})"
    if shape.kind is tuple:
        raise NoProof(_NO_TUPLE)
    return translator.value(int(shape.value) if kind is int else shape.value).text


def _form(form: Form) -> str:
    weights = [*dropwhile(lambda weight: not weight, form.numerators[ROUND_UNKNOWNS:][::-1])]
    return f"Build_Form [{'; '.join(map(str, reversed(weights)))}]%Z {form.denominator}"


def _worth(tree: Tree[tuple[Worth, ...]], named: Callable[[Form], str]) -> str:
    """The `Worth` of Certificates.v."""

    def ask(form: Form, yes: str, no: str) -> str:
        return f"(Ask {named(form)} {yes}\n{no})"

    def piece(worth: Worth) -> str:
        text = f"(Linear {named(worth.form)})"
        for form, side in reversed(worth.facts):
            text = ask(form, text, "Never") if side else ask(form, "Never", text)
        return text

    def least(worths: tuple[Worth, ...]) -> str:
        if len(worths) > 1:
            return f"(Lesser {piece(worths[0])} {least(worths[1:])})"
        return piece(*worths) if worths else "Never"

    return folded(tree, least, ask)


def _games(learner: LoadedLearner, potential: Potential) -> Iterator[str]:
    for horizon in _HORIZONS:
        settings = Settings(learner, potential.dimension, "7/3", horizon)
        _, test = ties.game(settings, Random(horizon), "file_guesses the_file")
        yield f"Eval vm_compute in (is_for_a_file {ties.literal(settings)} && {test})%bool.\n"
