import pytest

from malbp import InputError, Plan
from malbp.io import read_plans
from tests.io.tables.making import text_file, workbook
from tests.support import simple_line

PLAN = Plan([[["a", "b"], ["c"]], [["10"]]])
HEADER = "Station,Worker,Order,Task\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "1,1,1,a\n1,1,2,b\n1,2,1,c\n2,1,1,10\n",
        HEADER + "2E+00,1,1,10.0\n1,2,7,c\n\n1,1,1.5,b\n1.0,1.0,1,a\nTotal,,,4\n",
        HEADER + "1,3,1,a\n1,3,,b\n1,10,1,c\n1,2,2,\n2,4,1,10\n",
        "Plan for May\nTask ID;Task name;Operator;Workstation\na;x;Al;ST01\nb;x;Al;ST01\n"
        "c;x;Bo;ST01\n10;x;Cy;Station 2\n",
        "序号,工位,工人,工序\n1,1,1,a\n2,1,1,b\n3,1,2,c\n4,2,1,10\n",
    ],
)
def test_assignment_survives_edits(tmp_path, text):
    """Sorted rows, gaps in numbers, orders in between, totals and names give the same plan."""
    (plan,) = read_plans(text_file(tmp_path, text))
    assert plan.with_people(None) == PLAN


def test_assignment_sheet_is_preferred(tmp_path):
    """Our workbook has other sheets with stations and tasks; merged stations fill down."""
    header = HEADER.strip().split(",")
    rows = [header, [1, 1, 1, "a"], [None, 1, 2, "b"], [None, 2, 1, "c"], [2, 1, 1, 10]]
    path = workbook(tmp_path, {"Assignment": rows, "Schedule": rows[:2]}, ["A2:A4"])
    assert read_plans(path) == (PLAN,)


def test_assignment_keeps_what_the_evaluator_must_name(tmp_path):
    """An emptied station and a repeated task stay in the plan."""
    path = text_file(tmp_path, "Station,Task\n1,a\n3,a\n")
    line = simple_line({"a": 1}).replace(stations=3)
    assert read_plans(path, line=line) == (Plan([[["a"]], [], [["a"]]]),)


@pytest.mark.parametrize("team", ["1,1,2,t\n1,2,1,t\n", '1,"1, 2",2,t\n', "1,1+2,2,t\n"])
def test_a_team_has_a_row_for_each_worker_or_lists_them(tmp_path, team):
    """The list 1, 2 is neither a third worker nor the number 1.2."""
    path = text_file(tmp_path, HEADER + "1,1,1,a\n1,2,3,b\n" + team)
    assert read_plans(path) == (Plan([[["a", "t"], ["t", "b"]]]),)


def test_assignment_ids_are_matched_to_the_line(tmp_path):
    """With the line, ids that a spreadsheet changed find their tasks, and a cell may list some."""
    line = simple_line({"010": 1, "Ab": 1, "c": 1, " d": 1})
    path = text_file(tmp_path, "Station,Tasks\n1,10\n2,ab; c\n2,d\n2,new\n")
    assert read_plans(path, line=line) == (Plan([[["010"]], [["Ab", "c", " d", "new"]]]),)


def test_assignment_faults_are_all_listed(tmp_path):
    """Each bad cell is named."""
    path = text_file(tmp_path, HEADER + ",1,1,a\n-1,1,1,b\n1,,1,c\n1,1,x,d\n1;2,1,1,e\n")
    with pytest.raises(InputError) as error:
        read_plans(path)
    places = [fault.message.split(":")[0] for fault in error.value.faults]
    assert places == [f"line {n}, column {c}" for n, c in enumerate("AABCA", 2)]
    with pytest.raises(InputError, match="needs a header row with Station and Task"):
        read_plans(text_file(tmp_path, "Task,Time\na,1\n"))


@pytest.mark.parametrize("names", [(), ("ST10", "ST20")])
@pytest.mark.parametrize(("row", "count"), [(1, 2), (3, 2), (3, None)])
def test_a_slip_in_a_saved_station_cell_is_named(tmp_path, names, row, count):
    """As a station of its own, 2a would shift every station after it."""
    first, second = names or (1, 2)
    rows = [[*HEADER.strip().split(","), "Name", "Load"]]
    rows += [[first, 1, 1, "a"], [first, 1, 2, "b"], [second, 1, 1, "c"]]
    rows[row][0] = "2a"
    line = simple_line(dict.fromkeys("abc", 1)).replace(stations=count, station_names=names)
    with pytest.raises(InputError, match=rf"cell A{row + 1}: task .: there is no station '2a'"):
        read_plans(workbook(tmp_path, {"Assignment": rows}), line=line)
