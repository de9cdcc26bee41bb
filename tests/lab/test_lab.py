"""Sweeps, fits, reports and pictures."""

import base64
import csv
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import distributed
import pytest
from attrs import evolve

from helpers import CHAINING_LEARNERS, LIPSEARCH, ROOT, eventually, run_in_process
from lipsearch.lab import presets
from lipsearch.lab.results import ResultFile, read_results
from lipsearch.lab.series import fit, sections

SWEEP = (
    "sweep --learner absolute,pricing --horizon 100,400,1600 --adversary first "
    "--budget 0,2,4,8 --seeds 2"
)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    path = tmp_path_factory.mktemp("swept") / "r.csv"
    assert run_in_process(f"{SWEEP} --out", path).status == 0
    return path.read_bytes()


@pytest.fixture
def swept(cli, results):
    Path("r.csv").write_bytes(results)
    return Path("r.csv")


def test_a_row_is_the_run_of_the_same_game(cli, swept):
    rows = list(csv.DictReader(swept.read_text().splitlines()))
    assert len(rows) == 2 * 3 * 4 * 2
    names = ("learner", "horizon", "adversary", "budget", "seed")
    found = cli("run --json", *(f"--{name}={rows[-1][name]}" for name in names)).json
    assert [found["loss"], found["bound"]] == [float(rows[-1][key]) for key in ("loss", "bound")]


def test_a_cut_file_resumes_with_only_the_missing_runs(cli, swept):
    whole = swept.read_bytes()
    swept.write_bytes(b"".join(whole.splitlines(keepends=True)[:11])[:-3])
    found = cli(f"{SWEEP} --out r.csv --json").json
    assert (found["resumed"], found["played"], swept.read_bytes()) == (9, 39, whole)


RELEASED = ROOT / "tests/released/grid.sweep-1.csv"
RELEASED_SWEEP = (
    "sweep --learner absolute,pricing,absolute-unchecked --horizon 50,200 --adversary first "
    "--budget 0,2 --seeds 1 --jobs 1 --out r.csv --json"
)
QUANTILE_SWEEP = (
    "sweep --learner absolute-chaining,pricing-chaining --quantile default,1/3 --horizon 50,200 "
    "--seeds 1 --jobs 1 --out r.csv --json"
)


def test_a_released_file_resumes_to_the_same_bytes(cli):
    Path("r.csv").write_bytes(b"".join(RELEASED.read_bytes().splitlines(keepends=True)[:3]))
    assert cli(RELEASED_SWEEP).json["resumed"] == 2
    assert Path("r.csv").read_bytes() == RELEASED.read_bytes()


def test_a_released_file_gains_the_quantile_column_and_keeps_its_runs(cli):
    Path("r.csv").write_bytes(RELEASED.read_bytes()[:-3])
    assert cli(QUANTILE_SWEEP).json["played"] == 8 + 1
    assert set(read_results("r.csv")) > set(read_results(str(RELEASED)))
    assert Path("r.csv").read_bytes() == RELEASED.with_name("quantiles.sweep-2.csv").read_bytes()
    assert cli(RELEASED_SWEEP).json["played"] == cli(QUANTILE_SWEEP).json["played"] == 0
    assert cli("report r.csv").status == 0
    assert "pricing-chaining, " in Path("report.html").read_text()


def test_a_chaining_row_is_the_run_of_the_same_game(cli):
    for result in read_results(str(RELEASED.with_name("quantiles.sweep-2.csv"))):
        if (job := result.job).learner in CHAINING_LEARNERS:
            flags = f"--horizon {job.horizon} --quantile {job.settings().quantile}"
            found = cli(f"run --learner {job.learner} {flags} --json").json
            assert (found["loss"], found["bound"]) == (result.loss, result.bound)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("pricing --quantile 0.3", "--quantile needs"),
        ("pricing-chaining --quantile 3", "below 1"),
        ("pricing,pricing-chaining --adversary flip-checks --budget 1", "makes none"),
    ],
)
def test_a_sweep_with_no_meaning_is_refused_before_it_writes(cli, flags, cause):
    assert cause in cli(f"sweep --horizon 9 --out r.csv --learner {flags}").err
    assert not Path("r.csv").exists()


def test_a_killed_sweep_keeps_its_finished_runs(cli):
    command, path = "sweep --learner absolute --horizon 4000 --seeds 40 --out k.csv", Path("k.csv")
    sweep = subprocess.Popen([*LIPSEARCH, *command.split()], stderr=subprocess.PIPE)
    eventually(lambda: path.exists() and path.read_text().count("\n") > 3)
    sweep.kill()
    sweep.communicate(timeout=30)  # Its workers hold the pipe, so this waits for them too.
    finished = path.read_text().count("\n") - 1
    assert cli(command, "--json").json["played"] == 40 - finished
    assert [result.job.seed for result in read_results("k.csv")] == list(range(40))


def test_two_sweeps_cannot_share_a_file(cli):
    with ResultFile("r.csv"):
        assert "another sweep" in cli(f"{SWEEP} --out r.csv").err


def test_dask_gives_the_same_file(cli, swept):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        assert cli(f"{SWEEP} --out d.csv --scheduler", cluster.scheduler_address).status == 0
    assert Path("d.csv").read_bytes() == swept.read_bytes()


