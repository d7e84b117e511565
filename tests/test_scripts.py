"""The two scripts that users are pointed to."""

import csv
import runpy
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.support import ROOT


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def script(name):
    return runpy.run_path(str(ROOT / "scripts" / name))["main"]


def test_solve_hybrid_takes_the_options_that_it_asks_for():
    """With a cycle time of 6, two of these tasks share a worker."""
    Path("t.csv").write_text("Task,Time\na,3\nb,3\nc,5\n")

    def run(arguments):
        return CliRunner().invoke(script("solve_hybrid.py"), arguments, catch_exceptions=False)

    assert "--cycle-time" in run("--help").stdout
    refused = run("t.csv")
    assert (refused.exit_code, "give --cycle-time" in refused.stderr) == (2, True)
    assert "2 workers on 2 stations" in run("t.csv --cycle-time 6 --stations 2").stdout
    assert {path.name for path in Path().iterdir()} == {"t.csv", "plan.html", "plan.xlsx"}


def test_validate_heuristics_shows_progress_and_names_its_output(monkeypatch, capsys):
    """The MILP proves the line's front, and both of the script's checks pass."""
    options = "--methods ga-de --tasks 7 --lines 1 --seeds 1 --evaluations 100"
    monkeypatch.setattr(sys, "argv", ["script", *options.split()])
    assert script("validate_heuristics.py")() == 0
    out, progress = capsys.readouterr()
    assert out.count("true front, by milp") == 1
    assert out.endswith("Wrote every run to gaps.csv\n")
    assert "dp on synthetic-7-1000" in progress
    rows = csv.DictReader(Path("gaps.csv").read_text().splitlines())
    assert [(row["method"], row["reference"]) for row in rows] == [
        ("ga-de", "exact"),
        ("ga-de seeded with the optima", "exact"),
    ]
