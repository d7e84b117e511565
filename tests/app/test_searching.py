"""Solve, Choose and re-solving; and what a saved plan may claim."""

import json
import time

import pytest

from malbp import Task
from malbp.io.saved.line_json import line_to_json
from tests.app.client import LINE, PLAN, RefusedError
from tests.app.test_front_ends import FLAG, text_of


def test_re_solving_moves_little_and_keeps_the_pins(editing):
    """Task e alone must move to save a worker; pinned, b and c must; and then there is no way."""
    work = editing.solve("few-moves")
    assert (work["plan"]["moves"], editing.saved["plans"][0]["workers"]) == ([["e", 2]], 3)
    assert "3 workers, proved to be the fewest" in editing.view["notice"]
    assert [(one["workers"], one["moves"]) for one in work["plan"]["alternatives"]] == [
        (3, 1),
        (4, 0),
    ]
    editing.do("undo")
    editing.do("pin", task="e", on=True)
    assert editing.solve("few-moves")["plan"]["moves"] == [["c", 2], ["b", 1]]
    editing.do("undo")
    editing.do("pin", task="b", on=True)
    assert editing.solve("few-moves")["plan"]["moves"] == []
    # What is proved with pins says nothing about the line without them.
    assert "4 workers, proved to be the fewest possible with your pins" in editing.view["notice"]
    assert (editing.saved["workers_lower_bound"], editing.saved["proved"]) == (3, [])


def test_a_pinned_station_stays_exactly_as_it_is(editing):
    """Even its order, and a worker that the solver could save."""
    editing.set(takt="20")
    editing.move("e", 2, 1, 1)
    editing.move("d", 2, 2, 0)
    editing.do("pin", station=2, on=True)
    editing.solve("balance")
    assert editing.stations[1] == [["c", "e"], ["d"]]
    editing.set(takt="8.5")
    with pytest.raises(RefusedError, match="Station 2 is pinned, but breaks a rule"):
        editing.solve("balance")


def test_a_search_leaves_an_edited_plan_until_another_is_chosen(editing):
    """And that plan is then kept as a scenario."""
    editing.move("d", 3, 1, 0)
    edited = editing.stations
    assert editing.solve()["found"]["proved"]
    assert editing.stations == edited
    assert 1 <= len(editing.ask("front")["choices"]) <= 5
    assert editing.do("choose", plan=1)["scenarios"] == 1
    assert editing.saved["status"] == "optimal"
    editing.do("restore", scenario=0)
    assert editing.stations == edited


def test_each_remedy_gives_a_plan(editing):
    """Two stations of one worker cannot do 28 s of work in 10 s."""
    editing.set(stations="2", crew="1")
    failure = editing.solve()["failure"]
    assert failure["proved"]
    assert len(failure["remedies"]) > 1
    for remedy in range(len(failure["remedies"])):
        editing.do("remedy", remedy=remedy)
        assert editing.faults == []
        assert editing.finished()["found"]["inUse"] == 1
        editing.do("undo")
        editing.do("undo")


def test_stop_keeps_the_plan_that_was_shown_live(client):
    """Meanwhile no edit is taken, as the search would overwrite it."""
    client.do("example", example="frame226")
    client.do("solve", aim="afresh", seconds=600)
    while not (live := client.ask("live")):
        time.sleep(0.05)
    with pytest.raises(RefusedError, match="409 A search is running"):
        client.set(takt="60")
    client.post("stop", "")
    client.finished()
    assert client.faults == []
    assert client.saved["plans"][0]["workers"] <= live["plans"][0]["workers"]


def test_a_proof_in_a_file_is_not_believed(editing):
    """Anyone can write one, and three workers will do."""
    forged = editing.saved | {"status": "optimal", "workers_lower_bound": 4, "proved": ["workers"]}
    work = editing.upload("forged.json", json.dumps(forged))
    assert editing.stations == PLAN
    assert (work["line"]["bound"], work["found"]["proved"]) == (3, False)
    assert editing.saved["proved"] == []


