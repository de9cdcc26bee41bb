"""`one_sided` finds each kind of choice that is made one way only, and puts the code back."""

import importlib.util

import pytest

from lipsearch_proofs import runner
from lipsearch_proofs.statements.claims import CLAIMS
from lipsearch_proofs.statements.tested import shell
from lipsearch_proofs.usage.branches import one_sided

SOURCE = """\
from functools import cache

ONCE = 1 if len("a") else 2


@cache
def capped(x):
    return min(x, 10)


class Box:
    @property
    def pick(self):
        return lambda x, y: 1 if x > 0 or y > 0 else 0
"""


@pytest.fixture
def module(tmp_path):
    (path := tmp_path / "sample.py").write_text(SOURCE)
    spec = importlib.util.spec_from_file_location("sample", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.parametrize(
    ("caps", "picks", "places"),
    [
        ([3, 30], [(1, 0), (0, 1), (0, 0)], []),
        ([3, 10], [(1, 0), (0, 1), (0, 0)], ["8:12"]),
        ([3, 30], [(1, 0), (0, 0)], ["14:43"]),
        ([3, 30], [], ["14:34", "14:43", "14:34"]),
    ],
)
def test_it_names_the_choices_that_went_one_way(module, caps, picks, places):
    def work():
        assert [module.capped(x) for x in caps] == [min(x, 10) for x in caps]
        assert [module.Box().pick(x, y) for x, y in picks] == [x or y for x, y in picks]

    found = one_sided([module], work)
    assert [choice.split(": ")[0] for choice in found] == [f"sample:{at}" for at in places]


def test_the_code_is_put_back_after_a_failure(module):
    before = module.capped.__wrapped__.__code__
    with pytest.raises(TypeError):
        one_sided([module], lambda: module.capped("text"))
    assert module.capped.__wrapped__.__code__ is before


def test_a_choice_of_the_shell_that_is_left_untried_makes_a_claim_unknown(monkeypatch):
    monkeypatch.setattr(shell, "_AGAINST_THE_SPEC", ["signals_mean_what_they_spell"])
    needs = runner.needs_for([CLAIMS["well-formed"]], "cvc5")
    (need,) = (one for one in needs if one.name == "every_choice_of_the_shell_is_tried")
    found = runner.decide(need, "cvc5", 60)
    assert (found.status, "if len(text) > MAX_CHARACTERS" in found.detail) == ("unknown", True)
