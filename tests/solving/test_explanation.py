"""Why there is no plan, and what would give one."""

import dataclasses
import time

import pytest

import malbp.solving.solve
from malbp import InputWarning, Plan, Status, evaluate, solve
from malbp.io.saved.result_json import result_from_json, result_to_json
from malbp.problem.errors import SolverBugError
from malbp.search.method import Method
from malbp.solving.explain.remedies import round_up
from malbp.solving.methods import load_method
from tests.brute_force import true_front
from tests.support import benchmark_line, needs_data, simple_line, tiny_line

EXACT = {"method": "dp", "evaluations": 500_000}


def remedies(result):
    return {remedy.setting: remedy.value for remedy in result.remedies}


def pinned(line, **stations):
    tasks = [dataclasses.replace(task, stations=stations.get(task.id, ())) for task in line.tasks]
    return line.replace(tasks=tasks)


def failing_at(monkeypatch, cycle_time, failure):
    """Have every method be the DP, except that it does `failure` at one cycle time."""
    dp = load_method("dp")

    def search(problem, budget, findings, parameters):
        if problem.line.cycle_time == cycle_time:
            failure(budget, findings)
        else:
            dp.search(problem, budget, findings, parameters)

    method = Method(search=search, parameters=dp.parameters, warm_up=dp.warm_up)
    monkeypatch.setattr(malbp.solving.solve, "load_method", lambda _: method)


def test_long_task_is_named_with_the_nearest_cycle_time():
    """No number of stations helps a task of 12.34; the next round cycle time does."""
    result = solve(simple_line({"a": 12.34, "b": 3}, cycle_time=10, stations=2), **EXACT)
    assert result.status is Status.INFEASIBLE
    assert "task a takes 12.34" in result.reason
    assert remedies(result) == {"copies": (2, 1), "cycle_time": 12.4}


def test_every_task_that_is_too_long_is_named():
    times = {f"t{i}": 11 + i for i in range(30)}
    result = solve(simple_line({**times, "short": 1}, cycle_time=10, stations=31), **EXACT)
    assert all(f"task {task} takes {time}," in result.reason for task, time in times.items())
    assert result.culprits == tuple(reversed(times))


def test_a_wrong_unit_is_not_buried_in_a_list():
    result = solve(simple_line({"a": 60, "b": 90, "c": 30}, cycle_time=2, stations=3), **EXACT)
    assert result.reason.startswith("all 3 tasks are too long: even task c takes 30, longer")


def test_every_overloaded_station_is_named_with_its_tasks():
    line = simple_line(
        dict.fromkeys("abde", 6) | dict.fromkeys("cfg", 1), cycle_time=10, stations=5
    )
    result = solve(pinned(line, a=[2], b=[2], c=[3], d=[5], e=[5]), **EXACT)
    assert result.reason == (
        "the tasks that can only be at station 2 need 2 workers, and the limit there is 1 "
        "(tasks a, b); the tasks that can only be at station 5 need 2 workers, and the limit "
        "there is 1 (tasks d, e)"
    )
    assert result.culprits == tuple("abde")
    assert [remedy.setting for remedy in result.remedies] == ["max_workers", "cycle_time"]
    saved = result_to_json(result)
    assert [entry["setting"] for entry in saved["remedies"]] == ["cycle_time"]
    assert result_from_json(saved) == result


def test_the_chain_between_two_tied_tasks_is_named():
    after = {"b": "a", "c": "b"}
    line = simple_line(dict.fromkeys("abcde", 6), after, cycle_time=10, stations=5, max_workers=3)
    result = solve(pinned(line, a=[2], c=[3]), **EXACT)
    assert result.reason == (
        "the precedence chain a -> b -> c cannot end before station 4, as task a cannot be "
        "before station 2, and task c cannot be after station 3"
    )
    assert result.culprits == tuple("abc")


def test_chain_gets_both_remedies():
    """A chain of three 6s needs 3 stations at 10, or a cycle time of 12 on 2."""
    line = simple_line(
        dict.fromkeys("abc", 6), {"b": "a", "c": "b"}, cycle_time=10, stations=2, max_workers=3
    )
    result = solve(line, **EXACT)
    assert "a -> b -> c needs 3 stations" in result.reason
    assert remedies(result) == {"cycle_time": 12, "stations": 3}


def test_too_many_stations_get_fewer():
    """Two tasks cannot man 5 stations, whatever the cycle time."""
    result = solve(simple_line({"a": 6, "b": 6}, cycle_time=10, stations=5), **EXACT)
    assert remedies(result) == {"stations": 2}


def test_cause_found_only_by_search_is_put_in_words():
    """The tasks fill two workers at 10 only as 4+4+2 and 4+3+3, which precedence forbids."""
    times = {"a": 4, "b": 4, "c": 4, "d": 3, "e": 3, "f": 2}
    line = simple_line(times, {"d": "ab", "f": "cd"}, cycle_time=10, stations=2)
    result = solve(line, **EXACT)
    assert result.status is Status.INFEASIBLE
    assert "every way to divide whole tasks among 2 stations" in result.reason


def test_conflict_names_only_the_rules_to_blame():
    """Three of seven rules clash; the explanation drops the other four."""
    line = simple_line(
        dict.fromkeys("abcdefg", 1),
        cycle_time=10,
        stations=3,
        together=[("c", "d"), ("a", "b")],
        apart=[("e", "f"), ("f", "g")],
    )
    result = solve(pinned(line, a=[1], b=[2, 3], e=[3]), **EXACT)
    assert result.reason == (
        "rules in conflict: task a must be at station 1; task b must be at station 2 or 3; "
        "tasks a, b must share a station. Without any one of them, the others can be kept"
    )
    assert result.remedies == ()
    assert "no one setting" in result.notes[0]


