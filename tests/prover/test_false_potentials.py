"""Neither Z3 nor Coq takes the search's word for anything."""

import shutil
import subprocess
from pathlib import Path
from random import Random

import pytest
from attrs import evolve

from helpers import ROOT
from lipsearch import rules
from lipsearch.base.number import Number
from lipsearch_proofs.potentials import by_coq, by_z3
from lipsearch_proofs.potentials.forms import AT_FLOOR, MARGIN, NUMBERS, VALUE, choice, folded
from lipsearch_proofs.potentials.reading import purity
from lipsearch_proofs.potentials.reading.steps import NoProof
from lipsearch_proofs.potentials.search import attempts, finding, program
from prover import variants
from prover.careless import explored, with_worths, without_moves

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
CYCLE = ROOT / "examples/cycle.py"


@pytest.fixture(scope="module", autouse=True)
def one_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.setattr(finding, "MOST_REFINEMENTS", 0)
        yield


@pytest.fixture(scope="module")
def learner(tmp_path_factory):
    """A text of its own, since loading the same text again would replace its module."""
    return rules.load(variants.written(tmp_path_factory.mktemp("own"), variants.CYCLE + "\n"))


@pytest.fixture(scope="module")
def file(learner):
    return purity.readable(learner)


@pytest.fixture(scope="module")
def true(file):
    return explored(file).solve(60)


def with_a_region(potential, change):
    """The last region of the last shape is changed."""
    *_, (shape, tree) = potential.trees.items()
    *_, last = filter(None, folded(tree, lambda leaf: [leaf], lambda _, yes, no: yes + no))
    changed = folded(tree, lambda leaf: tuple(change(*leaf)) if leaf is last else leaf, choice)
    return evolve(potential, trees=potential.trees | {shape: changed})


def plus(form):
    return lambda worth: [worth._replace(form=worth.form + form)]


def with_less(potential, rate):
    less = getattr(potential.rates, rate) - Number(1, 10)
    return evolve(potential, rates=potential.rates._replace(**{rate: less}))


def only_at_the_floor(worths):
    return tuple(one._replace(facts=((AT_FLOOR, True),)) for one in worths)


FALSE = {
    "a weight": lambda _, true: with_a_region(true, plus(MARGIN * -100)),
    "a region": lambda _, true: with_a_region(true, lambda _: []),
    "the cost of a lie": lambda _, true: with_less(true, "per_lie"),
    "the floor": lambda file, _: without_moves(file, lambda move: move.cone.is_at_floor),
    "the splits": lambda file, _: without_moves(file, lambda move: move.played.step.splits),
    "the lies": lambda file, _: without_moves(file, lambda move: move.played.is_lie),
    "the depths above the floor": lambda _, true: with_worths(true, only_at_the_floor),
    "a shape": lambda _, true: evolve(true, trees=dict(list(true.trees.items())[:-1])),
    "the cost of a cell": lambda _, true: with_less(true, "per_cell"),
    "the cost of a root": lambda _, true: with_less(true, "per_root"),
    "the cost of the floor": lambda _, true: with_less(true, "per_restart"),
    "the dimension": lambda _, true: evolve(true, dimension=2),
}


@pytest.mark.parametrize("fault", FALSE)
def test_z3_rejects(file, true, fault):
    with pytest.raises(NoProof, match="Z3 rejects"):
        by_z3.check(file, FALSE[fault](file, true), 60)


@pytest.mark.parametrize("unknown", [VALUE, NUMBERS[2]])
def test_z3_takes_no_potential_that_reads_what_the_cell_does_not_hold(file, true, unknown):
    peeking = with_a_region(true, plus(unknown))
    with pytest.raises(NoProof, match="does not hold"):
        by_z3.check(file, peeking, 60)


def test_z3_rejects_the_potential_of_another_file(tmp_path, true):
    text = variants.edited(variants.CYCLE, ("if not too_high and", "if False and"))
    other = purity.readable(rules.load(variants.written(tmp_path, text)))
    shapes = explored(other).taken
    trees = dict(zip(shapes, true.trees.values(), strict=True))
    with pytest.raises(NoProof, match="Z3 rejects"):
        by_z3.check(other, evolve(true, trees=trees), 60)


