"""check, report, convert, example and export."""

import json
from pathlib import Path

import pytest

from malbp.cli.group import COMMANDS
from malbp.examples import EXAMPLES, example
from malbp.io import read, read_result
from tests.cli.running import run


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def saved():
    """The complete front of the cab example, also saved as r.json and r.xlsx."""
    run("solve", "example:cab", "--method", "dp", "--json", "r.json", "--xlsx", "r.xlsx")
    return json.loads(Path("r.json").read_text())


def check_edited(result, status):
    Path("edited.json").write_text(json.dumps(result))
    return run("check", "example:cab", "edited.json", status=status)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command):
    """The group lists it, and it loads."""
    assert command in run("--help").stdout
    assert f"Usage: malbp {command}" in run(command, "--help").stdout


def test_check_accepts_a_result_and_its_workbook(saved):
    """Every plan of a result is checked; a workbook holds one."""
    assert (
        f"Checked {len(saved['plans'])} plans: all valid"
        in run("check", "example:cab", "r.json").stdout
    )
    assert "Plan 1 is valid" in run("check", "example:cab", "r.xlsx").stdout


def test_check_names_a_broken_rule_in_any_plan(saved):
    """A fault in the last plan is found too."""
    lost = saved["plans"][-1]["stations"][0][0].pop()
    text = check_edited(saved, status=1).stdout
    assert f"Plan {len(saved['plans'])} has" in text
    assert f"task {lost} is not assigned" in text


@pytest.mark.parametrize("said", [0.0, "low", None, float("1e300")])
@pytest.mark.parametrize("objective", ["workers", "load_std", "cycle_deviation"])
def test_check_catches_a_misreported_objective(saved, objective, said):
    """Also in someone else's result, which does not hold its line."""
    del saved["line"]
    saved["plans"][0][objective] = said
    assert f"the file reports {objective}" in check_edited(saved, status=1).stdout


def test_check_catches_a_false_lower_bound(saved):
    """A plan with fewer workers disproves it."""
    saved["workers_lower_bound"] = 99
    assert "lower bound is 99" in check_edited(saved, status=1).stdout


def test_check_rescores_a_result_for_other_settings(saved):
    """Figures made for another cycle time are not faults, but an overrun is."""
    assert "not compared" in run("check", "example:cab", "r.json", "--cycle-time", "70").stderr
    flags = ["--cycle-time", "20", "--json", "-"]
    verdict = json.loads(run("check", "example:cab", "r.json", *flags, status=1).stdout)
    assert not verdict["valid"]
    assert {fault["rule"] for fault in verdict["plans"][0]["faults"]} == {"cycle-time"}


def test_check_makes_a_page_of_any_plan_and_a_workbook_of_a_valid_one(saved):
    """A planner's edited sheet gets a report of its own."""
    run("check", "example:cab", "r.xlsx", "--html", "good.html", "--xlsx", "good.xlsx")
    files = ["--html", "bad.html", "--xlsx", "bad.xlsx"]
    run("check", "example:cab", "r.xlsx", *files, "--cycle-time", "20", status=1)
    made = {path.name for path in (*Path().glob("good.*"), *Path().glob("bad.*"))}
    assert made == {"good.html", "good.xlsx", "bad.html"}


def test_check_of_a_result_without_plans_exits_3(saved):
    """There is nothing to pass or to fail."""
    assert "holds no plan" in check_edited({**saved, "plans": []}, status=3).stderr


def test_report_repeats_what_solve_printed():
    """A saved result stands alone."""
    printed = run("solve", "example:axle", "--method", "dp", "--json", "r.json").stdout
    assert run("report", "r.json", "--html", "r.html", "--xlsx", "r.xlsx").stdout == printed
    assert {path.suffix for path in Path().iterdir()} == {".json", ".html", ".xlsx"}
    plans = len(read_result("r.json").plans)
    assert f"All {plans} plans:\n" in run("report", "r.json", "--all").stdout
    assert f"holds {plans}" in run("report", "r.json", "--plan", plans + 1, status=2).stderr


def test_example_lists_and_writes_every_line():
    """Standard output takes the JSON when no file is named."""
    listing = run("example").stdout
    for name in EXAMPLES:
        assert name in listing
        Path("line.json").write_text(run("example", name).stdout)
        assert read("line.json") == example(name)
    assert "choose from" in run("solve", "example:nothing", status=2).stderr


def test_convert_goes_through_the_template_without_loss():
    """Overrides are applied on the way."""
    run(
        "convert",
        "example:frame36",
        "--stations",
        "3",
        "--max-workers",
        "1,2,3",
        "--xlsx",
        "a.xlsx",
    )
    run("convert", "a.xlsx", "--json", "b.json")
    assert read("b.json") == example("frame36").replace(stations=3, max_workers=(1, 2, 3))


def test_convert_passes_the_readers_options_on():
    """Columns, encoding, decimal mark and a second file of edges, with a note of what was used."""
    Path("t.csv").write_bytes("aa;bb;cc\nx;Tür;1,500\ny;Öl;2,250\n".encode("cp850"))
    Path("e.csv").write_text("from,to\nx,y\n")
    flags = "--column id=aa --column name=bb --column time=cc"
    flags += " --encoding cp850 --decimal , --edges e.csv"
    outcome = run("convert", "t.csv", *flags.split())
    first, second = json.loads(outcome.stdout)["tasks"]
    assert (first["name"], *first["times"].values(), second["after"]) == ("Tür", 1.5, ["x"])
    assert "cc" in outcome.stderr


@pytest.mark.parametrize(("name", "word"), [("m.lp", "binary"), ("m.mps", "ROWS")])
def test_export_writes_the_model(name, word):
    """The suffix chooses the format."""
    run("export", "example:pump", name, "--goal", "workers")
    assert word in Path(name).read_text()
