"""The search on one time axis."""

import dataclasses
import random

import numpy as np
import pytest

from malbp import Line, Task, evaluate, solve
from malbp.heuristics.timetable.schedule import Listing
from malbp.heuristics.timetable.search import search, suits
from malbp.kernels.rng import new_rng
from malbp.search.cycle.rows import cycle_step
from malbp.search.problem import Problem


def crowded_line(seed, digits=0):
    """Return 60 tasks for two stations, with teams, cures, zones and a few pinned tasks."""
    rng = random.Random(seed)
    tasks = [
        Task(
            str(i),
            {"A": round(rng.uniform(1, 40), digits) * (i % 17 > 0)},
            [str(h) for h in range(i) if rng.random() < 0.03],
            stations=[2] * (i > 56),
            workers=rng.choice([0, 1, 1, 1, 1, 2]),
            occupies=rng.sample("abcdefghijkl", rng.choice([0, 1, 2])),
        )
        for i in range(60)
    ]
    return Line(tasks=tasks, products={"A": 1}, cycle_time=220, stations=2, max_workers=7)


@pytest.mark.parametrize("digits", [0, 1, 3])
def test_timetables_are_valid_plans_with_little_idle_time(digits):
    """With three digits, times are rounded up to ticks."""
    for seed in range(8):
        problem = Problem(line := crowded_line(seed, digits))
        workers = int(line.work / 220 * 1.03) + 1
        crews = np.array([workers // 2, (workers + 1) // 2], dtype=np.int32)
        listing = Listing(np.arange(60, dtype=np.int32), crews, np.zeros(1, dtype=np.bool_))
        effort = 2e6, 0.5, np.zeros(1, dtype=np.uint8), new_rng(seed)
        layout, _ = search(problem.narrowed, float(cycle_step(line)), listing, *effort)
        evaluation = evaluate(line, problem.to_plan(layout))
        assert evaluation.valid and evaluation.workers <= workers


def test_it_stands_aside_for_rules_that_tell_workers_or_stations_apart():
    line = crowded_line(0)
    sided = [
        dataclasses.replace(t, needs={"side": "left"} if t.workers else {}) for t in line.tasks
    ]
    changes = {"tasks": sided}, {"copies": [1, 2]}, {"apart": [["1", "2"]]}, {"stations": 9}
    assert suits(line) and not any(suits(line.replace(**change)) for change in changes)


def test_hybrid_repeats_with_it():
    asked = {"goal": "workers", "evaluations": 6000, "exact": False}
    one, two = (solve(crowded_line(3), threads=threads, **asked).plans for threads in (1, 2))
    assert one == two and one
