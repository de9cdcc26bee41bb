"""Rounds a second, and their growth with T, beside another commit: `make bench-beside REV=...`.

Both trees are loaded into this process and take turns, so a busy machine slows both alike.
"""

import gc
import importlib
import subprocess
import sys
import tempfile
import time
from random import Random

from quicktions import Fraction

from helpers import ROOT

TURNS = 100
GAMES = [
    *((name, d, 10**6) for name in ("absolute", "pricing") for d in (1, 2)),
    *((name, 1, 10**5) for name in ("absolute-unchecked", "pricing-unchecked")),
    *((name, 20, 10**5) for name in ("absolute", "pricing")),
    *(("absolute-chaining", d, 10**5) for d in (1, 4)),
]


def imported_from(folder):
    for name in [name for name in sys.modules if name.startswith("lipsearch")]:
        del sys.modules[name]
    sys.path.insert(0, f"{folder}/reference")
    return importlib.import_module("lipsearch")


def seconds(libraries, name, dimension, rounds):
    """Each library's CPU time for one game on a tent. Their guesses must agree."""
    states = [one.start(one.Settings(name, dimension, 1, rounds)) for one in libraries]
    random, times = Random(0), [0.0] * len(libraries)
    for _ in range(TURNS):
        points = [[random.random() for _ in range(dimension)] for _ in range(rounds // TURNS)]
        turn, last = [(x, Fraction(1 - max(abs(a - 0.5) for a in x))) for x in points], set()
        for place, state in enumerate(states):
            began = time.process_time()
            for x, value in turn:
                query = state.ask(x)
                state = query.answer(query.guess > value)
            times[place] += time.process_time() - began
            states[place] = state
            last.add(query.guess)
        assert len(last) == 1, f"the guesses of {name} differ"
    return times


def main(revision, folder):
    archive = subprocess.check_output(["git", "archive", revision, "reference"], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    libraries = imported_from(folder), imported_from(ROOT)
    gc.disable()  # One library's collections would walk the other's cells.
    print(f"| learner | d | T | × {revision} | at T/10 | growth | growth at {revision} |")
    print("|---|---|---|---|---|---|---|")
    for name, dimension, rounds in GAMES:
        short, long = (seconds(libraries, name, dimension, n) for n in (rounds // 10, rounds))
        speeds = f"{long[0] / long[1]:.2f} | {short[0] / short[1]:.2f}"
        growths = f"{long[1] / short[1]:.1f} | {long[0] / short[0]:.1f}"
        print(f"| {name} | {dimension} | {rounds:,} | {speeds} | {growths} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], scratch)
