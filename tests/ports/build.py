"""Builds the ports, and puts them to the oracle."""

import shutil
import subprocess
import tempfile
from copy import copy
from functools import cache
from itertools import tee
from pathlib import Path

from lipsearch.oracle.conformance import Examination
from lipsearch.oracle.driving.subjects import Program
from lipsearch.oracle.judge.tolerance import as_tolerance
from lipsearch.oracle.suite.games import Brief

HERE = Path(__file__).parent
HAS_C, HAS_NODE = bool(shutil.which("cc")), bool(shutil.which("node"))
JAVASCRIPT = ["node", str(HERE / "port.js")]
SHORT_GROUPS = ("rules", "restarts", "spellings", "magnitudes", "extremes", "cells")


@cache
def _compiled(source, *flags):
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "port")
        command = ["cc", *flags, "-o", program, "-xc", "-", "-lm"]
        subprocess.run(command, input=source.encode(), check=True)
        return program.read_bytes()


def c_program(folder, source, *flags):
    """The command of a program in that folder. Each source is compiled once."""
    program = Path(folder, "port")
    program.unlink(missing_ok=True)
    program.write_bytes(_compiled(source, *flags))
    program.chmod(0o755)
    return [str(program)]


def c_port(folder, edits=(), *flags):
    """The command of the C port after some (old, new) edits, each of which must fit once."""
    source = (HERE / "port.c").read_text()
    for old, new in edits:
        assert source.count(old) == 1, f"{old!r} occurs {source.count(old)} times"
        source = source.replace(old, new)
    return c_program(folder, source, *flags)


_GAMES = {}


def verdict(command, learner, seed=0, tolerance="1e-9", games=None, **more):
    """What `lipsearch conform` finds. `games` makes other games than its own from the brief."""
    brief = Brief(learner, as_tolerance(tolerance), seed, **more)
    examination = Examination(Program(command, 30), brief)
    # Its own games are made once, as far as any program has got in them.
    own = copy(_GAMES.setdefault(repr(brief), tee(examination.games())[0]))
    examination.run(games(brief) if games else own)
    return examination.verdict()
