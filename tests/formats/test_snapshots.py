"""Saved state."""

import json
import os
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import ROOT, guesses
from lipsearch import InputError, Settings, load, save, start
from lipsearch.formats.snapshots import checksum
from lipsearch.testing import games

_, STATE = guesses(start(Settings("absolute", 1, 1, 1000)), 0.3, [0, 1, 1, 0, 0])


@given(games(), st.integers(0, 100))
def test_play_resumes_guess_for_guess(tmp_path_factory, game, pause):
    path = tmp_path_factory.getbasetemp() / "resumed.json"
    kept = resumed = start(game.settings)
    for round_, prompt in enumerate(game.prompts):
        if round_ == pause % len(game.prompts):
            save(resumed, path)
            resumed = load(path)
        one, other = kept.ask(prompt.context), resumed.ask(prompt.context)
        assert one.guess == other.guess
        kept, resumed = (query.answer(prompt.signal(one.guess, 0)) for query in (one, other))
    assert kept == resumed


def test_a_kill_in_mid_write_leaves_the_old_snapshot(tmp_path):
    path = tmp_path / "s.json"
    save(STATE, path)
    script = (
        "import os, sys, lipsearch\n"
        "def die(descriptor): os.ftruncate(descriptor, 40); os.kill(os.getpid(), 9)\n"
        "os.fsync = die\n"
        "lipsearch.save(lipsearch.load(sys.argv[1]).ask(0).answer(0), sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == -9
    assert load(path) == STATE


def test_saving_keeps_a_link_and_the_file_mode(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    save(STATE, link)
    assert (load(real), real.stat().st_mode & 0o777) == (STATE, 0o600)
    assert sorted(os.listdir(tmp_path)) == ["link", "real"]


def test_a_snapshot_saved_again_by_an_editor_still_loads(tmp_path):
    save(STATE, path := tmp_path / "s.json")
    path.write_text(json.dumps(json.loads(path.read_text()), indent=2), "utf-16", newline="\r\n")
    assert load(path) == STATE


def test_no_damaged_byte_gives_another_state(tmp_path):
    save(STATE, path := tmp_path / "s.json")
    data = path.read_bytes().strip()
    for place in range(len(data)):
        for damaged in (data[:place], data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]):
            path.write_bytes(damaged)
            with pytest.raises(InputError, match=r"s\.json: "):
                load(path)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: d.update(format="lipsearch-snapshot/99"), "not 'lipsearch-snapshot/99'"),
        (lambda d: d.update(rounds=1), "1 rounds cannot have made 2 cells"),
        (lambda d: d["cells"].pop(0), "parent has not split"),
        (lambda d: d["cells"].append(d["cells"][1]), "repeats the address"),
        (lambda d: d["cells"][1].update(range=["1", "0"]), "cell 2 breaks.*empty"),
        (lambda d: d["cells"][1].update(range=["0", "2"]), "leaves"),
        (lambda d: d["cells"][1].update(is_settled=True), "flags contradict"),
        (lambda d: d["cells"][1].update(checking_range=["0", "0.4"]), "inherited"),
        (lambda d: d["cells"][0].update(range=["0", "1"]), "no split hands on"),
        (lambda d: d["cells"][1].update(index=["16"]), "index is past the limit"),
        (lambda d: d["cells"][1].update(is_dubious=1), "must be true or false"),
    ],
)
def test_a_broken_invariant_is_refused_even_with_a_good_checksum(tmp_path, change, cause):
    save(STATE, path := tmp_path / "s.json")
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document | {"sha256": checksum(document)}))
    with pytest.raises(InputError, match=cause):
        load(path)


@pytest.mark.parametrize("name", ["absolute", "pricing", "absolute-unchecked"])
def test_files_of_format_1_open_whole(cli, name):
    """These files are never written again: they stand for what users have stored."""
    trace = ROOT / f"tests/released/{name}.trace-1.jsonl"
    header, *rounds = map(json.loads, trace.read_text().splitlines())
    state = start(Settings(**{key: value for key, value in header.items() if key != "format"}))
    for round_ in rounds:
        state = state.ask(round_["context"]).answer(round_["signal"])
    assert load(ROOT / f"tests/released/{name}.snapshot-1.json") == state
    assert cli("check --tolerance 0", trace).status == 0
