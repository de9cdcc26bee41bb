"""The translation into Coq, and the checks around it. `make theorems` checks the proofs."""

import re
import shutil
from fractions import Fraction as F
from itertools import product
from math import isqrt
from pathlib import Path

import pytest
from attrs import evolve, field, frozen

from lipsearch.base.number import ZERO, Number
from lipsearch.kernel.chaining import path as chaining_path
from lipsearch.kernel.chaining import steps as chaining
from lipsearch.kernel.paper import absolute, plan, pricing
from lipsearch.kernel.paper.ranges import Range, Split, intersect, midpoint
from lipsearch_proofs.coq import checking, generated, ties
from lipsearch_proofs.coq.definitions import Translator
from lipsearch_proofs.coq.operators import Untranslatable
from lipsearch_proofs.statements.claims import CLAIMS

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq (coqc) is not installed")
WRITTEN = checking.written_sources("statements", "coq", "coq/proofs")


def compiled(sources, target, seconds=300):
    return checking.compile_all(WRITTEN | sources, [target], seconds, lambda _: None)[target]


def on_ints(a: int, b: int) -> int:
    if -3 < a <= b and not a == 0:  # noqa: SIM201
        a, b = b, a
    shifted = (a << 3 >> 1) + (a % 3) ** 2 + a.bit_length() + (a != b)
    return shifted - abs(a) // b + isqrt(abs(b)) * max(a, b, 1) + sum(i * a for i in range(b, 4))


def on_numbers(a: int, b: int) -> Number:
    x = Number(a, b)
    y = z = -x / 3 if x > 1 or a in (0, -1) else 2
    return min(x, y) + abs(x) * z - x // Number(2, 3) + max(x * i for i in range(3))


def width(entry: absolute.Cell | Split) -> Number:
    if isinstance(entry, Split) or not entry.is_dubious:
        return entry.range.length
    return entry.checking_range.length


@frozen
class Reordered:
    last: int = field(kw_only=True)
    first: int


def with_records(a: int, b: int) -> Number:
    a = Reordered(a, last=b).first
    range_ = Range(high=Number(b, 1), low=Number(a, 1))
    return width(Split(range_)) + width(absolute.begin(range_))


@needs_coq
def test_translated_arithmetic_agrees_with_python():
    coq, arguments = Translator(), list(product((-7, -1, 0, 2, 9), (-4, 1, 3, 10)))
    generated = coq.file("Python", [on_ints, on_numbers, with_records, intersect])
    unit, tests = Range(Number(0), Number(1)), []
    for a, b in arguments:
        given = f"{coq.literal(a)} {coq.literal(b)}"
        tests += [
            f"Z.eqb (on_ints {given}) {coq.literal(on_ints(a, b))}",
            f"equal (on_numbers {given}) {coq.literal(Number(on_numbers(a, b)))}",
            f"equal (with_records {given}) {coq.literal(with_records(a, b))}",
            f"eqb (intersect_raises ({a} # 1) ({b} # 1) {coq.literal(unit)}) "
            + coq.literal(max(a, 0) > min(b, 1)),
        ]
    tests.append("equal 1 2")
    script = generated + "".join(f"Eval vm_compute in ({test}).\n" for test in tests)
    failures = checking.comparison_failures(compiled({"Trial": script}, "Trial"), tests)
    assert failures == [("the model", "it differs from the Python in equal 1 2")]


def floats(a: int) -> Number:
    return a / 2


def loops(a: int) -> int:
    while a > 0:
        a -= 1
    return a


def truthy(a: int) -> int:
    return 1 if a else 0


def inexact(a: Number) -> Number:
    return a * 0.5


def falls_off(a: int) -> int:
    if a > 0:
        return a


def foreign(a: int) -> Number:
    return F(a)


def divides_a_maximum(a: Number) -> Number:
    return max(1, a) / 3


def divides_a_choice(a: Number) -> Number:
    b = a if a > 1 else 1
    return b / 3


def divides_an_empty_sum(a: Number) -> Number:
    return a + sum(a * i for i in range(0)) / 3


def passes_ints_for_numbers(a: int) -> Number:
    return midpoint(Range(a, 1))


