"""`run --data` with no `--value` saves a learner that knows its columns and has played nothing."""

import json
from pathlib import Path

import pytest

import lipsearch
from helpers import ALL_LEARNERS
from servers import replies

COLUMNS = "--data t.csv --context area,city --category city"
START = f"run --learner pricing-chaining {COLUMNS} --lipschitz 3000 --save s.json"
NEXT = "run --resume s.json --data t.csv --save s.json"
ROW = {"area": 45, "city": "Ulm"}


@pytest.fixture(autouse=True)
def table(cli):
    rows = "20,Bonn,300,yes,1,sold\n120,Ulm,1800,no,0,lost\n70,Ulm,950,yes,1,sold\n"
    Path("t.csv").write_text(f"area,city,rent,accepted,sold,result\n{rows}")


@pytest.mark.parametrize("learner", ALL_LEARNERS)
def test_the_learner_is_the_one_that_training_would_begin_with(cli, learner):
    begin = f"run --learner {learner} {COLUMNS} --lipschitz 3000 --json --save"
    found, state = cli(begin, "s.json", "--shuffle").json, lipsearch.load("s.json")
    assert (found["rounds"], state.rounds, len(state.cells)) == (0, 0, 0)
    assert found["context_ranges"] == [["20", "120"], ["0", "1"]]
    assert state.ask_row(ROW) == state.ask([0.25, 1])
    assert any("--horizon" in text for text in found["warnings"]) == ("chaining" not in learner)
    assert json.loads(Path("s.json").read_text())["format"] == "lipsearch-snapshot/2"
    assert "give --value" in cli(NEXT).err
    cli(NEXT, "--value", "rent")
    cli(begin, "trained.json", "--value", "rent")
    assert lipsearch.load("s.json") == lipsearch.load("trained.json")


def test_it_serves_rows_and_is_then_not_erased_by_the_same_command(cli):
    assert "area: 20 to 120" in cli(START).out
    assert cli(START).status == 0
    flags = "--resume", "s.json", "--save", "s.json"
    for message in ({"op": "guess", "row": ROW}, {"op": "observe", "signal": 0}):
        replies(message | {"id": 1}, flags=flags)
        before = Path("s.json").read_bytes()
        status, _, err = cli(START)
        assert (status, "has played" in err, Path("s.json").read_bytes()) == (2, True, before)
    assert lipsearch.load("s.json").ask_row(ROW).guess > 3000 / 8


@pytest.mark.parametrize(
    ("text", "flags", "ends"),
    [
        ("x\n37\n117\n", "", ["37", "117"]),
        ("x\r\n37,5\r\n117\r\n", "", ["37.5", "117"]),
        ('x\n"1,200.5"\n117\n', "", ["117", "1200.5"]),
        ("x\nNew York\nUlm\nBonn\n", "--category x", ["0", "2"]),
        ("name,x\na,37\nb,117\nc,52\nTotal,206\n", "", ["37", "117"]),
    ],
)
def test_one_column_is_enough(cli, text, flags, ends):
    Path("t.csv").write_text(text)
    found = cli(f"{START.replace(COLUMNS, '--data t.csv --context x')} {flags} --json").json
    assert found["context_ranges"] == [ends]


def test_the_least_value_can_be_given(cli):
    out = cli(START.replace("pricing", "absolute"), "--least", "-1000").out
    assert "-1000 to 2000" in out
    assert lipsearch.load("s.json").ask_row(ROW).guess == 3000 / 8 - 1000


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (START.replace("--lipschitz 3000", ""), "To start without values, give --lipschitz"),
        (START.replace("--save s.json", ""), "and --save"),
        (START.replace("--context area,city", ""), "needs --context"),
        (START.replace("--learner pricing-chaining", ""), "give --learner"),
        (f"{START} --trace t", "--trace needs --value"),
        (f"{START} --delay 3", "--delay needs --value"),
        (f"{START} --rounds 3", "does not go with --data"),
    ],
)
def test_what_is_missing_or_needs_rounds_is_refused(cli, command, cause):
    status, _, err = cli(command)
    assert (status, cause in err, Path("s.json").exists()) == (2, True, False), err


@pytest.mark.parametrize("learner", ["pricing", "pricing-chaining", "absolute-chaining"])
@pytest.mark.parametrize(("column", "status"), [("accepted", 0), ("sold", 0), ("result", 2)])
def test_outcomes_are_said_to_be_no_values(cli, learner, column, status):
    found = cli(f"run --learner {learner} {COLUMNS} --value {column}")
    assert (found.status, "Try" in found.err) == (status, False)
    assert "outcomes of past offers" in found.err and "leave out --value" in found.err


def test_outcomes_do_not_spoil_a_learner_that_began_without_values(cli):
    cli(START)
    status, _, err = cli(NEXT, "--value", "accepted")
    assert (status, "outcomes" in err, lipsearch.load("s.json").rounds) == (2, True, 0)
