"""A plant's sheet as LINE and as today's plan, from the command line."""

import json
from pathlib import Path

import pytest

from malbp import evaluate, read
from malbp.examples import example, example_plan
from malbp.io import read_plans, read_result
from tests.cli.running import run

FILES = Path(__file__).parents[1] / "io" / "files"
EXCAVATOR = FILES / "today-excavator.xlsx"
STAY = ("--goal", "least-change", "--threads", 1)

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def judged(name, **options):
    line = read(FILES / name, **{"cycle_time": 40, **options})
    (plan,) = read_plans(FILES / name, line=line)
    return line, plan, evaluate(line, plan)


def solved(*arguments):
    outcome = run("solve", *arguments, "--json", "result.json")
    return read_result("result.json"), outcome.stderr


def test_the_excavator_has_17_people_on_8_stations_and_needs_no_change():
    """ST10 to ST80 were once read as 80 stations."""
    mix = {"EX140": 3, "EX210": 2}
    line, plan, evaluation = judged(EXCAVATOR.name, cycle_time=60, mix=mix)
    assert line.station_names == tuple(f"ST{n}0" for n in range(1, 9))
    assert (evaluation.valid, plan.heads, plan.people[0]) == (True, 17, ("Novak", "Ortiz"))
    assert line.tasks[0].info == {"Part No": "138-2408", "VA/NVA": "SVA", "Tool": "DC nutrunner"}
    result, said = solved(EXCAVATOR, "--mix", "EX140=3,EX210=2", *STAY)
    assert (result.plans[0].stations, result.plans[0].reassignments) == (plan.stations, 0)
    assert result.line == line
    assert "today's plan is the one in" in said


def test_the_excavator_holds_53_57_with_at_most_6_reassignments():
    """A plan that "moves 1 task" once changed the work of all 17 people."""
    faster = ("--cycle-time", 53.57, "--mix", "EX140=3,EX210=2", "--evaluations", 100_000)
    plan = solved(EXCAVATOR, *faster, *STAY)[0].plans[0]
    assert plan.heads <= 17 and 0 < plan.reassignments <= 6


def test_german_colleagues_are_not_merged():
    """Mitarbeiter is also the word for a head count."""
    line, plan, evaluation = judged("today-german.csv")
    loads = [sum(map(line.loads.get, tasks)) for crew in plan.stations for tasks in crew]
    assert (evaluation.valid, plan.heads, loads) == (True, 3, [20, 25, 30])


def test_one_name_at_two_stations_is_one_person():
    """Ana has 60 min of work in 40."""
    _, plan, evaluation = judged("today-one-person-twice.csv")
    (fault,) = evaluation.violations
    assert (plan.heads, fault.rule) == (2, "person")
    assert all(word in fault.message for word in ("Ana", "60", "40"))


def test_stations_in_tens_are_three():
    """90 min of work in 3 x 40."""
    line, _, evaluation = judged("today-stations-in-tens.csv")
    assert (evaluation.valid, line.stations, evaluation.efficiency) == (True, 3, 0.75)


@pytest.mark.parametrize("goal", ["least-change", "fewest-moves"])
def test_a_valid_crew_of_two_has_nothing_to_change(goal):
    """Today's largest crew is the limit, so 70 min of work in 2 x 40 stands."""
    _, plan, evaluation = judged("today-valid.csv")
    assert (evaluation.valid, plan.heads, evaluation.efficiency) == (True, 2, 0.875)
    path = FILES / "today-valid.csv"
    result, _ = solved(path, "--cycle-time", 40, "--current", path, "--goal", goal)
    assert result.plans[0].stations == plan.stations


def test_solve_passes_on_the_window_and_the_frozen_stations():
    """The result keeps the user's own line, without their rules."""
    path = FILES / "today-stations-in-tens.csv"
    result, _ = solved(path, "--cycle-time", 40, "--move-window", 1, "--freeze", "10,30", *STAY)
    assert (result.settings.move_window, result.settings.freeze) == (1, (1, 3))
    assert not result.line.has_rules
    converted = json.loads(run("convert", path, "--freeze", 20).stdout)
    assert converted["tasks"][1]["stations"] == [2]
    refused = run("convert", "example:cab", "--move-window", 1, status=2)
    assert "--move-window needs today's plan" in refused.stderr


def test_an_unreadable_plan_stops_a_rebalance_and_only_warns_otherwise():
    """With one message, which names the cell."""
    Path("today.csv").write_text("Task,Time,After,Station\na,5,,1\nb,5,a,1\nc,5,b,?\n")
    stopped = run("solve", "today.csv", "--cycle-time", 40, *STAY, status=2)
    assert stopped.stderr.count("line 4, column D") == 1
    assert "Warning: today.csv: today's plan cannot be read" in run("convert", "today.csv").stderr


def test_a_sweep_takes_full_cycle_times():
    """Each is cut to the target."""
    path = FILES / "today-valid.csv"
    sweep = ("--cycle-time", "50,100", "--target", "80%", "--processes", 0, "--json", "-")
    cases = json.loads(run("sweep", path, *sweep).stdout)["cases"]
    assert [case["result"]["line"]["cycle_time"] for case in cases] == [40, 80]


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_the_plant_example_is_written_as_one_sheet(suffix):
    """It reads back as the example's line and plan, and runs with no PLAN given."""
    line, plan, path = example("plant"), example_plan("plant"), f"today.{suffix}"
    run("example", "plant", f"--{suffix}", path)
    assert (read(path).replace(name=line.name), read_plans(path)) == (line, (plan,))
    assert (evaluate(line, plan).valid, plan.heads) == (True, 12)
    takts = [
        json.loads(run("simulate", given, "--flow", "pulse", "--json", "-").stdout)["takt"]
        for given in (path, "example:plant")
    ]
    assert takts == pytest.approx([303.4, 303.4])


def test_a_station_that_is_closed_keeps_its_name_in_the_change_list():
    sheet = FILES / "today-stations-in-tens.csv"
    options = "--cycle-time 60 --stations 2 --goal least-change --current"
    changes = run("solve", sheet, *options.split(), sheet).stdout.partition("Changes at")[2]
    assert "30" in changes.split() and "3" not in [
        row.split()[0] for row in changes.splitlines()[1:] if row
    ]
    line = read(sheet, cycle_time=60)
    assert line.replace(stations=2).replace(stations=3) == line
