"""`run --data --save` remembers its columns, and `run --resume` goes on with the next file."""

from pathlib import Path

import pytest

import lipsearch
from helpers import ALL_LEARNERS
from lipsearch.service.save_lock import locked

HEADER = '"Size, m²",shop,day,new,price\n'
FIRST = "10,north,2024-01-01,no,-20\n90,south,2024-03-01,yes,80\n50,east,2024-02-01,no,30\n"
NEXT = "20,south,2024-01-15,1,10\n70,north,2024-02-20,0,60\n"
COLUMNS = ("--context", "Size, m²,shop,day,new", "--category", "shop", "--value", "price")
RESUME = "run --resume s.json --data next.csv"


def write(name, rows):
    Path(name).write_text(HEADER + rows)


@pytest.fixture
def saved(cli):
    write("first.csv", FIRST)
    write("next.csv", NEXT)
    assert cli("run --learner absolute-chaining --data first.csv --save s.json", *COLUMNS)[0] == 0
    return Path("s.json")


@pytest.mark.parametrize("learner", ALL_LEARNERS)
def test_two_files_teach_what_one_does(cli, learner):
    first = FIRST.replace("-20", "20" if "pricing" in learner else "-20")
    write("first.csv", first * 9)
    write("next.csv", NEXT * 9)
    write("both.csv", first * 9 + NEXT.replace(",1,", ",yes,").replace(",0,", ",no,") * 9)
    begin = f"run --learner {learner} --horizon 45 --json --data"
    whole = cli(f"{begin} both.csv --save whole.json", *COLUMNS).json
    part = cli(f"{begin} first.csv --save s.json", *COLUMNS).json
    rest = cli(f"{RESUME} --save s.json --json").json
    assert lipsearch.load("s.json") == lipsearch.load("whole.json")
    assert part["loss"] + rest["loss"] == pytest.approx(whole["loss"])
    assert (rest["earlier_rounds"], rest["rounds"]) == (27, 18)
    assert (rest["bound"], rest.get("guarantee")) == (None, None)


def test_a_saved_learner_answers_in_the_units_of_the_file(saved):
    state = lipsearch.load(saved)
    row = {"Size, m²": 30, "shop": "north", "day": "2024-01-31", "new": "yes"}
    assert state.ask_row(row).guess == state.ask([0.25, 0.5, 0.5, 1]).guess - 20


def learned(cli, text, flags):
    Path("t.csv").write_text(text)
    assert cli(f"run --learner absolute-chaining --data t.csv --save t.json {flags}").status == 0
    return lipsearch.load("t.json").carried.columns


def test_a_row_of_the_file_is_read_however_the_flags_spelled_its_names(cli):
    columns = learned(cli, "Body Weight,Dose\n50,1\n90,2\n", "--context body_weight --value dose")
    assert columns.place({"Body Weight": "60", "Dose": "1"}) == ((0.25,), [])


def test_whole_numbers_have_the_decimal_mark_of_their_file(cli):
    columns = learned(cli, "a;v\n1;1,5\n2;2,5\n", "--context a --value v")
    assert columns.place({"a": "1,250"}) == columns.place({"a": "1,25"}) == ((0.25,), [])


def test_an_order_of_day_and_month_that_the_file_did_not_show_is_not_guessed(cli):
    table, flags = "day,v\n2024-01-01,1\n2024-12-31,2\n", "--context day --value v"
    columns = learned(cli, table, flags)
    for text, iso in [("25/03/2024", "03-25"), ("03/25/2024", "03-25"), ("3.3.2024", "03-03")]:
        assert columns.place({"day": text}) == columns.place({"day": f"2024-{iso}"})
    with pytest.raises(lipsearch.InputError, match="'03/04/2024' is ambiguous"):
        columns.place({"day": "03/04/2024"})
    told = learned(cli, table, f"{flags} --dates month-first")
    assert told.place({"day": "03/04/2024"}) == columns.place({"day": "2024-03-04"})


def test_a_new_category_is_refused_with_the_known_ones(cli, saved):
    write("next.csv", NEXT.replace("north", "North"))
    assert "'shop', which has 'east', 'north', 'south'" in cli(RESUME).err


def test_the_guarantee_names_its_range_in_the_units_of_the_file(cli, saved):
    out = cli("run --learner absolute-chaining --data first.csv --monitor", *COLUMNS).out
    assert "best fixed number in [-20, 80]" in out and "[0, L]" not in out
    assert "of 2 claims hold" in out  # Against a number, and within limits.


