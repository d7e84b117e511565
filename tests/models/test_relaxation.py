"""The lower bounds on workers."""

import pytest

from malbp import Line, Task
from malbp.examples import generate
from malbp.models.relaxation import relax
from malbp.problem.goal import Goal
from malbp.search.bounds.workers import worker_bound
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from tests.brute_force import true_front
from tests.support import (
    benchmark_line,
    needs_data,
    random_plan,
    simple_line,
    tiny_line,
    work_bound,
)


@pytest.mark.parametrize("seed", range(100, 180))
def test_bounds_are_at_or_below_the_optimum(seed):
    """(24), the quick bound and the relaxation never pass the true fewest workers."""
    line = tiny_line(seed, rules=seed < 140)
    moves = (random_plan(line, seed), seed % 3) if seed % 4 == 0 else ()
    problem, front = Problem(line, Goal(), *moves), true_front(line, *moves)
    relaxed = relax(problem, Budget())
    assert relaxed.bound <= (front[0][0] if front else problem.most_workers + 1)
    if front:
        quick = worker_bound(problem.arrays, problem.windows)
        assert work_bound(problem.line) <= quick <= relaxed.bound == sum(relaxed.crews)
        assert problem.windows[range(len(line.tasks)), relaxed.stations].all()


@pytest.mark.parametrize("seed", range(600, 660))
def test_relaxation_is_true_with_all_rules_mixed(seed):
    """Counting posts by trait, team and zone never passes the true fewest workers."""
    line = tiny_line(seed, rules=seed % 3 == 0, most_tasks=5, floor=True, drift=seed % 2)
    problem, front = Problem(line), true_front(line)
    assert relax(problem, Budget()).bound <= (front[0][0] if front else problem.most_workers + 1)
    if front:
        fewest = front[0][0]
        assert relax(Problem(line, Goal(workers=fewest)), Budget()).bound <= fewest


@pytest.mark.parametrize(
    "rules",
    [
        {"a": {"needs": {"trade": "fitter"}}, "b": {"needs": {"trade": "welder"}}},
        {"a": {"workers": 2}},
    ],
)
def test_relaxation_counts_trades_and_teams_at_a_station(rules):
    """Each station's work would fit one worker, but the first has two trades or a team."""
    places = {"a": 1, "b": 1, "c": 2}
    tasks = [Task(i, {"A": 1}, stations=[j], **rules.get(i, {})) for i, j in places.items()]
    line = Line(tasks=tasks, products={"A": 1}, cycle_time=10, stations=2, max_workers=2)
    assert relax(Problem(line), Budget()).crews == (2, 1)


def test_relaxation_gives_a_zone_one_worker_a_station():
    """Two workers of one station could do a and b, but not if both tasks use the hoist."""
    times = {"a": 6, "b": 6, "c": 1}
    tasks = [Task(i, {"A": t}, uses=["hoist"] * (t > 1)) for i, t in times.items()]
    line = Line(tasks=tasks, products={"A": 1}, cycle_time=10, stations=2, max_workers=2)
    first, second, _ = relax(Problem(line), Budget()).stations
    assert first != second


@needs_data
def test_relaxation_proves_more_with_floor_rules():
    """With sides and trades, Arcus's line has a plan with 20 workers, and its work fits 19."""
    problem = Problem(benchmark_line("rules-large-03-arc111"), Goal(workers=19))
    assert work_bound(problem.line) == 19
    assert relax(problem, Budget()).bound == 20


def test_relaxation_sees_what_rules_do_to_packing():
    """Two workers hold 6 + 4 and 5 + 5, but a and b may not share a station."""
    times = {"a": 6, "b": 4, "c": 5, "d": 5}
    line = simple_line(times, cycle_time=10, stations=2, max_workers=2, apart=[["a", "b"]])
    problem = Problem(line)
    assert worker_bound(problem.arrays, problem.windows) == 2
    assert relax(problem, Budget()).bound == 3
    assert relax(Problem(line, Goal(workers=2)), Budget()) == (3, None, None)


@needs_data
def test_relaxation_proves_what_the_quick_bound_cannot():
    """Kilbridge's line has a plan with 16 workers, and the quick bound is 15."""
    problem = Problem(benchmark_line("large-01-kilbrid"), Goal(workers=15))
    assert worker_bound(problem.arrays, problem.windows) == 15
    assert relax(problem, Budget()).bound == 16


def test_relaxation_proves_nothing_new_when_stopped():
    """A budget that has ended gives the quick bound, and no placement."""
    problem, budget = Problem(generate(40)), Budget()
    budget.stop()
    assert relax(problem, budget) == (worker_bound(problem.arrays, problem.windows), None, None)
