"""Synthetic lines on which a solve crashed, claimed too much or ran out of time with no plan."""

import math
from pathlib import Path

import pytest

from malbp import InputError, Status, evaluate, read, solve
from malbp.io import read_plans
from malbp.problem.goal import Goal
from malbp.problem.result import Settings
from malbp.search.budget import Budget
from malbp.search.greedy import open_stations_plan, serial_plan
from malbp.search.highs import Programme
from malbp.search.method import Method
from malbp.search.problem import Problem
from malbp.search.session import Session
from malbp.solving.searches import any_plan
from tests.support import simple_line, tiny_line

FAULTS = Path(__file__).with_name("faults")


def test_probe_that_is_lent_no_time_costs_nothing():
    """No plan moves only one task, and the explanation's last probes get 0 s."""
    line = read(FAULTS / "zero-budget-moves.json")
    (current,) = read_plans(FAULTS / "zero-budget-moves.current.json")
    for limit in (1e-9, 0.03, 0.3):
        asked = {"goal": "fewest-moves", "current": current, "max_moves": 1}
        assert not solve(line, method="dp", time_limit=limit, **asked).plans


@pytest.mark.parametrize("method", ["dp", "auto", "hybrid"])
def test_shortest_cycle_time_under_drift_is_not_lost_to_rounding(method):
    """Product C takes 11 + 7 and there is no drift to spend. Two of them come in a row."""
    line = read(FAULTS / "open-cycle-drift.json")
    result = solve(line, workers=3, method=method, evaluations=100_000)
    assert (result.line.cycle_time, result.recommended.workers) == (18, 1)
    short = solve(line.replace(cycle_time=17.999999991), method=method, explain=False)
    assert short.status is Status.INFEASIBLE


@pytest.mark.parametrize("rule", [{}, {"drift": 0}, {"drift": 1.5, "sequence": ["A"] * 3}])
@pytest.mark.parametrize("tolerances", [0.5, 1, 2])
def test_methods_and_evaluator_agree_at_the_edge_of_the_tolerance(rule, tolerances):
    """Around cycle times that a person could type, the DP has a plan just where one is valid."""
    line = simple_line({"a": 11, "b": 7}, stations=1, cycle_time=18).replace(**rule)
    plan = solve(line, method="dp").recommended
    for ulps in range(-3, 4):
        edge = line.replace(cycle_time=18 * (1 - tolerances * 1e-9) + ulps * math.ulp(18))
        assert bool(solve(edge, method="dp", explain=False).plans) == evaluate(edge, plan).valid


def test_no_cycle_time_is_shortest_if_no_work_is_demanded():
    """Only a product with no demand takes any time."""
    with pytest.raises(InputError, match="no work is demanded"):
        solve(read(FAULTS / "zero-demand-open-cycle.json"), workers=2, method="dp")


@pytest.mark.parametrize(("name", "most"), [("20-products", 28), ("large-teams", 800)])
def test_open_stations_have_a_good_plan_before_any_search(name, most):
    line, settings = read(FAULTS / f"open-stations-{name}.json"), Settings(goal=Goal("workers"))
    no_search = Session(Method(search=lambda *_: None), None, Budget(evaluations=0))
    result = any_plan(line, settings, no_search)
    assert result.workers_lower_bound <= result.recommended.workers <= most


@pytest.mark.parametrize("seed", range(30))
def test_fill_that_is_stopped_still_gives_a_valid_plan(seed):
    line = tiny_line(seed, floor=True, drift=seed % 2).replace(stations=None, max_workers=3)
    problem, stopped = Problem(line.replace(cycle_time=9, stations=1)), Budget()
    stopped.stop()
    assert open_stations_plan(problem, stopped) == serial_plan(problem)
    assert evaluate(line.replace(cycle_time=9), serial_plan(problem)).valid


def test_linear_programme_is_not_charged_for_its_earlier_runs():
    """HiGHS would count them against the time limit, and give up at once."""
    programme = Programme()
    x = programme.add_column(0, 1, whole=False)
    programme.add_row([(x, 1.0)], upper=0.5)
    highs, limits = programme._highs, []
    for _ in range(3):
        earlier, budget = highs.getRunTime(), Budget(50)
        programme.minimise([(x, -1.0)], budget)
        limits.append(highs.getOptionValue("time_limit")[1] - earlier - budget.seconds_left)
    assert highs.getRunTime() > 0 <= min(limits)
