"""Open and Set up."""

import pytest

from tests.app.client import LINE, PLAN, RefusedError

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")  # as the command does

TABLE = b"Task,Time,Predecessors,Walk\n1,4,,1\n2,5,1,2\n3,6,1,3\n"
MIXED = b"Task,Time A (s),Time B (s),Predecessors\n1,40,60,\n2,50,30,1\n"


def roles(client):
    return [column["role"] for column in client.ask("table")["table"]["columns"]]


def test_a_fault_is_shown_at_its_cell_and_the_mended_file_keeps_the_roles(client):
    """The table is shown although it is no line, and a new version needs no second correction."""
    assert client.upload("line.csv", TABLE.replace(b"2,5", b"2,soon"))["line"] is None
    client.do("role", column="Walk", role="name")
    view = client.ask("table")
    [fault] = [message for message in view["messages"] if message["kind"] == "fault"]
    row = next(row for row in view["table"]["rows"] if row["index"] == fault["row"])
    assert row["cells"][fault["column"]] == "soon"
    assert client.upload("line.csv", TABLE)["line"]["work"] == 15
    assert roles(client) == ["id", "time", "predecessors", "name"]


def test_a_second_time_column_is_a_product_or_a_part(client):
    """The column that the reader found itself stays a time."""
    client.upload("line.csv", TABLE)
    assert roles(client) == ["id", "time", "predecessors", "ignore"]
    assert len(client.do("role", column="Walk", role="time")["line"]["shares"]) == 2
    assert client.do("role", column="Walk", role="time_part")["line"]["work"] == 15 + 6
    assert client.do("option", option="roles")["line"]["work"] == 15


def test_a_table_with_unknown_headers_can_be_named_by_its_menus(client):
    """Its messages point to those menus, and not to options."""
    assert client.upload("line.csv", b"Foo,Bar,Baz\nx,4,7\ny,5,7\n")["line"] is None
    assert "--" not in str(client.ask("table")["messages"])
    client.do("role", column="Foo", role="id")
    assert client.do("role", column="Baz", role="ignore")["line"]["work"] == 9


def test_precedence_may_come_in_a_second_file(client):
    """It joins the line that is open."""
    client.upload("line.csv", b"Task,Time\n1,4\n2,5\n")
    client.upload("arcs.csv", b"From,To\n1,2\n", kind="edges")
    assert client.ask("task", task="2")["after"] == "1"


def test_todays_plan_is_what_moves_are_counted_from(client):
    """A task that the line lacks is named, and one that the plan lacks is not placed."""
    client.upload("line.csv", TABLE)
    client.upload("today.csv", b"Station,Task\n1,1\n2,2\n2,9\n", kind="today")
    assert "1 of its tasks" in client.view["notice"]
    client.set(takt="10")
    assert client.faults == ["Task 3 is not assigned."]
    assert client.move("2", 1, 1, 1)["plan"]["moves"] == [["2", 2]]
    with pytest.raises(RefusedError, match=r"other\.csv: This file places none"):
        client.upload("other.csv", b"Station,Task\n1,x\n", kind="today")


@pytest.mark.parametrize("kind", ["plan.xlsx", "plan.json"])
def test_a_saved_plan_opens_as_it_was_saved(editing, kind):
    """With its line and its settings."""
    line = editing.upload(kind, editing.ask("export", kind=kind))["line"]
    assert (editing.stations, line["cycle"], line["work"]) == (PLAN, 10, LINE.work)


def test_demand_and_working_time_give_the_cycle_time(client):
    """7.5 hours for 300 units is 90 s, however the time is typed."""
    client.upload("line.csv", MIXED)
    for typed in ("7.5 h", "7,5 h", "7:30", "7h30", "450 min", "27000"):
        assert client.set(pace="demand", demand="300", working_time=typed)["cycle"] == 90
    assert client.set(**{"mix:A": "75%", "mix:B": "25"})["shares"] == [["A", 0.75], ["B", 0.25]]


