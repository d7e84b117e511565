"""Files that are dropped on work: new versions of its own, saved plans, and strangers."""

import io

import openpyxl
import pytest

from tests.app.client import PLAN, SHEET, RefusedError

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")  # as the command does

TABLE = "Task,Time,Größe\na,4,x\nb,5,y\nc,6,z\n".encode()


def test_a_mended_file_keeps_all_the_work_and_says_what_changed(client):
    """Also if another project is open by then."""
    key = client.upload("today.csv", SHEET)["key"]
    client.do("role", column="Part", role="name")
    client.upload("arcs.csv", b"From,To\na,e\n", kind="edges")
    client.change("b", times=["4"])
    client.move("e", 3, 1, 0)
    client.do("pin", task="e", on=True)
    client.do("keep", name="Three")
    client.set(takt="11")
    client.do("example", example="cab")
    work = client.upload("today.csv", SHEET.replace(b"c,6", b"c,7"))
    assert "Other times: task c." in client.view["notice"]
    assert (work["key"], work["line"]["work"], work["line"]["cycle"]) == (key, 28, 11)
    assert (work["plan"]["moves"], work["plan"]["pinnedTasks"]) == ([["e", 2]], ["e"])
    assert (client.ask("task", task="e")["after"], client.ask("task", task="a")["name"]) == (
        "a",
        "007",
    )
    scenario = client.ask("comparison", variation="0")["columns"][1]
    assert (scenario["name"], scenario["data"]["tasks"][2]["times"]) == ("Three", [7])
    old = client.ask("versions")["versions"][1]
    assert client.do("version", part=old["part"])["line"]["work"] == 27


def test_what_no_longer_fits_a_new_version_is_shown_and_can_be_dropped(client):
    client.upload("today.csv", SHEET)
    client.change("b", times=["4"])
    client.change("e", name="Label")
    client.do("pin", task="e", on=True)
    client.do("role", column="Part", role="ignore")
    new = SHEET.replace(b"ST20,Cem,e,2,,\n", b"").replace(b"b,5", b"b,3").replace(b"Part", b"Nr")
    assert client.upload("today.csv", new)["line"]["work"] == 25
    assert [text[:30] for text in client.conflicts] == [
        "The table has no column “Part”",
        "Your edit to set the time of t",
        "Your edit to change “Name” of ",
        "The pin of task e no longer ap",
    ]
    while client.conflicts:
        details = dict(client.work["conflicts"][0]["command"])
        client.do(details.pop("do"), **details)
    assert client.work["line"]["work"] == 24


@pytest.mark.parametrize(
    "correction",
    [
        {"do": "role", "column": "Time", "role": "time"},
        {"do": "option", "option": "two_sided", "value": True},
        {"do": "option", "option": "encoding", "value": "cp1252"},
    ],
)
def test_reading_the_file_in_another_way_keeps_edits_and_roles(client, correction):
    client.upload("line.csv", TABLE)
    client.do("role", column="Größe", role="name")
    client.change("a", times=["1"])
    details = dict(correction)
    assert client.do(details.pop("do"), **details)["line"]["work"] == 12
    assert (client.ask("task", task="a")["name"], client.conflicts) == ("x", [])


def test_a_unit_in_the_new_header_beats_the_chosen_one_and_a_typed_time_keeps_its_own(client):
    client.upload("line.csv", TABLE)
    client.set(unit="min", takt="2")
    line = client.upload("line.csv", TABLE.replace(b"Time", b"Time (s)"))["line"]
    assert (line["unit"], line["work"], line["cycle"], line["form"]["takt"]) == (
        "s",
        15,
        120,
        "2 min",
    )
    assert "now gives its times in s" in client.conflicts[0]


def test_a_renamed_product_is_asked_for_and_not_given_a_share(client):
    table = b"Takt,10\nTask,Time A,Time B\n1,4,6\n2,5,3\n"
    client.upload("line.csv", table)
    client.set(**{"mix:A": "60", "mix:B": "40"})
    line = client.upload("line.csv", table.replace(b"Time B", b"Time C"))["line"]
    assert (list(line["formFaults"]), line["cycle"]) == (["mix:C"], None)


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def test_a_renamed_sheet_can_be_chosen_again_with_the_same_roles(client):
    rows = [["Task", "Time", "Kto"], ["a", 4, "x"], ["b", 5, "y"]]
    client.upload("line.xlsx", workbook(Old=rows, Other=rows[:2]))
    client.do("option", option="sheet", value="Old")
    client.do("role", column="Kto", role="name")
    client.upload("line.xlsx", workbook(New=rows, Other=rows[:2]))
    assert "no sheet “Old”" in client.conflicts[0]
    client.do("option", option="sheet", value="New")
    assert (client.ask("task", task="b")["name"], client.conflicts) == ("y", [])


@pytest.mark.parametrize("kind", ["plan.xlsx", "plan.json"])
def test_a_saved_plan_brings_back_what_was_typed_todays_plan_and_the_pins(editing, kind):
    typed = {"pace": "demand", "demand": "360", "working_time": "1 h", "stations": ""}
    editing.set(**typed, buffers="2", flow="conveyor")
    editing.solve("few-moves")
    before = editing.do("pin", task="e", on=True)
    after = editing.upload(kind, editing.ask("export", kind=kind))
    assert after["key"] != before["key"]
    assert (
        after["line"]["form"] == before["line"]["form"] and after["line"]["form"]["drift"] == "10%"
    )
    assert (after["plan"]["moves"], after["plan"]["pinnedTasks"]) == ([["e", 2]], ["e"])


def edited_in_excel(client, sheet, find, value):
    book, content = (
        openpyxl.load_workbook(io.BytesIO(client.ask("export", kind="plan.xlsx"))),
        io.BytesIO(),
    )
    find(book[sheet]).value = value
    book.save(content)
    return client.upload("edited.xlsx", content.getvalue())


def test_a_cycle_time_changed_in_the_workbook_beats_the_demand_that_was_typed(editing):
    def cycle_time(sheet):
        return next(
            row[1] for row in sheet.rows if str(row[0].value).lower().startswith("cycle time")
        )

    editing.set(pace="demand", demand="360", working_time="1 h")
    line = edited_in_excel(editing, "Line", cycle_time, 12)["line"]
    assert (line["cycle"], line["form"]["pace"]) == (12, "takt")


def test_a_slip_in_a_saved_workbooks_plan_is_told_with_its_cell(editing):
    assert edited_in_excel(editing, "Assignment", lambda sheet: sheet["A3"], "2a")["doubts"]
    assert any(
        "A3" in one["text"] and "2a" in one["text"] for one in editing.ask("table")["messages"]
    )


def test_a_picture_or_a_page_is_refused_and_a_plans_sheet_is_asked_about(editing):
    """None of them becomes a project unasked."""
    page, before = editing.ask("export", kind="plan.html"), editing.work
    for name, data in {"photo.png": b"\x89PNG\r\n", "plan.html": page}.items():
        with pytest.raises(RefusedError, match=f"400 {name}: This is a .* and no line"):
            editing.upload(name, data)
    sheet = b"Station,Task\n1,a\n1,b\n2,c\n2,d\n3,e\n3,f\n"
    assert editing.upload("floor.csv", sheet, ask="yes") == before
    assert (editing.view["uses"], len(editing.ask("start")["earlier"])) == (["today", "new"], 1)
    editing.upload("floor.csv", sheet, use="today")
    assert editing.stations == [PLAN[0], [["c", "d"]], [["e", "f"]]]
