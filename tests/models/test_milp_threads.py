"""The MILP's sweeps of a front, side by side."""

import pytest

from malbp import Status, solve
from malbp.models.milp.solver import Solver, Unfinished
from tests.brute_force import assert_same_points, true_front
from tests.support import simple_line

LINE = simple_line(
    {"a": 2, "b": 5, "c": 3, "d": 4}, {"c": "a"}, cycle_time=9, stations=2, max_workers=2
)


def test_front_on_several_threads_is_the_true_one():
    result = solve(LINE, method="milp", threads=3, explain=False)
    assert result.status is Status.OPTIMAL
    assert_same_points(result.plans, true_front(LINE))


@pytest.mark.parametrize("workers", [3, 4])
def test_a_sweep_that_gives_up_on_any_thread_leaves_the_front_unproved(monkeypatch, workers):
    minimise = Solver.minimise

    def failing(solver, aim, region, *others):
        if aim == "deviation" and region.most == workers:
            raise Unfinished(0.0)
        return minimise(solver, aim, region, *others)

    monkeypatch.setattr(Solver, "minimise", failing)
    result = solve(LINE, method="milp", threads=3, explain=False)
    assert (result.status, result.proved[-1]) == (Status.FEASIBLE, "recommended")
