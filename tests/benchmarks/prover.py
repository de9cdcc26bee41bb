"""What `verify --learner` proves, how fast, and whether the attack can beat it.

With arguments, only those parts run: examples, fresh, mutants, losses.
"""

import io
import json
import os
import re
import sys
import tempfile
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

from helpers import lipsearch_process
from lipsearch import Settings, play, rules
from lipsearch.game.names import ADVERSARIES
from lipsearch.testing import assert_regret
from prover import variants

MUTANTS = 15


def verified(path, *flags):
    """The report, and the CPU seconds of the command and of Coq."""
    before = sum(os.times()[2:4])
    done = lipsearch_process("verify", "--learner", path, "--json", *flags)
    report = json.loads(done.stdout) if done.stdout else {"status": "refused"}
    return report, sum(os.times()[2:4]) - before


def attacked(path, report):
    """The worst loss that the attack finds, over the bound. It raises if that is above 1."""
    with redirect_stdout(io.StringIO()) as said:
        size = {"horizon": 2000, "dimension": report["dimension"], "effort": 20}
        assert_regret(rules.load(path), variants.bound_in(report), **size)
    return float(re.search(r"loses (\S+) of the bound", said.getvalue())[1])


def row(path, dimension=1, with_coq=False):
    flags = "--dimension", dimension
    report, seconds = verified(path, *flags)
    cells = [path.stem, dimension, report["status"], "", f"{seconds:.0f}", ""]
    if report["status"] == "proved":
        factors = ", ".join(report[name] for name in ("log_factor", "lie_factor", "constant"))
        cells[2:4] = factors, f"{attacked(path, report):.2f}"
    if with_coq:
        report, seconds = verified(path, *flags, "--solver=coq")
        cells[5] = f"{seconds:.0f}" if report["status"] == "proved" else report["status"]
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def examples(folder):
    print("| file | d | A, B, c | attack / bound | CPU s | with Coq |")
    for name, text in variants.PROVABLE.items():
        row(variants.written(folder, text, name), with_coq=True)
    row(folder / "lazy.py", dimension=2, with_coq=True)
    row(variants.written(folder, variants.NO_UPPER_CHECK, "no_upper_check"))
    row(variants.written(folder, variants.ALGORITHM_1, "algorithm_1"))


def fresh(_):
    for path in variants.FRESH.values():
        row(path)


def mutants(folder):
    counts, worst = Counter(), 0
    for seed in range(MUTANTS):
        path = variants.written(folder, variants.mutant(seed))
        report, seconds = verified(path)
        counts[report["status"]] += 1
        worst = max(worst, attacked(path, report) if report["status"] == "proved" else 0)
        print(f"mutant {seed}: {report['status']} in {seconds:.0f} s", flush=True)
    print(f"{dict(counts)}; the attack reached {worst:.2f} of a proved bound")


def losses(folder):
    """On the tent at T = 10^5, with up to 100 lies."""
    learners = rules.load(variants.written(folder, variants.LAZY)), "absolute"
    print("| adversary | lazy.py | absolute |")
    for adversary in ADVERSARIES:
        lying = {"adversary": adversary, "budget": 0 if adversary == "none" else 100}
        games = (play(Settings(learner, 1, 1, 10**5), **lying) for learner in learners)
        cells = (f"{float(game.loss):.1f} ({game.lies} lies)" for game in games)
        print(f"| {adversary} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (examples, fresh, mutants, losses)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))