@pytest.mark.parametrize("cause", ["has had no workers for 0.1 s", "has closed"])
def test_a_scheduler_that_cannot_work_gets_one_line(cause, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(n_workers=0, protocol="tcp://", **options) as cluster:
        wait = "600" if "closed" in cause else "0.1"
        flags = ["--out", tmp_path / "r", "--wait", wait, "--scheduler", cluster.scheduler_address]
        sweep = subprocess.Popen([*LIPSEARCH, *SWEEP.split(), *flags], stderr=subprocess.PIPE)
        if "closed" in cause:
            eventually(lambda: cluster.scheduler.tasks)
            cluster.close()
        (line,) = sweep.communicate(timeout=60)[1].decode().splitlines()
    assert sweep.returncode > 0
    assert cause in line


def test_a_sweep_closes_its_file_before_it_replaces_it(cli, monkeypatch):
    opened, states = [], []
    open_, replace = Path.open, Path.replace
    monkeypatch.setattr(Path, "open", lambda *a, **k: opened.append(open_(*a, **k)) or opened[-1])

    def watched(draft, target):
        states.extend(file.closed for file in opened if file.name == "r.csv")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", watched)
    assert cli("sweep --learner absolute --horizon 9 --seeds 1 --out r.csv").status == 0
    assert states == [True]


def test_a_last_row_without_its_newline_survives_another_grid(cli):
    cli("sweep --learner pricing --horizon 90 --seeds 1 --out r.csv")
    (first,) = read_results("r.csv")
    Path("r.csv").write_text(Path("r.csv").read_text().strip())
    assert cli("sweep --learner absolute --horizon 9 --seeds 1 --out r.csv").status == 0
    assert first in read_results("r.csv")


def test_a_report_overwrites_nothing_else(cli, swept):
    Path("report.html").write_text("someone else's")
    assert "not a report of lipsearch" in cli("report r.csv").err
    assert "there is no folder r.csv" in cli("report r.csv --out o --figures r.csv/f").err
    swept.rename("sweep-horizon.png")
    assert "would overwrite" in cli("report sweep-horizon.png --out o --figures .").err
    assert sorted(map(str, Path().iterdir())) == ["report.html", "sweep-horizon.png"]
    assert Path("report.html").read_text() == "someone else's"


def test_a_fit_finds_the_exponent_and_its_interval():
    assert fit([(x, 3 * x**0.5) for x in (1, 4, 9)]).exponent == pytest.approx(0.5)
    # In base 2 the residuals are (-1/3, 2/3, -1/3), so the standard error is √(1/3).
    noisy = fit([(1, 1), (2, 4), (4, 4)])
    assert (noisy.exponent, noisy.error) == pytest.approx((1, 12.706 / 3**0.5))
    assert fit([(1, 1), (2, 2), (3, 0)]) is None


def test_results_saved_by_a_spreadsheet_read_the_same(swept):
    clean = read_results("r.csv")
    swept.write_text(swept.read_text().replace(",", ";").replace(".", ","), "utf-16")
    assert read_results("r.csv") == clean


def test_the_report_is_self_contained_and_keeps_names_as_text(cli, swept):
    hostile = "<img src=x onerror=alert(1)>$\\frac$"
    Path("<b>.csv").write_text(swept.read_text().replace("sweep", f"../{hostile}"))
    written = cli("report <b>.csv --figures f --format svg --json").json["written"]
    page = Path("report.html").read_text()
    assert "&lt;img src=x" in page
    assert set(re.findall(r"<(\w+)", page)) <= {
        *(
            "html",
            "meta",
            "style",
            "title",
            "h1",
            "h2",
            "p",
            "img",
            "div",
            "table",
            "tr",
            "th",
            "td",
        )
    }
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    assert len(pictures) == page.count("<img") == len(written) - 1 == 2
    assert ElementTree.fromstring(base64.b64decode(pictures[0])).tag.endswith("svg")
    assert {Path(path).parent for path in written[1:]} == {Path("f")}


def test_every_experiment_of_the_preset_is_drawn(cli, monkeypatch):
    jobs = [job for job in presets.table_1() if job.seed == 0 and job.dimension == 1]
    small = [evolve(job, rounds=300) for job in jobs]
    monkeypatch.setattr(presets, "table_1", lambda: small)
    assert cli("sweep --preset table-1 --out r.csv --report r.html").status == 0
    assert [section.name for section in sections(read_results("r.csv"))] == list(
        presets.EXPERIMENTS
    )
    assert Path("r.html").read_text().count("<img") == len(presets.EXPERIMENTS)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("learner", ["absolute", "pricing", "absolute-unchecked"])
def test_a_game_is_drawn(cli, learner, dimension):
    flags = f"--dimension {dimension} --horizon 300 --adversary first --budget 9 --plot p.svg"
    assert cli(f"run --learner {learner} {flags}").status == 0
    picture = Path("p.svg").read_text()
    assert "<!-- lie -->" in picture
    assert ("PolyCollection" in picture) == (dimension < 3)


def test_a_column_name_is_drawn_as_text(cli):
    Path("d.csv").write_text("$\\oops{$ --><x>,y\n1,2\n2,3\n")
    flags = "run --learner absolute --data d.csv --value y --plot p.svg --context"
    assert cli(flags, "$\\oops{$ --><x>").status == 0
    assert ElementTree.parse("p.svg").find(".//{*}x") is None
