"""Solve, Choose and re-solving; and what a saved plan may claim."""

import json
import time

import pytest

from malbp import Plan
from malbp.app.editing.likeness import like_before
from malbp.app.work.state import State
from tests.app.client import LINE, PLAN, RefusedError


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
        assert editing.finished()["found"]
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


def test_a_re_solved_plan_looks_like_the_one_before():
    """Station 1 keeps its order, and the worker of c stays first; a faulty order does not stay."""
    state = State(
        line=LINE.replace(cycle_time=20), plan=Plan([[["e", "a"]], [["c"], ["b"]], [["f", "d"]]])
    )
    found = Plan([[["a", "e"]], [["b"], ["c"]], [["d", "f"]]])
    assert like_before(state, found, True) == Plan([[["e", "a"]], [["c"], ["b"]], [["d", "f"]]])
    assert like_before(state, found, False) == Plan([[["a", "e"]], [["c"], ["b"]], [["d", "f"]]])
