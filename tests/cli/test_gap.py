"""`malbp gap`."""

import csv
import dataclasses
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from malbp.cli import main
from malbp.io import write_line
from malbp.study import gaps
from tests.study.own_methods import EVEN, LINE, OVERRUN, UNEVEN


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_line(LINE, "abc.json")


def gap(arguments):
    return CliRunner().invoke(main, ["gap", *arguments.split()], catch_exceptions=False)


def their_file(*plans, **claims):
    entries = [{"stations": plan.stations, **claims} for plan in plans]
    Path("theirs.json").write_text(json.dumps({"status": "optimal", "plans": entries}))


def csv_rows(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def test_gap_gives_a_table_json_and_csv_for_several_lines():
    """Each seed is a row, and ga-de finds the one point of the small line."""
    done = gap(
        "abc.json example:cab --seeds 2 --seed 4 --evaluations 500 --json g.json --csv g.csv"
    )
    report, rows = json.loads(Path("g.json").read_text()), csv_rows("g.csv")
    assert done.exit_code == 0
    assert done.stdout.count("true front, by dp") == 2
    assert [row["line"] + row["seed"] for row in rows] == ["abc4", "abc5", "cab4", "cab5"]
    assert [float(row["igd"]) for row in rows] == [run["igd"] for run in report["runs"]]
    assert report["references"][0]["points"] == [
        {"workers": 2, "load_std": 0, "cycle_deviation": 4}
    ]
    assert (report["summary"][0]["share_found"], report["summary"][0]["workers_gap"]) == (1, 0)


def test_gap_rescores_someone_elses_file():
    """It claims a load_std of 0 for a plan that has 1, and holds an invalid plan too."""
    their_file(UNEVEN, OVERRUN, load_std=0)
    done = gap("abc.json --result theirs.json --json -")
    [run] = json.loads(done.stdout)["runs"]
    assert (run["points"], run["load_std_gap"], run["share_found"]) == (1, 1, 0)
    assert "plan 1 is re-scored" in done.stderr
    assert "plan 2 is left out" in done.stderr
    assert done.exit_code == 1


def test_gap_says_when_it_has_only_bounds():
    """With no time for a proof, nothing is called a true front."""
    their_file(UNEVEN)
    done = gap("abc.json --result theirs.json --reference-time-limit 0")
    assert "best found; fewest workers proved" in done.stdout
    assert "the gap in workers is to the lower bound" in done.stdout


def test_gap_reports_a_beaten_optimum_as_a_bug(monkeypatch):
    """The figures are still written, for the bug report."""
    true = gaps.reference_front(LINE)
    false = dataclasses.replace(true, points=((2, 1.0, 4.0),), found=((2, 1.0, 4.0),))
    monkeypatch.setattr(gaps, "reference_front", lambda *_, **__: false)
    their_file(EVEN)
    done = gap("abc.json --result theirs.json --json g.json")
    assert done.exit_code == 4
    assert "BUG IN MALBP" in done.stderr
    assert "a valid plan scores (2, 0, 4)" in json.loads(Path("g.json").read_text())["bugs"][0]


@pytest.mark.parametrize(("flag", "noted"), [("", True), ("--no-exact", False)])
def test_gap_notes_that_the_hybrid_uses_exact_solvers(flag, noted):
    """Otherwise it would look like a perfect heuristic."""
    done = gap(f"abc.json --method hybrid --seeds 1 --evaluations 1000 {flag}")
    assert done.exit_code == 0
    assert ("uses exact solvers itself" in done.stderr) == noted


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("abc.json --method nope", "unknown method"),
        ("abc.json --method dp --no-exact", "without exact solvers"),
        ("abc.json --set pop=3", "no parameter 'pop'"),
        ("abc.json --json abc.json", "is an input"),
        ("abc.json abc.json", "given twice"),
        ("abc.json example:cab --result theirs.json", "one --result for each"),
        ("abc.json --reference-time-limit -1", "0 or more"),
        ("abc.json open.json", "--cycle-time"),
        ("abc.json --reference cpsat", "not one of"),
        ("abc.json example:frame226 --reference milp", "too big to build"),
        ("abc.json example:frame226 --set seeds=milp", "too big to build"),
        ("abc.json --drift 1", "abc: ga-de is a baseline and cannot honour a drift"),
        ("abc.json rules.json", "rules: ga-de is a baseline"),
    ],
)
def test_gap_refuses_bad_input_before_any_search(arguments, message, monkeypatch):
    """A fault in the last line must not cost the time spent on the first."""
    write_line(LINE.replace(cycle_time=None), "open.json")
    write_line(LINE.replace(apart=[["a", "b"]]), "rules.json")
    monkeypatch.delattr(gaps, "perform")
    done = gap(arguments)
    assert done.exit_code == 2
    assert message in done.stderr


def test_gap_scores_a_result_for_a_line_that_no_baseline_takes():
    """No method is run, so none has to know the drift."""
    their_file(UNEVEN)
    assert gap("abc.json --drift 1 --result theirs.json").exit_code == 0


@pytest.mark.parametrize("solver", ["milp", "dp"])
def test_gap_names_the_chosen_solver_in_every_output(solver):
    done = gap(
        f"abc.json --reference {solver} --seeds 1 --evaluations 99 --json g.json --csv g.csv"
    )
    report = json.loads(Path("g.json").read_text())
    assert f"true front, by {solver}" in done.stdout and f" {solver} |    1/1" in done.stdout
    rows = (*report["references"], *report["summary"], *report["runs"], *csv_rows("g.csv"))
    assert {row["proved_by"] for row in rows} == {report["settings"]["reference"]} == {solver}


def test_gap_says_that_a_seeded_run_validates_nothing():
    done = gap("abc.json --set seeds=milp --seeds 1 --evaluations 99")
    assert "ga-de seeded by milp" in done.stdout and "do not validate" in done.stdout


def test_gap_takes_open_stations():
    """Two workers can share one station."""
    open_line = "abc.json --stations open --max-workers 2 --seeds 1 --evaluations 900 --json -"
    their_file(EVEN)
    done = gap(f"{open_line} --method sa --method ga-de --result theirs.json")
    report = json.loads(done.stdout)
    assert (done.exit_code, report["references"][0]["stations"]) == (0, 1)
    gaps = [(run["workers_gap"], run["stations_gap"], run["share_found"]) for run in report["runs"]]
    assert [gap[:2] for gap in gaps] == [(0, 0), (0, 0), (0, 1)]
    assert gaps[0][2] > gaps[2][2] == 0
