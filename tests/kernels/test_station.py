from collections import Counter

import numpy as np
import pytest

from malbp import evaluate
from malbp.kernels.arrays import NOWHERE, STATION, TASK, WORKER
from malbp.kernels.floor_rules import count_task, new_tally
from malbp.kernels.scoring import objectives
from malbp.search.budget import Budget
from malbp.search.greedy import open_stations_plan
from malbp.search.problem import Problem
from tests.support import tiny_line


def random_layout(line, draws):
    """Tasks in their own order, cut into stations, each with a random team."""
    tasks, stations = line.allowed.shape
    cuts = np.sort(draws.choice(np.arange(1, tasks), stations - 1, replace=False))
    rows = []
    for task, station in enumerate(np.searchsorted(cuts, np.arange(tasks), side="right")):
        team = draws.permutation(line.crew_limits.max())[: line.team[task]]
        rows += [(task, station, worker) for worker in [*team] or [NOWHERE]]
    return np.array(rows, dtype=np.int32)


def test_station_model_agrees_with_the_evaluator():
    """Random plans, valid or not, get the same objectives and break the same rules on crews."""
    verdicts = Counter()
    for seed in range(300):
        problem = Problem(tiny_line(seed, floor=True, heavy=seed % 2 == 0))
        line = problem.arrays
        if line.team.max() > line.crew_limits.max() or len(line.crew_limits) > len(line.loads):
            continue
        plan = problem.to_plan(random_layout(line, np.random.default_rng(seed)))
        layout, evaluation = problem.to_layout(plan), evaluate(problem.line, plan)
        assert objectives(line, layout) == pytest.approx(evaluation.objectives, abs=1e-9)
        tally, workers = new_tally(line, len(line.crew_limits)), layout[:, WORKER]
        firsts = np.unique(layout[:, TASK], return_index=True)[1]
        faults = sum(
            count_task(line, tally, layout[row, STATION], layout[row, TASK], workers, row, 1)
            for row in firsts
        )
        broken = any(v.rule in ("needs", "uses", "worker_limits") for v in evaluation.violations)
        assert (faults > 0) == broken
        verdicts[broken] += 1
    assert min(verdicts[True], verdicts[False]) > 20


@pytest.mark.parametrize("seed", range(30))
def test_greedy_plan_keeps_floor_rules(seed):
    """With stations and workers to spare, the first plan is valid."""
    line = tiny_line(seed, most_tasks=12, floor=True)
    line = line.replace(stations=None, cycle_time=30, max_workers=4)
    plan = open_stations_plan(Problem(line.replace(stations=1)), Budget())
    assert evaluate(line, plan).violations == ()
