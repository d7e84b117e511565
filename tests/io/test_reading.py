import datetime

import numpy as np
import pytest

from malbp import InputError
from tests.io.tables.making import reading, text_file


def test_what_was_understood_is_echoed(tmp_path):
    """Tasks, arcs and each product's work are told for a table and for any other file."""
    table = text_file(tmp_path, "Task,A (s),B (s),Pred\n1,4,0.1,\n2,5,0.2,1\n")
    echo = "Understood: 2 tasks, 1 precedence arc, total work 9 s for A, 0.3 s for B."
    assert echo in reading(table).notes
    graph = text_file(tmp_path, "2\n4\n5\n-1,-1\n", "line.in2")
    assert "Understood: 2 tasks, 0 precedence arcs, total work 9." in reading(graph).notes


def test_warnings_and_what_was_ignored_stay_with_the_line(tmp_path):
    """So that each result and report can repeat them."""
    line = reading(text_file(tmp_path, "Task,Time,Colour\na,4,red\nb,5,blue\nTotal,9,\n")).line
    warning, columns, rows = line.remarks
    assert warning.startswith("found no precedence")
    assert columns == "Ignored columns: 'Colour' (kept with each task, but not used for balancing)."
    assert "line 4 ('Total')" in rows


def test_rows_of_python_values_are_a_table():
    """Integer ids, NaN, lists of predecessors and durations read as they would from a sheet."""
    rows = [["id", "time", "after"], [np.int64(1), datetime.timedelta(minutes=1), float("nan")]]
    rows += [["a, b", datetime.time(0, 0, 5), 1.0], [3, "7 s", [1, "a, b"]]]
    found = reading(rows)
    assert (found.times, found.after) == (
        {"1": 60, "a, b": 5, "3": 7},
        {"a, b": "1", "3": "1 a, b"},
    )
    assert reading([row[:2] for row in rows], edges=[(1, 3)]).after == {"3": "1"}
    with pytest.raises(InputError, match="a list of rows"):
        reading(["id", "time"])
