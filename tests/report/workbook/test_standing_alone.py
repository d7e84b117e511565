"""A plan's workbook is its line too, also after an edit and after LibreOffice has saved it."""

import json
import shutil
import subprocess

import openpyxl
import pytest

from malbp import InputError, InputWarning, Line, Plan, Task, evaluate
from malbp.io import read, read_plans, write_line
from malbp.report import write_xlsx
from malbp.report.workbook import plan_sheets
from tests.cli.running import run
from tests.io.tables.making import workbook
from tests.report.plans import CAB_BEST, awkward_result, cab_result, result_of

CREW_PLAN = Plan([[["mat", "lift", "trim"], ["wire", "lift", "seal"], ["test"]]])


def crew_result(**fields):
    """Return a plan with every floor rule, a hand-off, and a product that overruns within drift."""
    tasks = [
        Task("mat", {"A": 2, "B": 1 / 3}, needs={"side": "left", "trade": "fitter"}),
        Task("wire", {"A": 0.1 + 0.2, "B": 4}, needs={"trade": "electrician"}),
        Task("lift", {"A": 3, "B": 4}, ["mat"], workers=2, uses=["hoist"], time_std={"A": 1 / 7}),
        Task("trim", {"A": 1, "B": 3}, ["lift"], uses=["roof", "hoist"]),
        Task("seal", {"A": 0.3}),
        Task("test", {"A": 1, "B": 1}, ["lift"]),
    ]
    line = Line(
        tasks=tasks, products={"A": 2, "B": 1}, cycle_time=29 / 3, stations=1, max_workers=3
    )
    return result_of(line.replace(drift=2, sequence=["B", "A", "A"], **fields), CREW_PLAN)


def overflowing_result():
    """Return a line whose lists are each too long for one cell."""
    ids = [f"{n} {'step ' * 40}end" for n in range(170)]
    tasks = [Task(i, {"A" * 40: 1}) for i in ids]
    tasks.append(Task("last", {}, ids, "𠀀 " * 20_000, stations=range(1, 9_000)))
    line = Line(
        tasks=tasks,
        products={"A" * 40: 1},
        cycle_time=200,
        together=[ids],
        sequence=["A" * 40] * 999,
    )
    return result_of(line.replace(stations=1), Plan([[[*ids, "last"]]]))


def lookalike_result():
    """Return a line whose ids a spreadsheet's lookup would mix up."""
    ids = ["a", "A", " a", "a*", "10", "010", "10.0", "Total", '"a"']
    tasks = [Task(i, {"A": 2**n}) for n, i in enumerate(ids)]
    line = Line(tasks=tasks, products={"A": 1}, cycle_time=600, stations=1, max_workers=9)
    return result_of(line, Plan([[[i] for i in ids]]))


RESULTS = {
    make.__name__: make()
    for make in (cab_result, crew_result, awkward_result, overflowing_result, lookalike_result)
}
# Task 70 goes to a new worker, 60 to a colleague, 10 takes longer for A, and B is built alone.
EDITS = {"Assignment!B8": 2, "Assignment!B4": 2, "Tasks!D2": 12, "Products!B2": 0}


def saved(result, path, edits=None):
    """An edit through openpyxl also drops the formulas' saved values."""
    write_xlsx(result, path)
    if edits is not None:
        book = openpyxl.load_workbook(path)
        for place, value in edits.items():
            sheet, cell = place.split("!")
            book[sheet][cell] = value
        book.save(path)
    return path


def values(path, sheet):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


def words(path, sheet="Summary"):
    return " ".join(str(cell) for row in values(path, sheet) for cell in row if cell is not None)


