"""`malbp check` on a sheet of who does what today."""

import json
from pathlib import Path

import pytest

from tests.cli.running import run
from tests.support import DATA, needs_data

HEADER = "Task,Time,Predecessors,Station,Operator\n"
GERMAN = (
    "Vorgang;Bezeichnung;Zeit (min);Vorgänger;Station;Mitarbeiter\n"
    "10;Rahmen;20;;1;Anna\n20;Achse;25;;1;Bernd\n30;Kabine;30;10;2;Cem\n"
)
TENS = "Task,Time,Predecessors,Station\na,30,,10\nb,30,a,20\nc,30,b,30\n"


@pytest.fixture
def checked(tmp_path):
    def check(sheet, *options, status=0):
        path, saved = tmp_path / "today.csv", tmp_path / "verdict.json"
        if isinstance(sheet, str):
            path.write_text(sheet, "utf-8")
        else:
            path = sheet
        options = options or ("--cycle-time", 40)
        text = run("check", path, *options, "--json", saved, status=status).stdout
        fields = json.loads(Path(saved).read_text("utf-8"))
        return text, fields, fields["plans"][0]["as_it_runs"]

    return check


def test_each_person_has_a_load(checked):
    text, fields, runs = checked(GERMAN)
    loads = {person["person"]: person["load"] for person in runs["loads"]}
    assert (loads, fields["format"]) == ({"Anna": 20, "Bernd": 25, "Cem": 30}, 3)
    assert "is valid: 3 people on 2 stations" in text
    assert "30.00 min, or 2.00 units an hour. The bottleneck is station 2." in text


def test_person_with_two_posts_is_one_head_and_the_bottleneck(checked):
    sheet = HEADER + "a,30,,1,Ana\nb,30,a,2,Ana\nc,35,b,3,Ben\n"
    text, _, runs = checked(sheet, status=1)
    assert "2 people on 3 stations" in text and "60 of work in a cycle time of 40" in text
    assert (runs["shortest_cycle_time"], runs["bottleneck_person"]) == (60, "Ana")
    assert (runs["heads"], runs["heads_over_bound"], runs["units_per_hour"]) == (2, -1, None)
    assert runs["efficiency"] == pytest.approx(95 / 120)
    assert "efficiency 67.9%" in checked(sheet, "--cycle-time", 70)[0]  # 95 of 2 times 70


def test_stations_in_tens_are_three(checked):
    text, fields, _ = checked(TENS)
    assert "3 people on 3 stations, efficiency 75.0%" in text
    assert fields["station_names"] == ["10", "20", "30"]


def test_crew_is_judged_at_todays_size(checked):
    text, _, _ = checked(HEADER + "a,20,,1,Ana\nb,20,,1,Ana\nc,15,,1,Ben\nd,15,,1,Ben\n")
    assert "is valid: 2 people on 1 station, efficiency 87.5%" in text


def test_line_that_cannot_hold_the_rate_is_still_judged(checked):
    text, _, runs = checked(TENS, "--cycle-time", 25, status=1)
    assert "It can hold a cycle time of 30.00, at an efficiency of 100.0%." in text
    assert "No plan holds 25" in text and runs["workers_lower_bound"] is None


def test_reserve_gives_the_cycle_time_that_would_be_typed(checked):
    text, _, _ = checked(TENS, "--cycle-time", 40, "--target", "80%")
    assert "cycle time 32 (80% of 40)" in text
    assert "a cycle time of 30.00; with the reserve it needs 37.50." in text


def test_sheet_without_the_plants_words_keeps_its_format(checked):
    assert checked("Task,Time,Station\na,30,1\nb,30,2\n")[1]["format"] == 1


def test_example_plant_holds_its_plan():
    assert "12 people on 6 stations, efficiency 81.8%" in run("check", "example:plant").stdout


@needs_data
def test_excavator_has_17_people_on_8_stations(checked):
    sheet = DATA / "faults" / "today-excavator.xlsx"
    text, _, runs = checked(sheet, "--cycle-time", 60, "--mix", "EX140=3,EX210=2")
    assert "is valid: 17 people on 8 stations" in text and "bottleneck is station ST60" in text
    assert runs["shortest_cycle_time"] == pytest.approx(56.12)
