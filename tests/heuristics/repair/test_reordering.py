"""The last step of a rebalance: back to today's order, as far as that fits."""

import random

import pytest

from malbp import Plan, evaluate
from malbp.heuristics.repair.reordering import Reordering
from malbp.problem.changes import reversals
from malbp.search.problem import Problem
from tests.brute_force import valid_plans
from tests.support import random_plan, simple_line, tiny_line


def nearest(line, today, plan):
    return Reordering(Problem(line, current=today, max_moves=len(line.tasks))).nearest(plan)


def test_tasks_from_other_stations_go_to_the_end_that_they_came_from():
    line = simple_line(dict.fromkeys("abcdef", 1), cycle_time=4, stations=3)
    today = Plan([[["a", "b"]], [["d", "c"]], [["e", "f"]]])
    plan = nearest(line, today, Plan([[["a"]], [["e", "c", "b", "d"]], [["f"]]]))
    assert plan.stations[1] == (("b", "d", "c", "e"),) and not reversals(today, plan)


def test_only_the_reversal_that_saves_a_wait_stays():
    times = {"a": 3, "b": 3, "x": 1, "c": 2, "d": 6}
    line = simple_line(times, {"d": "b"}, cycle_time=9, stations=1, max_workers=2)
    today = Plan([[["a", "b", "x"], ["c", "d"]]])
    plan = nearest(line, today, Plan([[["b", "x", "a"], ["c", "d"]]]))
    assert plan.stations[0] == (("b", "a", "x"), ("c", "d"))


@pytest.mark.parametrize("seed", range(20))
def test_plan_stays_valid_with_the_same_people_and_no_more_reversals(seed):
    line = tiny_line(seed, seed % 2 == 1, most_tasks=5, floor=seed % 3 == 1, drift=seed % 5 == 2)
    line = line.replace(cycle_time=line.cycle_time * 1.3)
    today, plans = random_plan(line, seed), valid_plans(line)
    for plan in random.Random(seed).choices(plans, k=10):
        near = nearest(line, today, plan)
        assert evaluate(line, near).valid
        shares = [[list(map(set, crew)) for crew in one.stations] for one in (plan, near)]
        counts = [sum(map(len, reversals(today, one).values())) for one in (plan, near)]
        assert shares[0] == shares[1] and counts[1] <= counts[0]
