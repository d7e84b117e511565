"""The goal fewest-moves, against enumeration."""

import random

import pytest

from malbp import InputError, Plan, Status, evaluate, solve
from malbp.io.saved.result_json import result_from_json, result_to_json
from malbp.search.bounds.moves import move_bound
from malbp.search.problem import Problem
from tests.brute_force import valid_plans
from tests.support import random_plan, simple_line, tiny_line


def case(seed):
    """Return a tiny line with some mix of rules, and a plan for it that may break any."""
    line = tiny_line(seed, seed % 2 == 1, most_tasks=5, floor=seed % 3 == 1, drift=seed % 5 == 2)
    rng = random.Random(seed)
    today = line.replace(stations=line.stations + rng.choice([0, 0, 0, 1]), max_workers=3)
    crews = [[list(tasks) for tasks in crew] for crew in random_plan(today, seed).stations]
    if rng.random() < 0.5:
        rng.shuffle(crews)
    if rng.random() < 0.3:
        next(crew for crew in crews if crew)[0][0] = "dropped"
    return line, Plan(crews)


def ranked(plans, current):
    def rank(plan):
        moves = len(plan.moves_from(current))
        return plan.workers, moves, round(plan.load_std, 7), round(plan.cycle_deviation, 7)

    return sorted(map(rank, plans))


def rebalanced(line, current, **asked):
    asked = {"evaluations": 2_000_000, "explain": False, "threads": 1, **asked}
    return solve(line, goal="fewest-moves", current=current, **asked)


def assert_best(result, plans, current):
    truth = ranked(plans, current)
    assert result.status is (Status.OPTIMAL if truth else Status.INFEASIBLE)
    assert ranked(result.plans, current) == [pytest.approx(rank, abs=1e-6) for rank in truth[:1]]
    table = []
    for workers, moves, *_ in truth:
        if not table or moves < table[-1][1]:
            table.append((workers, moves, moves))
    assert [(r.plan.workers, r.moves, r.moves_lower_bound) for r in result.rebalances] == table
    assert result.moves_lower_bound == (table[0][1] if table else None)


pytestmark = pytest.mark.filterwarnings("ignore:.*taken as dropped")


@pytest.mark.parametrize(
    ("method", "seed"),
    [*(("dp", s) for s in range(40)), *(("auto", s) for s in range(40, 60)), ("milp", 4)],
)
def test_tiny_lines_equal_enumeration(method, seed):
    line, current = case(seed)
    assert_best(rebalanced(line, current, method=method), valid_plans(line), current)


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_open_stations_take_the_best_of_all_counts(seed):
    line, current = case(seed)
    counts = range(1, len(line.tasks) + 1)
    line = line.replace(max_workers=min(line.max_workers, 2))
    plans = [plan for count in counts for plan in valid_plans(line.replace(stations=count))]
    result = rebalanced(line.replace(stations=None), current, method="dp")
    assert_best(result, plans, current)
    assert result_from_json(result_to_json(result)) == result


@pytest.mark.parametrize("seed", range(60, 72))
def test_limits_are_kept(seed):
    line, current = case(seed)
    spread, workers = line.cycle_time / 5, line.stations + 1
    plans = [
        plan
        for plan in valid_plans(line)
        if plan.load_std <= spread and plan.workers <= workers and len(plan.moves_from(current)) < 3
    ]
    limits = {"max_load_std": spread, "workers": workers, "max_moves": 2}
    assert_best(rebalanced(line, current, method="dp", **limits), plans, current)


def test_the_quick_bound_is_never_above_the_truth_and_often_meets_it():
    met = 0
    for seed in range(72):
        line, current = case(seed)
        problem, truth = Problem(line, current=current, max_moves=9), valid_plans(line)
        for workers in {plan.workers for plan in truth}:
            least = min(len(p.moves_from(current)) for p in truth if p.workers <= workers)
            assert move_bound(problem.arrays, problem.windows, workers) <= least
            met += 0 < move_bound(problem.arrays, problem.windows, workers) == least
    assert met > 30


def test_a_worker_more_saves_moves():
    line = simple_line({"a": 6, "b": 5, "c": 4, "d": 5}, cycle_time=10, stations=2, max_workers=2)
    result = rebalanced(line, Plan([[["a", "b"]], [["c", "d"]]]), method="dp")
    assert [(row.plan.workers, row.moves) for row in result.rebalances] == [(2, 2), (3, 0)]
    assert result.proved == ("workers", "moves", "fewest-moves")
    saved = result_to_json(result)
    assert result_from_json(saved) == result
    saved["rebalances"][0]["moves"] = 3
    with pytest.raises(InputError, match="rebalance 1 misstates its moves"):
        result_from_json(saved)


def test_the_shortest_cycle_comes_before_the_moves():
    line = simple_line({"a": 6, "b": 5, "c": 4, "d": 5}, stations=2)
    result = rebalanced(line, Plan([[["a", "b", "c"]], [["d"]]]), method="dp", workers=2)
    assert (result.line.cycle_time, result.moves_lower_bound) == (10, 1)
    assert result.status is Status.OPTIMAL and evaluate(result.line, result.plans[0]).valid


def test_it_needs_a_current_plan():
    with pytest.raises(InputError, match="needs current="):
        solve(simple_line({"a": 1}, cycle_time=1), goal="fewest-moves")
