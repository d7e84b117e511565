"""Every column and row that is not used is harmless, or is warned of."""

import pytest

from malbp import InputError
from tests.io.tables.making import advice, reading, table, workbook

TIMES = (20, 35, 14, 48, 26, 9)


def with_column(folder, header, cells):
    rows = zip("abcdef", TIMES, ["", *"abcde"], cells.split(" "), strict=True)
    lines = [";".join(map(str, row)) for row in rows]
    return table(folder, " / ".join([f"Task;Time (s);Pred;{header}", *lines]))


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [
        ("TA", "31 12 40 25 60 17", "time"),
        ("TS", "23 40.25 16.1 55.2 29.9 10.35", "time"),
        ("worker", "2 12 4 2 1 8", "workers"),
        ("K", "1.1 1 0.95 1.2 1 1", "rating"),
        ("K", "110% 100% 95% 120% 100% 100%", "rating"),
        ("BQ", "100 100 1 1000 1 100", "per"),
        ("Kran", "ja nein nein ja nein nein", "uses"),
        ("Lift", "x - - x - -", "uses"),
        ("Ref", "- - a - b,c -", "predecessors"),
        ("Ergo score", "4 2 7 1 9 3", "amounts"),
    ],
)
def test_a_column_is_judged_by_its_cells(tmp_path, header, cells, role):
    warnings = with_column(tmp_path, header, cells).warnings
    assert warnings.count("\n") == 0
    assert header in advice(warnings)[0]["columns"][role]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("X", "1 2 3 4 5 6"),
        ("X", "7 7 7 7 7 7"),
        ("X", "20 55 69 117 143 152"),
        ("X", "40 25 46 12 34 51"),
        ("X", "0.33 0.58 0.23 0.8 0.43 0.15"),
        ("X", "481220 118230 930411 481221 500100 100200"),
        ("X", "0410 0233 0811 0412 0007 0900"),
        ("X", "red blue red red green blue"),
        ("Cost", "31 12 40 25 60 17"),
        ("Load (kg)", "31 12 40 25 60 17"),
        ("Max time (s)", "24 39 20 51 33 12"),
    ],
)
def test_a_harmless_column_is_passed_over_quietly(tmp_path, header, cells):
    """A count, a constant, a running sum, the takt less the time, minutes, codes and words."""
    assert with_column(tmp_path, header, cells).warnings == ""


def test_a_row_that_is_left_out_with_a_time_of_its_own_is_warned_of(tmp_path):
    rows = "Task;Time;Pred / 1;20; / 2;35;1 / Total torque check;{}; / 3;14;2"
    assert "line 4 ('Total torque check') was left out" in table(tmp_path, rows.format(8)).warnings
    assert table(tmp_path, rows.format(55)).warnings == ""
    assert (
        "line 1 was left out, as it is above"
        in table(tmp_path, "0;7;x / " + rows.format(55)).warnings
    )


def test_a_column_beside_faulty_times_is_no_crash(tmp_path):
    """These times add up to 0, so no other column has a ratio to them."""
    with pytest.raises(InputError, match="its time is negative"):
        table(tmp_path, "Task;Time;X / a;-1;35 / b;-1;71 / c;2;40")


def test_tasks_that_share_a_label_are_a_group(tmp_path):
    assert with_column(tmp_path, "Same station", "G1 G1 - g1 G2 G2").line.together == (
        ("a", "b", "d"),
        ("e", "f"),
    )
    with pytest.raises(InputError, match=r"line 2, column D .* the task 'z' is unknown"):
        with_column(tmp_path, "Not with", "z - - - - -")


def test_a_sheet_for_each_product(tmp_path):
    """Unasked if the sheets are named as products. The arcs of all of them hold."""
    header = ["Task", "Name", "Time", "Pred"]
    first = [header, [1, "Press", 4], [2, "Glue", 6, 1]]
    second = [header, [1, "Press", 5], [2, "Bolt", 9], [3, "Wrap", 3, 2]]
    demand = [["Product", "Demand"], ["A", 3], ["B", 1]]
    found = reading(workbook(tmp_path, {"Model A": first, "Model B": second, "Mix": demand}))
    assert (found.figures, found.after) == ((3, [10, 17], 2), {"2": "1", "3": "2"})
    assert dict(found.line.products) == {"Model A": 3, "Model B": 1}
    assert "task 2 is 'Bolt' here and 'Glue' for another product" in found.warnings
    with pytest.raises(InputError) as error:
        reading(path := workbook(tmp_path, {"Stool": first, "Bench": second}))
    assert reading(path, **dict(error.value.advice[-1].options)).figures == (3, [10, 17], 2)