def uses_a_generator_twice(a: int) -> int:
    items = (i for i in range(a))
    return sum(items) + sum(items)


def reads_before_assigning(a: int) -> Number:
    b = ZERO  # noqa: F823
    ZERO = b
    return ZERO


@frozen(init=False)
class Clamped:
    count: int

    def __init__(self, count):
        self.__attrs_init__(min(count, 255))


def builds_by_its_own_rule(a: int) -> int:
    return Clamped(a).count


def like_a_variable_(a: int) -> int:
    return a


def stale(a: int) -> int:
    return a + 1


stale.__code__ = stale.__code__.replace(co_consts=(None, 2))


@pytest.mark.parametrize(
    "function",
    [
        *(floats, loops, truthy, inexact, falls_off, foreign),
        *(divides_a_maximum, divides_a_choice, divides_an_empty_sum, passes_ints_for_numbers),
        *(uses_a_generator_twice, reads_before_assigning, builds_by_its_own_rule),
        *(like_a_variable_, stale),
    ],
)
def test_python_outside_the_subset_is_refused_by_name(function):
    with pytest.raises(Untranslatable, match=function.__name__):
        Translator().file("Python", [function])


def divide(a: Number, b: Number) -> Number:
    return a


@needs_coq
def test_a_function_may_not_hide_the_meaning_of_an_operator():
    failure = compiled({"Trial": Translator().file("Python", [divide])}, "Trial").failure
    assert "already has the name" in failure
    assert "test_coq.divide" in failure


def wary_lag(cell: chaining.Cell, seen: chaining.Cell) -> int:
    if cell.highs > 10**6:
        raise OverflowError
    return chaining.lag_of(cell, seen)


def test_a_function_may_raise_only_if_a_theorem_says_that_it_does_not(monkeypatch):
    monkeypatch.setattr(generated, "CHAINING", (*generated.CHAINING, wary_lag))
    assert "wary_lag may raise" in checking.prepare(["well-formed"]).failure


def test_a_learner_must_run_the_very_functions_that_coq_reads(monkeypatch):
    look_alike = evolve(plan.RULES["pricing"], choose=lambda *given: pricing.choose(*given))
    monkeypatch.setitem(plan.RULES, "pricing", look_alike)
    monkeypatch.setattr(ties, "plan_of", plan.plan_of.__wrapped__)
    wrong = [what for what, test in ties.comparisons(Translator()) if test == "false"]
    assert wrong == ["the functions that pricing runs"]


def test_a_connective_must_mean_what_coq_takes_it_for(monkeypatch):
    monkeypatch.setattr(ties, "every", lambda *conditions: all(conditions[:3]))
    assert ("`every` and `either`", "false") in ties.comparisons(Translator())


def test_a_path_that_strays_only_after_many_rounds_is_noticed(monkeypatch):
    layout = chaining_path._layout
    monkeypatch.setattr(chaining_path, "_layout", lambda d, rounds: layout(d, min(rounds, 10**6)))
    verdict = checking.check(checking.Job({}, {}, {}), 1, print)
    assert [name for name, _ in verdict.failures] == ["chaining_steps_follow_the_spec"]


@needs_coq
def test_a_rejected_proof_is_explained_at_once():
    lines = []
    checking.compile_all({"Wrong": "Lemma a : False. trivial. Qed."}, ["Wrong"], 60, lines.append)
    assert "rejects line 1, in a" in lines[1]


@needs_coq
def test_the_statement_fixes_what_a_proper_range_is():
    sources = checking.prepare(["well-formed"]).sources
    strict = "(below (Range_low range__) (Range_high range__))"
    weak = sources["Generated"].replace(strict, strict.replace("below", "at_most"))
    lemma = re.search(r"Lemma forms_as_stated.*?Qed\.", WRITTEN["AnyLearner"], re.DOTALL)[0]
    trial = {"Generated": weak, "Trial": f"Require Import Tactics.\n{lemma}"}
    assert "in forms_as_stated" in compiled(sources | trial, "Trial").failure


