"""`verify --learner`, as a user meets it."""

from fractions import Fraction

import pytest

from helpers import ROOT
from lipsearch import Settings, play, rules
from lipsearch.cli.verify import learner as command
from lipsearch.testing import assert_regret
from lipsearch_proofs.potentials.search import finding
from prover import variants
from prover.variants import CYCLE, bound_in, edited, written

EXAMPLES = ROOT / "examples"


@pytest.fixture
def briefly(monkeypatch):
    """One linear program, and no attack after an `unknown`."""
    monkeypatch.setattr(finding, "MOST_REFINEMENTS", 0)
    monkeypatch.setattr(finding, "MOST_LAYERS", 0)
    monkeypatch.setattr(command, "_worst_game", lambda *_: {})


def assert_survives_the_attack(path, report):
    size = {"horizon": 1000, "dimension": report["dimension"], "effort": 3}
    assert_regret(rules.load(path), bound_in(report), **size)


@pytest.mark.parametrize(("name", "a", "b"), [("cycle", 35, 8), ("lazy", 9, 8)])
def test_an_example_is_proved(cli, name, a, b):
    outcome = cli("verify --json --learner", path := EXAMPLES / f"{name}.py")
    report = outcome.json
    assert (outcome.status, report["status"], report["solver"]) == (0, "proved", "z3")
    assert Fraction(report["log_factor"]) <= a
    assert Fraction(report["lie_factor"]) <= b
    assert "potential_bound" in report["left_to_general_theorem"]
    assert "regions: A = " in outcome.err
    assert_survives_the_attack(path, report)


@pytest.mark.parametrize("name", ["cycle_third", "cycle_thrice", "styled", "outer_checks"])
def test_a_variant_is_proved(cli, tmp_path, briefly, name):
    path = written(tmp_path, variants.PROVABLE[name])
    assert_survives_the_attack(path, cli("verify --json --learner", path).json)


@pytest.mark.parametrize(
    "name", ["v05_ladder", "w07_staircase", "w10_two_strikes", "x10_dutch_hover"]
)
def test_layers_prove_what_whole_regions_cannot(cli, monkeypatch, name):
    monkeypatch.setattr(finding, "MOST_REFINEMENTS", 0)
    outcome = cli("verify --json --learner", path := variants.FRESH[name])
    assert "regions: no potential" in outcome.err
    assert_survives_the_attack(path, outcome.json)


def test_the_theorem_is_put_in_words(cli, briefly):
    out = " ".join(cli("verify --dimension 2 --learner", EXAMPLES / "cycle.py").out.split())
    assert "proved*" in out
    assert "·T^(1/2) + " in out
    assert "One step is left: adding the rounds up" in out


def test_the_bound_for_a_square_survives_the_attack(cli, briefly):
    path = EXAMPLES / "cycle.py"
    assert_survives_the_attack(path, cli("verify --dimension 2 --json --learner", path).json)


def test_no_proved_bound_of_a_mutant_is_beaten(cli, tmp_path, briefly, monkeypatch):
    monkeypatch.setattr(finding, "MOST_LAYERS", 3)
    statuses = set()
    for seed in range(0, 36, 3):  # Those of cycle.py.
        path = written(tmp_path, variants.mutant(seed))
        report = cli("verify --json --learner", path).json
        statuses.add(report["status"])
        if report["status"] == "proved":
            assert_survives_the_attack(path, report)
    assert statuses == {"proved", "unknown"}


def test_with_no_proof_it_shows_where_it_got_stuck(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(finding, "MOST_REFINEMENTS", 1)
    outcome = cli("verify --learner", written(tmp_path, variants.NO_UPPER_CHECK))
    assert (outcome.status, outcome.out.split()[1]) == (1, "unknown")
    assert 'hears "too low", true' in outcome.out
    assert "line 29:\n        return Cell(Range(max(low - margin, ZERO), high), 2)" in outcome.out
    assert "The worst game that the attack finds" in outcome.out
    assert "C·log T, is out of its reach" in " ".join(outcome.out.split())
    assert "wrong" not in outcome.out


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("max(low - margin, ZERO), high), 1", "low + margin, low), 1", "returns an empty range"),
        ("min(high + margin, scale.top)", "high + margin", "a guess outside [0, top]"),
        ("return Split(range_)", "return range_", "returns a Range, and not a cell"),
        ("return Split(range_)", "return None", "returns no frozen cell"),
        ("return Split(range_)", "raise ValueError", "line 39: ValueError"),
        ("return cell.range.low\n", "return False\n", "returns no exact number"),
        ("return begin(range_)", "return Cell(range_, cell.step + 1)", "values of `step`"),
    ],
)
def test_an_error_or_endless_count_is_unknown(cli, tmp_path, briefly, old, new, why):
    outcome = cli("verify --json --learner", written(tmp_path, edited(CYCLE, (old, new))))
    assert (outcome.status, outcome.json["status"], outcome.json["constant"]) == (
        1,
        "unknown",
        None,
    )
    assert why in outcome.json["why"]


def test_an_error_at_the_floor_is_shown_there_with_its_line(cli, tmp_path, briefly):
    fault = "return Cell(Range(high, low), 0) if scale.at_floor else Split(range_)"
    path = written(tmp_path, edited(CYCLE, ("return Split(range_)", fault)))
    why = cli("verify --json --learner", path).json["why"]
    assert "line 39: learn returns an empty range" in why
    assert why.endswith("at the floor")


def test_a_learner_that_never_learns_is_shown_a_round(cli, tmp_path, briefly):
    text = edited(CYCLE, (", scale.margin\n", ", scale.margin\n    return cell\n"))
    assert "line 26" in cli("verify --json --learner", written(tmp_path, text)).json["why"]


def test_the_search_cannot_choose_the_dimension(cli, briefly, monkeypatch):
    find = finding.find
    monkeypatch.setattr(finding, "find", lambda file, _, *others: find(file, 1, *others))
    assert "Z3 rejects" in cli("verify --dimension 3 --learner", EXAMPLES / "cycle.py").out


def test_a_search_that_is_too_large_or_too_slow_says_so(cli, briefly, monkeypatch):
    path = EXAMPLES / "lazy.py"
    assert "longer --timeout" in cli("verify --timeout 0.01 --json --learner", path).json["why"]
    monkeypatch.setattr(finding, "MAX_MOVES", 100)
    assert "grew too large" in cli("verify --json --learner", path).json["why"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--learner algorithm_3.py", "is a seller"),
        ("--learner absolute", "takes a file"),
        ("--learner cycle.py well-formed", "takes no NAME"),
        ("--learner cycle.py --quick", "takes no --learner"),
        ("--learner cycle.py --solver cvc5", "z3 or coq"),
        ("--learner cycle.py --export proofs", "needs --solver coq"),
        ("--learner cycle.py --dimension 11", "at most 10"),
        ("--dimension 2", "needs --learner"),
        ("--solver z3", "needs --learner"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(cli, monkeypatch, flags, message):
    monkeypatch.chdir(EXAMPLES)
    outcome = cli(f"verify {flags}")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("dimension", [1, 2])
def test_the_file_for_rechecking_guesses_as_the_learner_does_above_the_floor(dimension):
    def guesses(learner):
        settings = Settings(learner, dimension, 3, 1500, floor=False)
        game = play(settings, adversary="random", budget=60, seed=dimension)
        return [one["guess"] for one in game.rounds]

    assert guesses(rules.load(EXAMPLES / "rechecking.py")) == guesses("absolute-rechecking")
    assert guesses("absolute") != guesses("absolute-rechecking")
