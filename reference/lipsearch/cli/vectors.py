"""`lipsearch vectors`."""

from argparse import Namespace
from pathlib import Path

from lipsearch.cli import common
from lipsearch.formats.files import write_atomically
from lipsearch.formats.schemas import SCHEMAS, schema_file
from lipsearch.learners.settings import LEARNERS
from lipsearch.oracle.vectors import vector_file


def execute(options: Namespace) -> int:
    folder = Path(options.folder)
    files = {folder / "vectors" / f"{name}.json": vector_file(name) for name in LEARNERS}
    files |= {folder / "schemas" / f"{name}.schema.json": schema_file(name) for name in SCHEMAS}
    if options.check:
        stale = [
            str(path)
            for path, text in files.items()
            if not path.is_file() or path.read_text("utf-8", errors="replace") != text
        ]
        lines = [f"differs or is missing: {path}" for path in stale] or ["All files are current."]
        common.emit(options, {"stale": stale}, lines)
        return 1 if stale else 0
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, text)
    common.emit(options, {"written": list(map(str, files))}, (f"wrote {path}" for path in files))
    return 0
