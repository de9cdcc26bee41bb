"""`make bench-data` chooses its columns as the manual says, and plays the game that `run` does."""

from pathlib import Path
from random import Random

import pytest

from benchmarks import data


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("a,cut,b,Price,x\n1,good,2,3,4\n", (["a", "b"], "Price")),
        (";a;b;note\n1;0,5;NA;x\n2;1,5;3;y\n", (["a"], "b")),
    ],
)
def test_the_columns_are_the_numbers_left_of_the_value(tmp_path, text, columns):
    (tmp_path / "t.csv").write_text(text)
    assert data.columns_of(tmp_path / "t.csv") == columns


@pytest.mark.parametrize("delay", [0, 20])
@pytest.mark.parametrize("kind", ["absolute", "pricing"])
@pytest.mark.parametrize("rule", ["chaining", "staircase"])
def test_a_figure_is_that_of_run(cli, rule, kind, delay):
    random = Random(0)
    # Eighths are exact in the benchmark's doubles, so no row crosses the edge of a seller's cell.
    rows = [f"{x},{x % 9},{x % 3},{x + random.randrange(99)}\n" for x in range(200)]
    Path("t.csv").write_text("a,b,c,v\n" + "".join(rows))
    Path("empty.csv").write_text("")
    (sets,) = data.tables_in(".")
    assert [set_.name for set_ in sets] == ["t, d = 1", "t, d = 2", "t, d = 3"]
    flags = f"--data t.csv --context a,b --value v --shuffle --delay {delay} --json"
    found = cli(f"run --learner {kind}-{rule} {flags}").json
    error, share = (
        found["loss"] / x for x in (found["yardsticks"][0]["loss"], found["total_value"])
    )
    condition = "signals 20 rounds late" if delay else data.PLAIN
    figure = data.figure(rule, sets[1], kind == "pricing", condition)
    assert figure == pytest.approx(1 - share if kind == "pricing" else error)


def test_the_guarantees_are_those_of_run(cli):
    Path("t.csv").write_text("a,b,v\n" + "".join(f"{x},{x % 7},{x * x}\n" for x in range(200)))
    ((_, set_),) = data.tables_in(".")
    table, function = (
        cli(f"run --learner absolute-chaining --json {flags}").json
        for flags in ("--data t.csv --context a,b --value v", "--dimension 2 --horizon 200")
    )
    assert data.guarantees_of(set_) == pytest.approx(
        [
            table["bound"] / table["yardsticks"][0]["loss"],
            table["guarantee"]["most_excess"] / (200 * 199**2),
            function["guarantee"]["most_excess"] / 200,
        ]
    )
