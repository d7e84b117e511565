"""The search for single-manned lines, against trying every load of every station."""

import dataclasses
import random
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from malbp import Line, Plan, Status, Task, evaluate, solve
from malbp.examples import generate
from malbp.heuristics.single_manned.annealer import anneal
from malbp.heuristics.single_manned.beam import beam
from malbp.heuristics.single_manned.given_stations import spread
from malbp.heuristics.single_manned.loads import Guidance
from malbp.heuristics.single_manned.pruning import load_prices, packing_weights, pruning_for
from malbp.heuristics.single_manned.search import SearchTuning, suits
from malbp.heuristics.single_manned.tasks import tasks_of
from malbp.kernels.rng import new_rng
from malbp.problem.goal import Goal
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from tests.support import simple_line

SEEDS = range(40)


@cache
def random_line(seed):
    """Few distinct times, so that ties, zeros and exactly full stations are common."""
    rng = random.Random(seed)
    products = {name: rng.choice([1, 1, 3]) for name in "ABC"[: rng.choice([1, 1, 2, 3])]}
    density, times = rng.choice([0.1, 0.25, 0.5]), rng.choice([range(11), range(3, 8)])
    tasks = [
        Task(
            str(i),
            {product: rng.choice(times) for product in products},
            [str(h) for h in range(i) if rng.random() < density],
        )
        for i in range(rng.randint(6, 9))
    ]
    rng.shuffle(tasks)
    rule = rng.choice([{}, {"cycle_rule": "every-product"}, {"cycle_rule": "drift", "drift": 1}])
    cycle_time = rng.choice([10, 10, 12, 12.5])
    return Line(tasks=tasks, products=products, cycle_time=cycle_time, max_workers=1, **rule)


@cache
def true_fewest(line):
    """Breadth first over the sets of tasks done. The evaluator says which loads fit."""
    ids, loads, alone = Problem(line.replace(stations=1)).ids, [], line.replace(stations=1)
    for size in range(1, len(ids) + 1):
        for load in combinations(ids, size):
            if sum(line.loads[i] for i in load) < line.cycle_time + 1e-6:
                broken = {v.rule for v in evaluate(alone, Plan([[load]])).violations}
                loads += [frozenset(load)] * ("cycle-time" not in broken)
    needs = {load: {h for i in load for h in line.task(i).after} - load for load in loads}
    reached, stations = {frozenset()}, 0
    while frozenset(ids) not in reached:
        reached = {d | s for d in reached for s in loads if not d & s and needs[s] <= d}
        stations += 1
    return stations


def is_valid(line, tasks, stations):
    ids = Problem(line.replace(stations=1)).ids
    by_number = stations[np.argsort(tasks.numbers)]
    plan = Plan([[[ids[i] for i in np.flatnonzero(by_number == j)]] for j in np.unique(stations)])
    return evaluate(line, plan).valid


