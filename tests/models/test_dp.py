import pytest

from malbp import InputError, Status, solve
from malbp.examples import generate
from malbp.models.dp.allowance import Allowance, GaveUpError
from malbp.models.dp.counting import Count
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from tests.brute_force import assert_same_points, true_front
from tests.support import (
    benchmark_json,
    benchmark_line,
    benchmark_names,
    needs_data,
    simple_line,
    tiny_line,
)


@pytest.mark.parametrize("seed", range(25))
def test_dp_finds_every_order_that_matters_at_one_station(seed):
    """One crowded station is where skipping equivalent orders could lose a point."""
    line = tiny_line(1000 + seed)
    line = line.replace(stations=1, max_workers=3, cycle_time=0.8 * sum(line.loads.values()) + 1)
    assert_same_points(solve(line, method="dp", explain=False).plans, true_front(line))


@pytest.mark.parametrize("seed", range(60))
def test_dp_keeps_floor_rules_and_drift(seed):
    """All rules mixed; every third line is one crowded station, where teams' orders matter most."""
    line = tiny_line(
        2000 + seed, rules=seed % 3 == 1, most_tasks=5, floor=True, drift=seed % 4 == 0
    )
    if seed % 3 == 0:
        line = line.replace(stations=1, max_workers=3, cycle_time=0.8 * line.work + 1)
    assert_same_points(solve(line, method="dp", explain=False).plans, true_front(line))


@needs_data
@pytest.mark.parametrize("name", benchmark_names("small-*") + benchmark_names("medium-*"))
def test_dp_returns_the_true_front_of_a_benchmark_line(name):
    """The reference fronts come from an enumeration by other code."""
    reference = benchmark_json(f"{name}.best")
    result = solve(benchmark_line(name), method="dp", explain=False)
    points = sorted((p["workers"], p["load_std"], p["cycle_deviation"]) for p in reference["plans"])
    assert result.status == reference["status"]
    assert_same_points(result.plans, points, 1e-5)


def test_dp_claims_no_proof_at_its_memory_cap():
    """It says why it stopped."""
    line = generate(60, seed=1)
    result = solve(line, method="dp", parameters={"memory_mb": 1}, explain=False)
    assert result.status in (Status.FEASIBLE, Status.UNKNOWN)
    assert "memory cap" in result.notes[0]


def test_dp_claims_no_proof_when_a_station_has_too_many_tasks_to_schedule():
    """This line has a plan, which the DP cannot reach."""
    times = {f"t{i}": 1 for i in range(70)}
    after = {f"t{i}": [f"t{i - 2}"] for i in range(2, 70)}
    line = simple_line(times, after, cycle_time=35, stations=1, max_workers=2)
    with pytest.raises(GaveUpError):
        Count(Problem(line).arrays, 2, Allowance(Budget().flag)).plan()


def test_dp_refuses_a_large_line_and_names_the_method_to_use():
    """It must not exhaust the machine first."""
    with pytest.raises(InputError, match=r"too many for dp.*method='hybrid'"):
        solve(generate(400), method="dp")
