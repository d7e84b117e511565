"""The workbook of a rebalance, in the plant's own words."""

import openpyxl
import pytest

from malbp import read
from malbp.io import read_plans
from malbp.report import write_xlsx
from tests.report.today.rebalanced import LINE, PLAN, least_change


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("changes") / "plan.xlsx"
    write_xlsx(least_change(), path)
    return path


def rows(sheet):
    return list(sheet.iter_rows(min_row=2, values_only=True))


def test_workbook_has_the_change_list_and_a_page_for_each_changed_post(path):
    book = openpyxl.load_workbook(path, data_only=True)
    details = "Part: =1+1; Tool: <b id=x>hoist"
    taken = "Ben", "ST10", "takes on", "b", None, "from Ana at ST10", 15, details
    assert taken in rows(book["Changes"])
    assert [row[:4] for row in rows(book["Reversals"])] == [("e", None, "=Trim", "d")]
    marks = {row[3]: row[5] for row in rows(book["Work sheets"])}
    assert (marks["b"], marks["c"], marks["e"]) == ("NEW: from Ana at ST10", None, "New order")
    assert [page.id for page in book["Work sheets"].row_breaks.brk] == [2, 4, 6]
    assert book["Summary"]["A2"].value.startswith("4 people, 1 fewer than today's 5")


def test_names_are_in_no_formula(path):
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    formulas = " ".join(cell.value for cell in cells if cell.data_type == "f")
    assert "EXACT" in formulas
    assert not any(name in formulas for name in ("Ana", "Trim", "A*", "1+1", "ST10"))


def test_workbook_reads_back_with_the_plants_words(path):
    line = read(path)
    [plan] = read_plans(path, line=line)
    assert (line, plan.stations, plan.people) == (LINE, PLAN.stations, PLAN.people)