def test_a_chosen_plan_outlasts_every_search_and_the_page_says_so(client):
    """Only a recommendation that nobody has touched gives way, as is promised beforehand."""
    client.upload("pump.json", json.dumps(line_to_json(LINE.replace(cycle_time=14))))
    assert "takes the place" in client.solve()["searchPromise"]
    assert client.do("choose", plan=client.work["found"]["plans"])["found"]["ownWork"]
    chosen = client.stations
    assert "Your plan stays" in client.change("e", times=["1"])["searchPromise"]
    client.solve()
    client.do("solve", aim="afresh", seconds=30)
    client.post("stop", "")
    client.finished()
    assert client.stations == chosen


def test_a_pin_outlasts_its_worker(editing):
    editing.do("pin", task="e", on=True)
    assert editing.do("drop-worker", station=2, worker=2)["plan"]["pinnedTasks"] == ["e"]
    editing.solve("few-moves", max_moves=0)
    assert ["e"] in editing.stations[1]


def test_moves_are_counted_from_todays_plan_whatever_is_on_show(editing):
    """With e moved by hand, no move at all means that it goes back."""
    editing.solve("few-moves")
    editing.set(max_moves="0")
    work = editing.solve("few-moves")
    assert (editing.stations, work["plan"]["moves"]) == (PLAN, [])
    editing.set(max_moves="few")
    with pytest.raises(RefusedError, match="“Most tasks to move” cannot be used"):
        editing.solve("few-moves")
    assert editing.do("example", example="cab")["line"]["form"]["max_moves"] == ""


def test_offers_go_when_the_pins_change(editing):
    assert len(editing.solve("few-moves")["plan"]["alternatives"]) == 2
    assert editing.do("pin", task="e", on=True)["plan"]["alternatives"] == []
    with pytest.raises(RefusedError, match="for other pins"):
        editing.do("alternative", alternative=1)
    assert len(editing.do("pin", task="e", on=False)["plan"]["alternatives"]) == 2


def test_a_pinned_station_that_differs_from_todays_is_counted_in_full(editing):
    """Its one move is in the figures, in the bounds and in the limit."""
    editing.move("e", 3, 1, 0)
    editing.do("pin", station=3, on=True)
    for aim in ("few-moves", "least-change"):
        plan = editing.solve(aim)["plan"]
        assert (plan["moves"], plan["reassignments"]) == ([["e", 2]], 1)
        assert plan["alternatives"][0]["proof"] == "proved to be the fewest"
    with pytest.raises(RefusedError, match="pinned stations alone move 1 task;"):
        editing.solve("few-moves", max_moves=0)


def test_a_re_solve_opens_and_closes_stations_that_are_left_open(editing):
    editing.set(stations="", crew="1", takt="9")
    editing.solve("few-moves")
    assert (len(editing.stations), editing.faults) == (4, [])
    editing.set(takt="28")
    editing.solve("few-moves")
    assert len(editing.stations) == 1


def test_a_pinned_station_does_not_hide_the_remedy_of_more_stations(editing):
    editing.set(crew="1", takt="9")
    editing.do("pin", station=1, on=True)
    failure = editing.solve("few-moves")["failure"]
    assert failure["title"] == "No plan exists with your pins"
    [more] = [number for number, words in enumerate(failure["remedies"]) if "4 stations" in words]
    editing.do("remedy", remedy=more)
    editing.finished()
    assert (len(editing.stations), editing.stations[0], editing.faults) == (4, PLAN[0], [])


@pytest.mark.parametrize("kind", ["plan.html", "plan.xlsx", "summary.html"])
def test_a_saved_re_solve_gives_a_true_account(editing, kind, tmp_path):
    editing.solve("few-moves")
    (path := tmp_path / kind).write_bytes(editing.ask("export", kind=kind))
    assert "did not seek" not in (said := text_of(path))
    assert "1 reassignment" in said and not FLAG.search(said)


def test_a_plan_that_is_slower_than_its_cycle_time_says_so_and_offers_a_cure(client):
    """Its units take 16 s and 9 s in turn."""
    tasks = [Task("a", {"A": 16, "B": 2}), Task("b", {"A": 9, "B": 9})]
    line = LINE.replace(tasks=tasks, products={"A": 1, "B": 1}, stations=2)
    slow = client.open_plan(line, [[["a"]], [["b"]]])["plan"]["slow"]
    assert "A unit then comes every 12.5" in slow["text"]
    for button in slow["advice"]:
        assert client.do("advice", options=button["command"]["options"])["plan"]["slow"] is None
        client.do("undo")
    assert slow["advice"]
