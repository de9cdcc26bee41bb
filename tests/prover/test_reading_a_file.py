"""The prover reads a file as `run` plays it, or else refuses it."""

import shutil
from dataclasses import make_dataclass
from random import Random

import attrs
import pytest

from lipsearch import rules
from lipsearch.base.number import Number
from lipsearch.core.ranges import Range, Split
from lipsearch.core.scale import Scale, repaired
from lipsearch_proofs.potentials.forms import Test
from lipsearch_proofs.potentials.reading import purity, shapes, symbols
from lipsearch_proofs.potentials.reading.stacks import Hidden
from lipsearch_proofs.potentials.reading.steps import Steps
from lipsearch_proofs.potentials.reading.symbols import Unsupported
from lipsearch_proofs.potentials.search.growth import growing_stack
from prover.variants import CYCLE, FRESH, PROVABLE, edited, written

TEXTS = PROVABLE | {name: path.read_text() for name, path in FRESH.items()}
FIRST_LINE = "    low, high, margin = cell.range.low, cell.range.high, scale.margin\n"


WITH_A_PROPERTY = "class Purse:\n    @property\n    def coins(self): return iter((True, False))"


def in_learn(line, outside=""):
    return edited(CYCLE, (FIRST_LINE, f"{FIRST_LINE}    {line}\n")) + f"\n{outside}\n"


def value_of(form, point):
    return sum(weight * number for weight, number in zip(form.weights, point, strict=False))


def leaf_at(tree, point):
    while isinstance(tree, Test):
        tree = tree.branch(value_of(tree.form, point) >= 0)
    return tree


@pytest.mark.parametrize("name", TEXTS)
def test_the_decision_trees_play_as_the_file_does(name, tmp_path):
    learner, random = rules.load(written(tmp_path, TEXTS[name])), Random(name)
    file = purity.readable(learner)
    steps = Steps(file, prunes=False, stack=growing_stack(file))
    top, margin, entries = Number(7, 3), Number(7, 24), []
    cell = file.begin(Range(Number(0), top))
    step = leaf_at(steps.root, point := [0] * 6 + [margin, top])
    for _ in range(300):
        numbers = [value_of(form, point) for form in step.numbers]
        entries = entries[: len(entries) - step.pops]
        entries += [[value_of(form, point) for form in step.pushed]] * bool(step.pushed)
        read = shapes.filled(step.shape, numbers)
        if steps.stack:  # The classes are those of a copy of the file.
            entries *= getattr(read, steps.stack.field) is Hidden.ENTRIES
            held = tuple(shapes.filled(steps.stack.entry, entry) for entry in entries)
            assert repr(steps.stack.holding(read, held)) == repr(cell)
        else:
            assert read == cell
        scale = Scale(repaired(top), margin, 4 * margin, at_floor=random.random() < 0.3)
        guess = file.choose(cell, scale)
        too_high = (guess > top * Number(5, 7)) != (random.random() < 0.1)
        point = [0, too_high - 1, 0, 0, 0, scale.at_floor - 1, margin, top, 0, 0, *numbers]
        point += [*entries[-1], len(entries) - 2] if entries else []
        step, after = leaf_at(steps.of(step.shape), point), file.learn(cell, scale, guess, too_high)
        assert value_of(step.guess, point) == guess
        assert step.splits == (isinstance(after, Split) and not scale.at_floor)
        cell = file.begin(after.range) if isinstance(after, Split) else after
        margin /= 2 if step.splits else 1


@pytest.mark.parametrize(
    ("line", "outside", "advice"),
    [
        ("global SEEN", "SEEN = 0", "Keep all state in the cell"),
        ("SEEN.update(last=guess)", "SEEN = {}", "`update` may change an object"),
        ("SEEN[0] = guess", "SEEN = [0]", "Keep all state in the cell"),
        ("learn.seen = guess", "", "Keep all state in the cell"),
        ("getattr(SEEN, 'app' + 'end')(1)", "SEEN = []", "getattr may only read a field"),
        ("getattr(guess, 'numerator', 0)", "", "with no default"),
        ("import random", "", "write `from ... import`"),
        ("from time import time", "", "write `from ... import`"),
        ("from attrs import validators", "", "Of attrs, use only"),
        ("attrs.validators", "import attrs", "Of attrs, use only"),
        ("library = attrs", "import attrs", "only before a dot"),
        ("too_high = guess is low", "", "Use =="),
        ("too_high = type(guess) == Number", "", "Leave out `type`"),
        ("too_high = hasattr(guess, 'numerator')", "", "Leave out `hasattr`"),
        ("too_high = isinstance(guess, Number)", "", "may not be tested"),
        ("too_high = guess.__class__ == Number", "", "look inside it"),
        ("too_high = guess._form", "", "is private"),
        ("match guess:\n        case Number(): pass", "", "Use `if isinstance"),
        ("try: 1 / guess\n    except Exception: pass", "", "Test for the case"),
        ("too_high = '/' in str(guess)", "", "a length may only be added"),
        ("too_high = '/' in f'{guess}'", "", "a length may only be added"),
        ("too_high = guess.denominator > 8", "", "a length may only be added"),
        ("too_high = guess in {ZERO: 1}", "", "a length may only be added"),
        ("too_high = float(guess) > 0", "", "a length may only be added"),
        ("low = low * 0.5", "", "and no float"),
        ("low = low * high", "", "only by a constant"),
        ("too_high = guess > Number(1, 2)", "", "the theorem is for every L"),
        ("too_high = scale.rechecks is False", "", "read only margin, top and at_floor"),
        ("margin = scale.narrow / 4", "", "For narrow, write 4 * margin"),
        ("raise BaseException", "", "Leave out `BaseException`"),
        ("first, _ = {'a', 'b'}", "", "no fixed order"),
    ],
)
def test_a_line_that_symbols_cannot_follow_is_refused(cli, tmp_path, line, outside, advice):
    outcome = cli("verify --learner", written(tmp_path, in_learn(line, outside)))
    assert (outcome.status, outcome.out) == (2, "")
    assert advice in outcome.err
    assert f"line {26 + line.startswith('match')}: the prover cannot read this" in outcome.err


