import math

import pytest

from malbp import Line, Plan, Task, evaluate
from tests.support import benchmark_json, benchmark_line, benchmark_names, needs_data, simple_line

CAB = Line(
    tasks=[
        Task("c", {"A": 3, "B": 1}, ["a"]),
        Task("a", {"A": 4, "B": 0}),
        Task("b", {"A": 1, "B": 6}),
    ],
    products={"A": 3, "B": 1},
    cycle_time=7,
    stations=1,
    max_workers=2,
)


def test_evaluate_times_each_product_and_counts_waiting():
    """For A, c waits 3 for a; for B, it follows b at once."""
    evaluation = evaluate(CAB, Plan([[["a"], ["b", "c"]]]))
    assert evaluation.valid
    assert evaluation.start["c"] == {"A": 4, "B": 6}
    assert evaluation.end["c"] == {"A": 7, "B": 7}
    assert [(w.load, w.waiting) for w in evaluation.stations[0].workers] == [(3, 0), (4.75, 2.25)]
    assert evaluation.objectives == (2, 0.875, 0)
    assert evaluation.efficiency == 7.75 / 14


def test_evaluate_lets_one_product_overrun_only_on_average():
    """A takes 7 and B takes 6, which is 6.75 on average."""
    line, plan = CAB.replace(cycle_time=6.75), Plan([[["a", "c"], ["b"]]])
    assert evaluate(line, plan).cycle_deviation == math.sqrt(0.75 * 0.25**2 + 0.25 * 0.75**2)
    assert evaluate(line, plan).valid
    (violation,) = evaluate(line.replace(cycle_rule="every-product"), plan).violations
    assert "station 1 takes 7 for product A" in violation.message


def test_evaluate_forgives_rounding_and_no_more():
    """0.1 + 0.2 exceeds 0.3 only in floating point."""
    line, plan = simple_line({"a": 0.1, "b": 0.2}, cycle_time=0.3), Plan([[["a", "b"]]])
    assert evaluate(line, plan).valid
    assert not evaluate(line.replace(cycle_time=0.29999999), plan).valid


def test_evaluate_passes_precedence_through_a_task_with_no_time():
    """c waits for a by way of the empty task."""
    line = simple_line({"a": 2, "b": 0, "c": 1}, {"b": "a", "c": "b"}, cycle_time=9, max_workers=3)
    assert evaluate(line, Plan([[["c"], ["b"], ["a"]]])).start["c"] == {"A": 2}


@pytest.mark.parametrize(
    ("changes", "stations", "rule", "message"),
    [
        ({}, [[["a", "b"]], [["c"]]], "assignment", "task d is not assigned"),
        ({}, [[["a", "b"]], [["c", "d", "d"]]], "assignment", "task d is assigned 2 times"),
        ({}, [[["a", "b"]], [["c", "d", "z"]]], "assignment", "task z is not a task"),
        ({}, [[["a", "b", "c", "d"]]], "stations", "1 stations, not 2"),
        ({}, [[["a", "b", "c", "d"]], []], "crew", "station 2 has no worker"),
        ({}, [[["a", "b"], []], [["c", "d"]]], "crew", "worker 2 has no task"),
        ({"max_workers": [1, 2]}, [[["a"], ["b"]], [["c", "d"]]], "crew", "limit of 1"),
        ({}, [[["b"]], [["a", "c", "d"]]], "precedence", "before its predecessor a at station 2"),
        (
            {},
            [[["b", "a"]], [["c", "d"]]],
            "precedence",
            "task b comes up before its predecessor a",
        ),
        ({"stations": 1}, [[["b", "c"], ["d", "a"]]], "precedence", "task d comes up before"),
        ({"cycle_time": 2}, [[["a"]], [["b", "c", "d"]]], "cycle-time", "station 2 takes 3"),
        ({"together": [["a", "c"]]}, [[["a", "b"]], [["c", "d"]]], "together", "a, c must share"),
        ({"apart": [["a", "b"]]}, [[["a"], ["b"]], [["c", "d"]]], "apart", "a, b must be at"),
    ],
)
def test_evaluate_names_the_broken_rule(changes, stations, rule, message):
    """Each plan breaks exactly one rule."""
    times, after = dict.fromkeys("abcd", 1), {"b": "a", "d": "c"}
    line = simple_line(times, after, cycle_time=9, stations=2, max_workers=2).replace(**changes)
    (violation,) = evaluate(line, Plan(stations)).violations
    assert violation.rule == rule
    assert message in violation.message


def test_evaluate_names_every_broken_rule():
    """It does not stop at the first."""
    line = Line(tasks=[Task("a", {"A": 5}, stations=[2])], products={"A": 1}, cycle_time=4)
    rules = [violation.rule for violation in evaluate(line, Plan([[["a"]], []])).violations]
    assert rules == ["crew", "allowed", "cycle-time"]


@needs_data
def test_evaluate_reproduces_every_reference_value():
    """The reference plans were scored by other code."""
    for name in benchmark_names():
        line = benchmark_line(name)
        for plan in benchmark_json(f"{name}.best")["plans"]:
            evaluation = evaluate(line, Plan(plan["stations"]))
            assert evaluation.valid
            said = plan["workers"], plan["load_std"], plan["cycle_deviation"]
            assert evaluation.objectives == pytest.approx(said, abs=1e-6)
