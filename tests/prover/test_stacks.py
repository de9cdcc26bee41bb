"""A learner that keeps a stack of earlier ranges."""

from collections import namedtuple

import pytest
from attrs import evolve

from lipsearch import rules
from lipsearch.testing import assert_regret
from lipsearch_proofs.potentials import by_z3
from lipsearch_proofs.potentials.forms import TOP, choice, folded
from lipsearch_proofs.potentials.reading import purity
from lipsearch_proofs.potentials.reading.shapes import Shape
from lipsearch_proofs.potentials.reading.stacks import Stack
from lipsearch_proofs.potentials.reading.steps import NoProof
from lipsearch_proofs.potentials.reading.symbols import Unsupported
from lipsearch_proofs.potentials.search import finding
from prover.careless import explored, without_moves
from prover.variants import FRESH, bound_in, edited, written

BACKTRACK = FRESH["w06_backtrack"].read_text()
POP = "return Cell(cell.trail[-1], 0, cell.trail[:-1])"


@pytest.fixture(autouse=True)
def one_program(monkeypatch):
    monkeypatch.setattr(finding, "MOST_REFINEMENTS", 0)


@pytest.mark.parametrize("name", ["v08_backtrack", "w06_backtrack", "x02_breadcrumbs"])
def test_each_way_to_write_a_stack_is_proved(cli, name):
    report = cli("verify --json --learner", FRESH[name]).json
    assert "entries of the stack" in report["left_to_general_theorem"]
    assert_regret(rules.load(FRESH[name]), bound_in(report), horizon=1000, effort=3)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        (POP, "return Cell(cell.trail[-1], 0, cell.trail)", "no potential pays"),
        ("    if cell.trail:", "    if True:", "IndexError"),
    ],
    ids=["it never pops", "it pops an empty stack"],
)
def test_a_faulty_stack_is_unknown(cli, tmp_path, old, new, why):
    outcome = cli("verify --learner", written(tmp_path, edited(BACKTRACK, (old, new))))
    assert outcome.status == 1
    assert why in outcome.out


@pytest.mark.parametrize(
    "line",
    [
        "len(cell.trail)",
        "cell.trail[0]",
        "cell.trail[-2:]",
        "cell.trail[:-1][:-1]",
        "[0 for _ in cell.trail]",
        "(cell.range, *cell.trail)",
        "cell.trail == (cell.range,)",
        "cell.range in cell.trail",
        "match cell.trail:\n            case [_]: pass",
        "*rest, _ = cell.trail; rest == ()",
        "*rest, _ = cell.trail; rest + ()",
        "'back to {}' % cell.trail",
        "note = 'back to {}'; note %= cell.trail",
        "cell.trail * 2",
        "tuple = list; tuple(cell.trail)",
    ],
)
def test_a_line_that_looks_below_the_top_is_refused(cli, tmp_path, line):
    path = written(tmp_path, edited(BACKTRACK, (POP, f"{line}\n        {POP}")))
    outcome = cli("verify --learner", path)
    assert outcome.status == 2
    assert "must be a stack" in outcome.err
    assert ", line 3" in outcome.err


@pytest.mark.parametrize(
    ("pushed", "advice"),
    [
        ("(cell.range, too_high)", "differ in nothing else"),
        ("cell.range, range_", "more than one entry"),
    ],
)
def test_a_push_that_cannot_be_followed_is_refused_at_its_line(cli, tmp_path, pushed, advice):
    text = edited(
        BACKTRACK, ("(*cell.trail, cell.range)", f"(*cell.trail, {pushed})"), (POP, "pass")
    )
    outcome = cli("verify --learner", written(tmp_path, text))
    assert outcome.status == 2
    assert "line 48" in outcome.err
    assert advice in outcome.err


def test_an_entry_with_no_length_cannot_be_pushed_for_free():
    cell = namedtuple("Cell", "trail")((True,))
    with pytest.raises(Unsupported, match="must hold lengths"):
        Stack("trail", Shape(bool, True)).closed(cell, is_a_child=False)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return purity.readable(rules.load(written(tmp_path_factory.mktemp("own"), BACKTRACK + "\n")))


@pytest.fixture(scope="module")
def true(file):
    return explored(file).solve(60)


@pytest.mark.parametrize(
    "change",
    [lambda _: None, lambda form: form and TOP * -1, lambda form: form and form + TOP],
    ids=["none occurs", "each is worth less than nothing", "a push is not paid for"],
)
def test_z3_rejects_entries_of_which(file, true, change):
    with pytest.raises(NoProof, match="Z3 rejects"):
        by_z3.check(file, evolve(true, entries=folded(true.entries, change, choice)), 60)


def test_z3_rejects_a_potential_that_leaves_out_the_pops(file):
    with pytest.raises(NoProof, match="Z3 rejects"):
        by_z3.check(file, without_moves(file, lambda move: move.popped), 60)
