"""The search on order books, by classes, and on long launch sequences, by the lag."""

import os
import random

import numpy as np
import pytest

from malbp import InputError, Line, Plan, Task, evaluate, solve
from malbp.evaluation.cycle import held_time
from malbp.kernels.station import fits, new_station, place_team, stand_at
from malbp.kernels.verdict import book_verdict, station_verdict
from malbp.search.cycle.lagging import times_fit
from malbp.search.problem import Problem
from malbp.solving.sweep.grid import sweep
from tests.brute_force import assert_same_points, true_front
from tests.support import random_plan, tiny_line, with_book

LINES = int(os.environ.get("MALBP_TINY_LINES", "9"))
ALONE = {"exact": False, "explain": False, "threads": 1}


def book_line(seed, most_tasks=5):
    kinds = {"drift": seed % 2 == 0, "floor": seed % 3 == 0, "heavy": seed % 5 < 2}
    return tiny_line(seed, most_tasks=most_tasks, book=True, **kinds)


def large_book_line(**settings):
    rng = random.Random(0)
    tasks = [Task(str(i), {"A": rng.randint(2, 9)}, [str(i // 2)] * (i > 0)) for i in range(40)]
    line = Line(tasks=tasks, products={"A": 1}, max_workers=2, cycle_time=30, **settings)
    return with_book(rng, line, 400, "abcdefghijkl", share=0.4)


@np.errstate(over="ignore")  # hashes wrap round, of which NumPy warns outside a kernel
def test_classes_give_the_evaluators_verdict():
    """At cycle times just above and just below what a station needs."""
    for seed in range(20):
        line = with_book(random.Random(seed), book_line(seed, 8), 40)
        line = line.replace(stations=1, copies=line.copies_at(1), max_workers=3, station_limits={})
        plan = random_plan(line, seed)
        held = held_time(line, evaluate(line, plan).stations[0])
        for factor in (1 - 1e-6, 1 + 1e-6):
            problem = Problem(line.replace(cycle_time=held * factor))
            arrays, layout = problem.searched, problem.to_layout(plan)
            station, steps = new_station(arrays, 9), 0
            stand_at(arrays, station, 0)
            station.worker[1 : len(layout) + 1] = np.maximum(layout[:, 2], 0)
            while steps < len(layout):
                steps = place_team(arrays, station, steps, layout[steps, 0])
            deviation, overrun = station_verdict(arrays, station, steps)
            assert deviation == pytest.approx(evaluate(problem.line, plan).cycle_deviation)
            assert (overrun == 0) == (factor > 1)
            if arrays.is_averaged:
                station.classes.codes[:] = 0
                assert (book_verdict(arrays, station, steps, True)[1] == 0) == (factor > 1)


def test_lag_agrees_with_the_evaluator_and_the_rows_never_exceed_it():
    """The sequence need not have the line's mix, nor every product."""
    for seed in range(30):
        rng = random.Random(seed)
        products = {name: rng.choice([1, 2, 5]) for name in "ABCDEF"}
        times = {name: rng.uniform(70, 130) for name in products}
        settings = {"sequence": rng.choices("ABCDE", k=150), "drift": rng.choice([0, 5, 60, 900])}
        line = Line(tasks=[Task("a", times)], products=products, cycle_rule="drift", **settings)
        held = held_time(line, evaluate(line.replace(cycle_time=1), Plan([[["a"]]])).stations[0])
        for factor in (1 - 1e-8, 1 + 1e-8):
            arrays = Problem(line.replace(cycle_time=held * factor, stations=1)).arrays
            assert len(arrays.launches) == 150 and len(arrays.rows) < 40
            fitting = fits(arrays, arrays.times, 0, arrays.loads[0])
            by_rows = (arrays.rows @ arrays.times[0]).max() <= arrays.capacity
            assert fitting == times_fit(arrays, arrays.times[0]) == by_rows == (factor > 1)


@pytest.mark.parametrize("seed", range(LINES))
def test_search_alone_finds_the_recommended_plan(seed):
    line = book_line(seed)
    result = solve(line, goal="recommended", evaluations=150_000, **ALONE)
    assert_same_points(result.plans, true_front(line)[:1])


def test_large_book_takes_every_goal():
    line, effort = large_book_line(cycle_rule="drift", drift=4), {"evaluations": 1000, "threads": 1}
    first = solve(line, goal="workers", **effort)
    today, line = first.recommended, first.line
    assert line.orders and evaluate(line, today).valid
    faster = line.replace(cycle_time=29, max_workers=3)
    for asked in ({"goal": "least-change"}, {"goal": "fewest-moves"}, {"tighten": True}):
        assert evaluate(faster, solve(faster, current=today, **asked, **effort).recommended).valid
    frozen = solve(line, goal="recommended", current=today, freeze=[2], **effort)
    assert frozen.line.orders and frozen.recommended.stations[1] == today.stations[1]
    shortest = solve(line.replace(cycle_time=None), workers=today.workers + 1, **effort)
    assert shortest.cycle_time_lower_bound <= shortest.line.cycle_time < 30


@pytest.mark.parametrize("method", ["dp", "milp", "cpsat", "ga-de"])
def test_large_book_is_refused_by_other_methods(method):
    with pytest.raises(InputError, match=r"order book.*; use method='hybrid'"):
        solve(large_book_line(), method=method)


def test_sweep_cannot_vary_the_mix_of_a_book():
    with pytest.raises(InputError, match="the order book sets the mix"):
        sweep(large_book_line(), mixes=[{"A": 2}])
