"""Commands with closed streams, readers that leave, and libraries that will not load."""

import dis
import json
import os
import shlex
import subprocess
import threading

import pytest

import lipsearch
from helpers import LIPSEARCH
from lipsearch.cli import run
from lipsearch.game import play, runtime
from lipsearch.lab import jobs

RUN = "run --learner absolute --horizon 3000"
TABLE = "run --learner absolute --data - --context x --value y"


@pytest.fixture
def shell(tmp_path):
    def start(words, before="", **variables):
        return subprocess.run(
            ["bash", "-c", f"{before} {shlex.join(LIPSEARCH)} {words}"],
            cwd=tmp_path,
            env=os.environ | variables,
            capture_output=True,
            text=True,
        )

    return start


@pytest.mark.parametrize("closed", ["<&-", ">&-", "2>&-"])
def test_a_closed_stream_costs_no_save_and_spoils_no_other(shell, tmp_path, closed):
    result = shell(f"{RUN} --dimension 2 --save s --json {closed}")
    assert (result.returncode, lipsearch.load(tmp_path / "s").rounds) == (0, 3000)
    assert closed == ">&-" or json.loads(result.stdout)["rounds"] == 3000


@pytest.mark.parametrize(("command", "status"), [(TABLE, 2), ("check -", 2), ("serve", 0)])
def test_a_closed_input_is_an_empty_one(shell, command, status):
    closed, empty = shell(f"{command} <&-"), shell(f"{command} </dev/null")
    assert (closed.returncode, closed.stderr) == (status, empty.stderr)


def test_a_full_disk_is_named_under_standard_output_and_a_piped_table(shell, tmp_path):
    assert "standard output: No space left" in shell(f"{RUN} >/dev/full").stderr
    result = shell(TABLE, "ulimit -f 1; seq 1000 |", TMPDIR=str(tmp_path))
    assert f"copying standard input into {tmp_path}: File too large" in result.stderr


def test_a_reader_that_leaves_the_trace_costs_no_snapshot(shell, tmp_path):
    assert shell(f"{RUN} --trace >(head -1)").returncode == 141
    result = shell(f"{RUN} --trace >(head -1) --save s")
    assert (result.returncode, lipsearch.load(tmp_path / "s").rounds) == (2, 3000)
    assert "Broken pipe" in result.stderr


def test_a_solver_that_cannot_be_loaded_leaves_its_claims_unknown(shell, tmp_path):
    (tmp_path / "z3.py").write_text(
        "class Failure(Exception): pass\nprint('advice')\nraise Failure('libz3.so not found')\n"
    )
    result = shell("verify lower-bound-coin-flips --json", PYTHONPATH=str(tmp_path))
    assert (result.returncode, json.loads(result.stdout)["claims"][0]["status"]) == (1, "unknown")
    assert "libz3.so not found" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.filterwarnings("ignore:tqdm")
def test_a_pool_with_no_room_for_its_thread_is_one_line(cli, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    status, _, err = cli("sweep --learner absolute --horizon 10 --jobs 1 --out r.csv")
    assert (status, err.count("\n"), "out of memory" in err) == (2, 1, True)


@pytest.mark.parametrize(
    "function",
    [
        play.play,
        play._rounds,
        jobs.perform,
        runtime._attempt,
        run._play,
        run._set_up_and_run,
        run.execute,
    ],
)
def test_a_game_can_unwind_with_no_memory_left(function):
    """To enter some handlers CPython needs the instruction's number as an int, and it tries until
    it has one. Only those up to 256 need no memory."""
    handlers = dis.Bytecode(function).exception_entries
    assert max((each.end // 2 - 1 for each in handlers if each.lasti), default=0) <= 256
