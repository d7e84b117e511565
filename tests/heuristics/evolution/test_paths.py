import numpy as np
import pytest

from malbp import evaluate, solve
from malbp.examples import generate
from malbp.heuristics.anneal import trail as trails
from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.anneal.search import anneal
from malbp.heuristics.evolution.paths import Paths
from malbp.heuristics.evolution.stations import stations_of
from malbp.kernels.rng import new_rng
from malbp.search.problem import Problem
from tests.support import tiny_line

WEIGHTS = np.array([[0.1, 1.0, 0.0]])


def annealed(line, seed, steps=2e4):
    """Return the problem, a run from a valid plan, and the paths of each piece of its trail."""
    problem, found = Problem(line), []
    plan = solve(line, goal="workers", evaluations=3000, explain=False).recommended
    arrays, heat = problem.arrays, 0.1 * line.cycle_time
    run = anneal(
        arrays,
        problem.to_layout(plan),
        Objective(plan.workers, problem.most_workers, arrays.work / plan.workers, 0.0, 0.1, 1.0),
        Schedule(steps, heat, heat / 5, 0, line.stations, 1.0, False, 0.3),
        np.empty((0, 3)),
        np.zeros(1, dtype=np.uint8),
        new_rng(seed),
        lambda trail: found.append(Paths(trail, WEIGHTS)),
    )
    return problem, run, found


def least_costs(line, points):
    costs = {}
    for workers, load_std, deviation in points:
        cost = WEIGHTS[0, 0] * workers * load_std**2 + deviation
        costs[workers] = min(cost, costs.get(workers, np.inf))
    return costs


def test_paths_are_valid_and_no_worse_than_any_plan_that_the_run_met():
    compared = 0
    for seed in range(60):
        line = tiny_line(seed, rules=seed % 2, most_tasks=12, floor=seed % 3, drift=seed % 5 == 0)
        if not solve(line, goal="workers", evaluations=3000, explain=False).plans:
            continue
        problem, run, found = annealed(line, seed)
        plans = [problem.to_plan(layout) for paths in found for _, layout in paths.layouts()]
        evaluations = [evaluate(line, plan) for plan in plans]
        assert all(evaluation.valid for evaluation in evaluations)
        crossed = least_costs(line, [evaluation.objectives for evaluation in evaluations])
        for workers, cost in least_costs(line, [point for point, _ in run.plans]).items():
            assert crossed[workers] <= cost + 1e-6
            compared += 1
    assert compared > 20


def test_paths_beat_the_run_on_a_long_line():
    line = generate(300, seed=1)
    problem, run, found = annealed(line, 0, steps=3e5)
    layouts = [layout for paths in found for _, layout in paths.layouts()]
    points = [evaluate(line, problem.to_plan(layout)).objectives for layout in layouts]
    met = least_costs(line, [point for point, _ in run.plans])
    assert any(least_costs(line, points)[workers] < cost - 1e-6 for workers, cost in met.items())


def test_the_most_promising_stations_are_those_of_the_best_path():
    line = generate(40, seed=2)
    problem, _, (paths, *_) = annealed(line, 0)
    promising = paths.promising(problem.arrays, 20 * line.stations)
    known = dict(zip(promising.code.tolist(), promising.scores[:, 0], strict=True))
    best = stations_of(problem.arrays, [layout for _, layout in paths.layouts()])
    assert set(best.code.tolist()) <= set(known)
    for entry in range(len(best.code)):
        same = (promising.code == best.code[entry]) & (promising.before == best.before[entry])
        assert np.isclose(promising.scores[same], best.scores[entry]).all(axis=1).any()


def test_a_run_goes_on_as_it_would_have_when_its_trail_is_full(monkeypatch):
    line = generate(40, seed=2)
    _, whole, one = annealed(line, 0)
    monkeypatch.setattr(trails, "TUNING", trails.TUNING._replace(most_links=1))
    _, paused, pieces = annealed(line, 0)
    assert len(pieces) > len(one)
    assert paused.steps == pytest.approx(whole.steps, rel=0.05)
