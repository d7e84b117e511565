import pytest

from malbp import Plan, evaluate
from malbp.heuristics.evolution.station_pool import StationPool
from malbp.search.problem import Problem
from tests.support import simple_line


def test_stock_makes_a_plan_better_than_any_it_was_given():
    """One plan has an even first half and the other an even second half."""
    times = {"a": 1, "b": 2, "c": 3, "d": 4, "e": 1, "f": 2, "g": 3, "h": 4}
    problem = Problem(simple_line(times, cycle_time=7, stations=4))
    pool = StationPool(problem.arrays)
    for stations in (["ad", "bc", "ef", "gh"], ["ab", "cd", "eh", "fg"]):
        pool.add(problem.to_layout(Plan([[list(tasks)] for tasks in stations])))
    ((point, layout),), _ = pool.recombined()
    assert evaluate(problem.line, problem.to_plan(layout)).objectives == (4, 0, 8)
    assert point == pytest.approx((4, 0, 8))
