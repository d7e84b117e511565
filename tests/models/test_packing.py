"""Bin packing's column-generation bound."""

import random
from itertools import combinations

import numpy as np
import pytest

from malbp.models.packing import priced_bound
from malbp.problem.goal import Goal
from malbp.search.bounds.prices import PriceTuning, task_prices
from malbp.search.bounds.workers import worker_bound
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from tests.brute_force import true_front
from tests.support import simple_line, tiny_line


@pytest.fixture(params=["listed", "knapsack"])
def either_way(request, monkeypatch):
    if request.param == "knapsack":
        monkeypatch.setattr(PriceTuning, "most_loads", 0)


@pytest.mark.parametrize("seed", range(30))
def test_no_load_is_priced_over_one(seed, either_way, monkeypatch):
    """Also with times that have no common step, and when the programme is cut short."""
    rng = random.Random(seed)
    monkeypatch.setattr(PriceTuning, "most_entries", rng.choice([0, 30, 8000]))
    monkeypatch.setattr(PriceTuning, "most_steps", rng.choice([7, 2000]))
    times = [rng.choice([rng.randint(0, 8), rng.randint(2, 12)]) for _ in range(9)]
    sizes = (np.array(times) + rng.choice([0, 1]) * np.sqrt(np.arange(9)) / 9) / (13 + 1e-8)
    prices = task_prices(sizes[:, None], np.ones((9, 9), bool), np.ones(9, np.int32), Budget())
    loads = (list(load) for count in range(1, 10) for load in combinations(range(9), count))
    assert 0 < max(prices[load].sum() for load in loads if sizes[load].sum() <= 1) <= 1 + 1e-12


@pytest.mark.parametrize("seed", range(60))
def test_the_bound_holds_under_every_rule(seed, either_way):
    """With the tightest limit on workers that has a plan, which narrows the windows most."""
    line = tiny_line(seed, rules=seed % 2, most_tasks=5, floor=seed % 3 > 0, drift=seed % 5 == 0)
    if front := true_front(line):
        fewest = front[0][0]
        assert priced_bound(Problem(line, Goal(workers=fewest)), 0, Budget()) <= fewest


def test_the_bound_sees_what_the_quick_ones_miss(either_way):
    """The work just fits two workers, but a 12 has room for only one other task."""
    line = simple_line({"a": 12, "b": 12, "c": 6, "d": 6, "e": 4}, cycle_time=20, stations=1)
    problem = Problem(line.replace(max_workers=4))
    assert worker_bound(problem.arrays, problem.windows) == 2
    assert priced_bound(problem, 2, Budget()) == 3