@pytest.mark.parametrize("seed", SEEDS)
def test_the_beam_prunes_no_optimum(seed):
    """From either end, it finds the optimum at the tightest limit, and rules out one fewer."""
    line = random_line(seed)
    fewest, tasks = true_fewest(line), tasks_of(Problem(line.replace(stations=1)).arrays)
    prices, stop = load_prices(tasks, Budget()), Budget().flag
    assert prices.sum() <= fewest + 1e-9
    weights = np.column_stack([prices, packing_weights(tasks)])
    guidance = Guidance(tasks.sizes[:, 0].copy(), 0.0, 1000, 1000)
    for side in (tasks, tasks.mirrored):
        pruning = pruning_for(side, weights)
        found = beam(side, pruning, guidance, 600, fewest, stop)
        assert found.complete and found.stations.max() + 1 == fewest
        assert is_valid(line, tasks, found.stations if side is tasks else fewest - found.stations)
        short = beam(side, pruning, guidance, 600, fewest - 1, stop)
        assert short.complete and short.stations is None


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cramped_beam_claims_only_what_is_true(seed):
    """With few slots, few loads or no time, a miss or a longer plan is never called complete."""
    line = random_line(seed)
    fewest, tasks = true_fewest(line), tasks_of(Problem(line.replace(stations=1)).arrays)
    pruning = pruning_for(tasks, packing_weights(tasks))
    for width, loads, stopped in ((1, 99, 0), (2, 99, 0), (99, 1, 0), (99, 2, 0), (99, 99, 1)):
        guidance = Guidance(-tasks.sizes[:, 0], 0.0, loads, 2 * loads)  # the worst plans first
        for most in (fewest, fewest + 2):
            found = beam(tasks, pruning, guidance, width, most, np.full(1, stopped, np.uint8))
            assert not found.complete or found.stations.max() + 1 == fewest


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_the_annealer_nears_the_optimum_through_valid_plans(seed):
    """It starts with a station for each task."""
    line = random_line(seed)
    tasks = tasks_of(Problem(line.replace(stations=1)).arrays)
    found = anneal(tasks, tasks.numbers, 1, 100_000, 60, new_rng(seed), Budget().flag).stations
    assert is_valid(line, tasks, found)
    assert true_fewest(line) <= found.max() + 1 <= true_fewest(line) + 1


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_solve_proves_the_fewest_stations(seed):
    """And a limit of one worker fewer is proved impossible."""
    line, options = random_line(seed), {"goal": "workers", "evaluations": 10**6, "explain": False}
    result, fewest = solve(line, **options), true_fewest(line)
    assert result.status is Status.OPTIMAL
    assert (result.recommended.workers, result.stations_lower_bound) == (fewest, fewest)
    assert solve(line, workers=fewest - 1, **options).status is Status.INFEASIBLE


def test_a_counted_run_repeats_whatever_the_threads():
    """Tasks of about half a cycle leave a gap, so the whole budget is used."""
    rng, graph = random.Random(1), generate(300, seed=1, products=1)
    tasks = [dataclasses.replace(t, times={"A": rng.randint(250, 750)}) for t in graph.tasks]
    line = Line(tasks=tasks, products={"A": 1}, cycle_time=1000, max_workers=1)
    first, second = (solve(line, goal="workers", evaluations=20_000, threads=n) for n in (1, 3))
    assert first.plans == second.plans != ()
    assert first.statistics.evaluations == second.statistics.evaluations >= 20_000


def test_other_rules_are_left_to_the_general_search():
    """Its sums know nothing of colleagues, traits, plant rules, moves or limits on quality."""
    line = simple_line({"a": 1, "b": 1}, cycle_time=5, max_workers=1)
    assert suits(line, Goal(), None)
    sided = [Task(i, {"A": 1}, needs={"side": i}) for i in ("left", "right")]
    crews = {"stations": 2, "max_workers": [1, 2]}
    for change in ({"max_workers": 2}, crews, {"apart": [["a", "b"]]}, {"tasks": sided}):
        assert not suits(line.replace(**change), Goal(), None)
    assert not suits(line, Goal(), 1)
    assert not suits(line, Goal(max_load_std=1), None)


def test_given_stations_get_a_plan_or_a_proof(monkeypatch):
    """The hybrid is idle here, so each answer that quick arguments lack is this search's."""
    monkeypatch.setattr(SearchTuning, "long_line", 0)
    monkeypatch.setattr("malbp.hybrid.engine.Engine.run", lambda _: None)
    options, found = {"goal": "workers", "evaluations": 10**6, "explain": False}, 0
    for line in map(random_line, SEEDS):
        fewest = true_fewest(line)
        status = solve(line.replace(stations=fewest), **options).status
        assert status is not Status.INFEASIBLE  # unknown, if a greedy fill has room
        found += status is Status.OPTIMAL
        assert solve(line.replace(stations=fewest - 1), **options).status is Status.INFEASIBLE
    assert found


def test_a_plan_is_spread_over_more_stations_in_order():
    """The station with the most tasks is halved first."""
    plan = Plan([[["a", "b"]], [["c", "d", "e"]]])
    assert spread(plan, 3) == Plan([[["a", "b"]], [["c"]], [["d", "e"]]])
    assert spread(plan, 5) == Plan([[[task]] for task in "abcde"])
