from dataclasses import replace

import pytest

from malbp import InputError, Status, evaluate, solve
from malbp.problem.goal import Goal
from malbp.problem.result import Settings
from malbp.search.budget import Budget
from malbp.search.session import Session
from malbp.solving.methods import load_method
from malbp.solving.open_cycle import _Descent
from tests.brute_force import true_front
from tests.support import simple_line, tiny_line

CHAIN = simple_line({"a": 2.5, "b": 3.1, "c": 1.2, "d": 4}, {"b": "a", "c": "b", "d": "c"})


@pytest.mark.parametrize("method", ["auto", "dp", "cpsat"])
@pytest.mark.parametrize("stations", [2, None])
def test_shortest_cycle_time_is_found_and_proved(method, stations):
    """The best cut of the chain in two is a, b against c, d."""
    line = CHAIN.replace(stations=stations)
    result = solve(line, method=method, workers=2, goal="workers", time_limit=120)
    assert result.line.cycle_time == result.cycle_time_lower_bound == 5.6
    assert result.status is Status.OPTIMAL


@pytest.mark.parametrize("seed", range(15))
def test_shortest_cycle_time_agrees_with_enumeration(seed):
    """There is a plan at the time found, and none a hair below it."""
    line = tiny_line(seed, rules=seed % 2, most_tasks=5)
    if seed % 3 == 1:  # with no common step
        times = [{p: t / 7 + 1e-8 for p, t in task.times.items()} for task in line.tasks]
        line = line.replace(
            tasks=map(lambda task, new: replace(task, times=new), line.tasks, times)
        )
    workers = line.stations + seed // 3 % 3
    result = solve(line.replace(cycle_time=None), method="dp", workers=workers, time_limit=120)
    if result.plans:
        assert result.status is Status.OPTIMAL
        assert evaluate(result.line, result.recommended).valid
    none_at = result.line.cycle_time * (1 - 3e-9) if result.plans else 1e3
    assert all(point[0] > workers for point in true_front(line.replace(cycle_time=none_at)))


@pytest.mark.parametrize("method", ["auto", "dp"])
@pytest.mark.parametrize(
    ("times", "shortest"),
    [
        ((0.6666666667, 2.3333333334), 3),  # fits 3 only by the tolerance, which once never ended
        ((1200000, 0.0101), 1200000.01),  # once bounded by the next tenth, 1200000.1
        ((1 / 3, 2 / 7), 0.619047619),
    ],
)
def test_shortest_cycle_time_is_right_to_the_tolerance(method, times, shortest):
    """Times with more digits than the cycle rule can tell apart."""
    line = simple_line(dict(zip("ab", times, strict=True)), stations=1)
    result = solve(line, method=method, workers=1, evaluations=20_000)
    assert result.line.cycle_time == result.cycle_time_lower_bound == shortest <= sum(times)
    assert result.status is Status.OPTIMAL


def test_shortest_cycle_time_is_not_called_optimal_without_a_proof():
    """The quick bounds do not see that the group alone takes 32."""
    line = simple_line(dict(zip("abcdefg", (8, 8, 8, 8, 8, 8, 1), strict=True)), stations=2)
    line = line.replace(together=[["a", "b", "c", "d"]])
    result = solve(line, workers=2, goal="workers", exact=False, evaluations=200_000)
    assert result.line.cycle_time == 32
    assert result.cycle_time_lower_bound < 32
    assert result.status is Status.FEASIBLE


def test_shortest_cycle_time_needs_a_number_of_workers():
    """The message names both ways out."""
    with pytest.raises(InputError, match=r"cycle_time=.*workers="):
        solve(CHAIN)


def test_shortest_cycle_time_gives_a_large_line_time_for_a_plan_at_each_try(monkeypatch):
    """Tries too short for any plan once drove the cycle time up a hundredfold."""
    tries = []
    monkeypatch.setattr(_Descent, "_attempt", lambda _, __, budget: tries.append(budget.seconds))
    line = simple_line({f"t{i}": 1 for i in range(1000)}, stations=10)
    budget = Budget(seconds=20)
    _Descent(
        line, Settings(goal=Goal(workers=10)), Session(load_method("dp"), None, budget)
    )._descend(budget, 1.0)
    assert tries[0] == pytest.approx(0.4)
    assert tries[1] > tries[0]
