"""`run --data --plot` draws a table in its own units."""

from pathlib import Path

import pytest

from lipsearch.base.number import exact
from lipsearch.lab import game_figure
from lipsearch.lab.ticks import ticks_of
from lipsearch.tables.columns import Axis, RankedAxis, Reading

TABLE = "day,kg,arm,change\n" + "2024-01-01,40,$a$,-900\n2024-01-11,120,b,-800\n" * 20


@pytest.fixture
def drawn(cli, monkeypatch):
    figures, render = [], game_figure.render
    monkeypatch.setattr(game_figure, "render", lambda *a: figures.append(a[0]) or render(*a))
    Path("t.csv").write_text(TABLE)

    def draw(learner, context):
        flags = f"--context {context}" + " --category arm" * ("arm" in context)
        done = cli(f"run --learner {learner} --data t.csv --value change --plot p.svg {flags}")
        assert done.status == 0
        return figures[-1].axes[0]

    return draw


@pytest.mark.parametrize("learner", ["absolute", "absolute-chaining"])
def test_values_that_were_raised_are_drawn_as_the_table_has_them(drawn, learner):
    assert max(drawn(learner, "kg").get_ylim()) < -700
    flat = drawn(learner, "kg,day")
    assert all(-900 <= end <= -800 for end in [*flat.images, *flat.collections][0].get_clim())


def test_so_are_the_guesses_of_a_wide_table(drawn):
    axes = drawn("absolute-chaining", "kg,day,arm")
    assert max(*axes.get_xlim(), *axes.get_ylim()) < -700


def test_a_category_has_its_name_and_one_guess(drawn):
    axes = drawn("absolute-chaining", "day,arm")
    assert [label.get_text() for label in axes.get_yticklabels()] == [r"\$a\$", "b"]
    assert axes.get_xticklabels()[1].get_text() == "2024-01-06"
    assert len({tuple(row) for row in axes.images[0].get_array()}) == 2


@pytest.mark.parametrize(
    ("kind", "low", "high", "ticks"),
    [
        ("number", -10, 30, {0: "-10", 0.25: "0", 0.5: "10", 0.75: "20", 1: "30"}),
        ("number", 7, 7, {0: "7"}),
        ("number", 10**30, 10**30 + 1, {0: "≈1e+30", 1: "≈1e+30"}),
        ("boolean", 0, 1, {0: "false", 1: "true"}),
        ("time", "1/4", "3/4", {0: "6:00:00", 0.5: "12:00:00", 1: "18:00:00"}),
    ],
)
def test_an_axis_is_marked_in_the_units_of_its_column(kind, low, high, ticks):
    assert ticks_of(Axis("x", Reading(kind), exact(low), exact(high))) == ticks


def test_a_curve_is_not_labelled_with_a_setting_that_its_learner_lacks(cli):
    learners = "--learner absolute,absolute-chaining --quantile 0.3"
    cli(f"sweep {learners} --horizon 10,20 --seeds 1 --jobs 1 --out r.csv")
    cli("report r.csv --out r.html")
    page = Path("r.html").read_text()
    assert "absolute-chaining, quantile = 0.3" in page and "default quantile" not in page


def test_a_column_by_rank_is_marked_at_its_knots():
    knots = tuple(map(exact, (20, 50, 9999)))
    column = RankedAxis("x", Reading("number"), knots[0], knots[-1], knots)
    assert ticks_of(column) == {0: "20", 0.5: "50", 1: "9999"}
