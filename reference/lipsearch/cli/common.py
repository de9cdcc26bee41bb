"""What several commands need."""

import atexit
import importlib.util
import json
import os
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, TypeVar

from lipsearch.formats.messages import OPTIONAL
from lipsearch.learners.errors import InputError

Item = TypeVar("Item")
_EXTRAS = {"cvc5": "cvc5", "matplotlib": "plot", "distributed": "dask"}


def optional_settings(options: Namespace) -> dict[str, Any]:
    return {name: value for name in OPTIONAL if (value := getattr(options, name)) is not None}


def refuse_flags(options: Namespace, names: Iterable[str], why: str) -> None:
    for name in names:
        if getattr(options, name) is not None and getattr(options, name) is not False:
            raise InputError(f"--{name.replace('_', '-')} {why}")


def require_package(name: str) -> None:
    if importlib.util.find_spec(name) is None:
        extra = _EXTRAS[name]
        raise InputError(f'this needs {name}: in a clone, run pip install ".[{extra}]"')


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuse, before any work, an output that cannot be written or would overwrite an input."""
    targets = [Path(path) for path in outputs if path is not None]
    for target in targets:
        if target.is_dir():
            raise InputError(f"{target} is a folder, not a file")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {target}: there is no folder {target.parent}")
    sources = [Path(path) for path in inputs if path not in (None, "-")]
    for one, other in combinations(targets + sources, 2):
        is_linked = one.is_file() and other.is_file() and one.samefile(other)
        if is_linked or one.resolve() == other.resolve():
            raise InputError(f"{one} is named twice, and writing it would overwrite its other use")


def emit(options: Namespace, report: dict[str, Any], lines: Iterable[str]) -> None:
    print(json.dumps(report) if options.json else "\n".join(lines))


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def progress(items: Iterable[Item], unit: str, total: int | None = None) -> Iterator[Item]:
    """A bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        return iter(items)
    from tqdm import tqdm

    return iter(tqdm(items, total=total, unit=f" {unit}", leave=False, delay=0.5))


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def amount(number: float) -> str:
    """Six significant digits, without an exponent for everyday sizes."""
    return f"{number:,.0f}" if 1e5 <= abs(number) < 1e15 else f"{number:,.6g}"


def keep_hypothesis_out_of_the_working_folder() -> None:
    """Hypothesis otherwise leaves a cache folder wherever the command was run."""
    if "HYPOTHESIS_STORAGE_DIRECTORY" not in os.environ:
        folder = os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = tempfile.mkdtemp()
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
