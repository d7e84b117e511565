"""The goal least-change on lines that are too large to enumerate, and how it spends a budget."""

import random

import pytest

from malbp import Plan, Status, evaluate, solve
from malbp.hybrid.stall import STALLED
from malbp.problem.assumptions import EVERYTHING, PACKING
from malbp.problem.changes import reversals
from malbp.solving.rebalance.tuning import ChangeTuning
from tests.support import simple_line
from tests.test_fail_closed import at_night, declare


def running_line(stations, seed=0):
    """Return a line, and a plan in which each of two workers a station has a nearly full cycle."""
    rng, times, after = random.Random(seed), {}, {}
    crews = [[[], []] for _ in range(stations)]
    for tasks in (tasks for crew in crews for tasks in crew):
        cuts = [0, *sorted(rng.sample(range(1, 95), 4)), rng.randint(95, 100)]
        for part in range(5):
            tasks.append(f"t{len(times)}")
            times[tasks[-1]] = cuts[part + 1] - cuts[part]
        after[tasks[3]] = [tasks[1]]
    line = simple_line(times, after, cycle_time=100, stations=stations, max_workers=3)
    return line, Plan(crews)


def test_displaced_tasks_go_back_with_no_needless_reversal_at_their_stations():
    line, good = running_line(20)
    crews = [[list(tasks) for tasks in crew] for crew in good.stations]
    for station in range(0, 16, 2):
        crews[station + station % 4 // 2][1].append(crews[station][0].pop())
    today = Plan(crews)
    plan = solve(line, goal="least-change", current=today, evaluations=50_000).recommended
    assert plan.workers <= good.workers and plan.reassignments <= 8
    for old, new in zip(today.stations, plan.stations, strict=True):
        assert not reversals(Plan([old]), Plan([new]))


def test_seed_repeats_on_any_threads():
    line, today = running_line(3)
    asked = {"goal": "least-change", "current": today, "evaluations": 400_000}
    one, two = (solve(line.replace(cycle_time=87), threads=n, **asked) for n in (1, 2))
    assert one.rebalances and one.rebalances == two.rebalances
    assert one.statistics.evaluations == two.statistics.evaluations


def test_proof_beside_the_repair_gives_the_same_answer():
    line, today = running_line(2)
    asked = {"goal": "least-change", "current": today, "workers": 5, "time_limit": 60}
    results = [solve(line.replace(cycle_time=82), threads=n, **asked) for n in (1, 2)]
    assert [result.status for result in results] == [Status.OPTIMAL] * 2
    assert len({result.recommended.reassignments for result in results}) == 1


def test_run_with_no_limit_ends_once_it_has_stalled(monkeypatch):
    monkeypatch.setattr(ChangeTuning, "stall_seconds", 0.0)
    monkeypatch.setattr(ChangeTuning, "patience", 0.0)
    line, today = running_line(20)
    line = line.replace(cycle_time=85)
    result = solve(line, goal="least-change", current=today, threads=1)
    assert result.notes == (STALLED,) and evaluate(line, result.recommended).valid


@pytest.mark.parametrize("known", [True, False])
def test_crew_with_no_order_gives_a_bound_only_if_its_waits_are_known(monkeypatch, known):
    """The second worker cannot start before half of the cycle is over."""
    declare(monkeypatch, EVERYTHING if known else PACKING)
    times = {"a": 5, "b": 5, "c": 5, "d": 5, "e": 1}
    line = simple_line(times, {"c": "a", "d": "b"}, cycle_time=10, stations=2, max_workers=2)
    today = Plan([[["a", "b"], ["c", "d"]], [["e"]]])
    result = solve(at_night(line), goal="least-change", current=today, evaluations=100_000)
    assert (result.recommended.reassignments, result.reassignments_lower_bound) == (1, int(known))
