import random
import sys

import numpy as np
import pytest

from malbp import Line, Plan, Status, Task, evaluate, solve
from malbp.search.bounds.workers import worker_bound
from malbp.search.cycle.rows import cycle_rows
from malbp.search.cycle.runs import deciding_runs
from malbp.search.problem import Problem
from tests.support import tiny_line


def one_task(times, products, **settings):
    return Line(tasks=[Task("a", times)], products=products, cycle_time=100, **settings)


@pytest.mark.parametrize("highs", [True, False])
def test_drift_rows_agree_with_the_lag(highs, monkeypatch):
    """Times just inside the rows pass the evaluator, and times just outside them fail."""
    if not highs:
        monkeypatch.setitem(sys.modules, "malbp.search.highs", None)
    deciding_runs.cache_clear()
    for seed in range(40):
        rng = random.Random(seed)
        products = {name: rng.choice([1, 2, 3, 5, 11]) for name in "ABCDE"[: rng.randint(1, 5)]}
        sequence = rng.choices(list(products), k=rng.choice([0, 0, 1, 6, 30]))
        settings = {"cycle_rule": "drift", "drift": rng.choice([0, 1, 10, 60])}
        line = one_task({}, products, sequence=sequence, **settings)
        rows = cycle_rows(line)
        assert rows.min() >= 0 and rows.sum(axis=1).max() <= 1 + 1e-9
        for _ in range(12):
            spread = min((line.drift + 1) * rng.choice([0.3, 1, 3]), 99)
            times = np.array([100 + rng.uniform(-spread, spread) for _ in products])
            for factor in (1 - 1e-8, 1 + 1e-8):
                scaled = times * 100 * factor / (rows @ times).max()
                task = Task("a", dict(zip(products, scaled.tolist(), strict=True)))
                assert evaluate(line.replace(tasks=[task]), Plan([[["a"]]])).valid == (factor < 1)
    deciding_runs.cache_clear()


def test_drift_rows_are_few():
    """In ABAB only single units matter, and the sequence's mean is the mix."""
    line = one_task({}, {"A": 1, "B": 1}, cycle_rule="drift", drift=25, sequence=list("ABAB"))
    assert sorted(cycle_rows(line).round(6).tolist()) == [[0, 0.8], [0.5, 0.5], [0.8, 0]]


def test_drift_rows_have_the_evaluators_tolerance():
    """A may take 110 and a billionth of the cycle, and no more."""
    for time, fits in ((110 + 0.9e-7, True), (110 + 1.05e-7, False)):
        line = one_task({"A": time}, {"A": 1, "B": 1}, cycle_rule="drift", drift=10)
        assert evaluate(line, Plan([[["a"]]])).valid == fits
        assert ((cycle_rows(line) @ [time, 0]).max() <= 100 * (1 + 1e-9)) == fits


@pytest.mark.parametrize("rule", ["average", "every-product"])
def test_a_fraction_of_a_step_weakens_no_bound(rule):
    """Whole seconds cannot use the 0.8: 131 s of work need 14 workers at 10.8 s, as at 10."""
    times = [3, 2, 4, 1] * 13 + [1]
    tasks = [Task(str(i), {"A": time}) for i, time in enumerate(times)]
    for cycle_time in (10, 10.8):
        line = Line(tasks=tasks, products={"A": 1}, cycle_time=cycle_time, cycle_rule=rule)
        problem = Problem(line.replace(stations=7, max_workers=2))
        assert worker_bound(problem.arrays, problem.windows) == 14
        result = solve(line.replace(stations=8, max_workers=2), goal="workers", evaluations=10**5)
        assert (result.status, result.recommended.workers) == (Status.OPTIMAL, 14)


@pytest.mark.parametrize("seed", range(60))
def test_the_rounded_capacity_admits_what_the_evaluator_does(seed):
    """Any tasks of one worker fit the rows exactly when they keep the cycle rule."""
    line = tiny_line(seed, drift=seed % 3 == 0)
    rng = random.Random(seed)
    tasks = [Task(task.id, task.times) for task in rng.sample(line.tasks, 3)]
    line = line.replace(tasks=tasks, stations=1)
    held = (cycle_rows(line) @ Problem(line).arrays.times.sum(axis=0)).max() or 1
    for factor in (0.97, 1 - 2e-9, 1 - 5e-10, 1, 1.004, 1.07):
        changed = line.replace(cycle_time=float(held * factor))
        arrays = Problem(changed).arrays
        fits = (arrays.rows @ arrays.times.sum(axis=0)).max() <= arrays.capacity
        assert fits == evaluate(changed, Plan([[[task.id for task in tasks]]])).valid
