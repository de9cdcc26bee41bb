import gc
import io
import json
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from lipsearch.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder. A string is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def run(text, *more):
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            try:
                status = main([*text.split(), *map(str, more)])
            except SystemExit as exit_:
                status = exit_.code
        return Outcome(status, out.getvalue(), err.getvalue())

    thresholds = gc.get_threshold()
    yield run
    gc.set_threshold(*thresholds)