def test_rules_are_not_blamed_for_too_little_capacity():
    """If the line is impossible with no rules, the cause is that of the bare line."""
    line = simple_line(dict.fromkeys("abcd", 6), cycle_time=10, stations=2, apart=[("a", "b")])
    assert solve(line, **EXACT).reason.startswith("too little capacity")


def test_move_limit_is_blamed_and_raised():
    """Four tasks of 5 at one station: two must move."""
    line = simple_line(dict.fromkeys("abcde", 5), cycle_time=10, stations=3)
    current = Plan([[list("abcd")], [["e"]], []])
    result = solve(line, current=current, max_moves=0, **EXACT)
    assert "the limit of 0 on moves" in result.reason
    assert "the current plan overruns at station 1" in result.reason
    assert next(iter(remedies(result).items())) == ("max_moves", 2)


def test_limit_on_load_std_is_blamed():
    """Loads of 2 and 8 have a load_std of 3."""
    result = solve(simple_line({"a": 2, "b": 8}, cycle_time=9, stations=2), max_load_std=1, **EXACT)
    assert result.reason.startswith("this cannot be kept: the limit of 1 on the spread of loads")


@pytest.mark.parametrize("seed", range(40))
def test_remedies_work_when_typed_back(seed):
    """Each remedy's plan is valid for the changed line, and one station nearer has no plan."""
    line = tiny_line(seed, rules=seed % 2, most_tasks=5)
    line = line.replace(cycle_time=round(line.cycle_time * 0.6, 2))
    result = solve(line, **EXACT)
    assert (result.status is Status.INFEASIBLE) == (not true_front(line)) == bool(result.reason)
    for remedy in result.remedies:
        value = remedy.value
        typed = value if isinstance(value, tuple) else type(value)(f"{value:g}")
        changed = line.replace(**{remedy.setting: typed})
        assert evaluate(changed, remedy.plan).objectives == remedy.plan.objectives
        assert evaluate(changed, remedy.plan).valid
        assert remedy.plan.workers == remedy.workers_lower_bound == true_front(changed)[0][0]
        if remedy.setting == "stations" and remedy.value > line.stations:
            assert not true_front(line.replace(stations=remedy.value - 1))


@needs_data
def test_infeasible_benchmark_line_gets_remedies_that_repeat():
    """medium-04 is explained, the same way each time, and each remedy can be solved."""
    line = benchmark_line("medium-04-lutz1")
    result, again = (solve(line, method="ga-de", evaluations=10_000) for _ in range(2))
    assert "needs 12 stations" in result.reason
    assert result.remedies == again.remedies
    assert set(remedies(result)) == {"cycle_time", "stations"}
    for setting, value in remedies(result).items():
        assert solve(line.replace(**{setting: value}), method="dp", goal="workers").plans


def test_finding_nothing_is_not_called_impossible(monkeypatch):
    """A search that gives up leaves the status unknown, with a remedy but no cause."""
    failing_at(monkeypatch, 10, lambda budget, findings: None)
    times = {"a": 4, "b": 4, "c": 4, "d": 3, "e": 3, "f": 2}
    line = simple_line(times, {"d": "ab", "f": "cd"}, cycle_time=10, stations=2)
    result = solve(line, evaluations=500_000)
    assert (result.status, result.reason) == (Status.UNKNOWN, "")
    assert remedies(result) == {"cycle_time": 11}


def test_time_is_kept_back_from_a_fruitless_search(monkeypatch):
    """The search is stopped before the time limit, so that the explanation can start."""
    waited = []

    def wait(budget, findings):
        while not budget.stopped:
            time.sleep(0.01)
        waited.append(budget.seconds_left)

    failing_at(monkeypatch, 10, wait)
    monkeypatch.setattr("malbp.solving.questions.time_to_keep_back", lambda limit: limit - 0.1)
    result = solve(simple_line({"a": 6, "b": 6}, cycle_time=10, stations=2), time_limit=60)
    assert waited[0] > 0
    assert result.plans
    assert "looked for a remedy" in result.notes[0]


def test_remedy_that_needs_no_change_exposes_a_false_proof(monkeypatch):
    """A plan for a line that was called infeasible is a bug, and is reported as one."""
    failing_at(monkeypatch, 10, lambda budget, findings: findings.prove_infeasible())
    with pytest.raises(SolverBugError, match="proved to have none"):
        solve(simple_line({"a": 6, "b": 6}, cycle_time=10, stations=2), evaluations=500_000)


def test_no_explain_skips_the_remedies():
    """The quick cause is still given."""
    result = solve(simple_line({"a": 12}, cycle_time=10, stations=1), explain=False, **EXACT)
    assert "task a takes 12" in result.reason
    assert result.remedies == ()


def test_current_plan_with_unknown_tasks_warns():
    """A task of today's plan that the line lacks may be a typing error."""
    line = simple_line({"a": 1}, cycle_time=10, stations=1)
    with pytest.warns(InputWarning, match="1 of the current plan's 2 tasks .*: gone"):
        solve(line, current=Plan([[["a", "gone"]]]), **EXACT)


@pytest.mark.parametrize(
    ("given", "rounded"),
    [
        (52, 52),
        (52.01, 52.1),
        (0.1 + 0.2, 0.3),
        (0.012301, 0.0124),
        (1713.5, 1714),
        (123_401, 123_500),
    ],
)
def test_round_up_gives_short_numbers(given, rounded):
    """Noise in the last bit does not cost a step."""
    assert round_up(given) == rounded
