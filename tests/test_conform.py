"""`lipsearch conform` and `assert_conforms`, on the ports and on planted faults."""

import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

from helpers import LIPSEARCH
from lipsearch.learners.settings import LEARNERS
from lipsearch.oracle.strategies import generated_games
from lipsearch.testing import assert_conforms
from ports.build import HAS_C, HAS_NODE, JAVASCRIPT, c_port, verdict
from ports.edits import FAULTS, VARIANTS
from transcription import transcribe

needs_c = pytest.mark.skipif(not HAS_C, reason="no C compiler (cc) is installed")
needs_node = pytest.mark.skipif(not HAS_NODE, reason="Node.js (node) is not installed")


def assert_passes(found):
    assert found["conforms"], found["cause"]
    assert (found["steps_missed"], found["unsupported"]) == ([], 0)


def test_the_reference_conforms_exactly():
    assert_passes(verdict([*LIPSEARCH, "serve"], "absolute-rechecking", tolerance=0))


def test_the_printed_reading_can_be_examined_too(cli):
    outcome = cli("conform --learner pricing --reading printed --games 9 --", *LIPSEARCH, "serve")
    assert outcome.out.startswith("PASS")


@needs_c
@pytest.mark.parametrize("learner", LEARNERS)
@pytest.mark.parametrize(("seed", "variant"), list(enumerate(VARIANTS)))
def test_the_c_port_and_its_legal_variants_conform(tmp_path, seed, variant, learner):
    assert_passes(verdict(c_port(tmp_path, VARIANTS[variant]), learner, seed))


@needs_node
@pytest.mark.parametrize("learner", LEARNERS)
def test_the_javascript_port_conforms(learner):
    assert_passes(verdict(JAVASCRIPT, learner, seed=7))


@needs_c
@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.description)
def test_a_planted_fault_is_caught(tmp_path, fault):
    found = verdict(c_port(tmp_path, fault.edits), fault.learner)
    assert (found["conforms"], found["undecided"]) == (False, False)
    assert fault.known_as in [None, *found["mistakes"]]


@needs_c
def test_a_failure_is_short_saved_explained_and_replayable(cli, tmp_path):
    Path("lipsearch-failure.jsonl").write_text("an earlier one")
    command = c_port(tmp_path, FAULTS[0].edits)
    outcome = cli("conform --learner absolute --json --junit r.xml --", *command)
    found = outcome.json
    assert (outcome.status, found["round"], found["step"]) == (1, 7, "A9")
    assert (found["allowed"], found["guess"]) == (["0.75"], "0.5")
    assert "matches the printed reading: erratum tie-at-top" in found["cause"]
    assert Path("lipsearch-failure.jsonl").read_text() == "an earlier one"
    assert cli("check --json", found["trace"]).json["round"] == 7
    assert "tie-at-top" in ElementTree.parse("r.xml").find(".//failure").text
    replay = shlex.split(found["replay"])[1:]
    assert cli("", *replay).out.startswith("FAIL: round 7")
    c_port(tmp_path)
    assert cli("", *replay).status == 0


@needs_c
def test_a_mistake_that_fits_by_chance_is_not_named(tmp_path):
    (fault,) = (fault for fault in FAULTS if "diagonal" in fault.description)
    assert verdict(c_port(tmp_path, fault.edits), fault.learner)["mistakes"] == []


@needs_c
def test_state_that_survives_start_is_named(tmp_path):
    (fault,) = (fault for fault in FAULTS if "`start`" in fault.description)
    assert "survives `start`" in verdict(c_port(tmp_path, fault.edits), fault.learner)["cause"]


@needs_c
def test_unsupported_games_are_counted_and_none_supported_fails(cli, tmp_path):
    edit = ('says(line, "reading", "printed")', 'setting(line, "dimension", 1) > 1')
    found = cli("conform --learner pricing --games 0 --json --", *c_port(tmp_path, [edit])).json
    assert found["conforms"]
    assert found["unsupported"] == found["unsupported_reasons"]["the printed reading"] > 0
    outcome = cli("conform --learner pricing --games 0 --", *c_port(tmp_path, [(edit[0], "true")]))
    assert outcome.status == 1
    assert "no game was supported" in outcome.out


@needs_c
def test_attack_works_against_a_program(cli, tmp_path):
    flags = "attack --learner pricing --horizon 1024 --json"
    assert cli(f"{flags} --", *c_port(tmp_path)).json == cli(flags).json


def test_generated_games_follow_the_seed():
    assert generated_games("pricing", 9, 1) == generated_games("pricing", 9, 1)
    assert generated_games("pricing", 9, 1) != generated_games("pricing", 9, 2)


@pytest.mark.parametrize("learner", ["absolute", "pricing"])
def test_one_call_checks_an_object_in_process(learner):
    assert_conforms(lambda settings: transcribe(settings, float), learner)
    with pytest.raises(AssertionError, match="wrong guess"):
        assert_conforms(lambda settings: transcribe(settings, float), learner, tolerance=0)


def test_an_exception_in_process_is_reported_with_its_traceback():
    with pytest.raises(AssertionError, match=r"(?s)ZeroDivisionError.*Traceback"):
        assert_conforms(lambda settings: 1 / 0, "pricing")
