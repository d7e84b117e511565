"""The search for one schedule of a load, against the one that lists them all and enumeration."""

import os
import random

import numpy as np
import pytest

from malbp import evaluate
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.passes import Pass
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from tests.brute_force import true_front
from tests.support import simple_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "60"))


def one_station(seed):
    """The cycle is close to the work over the crew, or to the longest task."""
    rng = random.Random(seed)
    count, crew, density = rng.randint(4, 11), rng.randint(2, 4), rng.uniform(0, 0.4)
    choices = rng.choice([(1, 2, 3), (0, 2, 5, 6), range(1, 20), (0.1, 0.2, 0.3, 0.7)])
    times = {f"t{i}": rng.choice(choices) for i in range(count)}
    after = {f"t{i}": [f"t{h}" for h in range(i) if rng.random() < density] for i in range(count)}
    least = max(*times.values(), sum(times.values()) / crew, 0.1)
    cycle_time = round(least * rng.uniform(1, 1.4), 1)
    return simple_line(times, after, cycle_time=cycle_time, stations=1, max_workers=crew)


def plans(line, workers, cutoffs):
    end = Pass(Problem(line).arrays, workers, Allowance(Budget().flag), cutoffs)
    end.advance()
    return [Problem(line).to_plan(layout) for _, layout in end.plans()]


@pytest.mark.parametrize("seed", range(LINES))
def test_a_schedule_is_found_just_if_there_is_one(seed):
    line = one_station(seed)
    found = plans(line, line.max_workers, None)
    assert all(evaluate(line, plan).valid for plan in found)
    crews = range(1, line.max_workers + 1)
    fewest = next((crew for crew in crews if plans(line, crew, np.empty((0, 2)))), None)
    assert min((plan.workers for plan in found), default=None) == fewest
    if len(line.tasks) <= 5:
        assert fewest == min((point[0] for point in true_front(line)), default=None)
