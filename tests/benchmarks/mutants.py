"""Mutates the transitions with Cosmic Ray's operators, and sees what kills each mutant.

The proofs go first, under cvc5 for speed, and the tests get what survives. A mutant that
survives both must be listed in EQUIVALENT.
"""

import ast
import difflib
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cosmic_ray import plugins
from cosmic_ray.mutating import mutate_code

from helpers import ROOT

PACKAGE = ROOT / "reference/lipsearch"
FILES = ("ranges.py", "absolute.py", "pricing.py", "unchecked.py", "scale.py")
TESTS = ("test_learners.py", "test_library.py", "test_errata.py", "test_vectors.py")
PROVE = """
import sys
from lipsearch_proofs.statements.claims import CLAIMS
from lipsearch_proofs.provers.by_cvc5 import decide
lemmas = [lemma for claim in CLAIMS.values() for lemma in claim.own_lemmas]
for lemma in lemmas:
    if not lemma.is_neighbour and (status := decide(lemma, 60).status) != "proved":
        sys.exit(10 if status == "refuted" else 11)
"""
BY_PROOFS = {10: "a lemma is refuted", 11: "a lemma cannot be proved: not linear, or ill-typed"}

# From a piece of the mutated line to the reason why play is the same.
EQUIVALENT = {
    "move == ": "members of an enum are equal only if they are identical",
    "range_.low >= low": "on a tie both choices are the same number",
    "range_.high <= high": "on a tie both choices are the same number",
    "guess >= scale.ceiling.top": "no guess is above the top (well-formed)",
    "schedule: int = ": "only pricing reads the schedule, and it never takes the default",
}


def behaviour(source):
    """The code without its annotations, whose mutants say nothing about the transitions."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        for name in ("annotation", "returns"):
            if getattr(node, name, None):
                setattr(node, name, ast.Constant(None))
    return ast.dump(tree)


def mutants():
    for name in FILES:
        source = (PACKAGE / "learners" / name).read_text()
        seen = {behaviour(source)}
        for operator in map(plugins.get_operator, sorted(plugins.operator_names())):
            occurrence = 0
            while not operator.arguments() and (
                code := mutate_code(source, operator(), occurrence)
            ):
                occurrence += 1
                if behaviour(code) not in seen:
                    seen.add(behaviour(code))
                    lines = difflib.ndiff(source.splitlines(), code.splitlines())
                    changed = [line for line in lines if line[0] in "+-"]
                    yield name, code, " ".join(changed[-1].split())


def fate(mutant):
    name, code, line = mutant
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(PACKAGE, Path(folder, "lipsearch"))
        Path(folder, "lipsearch/learners", name).write_text(code)

        def run(*arguments):
            environment = os.environ | {"PYTHONPATH": folder}
            command = [sys.executable, *arguments]
            try:
                done = subprocess.run(
                    command, env=environment, cwd=folder, capture_output=True, timeout=300
                )
            except subprocess.TimeoutExpired:
                return 1
            return done.returncode

        if status := run("-c", PROVE):
            return BY_PROOFS.get(status, "the package does not load")
        if run(
            "-m", "pytest", "-x", "-p", "no:cacheprovider", *(ROOT / "tests" / t for t in TESTS)
        ):
            return "a test fails"
    reasons = (f"equivalent: {why}" for piece, why in EQUIVALENT.items() if piece in line)
    return next(reasons, "SURVIVED")


if __name__ == "__main__":
    unchanged = (FILES[0], (PACKAGE / "learners" / FILES[0]).read_text(), "")
    if fate(unchanged) != "SURVIVED":
        sys.exit("the proofs or the tests fail with no mutation")
    every, counts = list(mutants()), Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for (name, _, line), result in zip(every, pool.map(fate, every), strict=True):
            counts[result] += 1
            if result not in BY_PROOFS.values():
                print(f"{result}: {name}: {line}", flush=True)
    print(f"\n| fate | of {len(every)} mutants |\n|---|---|")
    print(*(f"| {result} | {count} |" for result, count in counts.most_common()), sep="\n")
    sys.exit(counts["SURVIVED"] > 0)
