"""`verify` fails on a wrong learner. `make mutants` tries every edit, and these try a few."""

import json
import os
import shutil
import subprocess

import pytest

from helpers import LIPSEARCH, ROOT
from wrong_edits import EDITS, edited, path_of

CACHE = "the cache of start compares L as a float"


def test_every_edit_still_fits_the_code():
    for name in EDITS:
        module, source = edited(name)
        assert compile(source, module, "exec")
        assert source != path_of(module).read_text()


@pytest.mark.parametrize(
    ("name", "claim", "status", "failure"),
    [
        ("children start from scratch", "never-raises", "refuted", "extreme_games_never_raise"),
        ("a round raises", "well-formed", "refuted", "cells_follow_the_spec"),
        (CACHE, "defaults", "refuted", "nearly_equal_settings_stay_apart"),
        ("a lone lemma is dropped", "lower-bound-coin-flips", "unknown", "a_blind_guess_loses"),
    ],
)
def test_verify_names_the_failure_and_exits_with_1(name, claim, status, failure, tmp_path):
    packages = ("reference", "proofs_checks")
    for package in packages:
        shutil.copytree(ROOT / package, tmp_path / package)
    module, source = edited(name)
    (tmp_path / path_of(module).relative_to(ROOT)).write_text(source)
    path = os.pathsep.join(str(tmp_path / package) for package in packages)
    command = [*LIPSEARCH, "verify", claim, "tie-at-top", "--solver", "cvc5", "--json"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True)
    (report,) = json.loads(done.stdout)["claims"]
    assert (done.returncode, report["status"]) == (1, status)
    assert failure in [one["name"] for one in report["failures"]]
    assert b"Traceback" not in done.stderr
