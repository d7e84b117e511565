"""Edit: moves, the places that light up, and changes to a task."""

import json

import pytest

from malbp import Task
from tests.app.client import LINE, PLAN, RefusedError


def test_a_move_is_made_even_if_it_breaks_a_rule(editing):
    """The evaluator names the rule, and an undo takes the move back."""
    editing.move("a", 3, 1, 0)
    assert "Task b is at station 1, before its predecessor a at station 3." in editing.faults
    with pytest.raises(RefusedError, match="breaks a rule"):
        editing.ask("export", kind="plan.xlsx")
    assert b"marked" in editing.ask("export", kind="plan.html")
    editing.do("undo")
    assert (editing.stations, editing.faults) == (PLAN, [])


def test_a_team_moves_together(editing):
    """Both workers get it, and a station with too few says so."""
    editing.change("e", workers="2")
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
    assert editing.change("e", times=["6"])["line"]["bound"] == 4
    assert editing.change("b", times=["7 s"])["plan"]["overrunning"] == [1]


def test_rules_of_a_task_can_be_added_and_taken_away(editing):
    """A group that loses a task still binds the others."""
    editing.open_plan(LINE.replace(together=[["c", "d", "e"]]))
    editing.change("e", together="", apart="a", stations="2, 3", needs="trade = fitter")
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
        editing.change("a", name="Changed", **fields)
    assert editing.ask("task", task="a")["name"] == ""


def test_a_blank_time_is_refused_and_every_fault_is_named_at_its_field(editing):
    with pytest.raises(RefusedError, match=r"Needs: type pairs.* Time: type a time, or 0"):
        editing.change("a", times=[" "], needs="fitter")


def test_a_trait_is_the_same_however_it_is_typed(editing):
    editing.change("a", needs="trade = electrician")
    editing.change("b", needs="Trade = Fitter")
    assert "needs the trade electrician for task a and Fitter" in editing.faults[0]
    facts = editing.ask("task-facts", task="b")["facts"]
    assert facts == [["trade", "Fitter"]]


def trades():
    """Two fitters, an electrician with less to do, and a task for both fitters."""
    fitter, electrician = {"trade": "fitter"}, {"trade": "electrician"}
    tasks = [Task(i, {"A": 2}, needs=fitter) for i in "abc"] + [
        Task("w", {"A": 1}, needs=electrician)
    ]
    tasks += [Task("team", {"A": 3}, needs=fitter, workers=2), Task("z", {"A": 1})]
    return LINE.replace(tasks=tasks, stations=2, max_workers=3)


def test_a_team_is_made_up_of_those_who_suit_it(client):
    client.open_plan(trades(), [[["a"], ["w"], ["b", "c"]], [["team", "z"], ["team"]]])
    assert client.ask("places", task="team")[0]["workers"][0][0][0] == "frees"
    client.move("team", 1, 1, 0)
    assert client.stations[0] == [["team", "a"], ["w"], ["team", "b", "c"]]


def test_a_teams_task_put_down_in_its_own_place_changes_nothing(client):
    client.open_plan(trades(), [[["team", "a"], ["w"], ["b", "team", "c"]], [["z"]]])
    for worker, place in ((1, 0), (3, 1)):
        source = {"from": {"station": 1, "worker": worker}}
        assert (
            client.do("move", task="team", station=1, worker=worker, place=place, **source)["undo"]
            == ""
        )


def test_the_preview_of_a_workers_last_task_says_that_it_leaves_them_idle(editing):
    verdict, words = editing.ask("places", task="e")[2]["workers"][0][0]
    assert (verdict, "leaves worker 2 of station 2 with no task" in words) == ("frees", True)


def test_a_lowered_count_of_stations_only_sets_their_plan_aside(editing):
    """Even across edits of the rest; and today's last station still counts."""
    editing.set(stations="2")
    editing.move("e", 1, 1, 0)
    editing.set(stations="3")
    assert editing.stations == [[["e", "a", "b"]], [["c", "d"], []], [["f"]]]
    editing.set(stations="2")
    editing.upload("today.json", json.dumps({"stations": PLAN}), kind="today")
    assert editing.move("f", 2, 2, 1)["plan"]["moves"] == [["f", 3]]


def test_tasks_are_added_renamed_linked_and_removed(editing):
    """Pins and today's plan follow a new id, and a removed task's order is kept for the rest."""
    editing.do("add-task", **editing.ask("new-task") | {"id": "g", "times": ["1"], "after": "f"})
    assert editing.faults == ["Task g is not assigned."]
    editing.move("g", 3, 1, 1)
    editing.do("pin", task="c", on=True)
    plan = editing.change("c", id="C 1")["plan"]
    assert (plan["pinnedTasks"], plan["reassignments"], editing.faults) == (["C 1"], 0, [])
    with pytest.raises(RefusedError, match="cycle"):
        editing.do("link", task="a", after="g", on=True)
    editing.do("remove-task", task="C 1")
    assert editing.ask("task", task="d")["after"] == "a"
    editing.do("take-back", edit=len(editing.ask("task-list")["edits"]) - 1)
    assert editing.stations[1][0] == ["C 1", "d"]


def test_an_emptied_station_is_removed_and_the_others_keep_their_numbers(editing):
    editing.set(takt="20", crew="2, 3, 1")
    for task in "cde":
        editing.move(task, 1, 1, 2 + "cde".index(task))
    line = editing.do("remove-station", station=2)["line"]
    assert (line["form"]["crew"], editing.faults) == ("2, 1", [])
    assert [move[2:] for move in editing.ask("changes")["moves"]] == [["2", "1"]] * 3
    editing.do("add-station", station=2, name="Test")
    editing.move("e", 2, 1, 0)
    assert (editing.saved["line"]["station_names"], editing.faults) == (["1", "Test", "3"], [])


def test_cure_time_turns_amounts_and_copies_are_edited_and_judged(editing):
    editing.change("c", workers="0", occupies="rig", amounts="rack = 3")
    editing.change("e", occupies="Rig", amounts="Rack = 2")
    room = editing.work["plan"]["room"][1]
    assert (room["unattended"], room["queues"]) == ([["c", 0]], [["rig", ["c", "e"]]])
    assert editing.do("turn", task="e")["plan"]["overrunning"] == [2]  # 2 + 6 + 3
    editing.set(copies="1, 2, 1", **{"station_limit:rack": "2, 5, 5"})
    assert (editing.work["plan"]["workers"], editing.faults) == (6, [])
    verdict, words = editing.ask("places", task="c")[0]["workers"][0][0]
    assert (verdict, "3 of rack, over the limit of 2" in words) == ("barred", True)
    editing.change("c", parts="2")
    assert editing.saved["plans"][0]["turns"][1] == ["e", "c#1", "c#2"]


def test_a_cure_longer_than_the_cycle_has_remedies_that_work(editing):
    editing.change("c", workers="0", times=["12"])
    remedies = editing.solve()["failure"]["remedies"]
    assert any("part" in words for words in remedies) and any("cop" in words for words in remedies)
    for remedy in range(len(remedies)):
        editing.do("remedy", remedy=remedy)
        assert editing.finished()["found"] and editing.faults == []
        editing.do("undo")
        editing.do("undo")