def test_z3_and_the_linear_program_agree_on_a_weight_that_is_off_by_very_little(file, monkeypatch):
    attempt, random, verdicts = explored(file), Random(0), set()
    with monkeypatch.context() as patch:
        patch.setattr(attempts, "minimise", lambda *given: found.extend(solve(*given)) or found)
        found, solve = [], program.minimise
        found[:4] = attempt.solve(60).rates
    rows = {one.on(ray) for one in attempt.inequalities for ray in one.cone.generators()}
    for _ in range(16):
        off = list(found)
        off[random.randrange(4, len(off))] += Number(random.choice((-1, 1)), 10**15)
        holds = all(sum(f * off[c] for c, f in row.terms) >= row.least for row in rows)
        verdicts.add(holds)
        monkeypatch.setattr(attempts, "minimise", lambda *_, off=off: off)
        if holds:
            by_z3.check(file, attempt.solve(60), 60)
        else:
            with pytest.raises(NoProof, match="Z3 rejects"):
                by_z3.check(file, attempt.solve(60), 60)
    assert verdicts == {True, False}


def test_a_time_out_of_z3_proves_nothing(file, true):
    with pytest.raises(NoProof, match="no answer"):
        by_z3.check(file, true, 1e-6)


@needs_coq
def test_coq_proves_a_file_and_keeps_our_library(cli, tmp_path):
    outcome = cli("verify --solver coq --json --export proofs --learner", CYCLE)
    report = outcome.json
    assert (outcome.status, report["status"], report["left_to_general_theorem"]) == (
        0,
        "proved",
        None,
    )
    stated = f"has_bound UserFile.the_file 1 (Qmake ({report['log_factor']}) 1)"
    assert stated in Path("proofs/UserBound.v").read_text()
    needs = subprocess.run(
        "coqdep -R . Lipsearch *.v", shell=True, cwd="proofs", capture_output=True, text=True
    )
    assert "PotentialBound.vo" in needs.stdout
    assert needs.stderr == ""  # Each module that is required was written.

    styled = variants.written(tmp_path, variants.STYLED)
    again = cli("verify --solver coq --dimension 2 --learner", styled)
    assert "has checked this with no axiom" in again.out
    assert "compiled already" in again.err
    assert "PotentialBound.v" not in again.err


@needs_coq
@pytest.mark.parametrize("fault", [*FALSE][:4])
def test_coq_rejects(learner, file, true, fault):
    with pytest.raises(NoProof, match=r"UserShape\d.v: Coq rejects"):
        by_coq.check(by_coq.modules(learner, file, FALSE[fault](file, true)), 300, print)


@needs_coq
def test_coq_rejects_a_factor_that_the_potential_does_not_give(learner, file, true, monkeypatch):
    a, b, c = true.factors()
    monkeypatch.setattr(type(true), "factors", lambda _: (a - Number(1, 1000), b, c))
    with pytest.raises(NoProof, match=r"UserBound.v: Coq rejects"):
        by_coq.check(by_coq.modules(learner, file, true), 300, print)


@needs_coq
def test_a_game_that_coq_plays_otherwise_is_noticed(file, true):
    sources = by_coq.modules(rules.load(ROOT / "examples/lazy.py"), file, true)
    with pytest.raises(NoProof, match="differs from the Python"):
        by_coq.check(sources, 300, print)


@pytest.fixture(scope="module")
def layered(tmp_path_factory):
    """A learner, its file, and a potential whose pieces overlap."""
    text = variants.FRESH["w07_staircase"].read_text() + "\n"
    learner = rules.load(variants.written(tmp_path_factory.mktemp("own"), text))
    return learner, (file := purity.readable(learner)), finding.find(file, 1, 120, print)


PIECES = {
    "the faces": lambda worths: tuple(one._replace(facts=()) for one in worths),
    "all pieces but one": lambda worths: worths[:1],
}


@pytest.mark.parametrize("left_out", PIECES)
def test_z3_rejects_layers_without(layered, left_out):
    _, file, true = layered
    with pytest.raises(NoProof, match="Z3 rejects"):
        by_z3.check(file, with_worths(true, PIECES[left_out]), 60)


@needs_coq
def test_coq_accepts_layers_only_with_their_faces(layered):
    learner, file, true = layered
    by_coq.check(by_coq.modules(learner, file, true), 300, print)
    false = with_worths(true, PIECES["the faces"])
    with pytest.raises(NoProof, match=r"UserShape\d.v: Coq rejects"):
        by_coq.check(by_coq.modules(learner, file, false), 300, print)
