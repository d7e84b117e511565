"""Lines with no station count."""

import threading

import pytest

from malbp import InputError, Line, Plan, Status, Task, evaluate, solve
from malbp.examples import example
from malbp.search.budget import Budget
from malbp.search.greedy import open_stations_plan
from malbp.search.method import Method
from malbp.search.problem import Problem
from tests.brute_force import assert_same_points, true_front
from tests.support import random_plan, simple_line, tiny_line


def open_line(seed, rules):
    line = tiny_line(seed, rules, most_tasks=4)
    crew = max(line.crew_limit(j + 1) for j in range(line.stations))
    return line.replace(stations=None, max_workers=crew)


def best_by_brute_force(line, current=None, max_moves=None):
    """Return the fewest workers, the fewest stations for them, and the front there."""
    counts = range(1, len(line.tasks) + 1)
    fronts = {n: true_front(line.replace(stations=n), current, max_moves) for n in counts}
    return min(((front[0][0], n, front) for n, front in fronts.items() if front), default=None)


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_open_stations_match_brute_force(seed, rules):
    """Workers, then stations, then the front there are the true optima, and proved."""
    line = open_line(seed, rules)
    result, truth = solve(line, method="dp", explain=False), best_by_brute_force(line)
    if truth is None:
        assert result.status is Status.INFEASIBLE
        return
    workers, stations, front = truth
    assert result.status is Status.OPTIMAL
    assert (result.workers_lower_bound, result.stations_lower_bound) == (workers, stations)
    assert result.line.stations == stations
    assert_same_points(result.plans, front)


@pytest.mark.parametrize("seed", range(12))
def test_open_stations_keep_the_move_limit(seed):
    """A move limit holds on every station count."""
    line = open_line(seed, rules=False)
    current = random_plan(line.replace(stations=2), seed)
    result = solve(line, method="dp", goal="workers", current=current, max_moves=1, explain=False)
    truth = best_by_brute_force(line, current, 1)
    found = result.recommended and (result.recommended.workers, result.line.stations)
    assert found == (truth and truth[:2])


@pytest.mark.parametrize("method", ["ga-de", "sa"])
@pytest.mark.parametrize("seed", range(10))
def test_open_stations_bounds_hold_for_heuristics(seed, method):
    """A method that proves nothing gets valid bounds, and `optimal` only at the true optimum."""
    line = open_line(seed, rules=False).replace(cycle_time=9.5)
    result = solve(line, method=method, goal="workers", evaluations=2000, explain=False)
    workers, stations, _ = best_by_brute_force(line)
    found = result.recommended.workers, result.line.stations
    assert result.workers_lower_bound <= workers
    assert result.stations_lower_bound <= stations
    assert evaluate(result.line, result.recommended).valid
    assert result.status is Status.FEASIBLE or found == (workers, stations)


def test_open_stations_can_need_fewer_workers_when_multi_manned():
    """c and d wait for both a and b: two colleagues end at 10, but one a station takes three."""
    line = simple_line({"a": 6, "b": 6, "c": 4, "d": 4}, {"c": "ab", "d": "ab"}, cycle_time=10)
    for crew, workers, stations in ((1, 3, 3), (2, 2, 1)):
        result = solve(line.replace(max_workers=crew), method="dp", goal="workers")
        assert result.status is Status.OPTIMAL
        assert (result.recommended.workers, result.line.stations) == (workers, stations)


def test_open_stations_repeat_under_evaluations():
    """One seed and one budget give one answer, and the budget is kept."""
    line = example("frame36").replace(stations=None, cycle_time=20)
    first, second = (solve(line, method="ga-de", evaluations=8000, threads=n) for n in (1, 2))
    assert first.plans == second.plans != ()
    assert first.statistics.evaluations <= 8000


def test_open_stations_name_a_limit_that_no_count_can_keep():
    """Three tasks of 6 need 3 workers at a cycle time of 10, on any number of stations."""
    line = simple_line(dict.fromkeys("abc", 6), cycle_time=10, max_workers=2)
    result = solve(line, method="dp", workers=2, evaluations=10_000)
    assert result.status is Status.INFEASIBLE
    assert "at least 3 workers" in result.reason
    assert {r.setting: r.value for r in result.remedies} == {"workers": 3, "cycle_time": 12}


def test_open_stations_survive_an_interrupt():
    """Stopping between counts keeps the best plan, and claims no optimum."""

    def stop(progress):
        if progress.points:
            raise KeyboardInterrupt

    line = example("frame226").replace(stations=None)
    result = solve(line, method="ga-de", time_limit=600, progress=stop)
    assert result.statistics.interrupted
    assert result.status is Status.FEASIBLE
    assert result.stations_lower_bound <= result.line.stations


def test_open_stations_pass_on_a_refusal():
    """A line too big for the method is refused, not answered by some other way."""
    tasks = [Task(str(i), {"A": 3 + i % 5}, [str(i - 1)] * (i > 0)) for i in range(400)]
    with pytest.raises(InputError, match="too many for dp"):
        solve(Line(tasks=tasks, products={"A": 1}, cycle_time=11), method="dp")


@pytest.mark.parametrize("seed", range(20))
def test_greedy_plan_is_valid(seed):
    """The first plan keeps precedence and either cycle rule, whenever each task fits."""
    line = tiny_line(seed, most_tasks=12).replace(stations=None, cycle_time=9)
    plan = open_stations_plan(Problem(line.replace(stations=1)), Budget())
    assert isinstance(plan, Plan)
    assert evaluate(line, plan).violations == ()


def test_open_stations_name_a_station_too_far_down_the_line():
    """Station 3 needs two manned stations before it, and there are only two tasks."""
    tasks = [Task("a", {"A": 1}), Task("b", {"A": 1}, stations=[3])]
    result = solve(
        Line(tasks=tasks, products={"A": 1}, cycle_time=5), method="dp", evaluations=9999
    )
    assert result.reason == "this cannot be kept: task b must be at station 3"


def test_open_stations_keep_what_a_stuck_solver_found(monkeypatch):
    """A search that never returns still hands in its plan, and proves nothing of other counts."""
    line = simple_line(
        {"a": 6, "b": 6, "c": 4, "d": 4}, {"c": "ab", "d": "ab"}, cycle_time=10, max_workers=2
    )
    found, release = threading.Event(), threading.Event()

    def search(problem, budget, findings, parameters):
        if findings.offer_plan(Plan([[["a", "c"], ["b", "d"]]])):
            found.set()
            release.wait()

    def stop(_):
        if found.is_set():
            raise KeyboardInterrupt

    monkeypatch.setattr("malbp.solving.solve.load_method", lambda _: Method(search=search))
    try:
        result = solve(line, time_limit=600, progress=stop)
    finally:
        release.set()
    assert (result.recommended.workers, result.status) == (2, Status.FEASIBLE)
