"""One rule for all that we write: check first, destroy nothing, finish what was begun."""

import json
import os
import resource
import shlex
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import lipsearch
from helpers import LIPSEARCH
from lipsearch.cli import run
from lipsearch.files import outputs

RUN = "run --learner absolute --horizon 300"
SWEEP = "sweep --learner absolute --horizon 20,40,80 --seeds 1"
STATE = lipsearch.start(lipsearch.Settings("absolute", 1, 1, 9)).ask(0).answer(0)


def shell(command, folder, file_limit=None):
    """A file limit makes writes fail as on a full disk, for root too."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit, file_limit))

    return subprocess.run(
        f"{shlex.join(LIPSEARCH)} {command}",
        shell=True,
        cwd=folder,
        capture_output=True,
        text=True,
        preexec_fn=limit if file_limit else None,
    )


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"{RUN} --save o", "o"),
        (f"{RUN} --trace o", "o"),
        (f"{RUN} --plot o.png", "o.png"),
        ("serve --save o", "o"),
        ("conform --learner absolute --junit o -- no-such-program", "o"),
        ("conform --learner absolute --trace o -- no-such-program", "o"),
        (f"{SWEEP} --out o", "o"),
        (f"{SWEEP} --out new.csv --report o", "o"),
        ("report missing.csv --out o", "o"),
        ("vectors f", "f/schemas/trace.schema.json"),
        ("verify range-shrinks --solver cvc5 --export f", "f/query_shrinks_range.smt2"),
    ],
)
def test_a_read_only_output_is_refused_before_any_work(cli, command, name):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("precious")
    path.chmod(0o444)
    outcome = cli(command)
    assert outcome == (2, "", f"lipsearch: error: cannot write {name}: it is read-only\n")
    assert [(p, p.read_text()) for p in Path().rglob("*") if p.is_file()] == [(path, "precious")]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (".", "it is a folder"),
        ("new/", "it is a folder"),
        ("", "is empty"),
        ("file/s", "there is no folder file"),
        ("x" * 300, "too long"),
        ("loop", "symbolic links"),
        ("dangling", "No such file"),
        ("/dev/fd/987", "Bad file descriptor"),
    ],
    ids=lambda text: text[:20],
)
def test_an_impossible_output_is_refused_before_any_work(cli, name, cause, monkeypatch):
    Path("file").touch()
    Path("loop").symlink_to("loop")
    Path("dangling").symlink_to("nowhere/s")
    monkeypatch.delattr(run, "set_up")
    outcome = cli(f"{RUN} --save", name)
    assert outcome.status == 2
    assert cause in outcome.err


@pytest.fixture
def unprivileged(cli):
    """Root may write in any folder, so as root the test becomes another user for a while."""
    cli(f"{RUN} --trace t --save s")  # That user may be unable to read the modules.
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if is_root := os.geteuid() == 0:
            os.chown(folder, 65534, -1)
            os.seteuid(65534)
        try:
            yield cli
        finally:
            if is_root:
                os.seteuid(0)


def test_a_read_only_folder_takes_only_a_trace_over_a_writable_file(unprivileged):
    Path("old").write_text("old")
    Path().chmod(0o555)
    for flags in ("--save new", "--trace new", "--save old"):
        status, out, err = unprivileged(f"{RUN} {flags}")
        assert (status, out) == (2, "")
        assert "Permission denied in its folder" in err
    assert Path("old").read_text() == "old"
    assert unprivileged(f"{RUN} --trace old").status == 0
    assert len(Path("old").read_text().splitlines()) == 301


def test_the_library_leaves_a_read_only_file_alone(tmp_path):
    (path := tmp_path / "s").touch(0o444)
    with pytest.raises(PermissionError, match=r"read-only.*/s"):
        lipsearch.save(STATE, path)
    assert path.read_text() == ""


@pytest.mark.parametrize(
    "command",
    [
        "run --learner absolute --context x --value y --data - --trace d.csv < d.csv",
        "run --learner absolute --context x --value y --data /dev/stdin --save d.csv < d.csv",
        "run --learner absolute --context x --value y --data d.csv --trace /dev/stdout >> d.csv",
        "report - --out d.csv < d.csv",
        "serve --save d.csv < d.csv",
        "conform --learner absolute --junit d.csv -- cat d.csv",
        f"{RUN} --save d.csv >> d.csv",
        f"{RUN} --trace new --save ./new",
    ],
)
def test_no_output_overwrites_a_file_that_has_another_use(command, tmp_path):
    (tmp_path / "d.csv").write_text("x,y\n1,2\n2,3\n")
    result = shell(command, tmp_path)
    assert (result.returncode, "would overwrite" in result.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["x,y\n1,2\n2,3\n"]


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_a_descriptor_is_added_to(name, tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    assert shell(f"{RUN} --json --trace {name} --save {name} >> log", tmp_path).returncode == 0
    earlier, *trace, snapshot, report = log.read_text().splitlines()
    assert (earlier, len([json.loads(line) for line in trace])) == ("earlier", 301)
    assert json.loads(snapshot)["rounds"] == json.loads(report)["rounds"] == 300


def test_a_failed_trace_costs_neither_the_old_one_nor_the_snapshot_nor_the_result(tmp_path):
    (tmp_path / "t").write_text("old")
    result = shell("run --learner pricing --horizon 400 --json --trace t --save s", tmp_path, 9000)
    assert result.returncode == 2
    assert result.stderr == "lipsearch: error: cannot write t: File too large\n"
    assert json.loads(result.stdout)["rounds"] == lipsearch.load(tmp_path / "s").rounds == 400
    assert (sorted(os.listdir(tmp_path)), (tmp_path / "t").read_text()) == (["s", "t"], "old")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_learner_that_cannot_be_saved_after_all_is_rescued(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    outcome = cli(f"{RUN} --json --save /dev/full")
    assert (outcome.status, outcome.json["rounds"]) == (2, 300)
    assert lipsearch.load(outcome.err.split("the learner is in ")[1].strip()).rounds == 300


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_verdict_is_printed_though_its_junit_file_fails(cli):
    flags = "conform --learner absolute --json --junit /dev/full --"
    outcome = cli(flags, sys.executable, "-c", "")
    assert (outcome.status, outcome.json["conforms"]) == (2, False)
    assert "cannot write /dev/full: No space" in outcome.err


@pytest.mark.parametrize("old", ["old", None])
def test_an_interrupted_trace_is_kept_unless_it_would_replace_one(cli, old, monkeypatch):
    def interrupt(lines, round_):
        raise KeyboardInterrupt

    if old:
        Path("t").write_text(old)
    monkeypatch.setattr(run.Delayed, "add", interrupt)
    assert cli(f"{RUN} --trace t").status == 130
    assert os.listdir() == ["t"]
    assert Path("t").read_text().startswith(old or '{"format": "lipsearch-trace/1"')


def test_a_game_that_ends_in_a_fault_leaves_its_trace(cli):
    Path("t").write_text("old")
    flags = "--function top --contexts repeated --reading printed --monitor --trace t"
    assert cli(f"{RUN} {flags}").status == 1
    assert len(Path("t").read_text().splitlines()) == 3


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_save_of_the_library_ends_before_a_signal_takes_effect(stop, tmp_path):
    script = (
        "import os, signal, sys, lipsearch\n"
        "signal.signal(1, signal.SIG_DFL); signal.signal(2, signal.default_int_handler)\n"
        f"os.fsync = lambda descriptor: os.kill(os.getpid(), {stop.value})\n"
        "lipsearch.save(lipsearch.start(lipsearch.Settings('pricing', 1, 1, 9)), sys.argv[1])"
    )
    result = subprocess.run([sys.executable, "-c", script, tmp_path / "s"], capture_output=True)
    assert (result.returncode, lipsearch.load(tmp_path / "s").rounds) == (-stop, 0)


def test_a_save_puts_the_handlers_back(tmp_path):
    before = list(map(signal.getsignal, (signal.SIGINT, signal.SIGTERM)))
    lipsearch.save(STATE, tmp_path / "s")
    assert list(map(signal.getsignal, (signal.SIGINT, signal.SIGTERM))) == before


def test_a_file_mounted_by_itself_takes_only_a_trace(cli, tmp_path, monkeypatch):
    (path := Path("a b")).write_text("old")
    Path("mounts").write_text(f"tmpfs {tmp_path.resolve()}/a\\040b tmpfs rw 0 0\n")
    monkeypatch.setattr(outputs, "_MOUNTS", Path("mounts"))
    inode = path.stat().st_ino
    assert "mounted by itself" in cli(f"{RUN} --save", path).err
    assert cli(f"{RUN} --trace", path).status == 0
    assert (path.stat().st_ino, len(path.read_text().splitlines())) == (inode, 301)
