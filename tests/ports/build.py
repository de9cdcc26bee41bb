"""Builds the ports, and puts them to the oracle."""

import shutil
import subprocess
from pathlib import Path

from lipsearch.oracle.conformance import Examination
from lipsearch.oracle.driving.subjects import Program
from lipsearch.oracle.judge.paper.audit import as_tolerance
from lipsearch.oracle.suite.games import Brief

HERE = Path(__file__).parent
HAS_C, HAS_NODE = bool(shutil.which("cc")), bool(shutil.which("node"))
JAVASCRIPT = ["node", str(HERE / "port.js")]


def c_port(folder, edits=()):
    """The command of the C port after some (old, new) edits, each of which must fit once."""
    source = (HERE / "port.c").read_text()
    for old, new in edits:
        assert source.count(old) == 1, f"{old!r} occurs {source.count(old)} times"
        source = source.replace(old, new)
    program = Path(folder, "port")
    subprocess.run(
        ["cc", "-O1", "-o", program, "-xc", "-", "-lm"], input=source.encode(), check=True
    )
    return [str(program)]


def verdict(command, learner, seed=0, tolerance="1e-9", games=None, **more):
    """What `lipsearch conform` finds. `games` makes other games than its own from the brief."""
    brief = Brief(learner, as_tolerance(tolerance), seed, **more)
    examination = Examination(Program(command, 30), brief)
    examination.run(games(brief) if games else examination.games())
    return examination.verdict()
