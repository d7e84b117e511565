import numpy as np
import pytest

from malbp import evaluate
from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.anneal.search import anneal
from malbp.hybrid.starts.keys import decode, encode, new_keys
from malbp.kernels.rng import new_rng
from malbp.search.problem import Problem
from tests.support import tiny_line


def test_annealer_keeps_only_valid_plans_from_any_start():
    """Random keys put teams at stations too small for them, whose extra worker was not counted."""
    kept = 0
    for seed in range(150):
        line = tiny_line(seed, rules=True, most_tasks=12, floor=True, drift=seed % 3 == 0)
        line = line.replace(stations=3, max_workers=[1, 3, 2], cycle_time=line.work / 2 + 1)
        problem, draws = Problem(line), np.random.default_rng(seed)
        arrays = problem.arrays
        start = decode(arrays, draws.uniform(0, 3, new_keys(arrays).shape), arrays.crew_limits)
        assert (decode(arrays, encode(start), arrays.crew_limits) == start).all()
        objective = Objective(4, 6, arrays.work / 4, 0.0, 0.1, 0.5)
        schedule, stop = Schedule(2e4, 1, 0.1, 0, 3, 1, False), np.zeros(1, dtype=np.uint8)
        run = anneal(arrays, start, objective, schedule, np.empty((0, 3)), stop, new_rng(seed))
        for point, layout in run.plans:
            evaluation = evaluate(line, problem.to_plan(layout))
            assert evaluation.violations == ()
            assert evaluation.objectives == pytest.approx(point, abs=1e-6)
            kept += 1
    assert kept > 50
