"""A plant's sheet in the app: its labels and its people outlast every edit."""

import json

import pytest

from malbp.io import read_plans
from malbp.io.saved.line_json import line_to_json
from tests.app.client import LINE, PLAN, SHEET

PEOPLE = [["Ana"], ["Ben", "Cem"], ["Dov"]]


def test_a_sheet_opens_with_its_plan_and_edits_keep_each_name_on_its_post(client):
    """Also in the file of a plan that breaks a rule."""
    assert client.upload("today.csv", SHEET)["plan"]["origin"] == "Today's plan"
    assert client.people == PEOPLE
    client.do("add-worker", station=1)
    client.move("e", 1, 2, 0)
    client.do("drop-worker", station=2, worker=1)
    assert client.people == [["Ana", None], ["Cem"], ["Dov"]]
    assert client.saved["format"] == 3
    assert client.saved["line"]["station_names"] == ["ST10", "ST20", "ST30"]
    assert client.saved["line"]["tasks"][0]["info"] == {"Part": "007"}


def test_a_search_puts_todays_people_on_its_plans(client, tmp_path):
    """Cem's one task fits Dov's cycle, so one of the two is freed and the others stay."""
    client.upload("today.csv", SHEET)
    client.solve("few-moves")
    assert client.people == [["Ana"], ["Ben"], ["Dov"]]
    client.do("alternative", alternative=1)
    assert client.people == PEOPLE
    client.solve()
    client.do("choose", plan=1)
    assert client.people == [["Ana"], ["Ben"], ["Dov"]]
    for kind in ("plan.xlsx", "plan.html", "line.xlsx"):
        (tmp_path / kind).write_bytes(client.ask("export", kind=kind))
    (tmp_path / "plan.json").write_text(json.dumps(client.saved))
    assert read_plans(tmp_path / "plan.json")[0].people == (("Ana",), ("Ben",), ("Dov",))


def test_a_columns_role_changes_todays_plan_until_that_is_edited(client):
    """The reader does not know the header Kto."""
    client.upload("today.csv", SHEET.replace(b"Operator", b"Kto"))
    assert "people" not in client.saved["plans"][0]
    client.do("role", column="Kto", role="operator")
    assert client.people == PEOPLE
    client.move("e", 3, 1, 0)
    client.do("role", column="Part", role="ignore")
    assert client.stations[2] == [["e", "f"]]


def test_the_plant_example_opens_with_its_plan(client):
    """It is valid as it stands."""
    client.do("example", example="plant")
    assert (client.people[0], client.faults) == (["Amara", "Bruno"], [])


def test_a_sheet_without_a_takt_is_shown_at_the_pace_that_it_can_hold(client):
    client.upload("today.csv", SHEET.partition(b"\n")[2])
    today = client.ask("today")
    assert (dict(today["figures"])["Bottleneck"], today["paced"]) == ("ST10", False)
    assert [station["bottleneck"] for station in today["stations"]] == [True, False, False]


def test_a_new_demand_shows_what_breaks_and_one_search_offers_the_least_change(client):
    """At 8 s, a and b no longer fit one worker, nor c and d."""
    client.upload("today.csv", SHEET)
    client.set(pace="demand", demand="450", working_time="1h")
    today = client.ask("today")
    assert "2 stations cannot keep it" in today["verdict"]
    assert [bool(station["over"]) for station in today["stations"]] == [True, True, False]
    client.set(demand="400", target="100%")
    assert client.solve("least-change")["plan"]["reassignments"] == 0
    client.set(demand="360", head_count="3")
    assert (
        client.solve("least-change")["plan"]["alternatives"][0]["label"]
        == "3 people, 1 reassignment"
    )
    rows = {one["who"]: one["posts"][0]["rows"] for one in client.ask("changes")["people"]}
    assert [row["change"] for row in rows["Cem"]] == ["is freed", "gives up"]
    assert rows["Dov"][0]["whom"] == "from Cem at ST20"
    client.set(worker_cost="4000", change_cost="2000")
    assert b"0.50 months" in client.ask("export", kind="summary.html")


@pytest.mark.parametrize("tie", ["freeze", "window"])
def test_freezing_and_the_window_bind_the_search_and_are_named(client, tie):
    client.upload("today.csv", SHEET)
    client.set(head_count="3", window="0" * (tie == "window"))
    client.do("freeze", station=2, on=tie == "freeze")
    failure = client.solve("least-change")["failure"]
    limit = {"freeze": "the frozen stations", "window": "the move window"}[tie]
    assert failure["title"] == f"No plan exists for at most 3 people with {limit}"
    assert client.do("untie")["failure"] is None
    assert client.solve("least-change")["plan"]["heads"] == 3


def test_a_person_is_renamed_everywhere_or_replaced_on_one_post(client):
    saved = {"stations": PLAN, "people": [["Ana"], ["Ben", "Cem"], [None]]}
    client.upload("today.json", json.dumps({"line": line_to_json(LINE), "plans": [saved]}))
    client.do("name", station=1, worker=1, name="Anna", everywhere=True)
    client.do("name", station=3, worker=1, name="Dov")
    assert client.ask("changes")["people"] == []
    client.do("name", station=2, worker=2, name="Eve")
    assert [one["who"] for one in client.ask("changes")["people"]] == ["Cem", "Eve"]
    assert client.people == [["Anna"], ["Ben", "Eve"], ["Dov"]]


def test_the_plan_on_show_becomes_the_baseline_only_when_asked(client):
    client.upload("today.csv", SHEET)
    assert client.move("e", 3, 1, 0)["plan"]["loose"] == ["e"]
    assert client.do("baseline", on=True)["plan"]["moves"] == []
    assert client.do("baseline", on=False)["plan"]["moves"] == [["e", 2]]
    assert client.do("back-to-today")["scenarios"] == 1
