"""Open stations on lines of one product, where the hybrid has searches of their own to call on."""

import math
import os
import random

import pytest

from malbp import Plan, Status, evaluate, solve
from malbp.examples import generate
from malbp.heuristics.side_by_side.search import SideBySideSearch
from malbp.models.packing import priced_work_bound
from malbp.search.budget import Budget
from malbp.search.greedy import serial_plan
from malbp.search.problem import Problem
from tests.solving.test_open_stations import best_by_brute_force
from tests.support import simple_line, tiny_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "16"))


def improved(line, start, evaluations):
    found = [start]
    search = SideBySideSearch(Problem(line.replace(stations=1)))
    search.run(start, 1, Budget(evaluations=evaluations), found.append)
    return found


def test_a_worker_may_wait_for_a_colleague_at_the_same_station():
    """d can start at 4, once a is done, and c fills the time before that."""
    times = {"a": 4, "b": 6, "c": 4, "d": 6}
    line = simple_line(times, {"b": "a", "d": "a"}, cycle_time=10, max_workers=2)
    best = improved(line, Plan([[["a", "b"]], [["c", "d"]]]), 10_000)[-1]
    assert (len(best.stations), best.workers) == (1, 2)


@pytest.mark.parametrize("seed", range(6))
def test_every_plan_reported_is_valid_and_smaller(seed):
    line = generate(60, seed=seed, products=1, max_workers=2 + seed % 3).replace(stations=None)
    found = improved(line, serial_plan(Problem(line.replace(stations=1))), 5_000)
    sizes = [(plan.workers, len(plan.stations)) for plan in found]
    assert sizes == sorted(set(sizes), reverse=True) and sizes[-1][1] < sizes[-1][0]
    assert all(evaluate(line, plan).valid for plan in found)


def test_a_seed_repeats_whatever_the_threads():
    line = generate(60, seed=1, products=1, max_workers=3).replace(stations=None)
    one, two = (solve(line, goal="workers", evaluations=30_000, threads=n) for n in (1, 2))
    assert one.plans == two.plans != ()


@pytest.mark.parametrize("seed", range(LINES))
def test_workers_and_stations_are_those_of_enumeration(seed):
    rng = random.Random(seed)
    times = {i: rng.choice([0, 2, 3, 4, 5, 6, 7]) for i in "abcde"}
    after = {i: [h for h in times if h < i and rng.random() < 0.35] for i in times}
    line = simple_line(times, after, cycle_time=rng.randint(7, 11), max_workers=rng.randint(2, 3))
    result = solve(line, goal="workers", evaluations=1_000_000)
    assert result.status is Status.OPTIMAL
    assert (result.recommended.workers, result.line.stations) == best_by_brute_force(line)[:2]


@pytest.mark.parametrize("seed", range(LINES))
def test_the_priced_bound_holds_on_any_number_of_stations(seed):
    line = tiny_line(
        seed, most_tasks=4, floor=seed % 2, heavy=["unattended", "occupies"] * (seed % 3 == 0)
    )
    line = line.replace(stations=None, max_workers=3)
    if best := best_by_brute_force(line):
        assert priced_work_bound(Problem(line.replace(stations=1)).arrays, 0, Budget()) <= best[0]


def test_the_goal_keeps_its_share_of_the_budget():
    """No turn at the stations may run on into the part that is left for the front."""
    line = generate(90, seed=3, products=1, max_workers=4).replace(stations=None)
    line = line.replace(cycle_time=math.ceil(line.work / 15))
    assert len(solve(line, evaluations=100_000, threads=1).plans) > 1
