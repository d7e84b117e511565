"""Advice is tried before it is given, and a circle names its cells."""

import pytest

from malbp import InputError, InputWarning, read
from malbp.io.advising import AdviceTuning, followed
from malbp.io.overrides import Overrides
from malbp.io.reading import read_today
from malbp.io.tables.options import TableOptions
from malbp.problem.errors import CellAt
from malbp.problem.messages import Figures, Option
from tests.io.tables.making import table, text_file, workbook

RIVALS = "Task;Time;Duration;Pred / a;1.250;2;- / b;3;4;a"


def refusal(folder, text):
    with pytest.raises(InputError) as error:
        table(folder, text)
    return error.value


def test_advice_is_whole_and_gives_the_line_that_it_promises(tmp_path):
    """The first column of times leaves the decimal mark open too: both come at once."""
    error = refusal(tmp_path, RIVALS)
    first = error.advice[0]
    assert first.options == (Option("columns", {"time": "Time"}), Option("decimal", "."))
    assert first.gives == Figures(2, 1, {"A": 4.25}, "")
    assert "decimal='.' (2 tasks, 1 precedence arc, total work 4.25)" in str(error)
    for advice in error.advice:
        settings = followed(advice.options, Overrides(), TableOptions())
        line = read_today(tmp_path / "line.csv", *settings).line
        assert list(line.products) == list(advice.gives.work)
        assert sum(sum(t.times.values()) for t in line.tasks) == sum(advice.gives.work.values())


def test_advice_that_fails_gives_way_to_the_cause(tmp_path):
    """No choice of times mends an unknown predecessor."""
    error = refusal(tmp_path, "Task;Time;Duration;Pred / a;1;2;- / b;3;4;z")
    assert (error.advice, "columns=" in str(error)) == ([], False)
    assert str(error).endswith("line 3, column D: task b: its predecessor 'z' is unknown")


def test_advice_that_many_faults_share_is_given_once(tmp_path):
    error = refusal(tmp_path, "Task;Time;Pred / a;1.250;- / b;2.500;a")
    assert len(error.faults) == 2
    assert [advice.gives.work["A"] for advice in error.advice] == [3.75, 3750]


def test_a_warning_carries_its_advice(tmp_path):
    """So does the remark that the line keeps."""
    path = text_file(tmp_path, "Task,Time,Pred,Qty\na,5,,1\nb,7,a,3\n")
    with pytest.warns(InputWarning) as caught:
        line = read(path)
    assert [advice.gives.work for advice in caught[0].message.advice] == [{"A": 26}]
    assert line.remarks[0].endswith("total work 26)")


def test_advice_says_when_there_was_no_time_to_try_it(tmp_path, monkeypatch):
    monkeypatch.setattr(AdviceTuning, "seconds", 0)
    error = refusal(tmp_path, RIVALS)
    assert {advice.gives for advice in error.advice} == {None}
    assert "(not tried, for lack of time)" in str(error)


def test_a_circle_names_each_of_its_cells(tmp_path):
    """Task d is outside it. On a sheet of arcs, the cells are that sheet's."""
    (fault,) = refusal(tmp_path, "Task,Time,Pred / a,1,c / b,1,a / c,1,b / d,1,c").faults
    assert sorted(fault.cells) == [CellAt("", row, 2) for row in (1, 2, 3)]
    assert all(f"line {line}, column C" in fault.message for line in (2, 3, 4))
    sheets = {"T": [["Task", "Time"], ["a", 1], ["b", 1]], "E": [["From", "To"], [*"ab"], [*"ba"]]}
    with pytest.raises(InputError) as error:
        read(workbook(tmp_path, sheets))
    assert sorted(error.value.faults[0].cells) == [CellAt("E", 1, 0), CellAt("E", 2, 0)]