@pytest.fixture(scope="module")
def resaved(tmp_path_factory):
    """Return a folder of workbooks that LibreOffice has calculated afresh and saved."""
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("office")
    files = [saved(result, folder / f"{name}.xlsx", {}) for name, result in RESULTS.items()]
    files.append(saved(cab_result(), folder / "edited.xlsx", EDITS))
    write_line(crew_result().line, folder / "template.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *files, folder / "template.xlsx"], check=True, capture_output=True)
    return folder / "out"


@pytest.mark.parametrize("name", RESULTS)
def test_workbook_gives_back_its_line_and_its_plan(tmp_path, name):
    """Exactly, with no option and no warning."""
    result, path = RESULTS[name], saved(RESULTS[name], tmp_path / "plan.xlsx")
    line = read(path)
    assert (line, line.remarks) == (result.line, ())
    assert read_plans(path, line=line)[0].stations == result.plans[0].stations


@pytest.mark.parametrize("name", RESULTS)
def test_workbook_survives_libreoffice(resaved, name):
    """It saves 15 digits of a number, and its sums must be the evaluator's loads."""
    result, path = RESULTS[name], resaved / f"{name}.xlsx"
    line = read(path)
    assert (line, line.remarks) == (result.line, ())
    assert read_plans(path, line=line)[0].stations == result.plans[0].stations
    stations = evaluate(line, result.plans[0]).stations
    loads = [worker.load for station in stations for worker in station.workers]
    assert [row[1] for row in values(path, "Loads")[1:-2]] == pytest.approx([*loads, 0])
    assert "are as they were saved" in words(path)


def test_template_survives_libreoffice(resaved):
    """Its numbers of more than 15 digits are text."""
    assert read(resaved / "template.xlsx") == crew_result().line


def test_loads_follow_an_edit_in_libreoffice(resaved):
    """They are the loads that the evaluator gives the edited file, and nothing stale is shown."""
    path = resaved / "edited.xlsx"
    line = read(path)
    stations = evaluate(line, read_plans(path)[0]).stations
    assert (line.task("10").times["B"], line.products["A"], line.remarks) == (12, 0, ())
    assert [len(station.workers) for station in stations] == [2, 2]
    rows = values(path, "Loads")[1:-2]
    assert [row[1] for row in rows] == [worker.load for s in stations for worker in s.workers]
    assert {row[2] for row in rows[:-1]} == {"unknown"}
    assert "Edited: the proofs" in words(path)


def test_every_formula_has_its_value_saved(tmp_path):
    """A viewer that does not calculate shows the loads all the same."""
    path = saved(cab_result(), tmp_path / "plan.xlsx")
    written, shown = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    formulas = [c for sheet in written for row in sheet for c in row if c.data_type == "f"]
    assert all(shown[c.parent.title][c.coordinate].value is not None for c in formulas)
    assert written["Loads"]["B2"].value.startswith("=SUMIFS(")
    assert shown["Loads"]["B2"].value == evaluate(read(path), CAB_BEST).stations[0].workers[0].load


def test_commands_need_only_the_workbook(tmp_path):
    """An edit that breaks a floor rule is named, and drawn."""
    path = saved(crew_result(), tmp_path / "plan.xlsx")
    assert "Plan 1 is valid" in run("check", path).stdout
    assert "Plan 1 is valid" in run("check", path, path).stdout
    assert json.loads(run("convert", path).stdout)["cycle_time"] == 29 / 3
    assert "drift" in run("check", path, "--drift", "0", status=1).stdout
    saved(crew_result(), path, {"Assignment!B6": 3, "Assignment!B4": 2, "Assignment!B2": 2})
    page, faults = tmp_path / "faults.html", tmp_path / "faults.json"
    run("check", path, "--html", page, "--json", faults, status=1)
    broken = json.loads(faults.read_bytes())["plans"][0]["faults"]
    assert {"needs", "uses"} <= {fault["rule"] for fault in broken}
    assert "no one worker is on them all" in page.read_text(encoding="utf-8")


def test_check_points_to_the_settings_in_the_workbook(tmp_path):
    """The table that it was solved from had no cycle time and no crew limit."""
    path, bare = saved(cab_result(), tmp_path / "plan.xlsx"), tmp_path / "line.csv"
    write_line(cab_result().line.replace(cycle_time=None, max_workers=1), bare)
    assert "taking the workbook's, 52" in run("check", bare, path, "--max-workers", 2).stderr
    assert "given alone, it uses its own" in run("check", bare, path, status=1).stderr


def test_workbook_shows_teams_traits_zones_the_rate_and_warnings(tmp_path):
    """The truth about the rate comes before any figure, and warnings outlive the workbook."""
    path = saved(crew_result(remarks=["column Cost is ignored"]), tmp_path / "plan.xlsx")
    header, *rows = values(path, "Assignment")
    assert header[7:11] == ("Side and trade", "Teammates", "Zones and tools", "Waits for")
    assert rows[1][7:11] == ("left, fitter", "W2", "hoist", "wire (W2)")
    assert rows[-1][7:11] == (None, None, None, "lift (W1, W2)")
    assert values(path, "Schedule B")[5][-4:] == ("electrician", "W1", "hoist", "mat (W1)")
    top, figures = words(path).split("Plan 1 of 1")
    assert all(part in top for part in ("a pulse line", "every-product", "Cost is ignored"))
    assert "Hand-offs 1" in figures
    assert "Workers by trade 1 electrician, 1 fitter, 1 of any trade" in figures
    assert "Team of 2 Task lift" in words(path, "Plant rules")
    assert read(path).remarks == ("column Cost is ignored",)


def test_a_load_that_was_typed_over_is_warned_of(tmp_path):
    """The chart follows it, but the line cannot."""
    path = saved(cab_result(), tmp_path / "plan.xlsx", {"Assignment!F2": 99})
    with pytest.warns(InputWarning, match="the Load of task 10 is not what"):
        assert read(path) == cab_result().line
    with pytest.raises(InputError, match="leave out sheet="):
        read(path, sheet="Assignment")


def test_schedules_that_find_no_room_are_said_to_be_missing(tmp_path, monkeypatch):
    """The product in most demand keeps its own."""
    monkeypatch.setattr(plan_sheets, "_MOST_SCHEDULE_ROWS", 10)
    path = saved(cab_result(), tmp_path / "plan.xlsx")
    assert [n for n in openpyxl.load_workbook(path).sheetnames if "Sched" in n] == ["Schedule B"]
    assert "schedules of 1 of the 2 products" in words(path)


@pytest.mark.parametrize("options", [{}, {"sheet": "Assignment"}, {"sheet": "Schedule A"}])
def test_a_workbook_without_its_line_is_only_a_plan(tmp_path, options):
    """The first release wrote these, and took their Load column for the times."""
    header = ["Station", "Worker", "Order", "Task", "Name", "Load (min)", "Predecessors"]
    sheets = {
        "Summary": [["cab"], ["1 worker"]],
        "Assignment": [header, [1, 1, 1, "10", "Fit", 4.5]],
        "Loads": [["Worker", "Load"], ["S1 W1", 4.5]],
        "Schedule A": [["Task", "Time"], ["10", 4]],
    }
    path = workbook(tmp_path, sheets)
    assert read_plans(path) == (Plan([[["10"]]]),)
    with pytest.raises(InputError, match=r"does not carry its line.*average over the products"):
        read(path, **options)
