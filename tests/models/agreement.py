"""What it means for an exact method to agree with the brute force."""

import dataclasses
import random

import highspy
import pytest

from malbp import Status, solve
from tests.brute_force import assert_same_points, true_front
from tests.support import random_plan

SOLVERS = ("milp", "cpsat", "dp")


def run(line, solver, **options):
    return solve(line, method=solver, threads=1, explain=False, time_limit=3600, **options)


def assert_agrees(line, solver, front, **options):
    """Assert that a solve returns what its goal asks for of a true front, with the right proof."""
    result = run(line, solver, **options)
    slack = 1e-9 * line.cycle_time
    names = ("workers", "max_load_std", "max_cycle_deviation")
    limits = [options.get(name, float("inf")) + slack for name in names]
    front = [p for p in front if all(x <= limit for x, limit in zip(p, limits, strict=True))]
    if not front:
        assert (result.status, result.plans) == (Status.INFEASIBLE, ())
        return result
    assert result.workers_lower_bound <= front[0][0]
    goal, close = options.get("goal", "front"), 10 * slack
    if weights := options.get("weights"):
        found = result.plans[0].objectives
        sums = [sum(w * x for w, x in zip(weights, p, strict=True)) for p in (found, *front)]
        assert sums[0] == pytest.approx(min(sums[1:]), abs=close * sum(weights))
        assert found in [pytest.approx(point, abs=close) for point in front]
    elif goal == "workers":
        assert result.plans[0].workers == result.workers_lower_bound == front[0][0]
    elif solver == "cpsat":
        assert result.plans[0].objectives[:2] == pytest.approx(front[0][:2], abs=close)
        assert (result.status, result.proved) == (Status.FEASIBLE, ("workers", "load_std"))
        return result
    else:
        assert_same_points(result.plans, front if goal == "front" else front[:1], close)
    assert result.status is Status.OPTIMAL
    return result


def assert_agrees_on_random_goal(line, solver, seed):
    """Draw a goal and limits, the limits on, just beside or far from points of the true front."""
    rng, front = random.Random(seed), true_front(line)
    options = {"goal": rng.choice(["front", "recommended", "workers"])}
    if solver != "cpsat" and rng.random() < 0.5:
        weights = [rng.choice([0, 0, 0.3, 1, 4]) for _ in range(3)]
        options = {"weights": weights if any(weights) else [0, 0, 1]}
    for place, name in enumerate(("workers", "max_load_std", "max_cycle_deviation")):
        if front and rng.random() < 0.4 and (solver, place) != ("cpsat", 2):
            shift = rng.choice([0, 0, -1e-7, 0.05]) * line.cycle_time if place else 0
            options[name] = max(rng.choice(front)[place] + shift, 0)
    assert_agrees(line, solver, front, **options)


def assert_agrees_with_move_limit(line, solver, seed):
    moves = {"current": random_plan(line, seed), "max_moves": seed % 4}
    assert_agrees(line, solver, true_front(line, *moves.values()), **moves)


def with_identical_tasks(line, seed):
    """Return a line whose tasks have only two sets of times, which makes many plans tie."""
    rng, times = random.Random(seed), [task.times for task in line.tasks[:2]]
    tasks = [dataclasses.replace(task, times=rng.choice(times)) for task in line.tasks]
    return _refitted(line.replace(tasks=tasks), rng)


def with_skewed_mix(line, seed, slowdown=1):
    """Return a line with two products of 1 in 100,000, on which some tasks take longer."""
    rng, mix = random.Random(seed), {"A": 1, "B": 100_000, "C": 1}

    def time(product):
        return rng.randint(0, 20) * (slowdown if product != "B" and rng.random() < 0.3 else 1)

    tasks = [dataclasses.replace(task, times={p: time(p) for p in mix}) for task in line.tasks]
    return _refitted(line.replace(tasks=tasks, products=mix, cycle_rule="average"), rng)


def _refitted(line, rng):
    loads = line.loads.values()
    tight = max(*loads, sum(loads) / (line.stations + 0.5), 1)
    return line.replace(cycle_time=tight * rng.choice([1, 1.2, 1.5, 1.9]))


def solve_file(path):
    reader = highspy.Highs()
    reader.silent()
    reader.setOptionValue("mip_rel_gap", 0.0)
    assert reader.readModel(str(path)) == highspy.HighsStatus.kOk
    reader.run()
    return reader.getObjectiveValue()


def scaled(line, factor):
    tasks = [
        dataclasses.replace(task, times={p: t * factor for p, t in task.times.items()})
        for task in line.tasks
    ]
    return line.replace(tasks=tasks, cycle_time=line.cycle_time * factor)
