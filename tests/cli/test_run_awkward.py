"""`run` on tables with stray entries, long tails, narrow values, many levels or a drift."""

import re
from pathlib import Path
from random import Random

import pytest

import lipsearch

RUN = "run --data t.csv --context x --value v --json --learner"
GUESSER, SELLER = f"{RUN} absolute-chaining", f"{RUN} pricing-chaining"


def write(rows):
    Path("t.csv").write_text("x,v\n" + "".join(f"{x},{v}\n" for x, v in rows))


def rents(count=600):
    random = Random(0)
    areas = [random.randint(20, 120) for _ in range(count)]
    return [(area, round(area * random.uniform(12, 18))) for area in areas]


def advised(warning):
    return re.search("Narrow the range: (.*) would", warning)[1]


@pytest.mark.parametrize("stray", [9999, -9999])
def test_a_stray_context_costs_little_and_is_named(cli, stray):
    write(rents())
    clean = cli(SELLER).json
    assert clean["warnings"] == [] and "context_columns" not in clean
    write([*rents(), (stray, 900)])
    found, even = cli(SELLER).json, cli(SELLER, "--scale=even").json
    assert found["loss"] < 1.05 * clean["loss"] < 0.7 * even["loss"]
    (warning,) = found["warnings"]
    assert all(part in warning for part in ("'x'", str(stray), "by rank", "--scale even"))
    assert str(stray) in found["context_columns"][0]["knots"] and "context_columns" not in even


def test_a_skewed_column_is_learned_as_its_logarithm_is(cli):
    random = Random(0)
    powers = [random.uniform(0, 6) for _ in range(600)]
    write((f"{power:.4f}", round(100 * power)) for power in powers)
    straight = cli(GUESSER).json["loss"]
    write((f"{10**power:.4f}", round(100 * power)) for power in powers)
    assert (
        cli(GUESSER).json["loss"] < 1.1 * straight < cli(GUESSER, "--scale=even").json["loss"] / 2
    )


def test_a_learner_that_needs_a_slope_is_scaled_by_rank_only_if_told(cli):
    write([*rents(50), (9999, 900)])
    found, told = cli(f"{RUN} absolute").json, cli(f"{RUN} absolute --scale rank").json
    assert "--scale rank" in found["warnings"][0] and "context_columns" not in found
    assert "knots" in told["context_columns"][0]


@pytest.mark.parametrize("rare", [[1], [1, 2, 3], []])
def test_rows_that_share_one_number_are_not_crowded(cli, rare):
    write((x, 5 + x) for x in [0] * 90 + rare * 3)
    assert "context_columns" not in cli(GUESSER).json


def test_a_few_rows_do_not_show_a_crowd(cli):
    write([(1, 5), (2, 6), (100, 7)])
    assert "context_columns" not in cli(GUESSER).json


def test_a_program_that_scales_evenly_gets_the_guesses_of_a_ranked_learners_rows(cli):
    write([*rents(300), (9999, 900)])
    low, high = map(int, cli(GUESSER, "--save=s", "--trace=t").json["context_ranges"][0])
    with lipsearch.KeptLearner("s", trace="t") as kept:
        assert kept.state.columns().has_ranks
        for area in range(30, 110, 7):
            own = kept.state.ask_row({"x": area}).guess
            assert kept.guess(area, f"{area - low}/{high - low}") == own
            assert kept.guess(-area, row={"x": area}) == own
            kept.observe(area, own > 15 * area)
        assert lipsearch.load("s") == kept.state
    assert cli("check t").out.startswith("PASS: all 325 rounds")


@pytest.mark.parametrize(("first", "then"), [([(9999, 900)], []), ([], [(9999, 900)])])
def test_a_stored_learner_keeps_its_scaling(cli, first, then):
    write(rents(50) + first)
    cli(GUESSER, "--save=s.json")
    columns = lipsearch.load("s.json").columns()
    write(rents(50) + then)
    resume = "run --resume s.json --data t.csv --save s.json"
    assert cli(resume).status == 0
    assert lipsearch.load("s.json").columns() == columns and columns.has_ranks == bool(first)
    for flag in ("--scale=even", "--least=1"):
        assert "cannot change a resumed learner" in cli(resume, flag).err


@pytest.mark.parametrize("count", [40, 100, 600])
@pytest.mark.parametrize(("command", "stray"), [(SELLER, 99999), (GUESSER, -99999)])
def test_a_stray_value_is_named_with_a_cure_that_works(cli, command, stray, count):
    write([*rents(count - 1), (50, stray)])
    found = cli(command).json
    (warning,) = (text for text in found["warnings"] if "--lipschitz" in text)
    assert f"Line {count + 1} holds {stray}." in warning
    cured = cli(f"{command} {advised(warning)}").json
    assert cured["loss"] < found["loss"] and "coarse" not in str(cured["warnings"])


@pytest.mark.parametrize("flags", ["", "--lipschitz 1100", "--least 1000 --lipschitz 1010"])
def test_narrow_values_are_learned_from_their_least(cli, flags):
    write((x, 1000 + v / 200) for x, v in rents())
    found = cli(f"{GUESSER} {flags}").json
    fixed, cure = found["yardsticks"][0]["loss"], advised(found["warnings"][0])
    assert found["loss"] > fixed and "Line" not in found["warnings"][0]
    cured = cli(f"{GUESSER} {flags} {cure} --save s.json").json
    assert cured["loss"] < fixed / 2 and 1000 < cured["guarantee"]["number"] < 1010
    assert abs(lipsearch.load("s.json").ask_row({"x": 80}).guess - 1006) < 1


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{SELLER} --least 5", "not for a seller"),
        (f"{GUESSER} --least 9000", "no value is above"),
        (f"{GUESSER} --least low", "--least must be a number"),
        (f"{GUESSER} --least=-1e999", "past the limit"),
        ("run --learner absolute --horizon 5 --least 0", "needs --data"),
    ],
)
def test_a_least_value_that_means_nothing_is_refused(cli, command, cause):
    write(rents(5))
    status, _, err = cli(command)
    assert (status, cause in err) == (2, True), err


@pytest.mark.parametrize("command", [GUESSER, SELLER])
def test_many_levels_are_barely_learned_unless_they_are_in_order(cli, command):
    random = Random(0)
    prices = [random.randint(20, 200) for _ in range(100)]
    sold = [random.randrange(100) for _ in range(1000)]
    write((f"sku{item}", prices[item]) for item in sold)
    found = cli(command, "--category=x").json
    assert "'x' was barely learned" in found["warnings"][0]
    unplayed = command.replace("--value v", "--category x --lipschitz 200 --save s.json")
    assert "'x' has 100 levels" in cli(unplayed).err
    write((f"sku{prices[item]}", prices[item]) for item in sold)
    ordered = cli(command, "--category=x").json
    assert ordered["warnings"] == [] and ordered["loss"] < found["loss"] / 2
    write((f"sku{item}", random.randint(20, 200)) for item in sold)
    assert "barely" not in cli(command, "--category=x").err
    write((f"sku{item}", price) for item, price in enumerate(prices))
    assert "'x' has 100 levels" in cli(command, "--category=x").err


def test_a_drift_is_followed_only_in_order(cli):
    write((x, v + time * v // 1000) for time, (x, v) in enumerate(rents(1000)))
    assert 1.5 * cli(GUESSER).json["loss"] < cli(GUESSER, "--shuffle").json["loss"]