def test_every_claim_has_one_statement_proof_and_witness():
    job = checking.prepare(list(CLAIMS))
    assert job.failure is None
    assert {home.statement for home in job.homes.values()} == {"Theorems", "Lemmas"}
    assert "0 Coq modules define" in checking.prepare(["no-such-claim"]).failure


def test_the_theorems_fit_a_page_and_require_no_proof():
    statements = checking.written_sources("statements")
    assert len(statements["Theorems"].splitlines()) <= 100
    required = {name for text in statements.values() for name in re.findall(r"Export (.*)\.", text)}
    assert not set(" ".join(required).split()) & set(checking.written_sources("coq/proofs"))


GOOD = "Theorem a_holds : a. Proof. now intros n ->. Qed."
APPLIED = "Definition a_witness := a_holds 1 eq_refl."


@needs_coq
@pytest.mark.parametrize(
    ("proof", "witness", "cause"),
    [
        (GOOD, APPLIED, None),
        ("Theorem a_holds : a. Admitted.", APPLIED, "not closed"),
        ("Axiom x : False. Theorem a_holds : a. Proof. case x. Qed.", APPLIED, "not closed"),
        (
            "Unset Guard Checking. Fixpoint x (n : nat) : False := x n. Set Guard Checking. "
            "Theorem a_holds : a. Proof. case (x 0). Qed.",
            APPLIED,
            "not closed",
        ),
        (f"Definition a := forall n, n = 1 -> n = n. {GOOD}", APPLIED, "Audit.v"),
        ("Theorem a_holds : a. Proof. trivial. Qed.", APPLIED, "rejects line 2, in a_holds"),
        (GOOD, "Definition a_witness := a_holds 1.", "leaves a hypothesis open"),
        (GOOD, "Definition a_witness := a_holds.", "leaves a hypothesis open"),
        (GOOD, "Definition a_witness := I.", "Audit.v"),
    ],
)
def test_the_audit_accepts_only_a_closed_proof_with_a_witness(proof, witness, cause):
    sources = {
        "Stated": "Definition a := forall n, n = 1 -> 2 = S n.",
        "Proved": f"Require Import Stated.\n{proof}\n{witness}",
        "Audit": checking.audit({"a": checking.Home("Stated", "Proved", "Proved")}),
    }
    failures = [why for _, why in checking.audit_failures(compiled(sources, "Audit"))]
    assert [cause in why for why in failures] == [True] * bool(cause), failures


@needs_coq
def test_a_time_out_fails():
    endless = "Goal True. do 1000000 (do 1000000 idtac). Qed."
    assert compiled({"Slow": endless}, "Slow", 0.2).failure == "Slow.v: Coq ran out of time"


@needs_coq
def test_a_partition_that_differs_from_the_model_is_noticed(monkeypatch):
    find = plan.Plan.find

    def forgetful(self, get, *rest):
        def with_whole_ranges(key):
            entry, top = get(key), self.scales[0].ceiling.top
            return Split(Range(Number(0), top)) if isinstance(entry, Split) else entry

        return find(self, with_whole_ranges, *rest)

    monkeypatch.setattr(plan.Plan, "find", forgetful)
    job = checking.prepare(["well-formed"])
    first = job.sources["Ties"].splitlines()[:9]
    job = evolve(job, sources=job.sources | {"Ties": "\n".join([*first, ""])})
    ((_, why),) = checking.comparison_failures(
        compiled(job.sources, "Ties"), job.compared["Ties"][:8]
    )
    assert "differs from the Python in a game of" in why


def test_without_coq_the_command_says_how_to_install_it(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("verify --solver coq")
    assert (outcome.status, outcome.out) == (2, "")
    assert "apt-get install" in outcome.err


@needs_coq
def test_python_that_cannot_be_translated_leaves_the_claims_unknown(cli, monkeypatch):
    monkeypatch.setattr(absolute, "whole", loops)
    outcome = cli("verify regret-absolute-1d --solver coq --json --export coq")
    (claim,) = outcome.json["claims"]
    assert (outcome.status, claim["status"]) == (1, "unknown")
    assert "while a > 0" in claim["failures"][0]["why"]
    assert Path("coq/Theorems.v").read_text() == WRITTEN["Theorems"]