@pytest.mark.parametrize(
    ("line", "outside"),
    [
        ("seen = SEEN; seen += [guess]", "SEEN = []"),
        ("SEEN.append(guess)", "SEEN = []"),
        ("note(guess)", "def note(guess, seen=[]): seen.append(guess)"),
        ("too_high = next(COINS)", "COINS = iter((True, False))"),
        ("too_high = any(COINS)", "COINS = (n > 0 for n in range(9))"),
        ("too_high = next(COINS)", "def coins(): return iter((True, False))\nCOINS = coins()"),
        ("too_high = IS(guess, Number)", "IS = isinstance"),
        ("pass", "class Hooked:\n    def __post_init__(self): pass"),
        ("pass", "from attrs import field\nHOOKED = field(converter=abs)"),
        ("pass", "Range.length = 0"),
        ("too_high = next(COINS)", f"{WITH_A_PROPERTY}\nCOINS = Purse().coins"),
    ],
)
def test_state_outside_the_cell_is_refused(cli, tmp_path, monkeypatch, line, outside):
    monkeypatch.setattr(Range, "length", Range.length)
    text = in_learn(line, outside)
    outcome = cli("verify --learner", written(tmp_path, text))
    assert outcome.status == 2
    assert f"line {text.count(chr(10))}: the prover cannot read this" in outcome.err


def test_a_loop_with_no_end_is_refused(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(symbols, "MAX_COMPARISONS", 12)
    outcome = cli("verify --learner", written(tmp_path, in_learn("while high > margin: high /= 2")))
    assert outcome.status == 2
    assert "line 26: the prover cannot read this: over 12 comparisons" in outcome.err


def test_a_file_that_nests_too_deeply_is_refused(cli, tmp_path):
    chain = "if cell.step == 5: pass" + "\n    elif cell.step == 5: pass" * 400
    outcome = cli("verify --learner", written(tmp_path, in_learn(chain)))
    assert outcome.status == 2
    assert "nests too deeply" in outcome.err


def test_a_constant_guess_is_refused_at_its_line(cli, tmp_path):
    text = edited(CYCLE, ("return cell.range.low\n", "return Number(1, 2)\n"))
    assert "line 20: the prover cannot" in cli("verify --learner", written(tmp_path, text)).err


def test_a_shape_of_an_int_cannot_be_filled_with_a_number():
    with pytest.raises(TypeError, match="is no int"):
        shapes.filled(shapes.Shape(int, Number(2)), [])


def test_a_name_means_what_it_was_last_bound_to(cli, tmp_path):
    text = CYCLE + "\n\ndef choose(cell, scale):\n    return 2 * scale.top\n"
    assert "outside [0, top]" in cli("verify --json --learner", written(tmp_path, text)).json["why"]


def test_a_part_for_a_script_is_left_out(tmp_path):
    text = CYCLE + '\nif __name__ == "__main__":\n    print(open("notes").read())\n'
    assert purity.readable(rules.load(written(tmp_path, text))).begin


def test_true_and_1_are_different_shapes():
    assert shapes.shape_of((True,), []) != shapes.shape_of((1,), [])


@pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("def choose(cell: Cell,", "def choose(cell,", "Annotate every parameter"),
        ("    if too_high:\n        range_", "    while too_high:\n        range_", "Use `for"),
        ("Range(max(low - margin, ZERO), high)", "Range(0, high)", "Write ZERO for 0"),
    ],
)
def test_coq_needs_what_the_translator_reads(cli, tmp_path, old, new, advice):
    line = CYCLE[: CYCLE.index(old)].count("\n") + 1
    outcome = cli("verify --solver coq --learner", written(tmp_path, edited(CYCLE, (old, new))))
    assert outcome.status == 2
    assert f"line {line}: the prover cannot read this for Coq" in outcome.err
    assert advice in outcome.err


def test_a_cell_is_rebuilt_with_a_field_that_its_base_class_does_not_declare():
    """Otherwise the prover would read the base's 6 where the game has 0."""
    base = make_dataclass("Base", ["step"], namespace={"width": 6}, frozen=True)
    for slots in (False, True):
        kind = attrs.make_class("Cell", ["step", "width"], bases=(base,), frozen=True, slots=slots)
        rebuilt = shapes.filled(shapes.shape_of(kind(1, 0), []), [])
        assert (rebuilt.step, rebuilt.width) == (1, 0)


@pytest.mark.parametrize(
    "keywords", [{"eq": False}, {"bases": (int,)}, {"bases": (tuple,)}, {"bases": (Number,)}]
)
def test_a_record_that_cannot_be_rebuilt_as_it_is_is_refused(keywords):
    record = attrs.make_class("Mode", {"width": attrs.field(default=0)}, **keywords)()
    with pytest.raises(Unsupported, match="the cell holds a Mode"):
        shapes.shape_of(record, [])
