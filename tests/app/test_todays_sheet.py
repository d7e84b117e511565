"""A plant's sheet in the app: its labels and its people outlast every edit."""

import json

from malbp.app.work.store import Store
from malbp.io import read_plans

SHEET = b"""Takt,10
Station,Operator,Task,Time,After,Part
ST10,Ana,a,4,,007
ST10,Ana,b,5,a,
ST20,Ben,c,6,a,
ST20,Ben,d,3,c,
ST20,Cem,e,2,,
ST30,Dov,f,8,b;d,
"""
PEOPLE = [["Ana"], ["Ben", "Cem"], ["Dov"]]


def people(client):
    return client.saved["plans"][0]["people"]


def test_a_sheet_opens_with_its_plan_and_edits_keep_each_name_on_its_post(client, server):
    """Also in the stored work, and in the file of a plan that breaks a rule."""
    assert client.upload("today.csv", SHEET)["plan"]["origin"] == "Today's plan"
    assert people(client) == PEOPLE
    client.do("add-worker", station=1)
    client.move("e", 1, 2, 0)
    client.do("drop-worker", station=2, worker=1)
    assert people(client) == [["Ana", None], ["Cem"], ["Dov"]]
    assert client.saved["format"] == 3
    assert client.saved["line"]["station_names"] == ["ST10", "ST20", "ST30"]
    assert client.saved["line"]["tasks"][0]["info"] == {"Part": "007"}
    project = server.desk.project
    key = Store(project.folder).put(project.state)
    assert Store(project.folder).get(key).plan == project.state.plan


def test_a_search_puts_todays_people_on_its_plans(client, tmp_path):
    """Cem's one task fits Dov's cycle, so one of the two is freed and the others stay."""
    client.upload("today.csv", SHEET)
    client.solve("few-moves")
    assert people(client) == [["Ana"], ["Ben"], ["Dov"]]
    client.do("alternative", alternative=1)
    assert people(client) == PEOPLE
    client.solve()
    client.do("choose", plan=1)
    assert people(client) == [["Ana"], ["Ben"], ["Dov"]]
    for kind in ("plan.xlsx", "plan.html", "line.xlsx"):
        (tmp_path / kind).write_bytes(client.ask("export", kind=kind))
    (tmp_path / "plan.json").write_text(json.dumps(client.saved))
    assert read_plans(tmp_path / "plan.json")[0].people == (("Ana",), ("Ben",), ("Dov",))


def test_a_columns_role_changes_todays_plan_until_that_is_edited(client):
    """The reader does not know the header Kto."""
    client.upload("today.csv", SHEET.replace(b"Operator", b"Kto"))
    assert "people" not in client.saved["plans"][0]
    client.do("role", column="Kto", role="operator")
    assert people(client) == PEOPLE
    client.move("e", 3, 1, 0)
    client.do("role", column="Part", role="ignore")
    assert client.stations[2] == [["e", "f"]]


def test_the_plant_example_opens_with_its_plan(client):
    """It is valid as it stands."""
    client.do("example", example="plant")
    assert (people(client)[0], client.faults) == (["Amara", "Bruno"], [])