def test_the_movement_picks_the_cycle_rule(editing):
    """A drift given as a share follows the cycle time."""
    for flow, rule in {"pulse": "every-product", "free": "average", "conveyor": "drift"}.items():
        editing.set(flow=flow)
        assert editing.saved["line"]["cycle_rule"] == rule
    editing.set(takt="20")
    assert editing.saved["line"]["drift"] == 2


@pytest.mark.parametrize(
    ("field", "typed"), [("takt", "1,200"), ("takt", "0"), ("crew", "2, 2"), ("mix:A", "0")]
)
def test_a_faulty_setting_is_kept_as_typed_and_stops_a_solve(editing, field, typed):
    """Solving with the old value would be a silent guess."""
    line = editing.set(**{field: typed})
    assert (line["form"][field], list(line["formFaults"]), line["cycle"]) == (typed, [field], None)
    assert (editing.work["plan"], line["bound"]) == (None, None)
    with pytest.raises(RefusedError, match="see Set up"):
        editing.solve()


def test_a_table_without_a_header_keeps_its_first_task(client):
    """Its columns go by letter."""
    client.upload("line.csv", b"x,4,\ny,5,x\nz,6,y\n")
    assert len(client.ask("table")["table"]["rows"]) == 3
    for column, role in zip("ABC", ("id", "time", "predecessors"), strict=True):
        client.do("role", column=column, role=role)
    assert client.view["work"]["line"]["work"] == 15
    assert roles(client) == ["id", "time", "predecessors"]


def test_a_cycle_time_that_cannot_be_read_is_left_to_set_up(client):
    """It is a warning, or the planner could never get as far as typing one."""
    line = client.upload("line.csv", b"Cycle time,soon\n\n" + TABLE)["line"]
    assert (line["cycle"], line["work"]) == (None, 15)
    assert any("soon" in message["text"] for message in client.ask("table")["messages"])


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"pace": "demand", "demand": "800 units/day", "working_time": "8 h"}, "demand"),
        ({"pace": "demand", "demand": "1.200", "working_time": "8 h"}, "demand"),
        ({"pace": "demand", "demand": "800", "working_time": "8"}, "working_time"),
        ({"target": "110%"}, "target"),
    ],
)
def test_a_faulty_field_blocks_all_that_rests_on_it(editing, typed, field):
    """No old value stays in force for a scenario or a file."""
    assert list(editing.set(**typed)["formFaults"]) == [field]
    for refused in (
        lambda: editing.do("keep", name="Old takt"),
        lambda: editing.ask("export", kind="plan.json"),
        lambda: editing.ask("export", kind="line.xlsx"),
    ):
        with pytest.raises(RefusedError, match="cannot be used"):
            refused()
    assert editing.ask("comparison", variation="0")["columns"] == []


def test_a_crew_list_fixes_the_stations_only_while_it_is_there(client):
    client.upload("line.csv", TABLE)
    assert ["Stations", "3"] in client.set(takt="10", crew="2, 3, 2")["facts"]
    assert ["Stations", "open"] in client.set(crew="2")["facts"]


def test_two_sided_does_not_go_with_three_workers(client):
    client.upload("line.csv", b"Task,Time,Side\na,1,L\nb,2,R\n")
    client.set(takt="10", crew="3")
    assert (
        "2 at most"
        in client.do("option", option="two_sided", value=True)["line"]["formFaults"]["crew"]
    )


def test_a_launch_order_takes_any_name_and_warns_of_a_product_left_out(client):
    client.upload("line.csv", MIXED.replace(b"Time A (s)", b'"Time A, long (s)"'))
    assert client.set(takt="1m30", sequence="A, long, B, B, A, long")["formFaults"] == {}
    assert "A, long" in client.set(sequence="B")["formWarnings"]["sequence"]


def test_a_circle_marks_its_cells(client):
    client.upload("line.csv", b"Task,Time,After\nw,1,\nx,1,z\ny,1,x\nz,1,y\n")
    [fault] = [one for one in client.ask("table")["messages"] if one["kind"] == "fault"]
    assert sorted(fault["cells"]) == [[2, 2], [3, 2], [4, 2]]
