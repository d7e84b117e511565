"""Edit: moves, the places that light up, and changes to a task."""

import pytest

from malbp import evaluate
from malbp.app.editing.places import places
from malbp.app.editing.plans import Seat, moved, without
from malbp.app.work.state import State
from tests.app.client import LINE, PLAN, RefusedError
from tests.brute_force import valid_plans
from tests.support import tiny_line


def change(client, task, **fields):
    return client.do("edit-task", task=task, **client.ask("task", task=task) | fields)


def test_a_move_is_made_even_if_it_breaks_a_rule(editing):
    """The evaluator names the rule, and an undo takes the move back."""
    editing.move("a", 3, 1, 0)
    assert "Task b is at station 1, before its predecessor a at station 3." in editing.faults
    with pytest.raises(RefusedError, match="breaks a rule"):
        editing.ask("export", kind="plan.xlsx")
    assert b"marked" in editing.ask("export", kind="plan.html")
    editing.do("undo")
    assert (editing.stations, editing.faults) == (PLAN, [])


def test_lit_places_agree_with_the_evaluator_on_the_whole_plan():
    """They are judged on excerpts of the line, with every kind of rule."""
    seen = set()
    for seed in range(60):
        line = tiny_line(seed, rules=True, most_tasks=5, floor=seed % 2, drift=seed % 3 == 0)
        for plan in valid_plans(line)[:1]:
            state = State(line=line, plan=plan)
            for task in line.loads:
                for number, lit in enumerate(places(state, task, None), 1):
                    for worker, ids in enumerate(without(plan.stations[number - 1], task), 1):
                        for place in range(len(ids) + 1):
                            after = moved(state, task, None, Seat(number, worker), place).plan
                            said = (
                                lit["workers"][worker - 1][place][0] if lit["workers"] else "barred"
                            )
                            assert said == true_verdict(line, after, number), (seed, task)
                            seen.add(said)
    assert seen == {"fits", "over", "barred"}


def true_verdict(line, plan, station):
    broken = [v for v in evaluate(line, plan).violations if v.rule != "crew"]
    if any(v.rule != "cycle-time" for v in broken):
        return "barred"
    return "over" if any(v.station == station for v in broken) else "fits"


def test_a_team_moves_together(editing):
    """Both workers get it, and a station with too few says so."""
    change(editing, "e", workers="2")
    assert editing.stations[1] == [["e", "c", "d"], ["e"]]
    editing.move("e", 1, 1, 0)
    assert "Task e needs 2 workers, but has 1." in editing.faults
    assert editing.stations[1] == [["c", "d"], []]


def test_no_task_is_lost_with_its_worker_or_station(editing):
    """It waits to be placed."""
    editing.do("drop-worker", station=2, worker=2)
    editing.set(stations="2")
    assert editing.faults == ["Task e is not assigned.", "Task f is not assigned."]


def test_a_changed_time_re_times_the_plan_and_renews_the_bound(editing):
    """28 s of work fitted three workers, and 32 s do not."""
    assert editing.view["work"]["line"]["bound"] == 3
    assert change(editing, "e", times=["6"])["line"]["bound"] == 4
    assert change(editing, "b", times=["7 s"])["plan"]["overrunning"] == [1]


def test_rules_of_a_task_can_be_added_and_taken_away(editing):
    """A group that loses a task still binds the others."""
    editing.open_plan(LINE.replace(together=[["c", "d", "e"]]))
    change(editing, "e", together="", apart="a", stations="2, 3", needs="trade = fitter")
    line = editing.saved["line"]
    assert (line["together"], line["apart"]) == ([["c", "d"]], [["e", "a"]])
    assert (line["tasks"][4]["stations"], line["tasks"][4]["needs"]) == (
        [2, 3],
        {"trade": "fitter"},
    )


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"after": "z"}, "Comes after: there is no other task 'z'"),
        ({"after": "f"}, "cycle"),
        ({"times": ["-1"]}, "Time: "),
        ({"stations": "4"}, "Only at stations: type a whole number from 1 to 3"),
        ({"needs": "fitter"}, "Needs: type pairs"),
    ],
)
def test_a_faulty_task_is_refused_whole(editing, fields, message):
    """The line stays as it was."""
    with pytest.raises(RefusedError, match=f"^400 .*{message}"):
        change(editing, "a", name="Changed", **fields)
    assert editing.ask("task", task="a")["name"] == ""
