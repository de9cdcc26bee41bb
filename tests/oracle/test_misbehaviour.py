"""A program that misbehaves gets a verdict with the cause, and leaves nothing running."""

import subprocess
import sys
from pathlib import Path

import pytest

from helpers import LIPSEARCH, eventually, is_running

PROGRAM = [sys.executable, Path(__file__).with_name("misbehaving.py")]
CONFORM = "conform --learner absolute --replay t --timeout 3"


@pytest.fixture(autouse=True)
def short_game(cli):
    cli("run --learner absolute --horizon 6 --trace t")


def assert_nothing_is_left():
    pids = Path("pids").read_text().split()
    assert pids
    eventually(lambda: not any(map(is_running, pids)), 10)


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("no-flush", "must flush"),
        ("no-newline", "no newline"),
        ("dies", "exited with status 1 before it answered `guess`"),
        ("dies", "| out of cheese \\x1b[31m"),
        ("crashes", "killed by signal 11"),
        ("debugs", "'entering round 3', which is not a JSON object"),
        ("nan", "NaN"),
        ("huge", "exponent past the limit"),
        ("endless", "line longer than the limit"),
        ("only-floods", "floods standard error"),
        ("answers-observe", "`observe` takes no reply"),
        ("lingers", "ignores the end of input"),
        ("exits-badly", "exited with status 3 at the end of input"),
    ],
)
def test_misbehaviour_is_named(cli, how, cause):
    outcome = cli(f"{CONFORM} --", *PROGRAM, how)
    assert outcome.status == 1
    assert cause in outcome.out
    assert len(outcome.out) < 5000
    assert_nothing_is_left()


@pytest.mark.parametrize("how", ["crlf", "floods"])
def test_harmless_habits_pass(cli, how):
    assert cli(f"{CONFORM} --", *PROGRAM, how).status == 0
    assert_nothing_is_left()


def test_a_program_that_does_not_start_is_named_and_no_shell_is_used(cli):
    outcome = cli(f"{CONFORM} --", "touch proof; true")
    assert outcome.status == 1
    assert "did not start" in outcome.out
    assert not Path("proof").exists()


def test_a_terminated_oracle_takes_the_program_with_it():
    oracle = subprocess.Popen([*LIPSEARCH, *CONFORM.split(), "--", *PROGRAM, "lingers"])
    eventually(lambda: Path("pids").exists() and Path("pids").read_text())
    oracle.terminate()
    oracle.wait()
    assert_nothing_is_left()