def test_what_lies_outside_the_first_file_is_clamped_with_a_warning(cli, saved):
    write("next.csv", "90,east,2024-01-01,no,80\n" * 2)
    cli(f"{RESUME} --save ends.json")
    write("next.csv", "90,east,2024-01-01,no,80\n95,east,2023-01-01,no,500\n")
    err = cli(f"{RESUME} --save beyond.json").err
    assert lipsearch.load("beyond.json") == lipsearch.load("ends.json")
    assert "line 3, 'Size, m²' is outside the range that the learner knows, 10 to 90" in err
    assert "'day' is outside the range that the learner knows, 2024-01-01 to 2024-03-01" in err
    assert "line 3, the value is outside the learner's range of -20 to 80" in err


def test_flags_that_agree_are_taken(cli, saved):
    agreed = "--learner absolute-chaining --lipschitz 100 --quantile 0.5 --dimension 4"
    assert cli(f"{RESUME} {agreed}", *COLUMNS[:5], "PRICE").status == 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--learner pricing", "--learner is pricing, but s.json has absolute-chaining"),
        ("--lipschitz 7", "--lipschitz is 7, but s.json has 100"),
        ("--quantile 1/3", "--quantile is 1/3, but s.json has 0.5"),
        ("--context shop", "--context names 'shop', but s.json has 'Size, m²', 'shop'"),
        ("--category day", "--category names 'day', but s.json has 'shop'"),
        ("--value day", "--value names 'day', but s.json has 'price'"),
        ("--trace t", "from its first round"),
    ],
)
def test_a_conflict_is_named_and_loses_nothing(cli, saved, flags, cause):
    before = saved.read_bytes()
    status, _, err = cli(f"{RESUME} --save s.json {flags}")
    assert (status, cause in err, saved.read_bytes()) == (2, True, before), err


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (NEXT + "1,west,2024-01-01,0,1\n", "next.csv: line 4: 'west' is a new category"),
        ("20,south,45306,1,10\n", "'day' is of the kind number"),
        ("20,south,2024-01-15,2,10\n", "'new' is of the kind number"),
    ],
)
def test_a_row_with_no_place_is_refused(cli, saved, rows, cause):
    write("next.csv", rows)
    status, _, err = cli(RESUME)
    assert (status, cause in err) == (2, True), err


def test_a_learner_that_a_server_holds_is_left_alone(cli, saved):
    before = saved.read_bytes()
    with locked("s.json"):
        assert "saves to s.json" in cli(f"{RESUME} --save s.json").err
        assert cli(f"{RESUME} --save other.json").status == 0
    assert saved.read_bytes() == before


def test_resuming_needs_a_table_and_a_learner_that_knows_its_columns(cli, saved):
    assert "needs --data" in cli("run --resume s.json").err
    assert "give --learner" in cli("run --horizon 5").err
    cli("run --learner absolute --horizon 5 --save s.json")
    assert "remembers no columns" in cli(RESUME).err


BAND = "x,v\n" + "".join(f"{x},{1000 + x / 10}\n" for x in range(100))


def test_a_learner_with_no_ceiling_is_never_said_to_have_one(cli):
    Path("t.csv").write_text(BAND)
    begin = "run --learner absolute-staircase --no-ceiling --data t.csv --context x"
    assert "0 and up" in cli(f"{begin} --lipschitz 1 --horizon 100 --save n.json").out
    assert "range" not in cli("run --resume n.json --data t.csv --value v").err
    assert "starting scale is 0 to 1009.9" in cli(f"{begin} --value v").err
    assert "1009 and up. It" in (err := cli(f"{begin} --value v --least 1009").err)
    assert "ceiling" not in err


def test_the_rival_is_within_the_range_when_values_are_below_it(cli):
    Path("t.csv").write_text(BAND)
    flags = "--data t.csv --context x --value v --least 1009 --json --monitor"
    promise = cli(f"run --learner absolute-chaining {flags}").json["guarantee"]
    assert (promise["number"], promise["rival_loss"]) == (1009, 414)


def test_a_damaged_journal_is_copied_before_a_run_replaces_it(cli, saved):
    with lipsearch.KeptLearner(saved) as kept:
        kept.guess(1, [0] * 4)
        left = saved.read_bytes()[:-4] + bytes(99)
    saved.write_bytes(left)
    assert cli(f"{RESUME} --save s.json").status == 0
    assert Path("s.aside-1.json").read_bytes() == left
