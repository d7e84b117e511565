"""The cells of a task that no search reads."""

import pytest

from malbp.io.tables.read.info import MOST_COLUMNS
from tests.io.tables.making import reading, table, workbook


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("007", "007"),
        (1.0, "1"),
        ((420, "00000"), "00420"),
        ((1382408, "000-0000"), "138-2408"),
        ((1234.5, '#,##0.00 "Nm"'), "1,234.50 Nm"),
        ((0.125, "0.0%"), "12.5%"),
        ((-3, "0;(0)"), "(3)"),
        ((45730, "dd.mm.yyyy"), "14.03.2025"),
        ((45730.5, "d-mmm-yy h:mm AM/PM"), "14-Mar-25 12:00 PM"),
        ((45730, 14), "2025-03-14"),
    ],
)
def test_a_cell_is_kept_as_the_workbook_shows_it(tmp_path, cell, shown):
    """Excel's short date depends on the country, so it is given as ISO 8601 has it."""
    rows = [["Task", "Time", "Remark"], ["a", 5, cell], ["b", 6, None]]
    line = reading(workbook(tmp_path, {"Tasks": rows})).line
    assert [task.info for task in line.tasks] == [{"Remark": shown}, {}]


def test_kept_columns_are_reported_once_and_keep_their_warnings(tmp_path):
    """Two with one header both stay. One that the user ignores does not."""
    text = "Task,Time,Tool,Note,Note,Cost / a,5,hoist,x,y,1.50 / b,6,,,,"
    found = table(tmp_path, text, columns={"ignore": "Cost"})
    assert found.line.task("a").info == {"Tool": "hoist", "Note (D)": "x", "Note (E)": "y"}
    assert found.notes.count("not used for balancing") == 1
    assert "columns={'uses': 'Tool'}" in found.warnings
    named = table(tmp_path, text, columns={"info": "Tool"})
    assert named.line.task("a").info["Tool"] == "hoist"
    assert "Tool" not in named.warnings


def test_a_very_wide_table_keeps_only_its_first_columns(tmp_path):
    """The note says which."""
    extra = range(MOST_COLUMNS + 5)
    text = f"Task,Time,{','.join(f'Note {n}' for n in extra)} / a,5{',x' * len(extra)}"
    found = table(tmp_path, text)
    assert len(found.line.task("a").info) == MOST_COLUMNS
    assert "and 20 more kept with each task" in found.notes
