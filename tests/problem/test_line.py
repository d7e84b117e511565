import pickle

import pytest

from malbp import InputError, Line, Plan, Task
from tests.support import simple_line


def test_line_scales_demand_to_shares_and_fills_in_missing_times():
    """A product left out of a task's times takes 0."""
    line = Line(tasks=[Task("a", {"A": 8})], products={"A": 3, "B": 5})
    assert dict(line.shares) == {"A": 0.375, "B": 0.625}
    assert line.loads["a"] == 3


def test_line_cannot_be_changed_through_what_it_was_built_from():
    """It is valid once built, so it must hold its own copies."""
    times, after = {"A": 1}, []
    line = Line(tasks=[Task("a", times, after)], products={"A": 1})
    times["A"] = -1
    after.append("a")
    assert line == simple_line({"a": 1})
    with pytest.raises(TypeError):
        line.tasks[0].times["A"] = 2


def test_line_hashes_and_pickles():
    """Campaigns send lines to other processes."""
    line = simple_line({"a": 1, "b": 2}, {"b": "a"}, max_workers=[1, 2], apart=[["a", "b"]])
    assert {pickle.loads(pickle.dumps(line))} == {line}
    assert line.stations == 2


def test_line_prints_a_precedence_cycle_as_the_cycle():
    """The tasks are named in the order in which they wait for each other."""
    with pytest.raises(InputError, match="precedence cycle: a -> b -> c -> a"):
        simple_line({"a": 1, "b": 1, "c": 1, "d": 1}, {"b": "a", "c": "b", "a": "c", "d": "a"})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tasks": []}, "no tasks"),
        ({"tasks": [Task("a", {"A": 1})] * 2}, "task a: this id is repeated"),
        ({"tasks": [Task(7, {"A": 1})]}, "task number 1 needs text"),
        ({"tasks": [Task("a", {"A": -1})]}, "task a: its time for A .* not -1"),
        ({"tasks": [Task("a", {"A": float("nan")})]}, "task a: its time for A .* not nan"),
        ({"tasks": [Task("a", {"A": float("inf")})]}, "task a: its time for A .* not inf"),
        ({"tasks": [Task("a", {"Z": 1})]}, "unknown product 'Z'"),
        ({"tasks": [Task("a", {}, ["z"])]}, "task a: its predecessor 'z' is unknown"),
        ({"tasks": [Task("a", {}, ["a"])]}, "its own predecessor"),
        ({"tasks": [Task("a", {}, stations=[0])]}, "allowed station"),
        ({"tasks": [Task(str(i), {}) for i in range(10_001)]}, "limit of 10,000"),
        ({"products": {"A": 0}}, "total demand is zero"),
        ({"products": {str(i): 1 for i in range(51)}}, "limit of 50"),
        ({"cycle_time": 0}, "cycle_time must be a number above 0"),
        ({"stations": 1.5}, "stations must be a whole number"),
        ({"stations": True}, "stations must be a whole number"),
        ({"stations": 3, "max_workers": [1, 2]}, "2 limits for 3 stations"),
        ({"cycle_rule": "mean"}, "average, every-product or drift"),
        ({"together": [["a", "z"]]}, "together group 1: task 'z' is unknown"),
        ({"apart": [["a", "a"]]}, "apart group 1: task a is listed twice"),
        ({"apart": ["ab"]}, "must be a list"),
    ],
)
def test_line_names_the_item_at_fault(changes, message):
    """Each kind of bad input has a message of its own."""
    with pytest.raises(InputError, match=message):
        simple_line({"a": 1}).replace(**changes)


def test_line_lists_all_faults_at_once():
    """A user should not have to mend a file one fault at a time."""
    with pytest.raises(InputError, match="3 faults") as error:
        simple_line({"a": -1, "b": 1}, {"b": "z"}, cycle_time=-2)
    assert [fault.task for fault in error.value.faults] == [None, 0, 1]
    assert str(pickle.loads(pickle.dumps(error.value))) == str(error.value)


def test_plan_counts_only_changes_of_station_as_moves():
    """A new task, a dropped task and a change of worker are not moves."""
    today = Plan([[["a", "b"]], [["c", "gone"]]])
    assert Plan([[["new"], ["a"]], [["b", "c"]]]).moves_from(today) == [("b", 1, 2)]
