import dataclasses
import zipfile

import openpyxl
import pytest

from malbp import Plan, Result, Status, evaluate
from malbp.examples import example
from malbp.io import read, read_plans
from malbp.problem.result import Remedy, Settings
from malbp.report import write_xlsx
from tests.report.plans import (
    AWKWARD,
    BUS,
    BUS_PLAN,
    CAB_SLOW,
    CAB_WAITING,
    FITTING,
    OVERRUNNING,
    UNEVEN,
    awkward_result,
    cab_result,
    result_of,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.xlsx"


def book_of(result, path, plan=1):
    write_xlsx(result, path, plan=plan)
    return openpyxl.load_workbook(path, data_only=True)


def rows(sheet):
    return list(sheet.values)[1:]


def words(sheet):
    return " ".join(str(value) for row in sheet.values for value in row if value is not None)


def test_workbook_shows_the_chosen_plan_as_the_evaluator_times_it(path):
    """The front, loads and schedules hold the evaluator's numbers, and the chart is native."""
    result = cab_result()
    book, evaluation = book_of(result, path, plan=2), evaluate(result.line, CAB_WAITING)
    assert book.sheetnames == [
        *("Summary", "Front", "Assignment", "Loads", "Shares", "Station times"),
        *("Schedule A", "Schedule B", "Tasks", "Line", "Products", "Rules"),
    ]
    assert rows(book["Front"])[1][1:4] == pytest.approx(evaluation.objectives)
    assert rows(book["Front"])[1][-1] == "in this workbook"
    # For B, task 80 waits from the end of 70 at 13 until 50 ends at 19; B is 5/8 of the mix.
    step = (2, 2, 2, "80", "Test and inspect", 6, 19, 14, 33, "50 Fit air conditioner (W1)")
    assert rows(book["Schedule B"])[-1] == step
    assert rows(book["Loads"])[3] == ("S2 W2", 25.5, 3.75, 52)
    chart = zipfile.ZipFile(path).read("xl/charts/chart1.xml").decode()
    assert "<c:barChart>" in chart
    assert "Loads!$B$2:$B$6" in chart


def test_workbook_names_the_products_that_overrun(path):
    """At a cycle time of 47, B's 48.5 at station 1 is over, though the average of 46.8 fits."""
    result = cab_result()
    result = dataclasses.replace(result, line=result.line.replace(cycle_time=47))
    assert [row[-1] for row in rows(book_of(result, path)["Station times"])] == ["B", None]


def test_workbook_assignment_can_be_edited_and_read_back(path):
    """Unchanged, the sheet is the plan; with a task moved too early, the evaluator names it."""
    result = cab_result()
    book = book_of(result, path, plan=2)
    assert read_plans(path)[0].stations == CAB_WAITING.stations
    last = book["Assignment"][9]
    last[0].value, last[1].value, last[2].value = 1, 2, 3
    book.save(path)
    violations = evaluate(result.line, read_plans(path)[0]).violations
    assert "task 80 is at station 1, before its predecessor 50" in violations[0].message


def test_workbook_keeps_text_as_text(path):
    """No name becomes a formula or markup, and products that clash as sheet names get their own."""
    book = book_of(awkward_result(), path)
    assert [row[4] for row in rows(book["Assignment"])] == AWKWARD
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row)
    formulas = " ".join(cell.value for cell in cells if cell.data_type == "f")
    assert not any(text in formulas for text in (*AWKWARD, "=A/B", "<u>"))
    assert read(path) == awkward_result().line
    assert sum(name.startswith("Schedule") for name in book.sheetnames) == 3
    assert all(len(name.encode("utf-16-le")) <= 62 for name in book.sheetnames)
    assert rows(book["Plant rules"])[0][0] == "At one station"
    assert read_plans(path)[0].stations == ((tuple(AWKWARD),),)


def test_workbook_shows_before_and_after(path):
    """It lists the moves, the rules that today's plan breaks, and new and dropped tasks."""
    current = Plan([CAB_SLOW.stations[0], [["50", "60", "99"]]])
    book = book_of(cab_result(settings=Settings(current=current)), path)
    assert rows(book["Moves"]) == [(1, 2, "70", "Hang door"), (2, 1, "60", "Glaze windows")]
    summary = words(book["Summary"])
    assert "Today Plan 1 of 2 Workers 3 3" in summary
    assert "New tasks 80 Test and inspect Dropped tasks 99" in summary
    assert "Station 1 takes 52.625 on average" in summary


def test_workbook_without_a_plan_explains(path):
    """There is a summary with the reason and the remedy, and the line to try again with."""
    remedy = Remedy(setting="stations", value=3, plan=cab_result().plans[0])
    result = Result(line=example("cab"), status=Status.INFEASIBLE, reason="x", remedies=(remedy,))
    book = book_of(result, path)
    assert book.sheetnames == ["Summary", "Tasks", "Line", "Products", "Rules"]
    assert read(path) == result.line
    assert "proved: x. With 3 stations there is a plan" in words(book["Summary"])


def test_workbook_has_the_short_list_and_names_the_tasks_waited_for(tmp_path):
    """A team's worker waits for a teammate's last task, and a hand-off for its predecessor."""

    def cells(result, sheet):
        write_xlsx(result, tmp_path / "plan.xlsx")
        return [
            c.value for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")[sheet] for c in row
        ]

    uneven = result_of(UNEVEN, OVERRUNNING, FITTING)
    assert "Plan 2: 3 workers" in cells(uneven, "Summary")
    assert {"Spread of loads (min)", "no overruns, with 1 more worker"} <= {*cells(uneven, "Front")}
    assert {"seat (W1)", "panel (W1, W2)"} <= {*cells(result_of(BUS, BUS_PLAN), "Schedule A")}
