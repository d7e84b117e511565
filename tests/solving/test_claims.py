"""Whatever is asked, and however little time there is, a solve ends and claims only what is true.

Set MALBP_TINY_LINES to try more lines than the few that are quick.
"""

import os
import random
import time

import pytest

from malbp import InputError, Status, evaluate, solve
from malbp.evaluation.cycle import held_time
from malbp.problem.errors import MethodError
from malbp.problem.goal import REBALANCES, Goal
from tests.brute_force import front_of, valid_plans
from tests.support import random_plan, tiny_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "80"))
TICK = 1 / 64  # of Windows' clock before Python 3.13
AMPLE = 1000  # a cycle time that every plan holds
METHODS = ["auto"] * 5 + ["dp"] * 4 + ["hybrid", "milp", "cpsat"]
BUDGETS = [{"time_limit": seconds} for seconds in (1e-9, 0.002, 0.02, 0.1, 0.3)]
BUDGETS += [{"evaluations": count} for count in (1, 30, 3000)]


@pytest.fixture(autouse=True)
def coarse_clock(monkeypatch):
    def coarse(clock):
        return lambda: clock() // TICK * TICK

    for name in ("monotonic", "thread_time"):
        monkeypatch.setattr(time, name, coarse(getattr(time, name)))


def question(seed):
    """Return a line, perhaps with open settings, and the arguments of `solve`."""
    rng = random.Random(f"question {seed}")
    kinds = {kind: rng.random() < 0.4 for kind in ("rules", "floor", "drift", "heavy", "book")}
    open_stations, open_cycle = rng.random() < 0.3, rng.random() < 0.3
    line = tiny_line(seed, most_tasks=4 if open_stations or open_cycle else 5, **kinds)
    asked = {"goal": rng.choice(["front", "recommended", "workers", *REBALANCES])}
    if rng.random() < 0.15:
        asked = {"weights": [rng.choice([0, 1, 4]), rng.choice([0, 1]), rng.choice([0.3, 1])]}
    if asked.get("goal") in REBALANCES or rng.random() < 0.15:
        asked |= {"current": random_plan(line, seed), "max_moves": rng.choice([None, 0, 1, 2])}
    if open_cycle or rng.random() < 0.25:
        asked["workers"] = line.stations + rng.randint(0, 3)
    least_change = asked.get("goal") == "least-change"
    if not least_change and rng.random() < 0.15:
        asked["max_load_std"] = rng.choice([0, 0.5, 2])
    if not least_change and not open_cycle and rng.random() < 0.15:
        asked["max_cycle_deviation"] = rng.choice([0.3, 0.6]) * line.cycle_time
    published = ["ga-de", "demo", "sa"] * (not any(kinds.values()) and "current" not in asked)
    asked |= {"method": rng.choice(METHODS + published), **rng.choice(BUDGETS)}
    asked |= {"seed": seed, "threads": rng.choice([1, 2]), "explain": rng.random() < 0.2}
    if open_stations and not least_change:
        alike = {
            "max_workers": line.crew_limit(1) or 1,
            "station_limits": line.station_limits_at(1),
        }
        line = line.replace(stations=None, copies=1, **alike)
    if open_cycle:
        share = {"drift_share": 0.1} if line.drift and rng.random() < 0.3 else {}
        line = line.replace(cycle_time=None, **share)
    return line, asked


def moves(plan, asked):
    return len(plan.moves_from(asked["current"])) if "current" in asked else 0


def all_plans(line, asked):
    """Return every plan within the limits, on any number of stations if that is open."""
    limits = {name: asked.get(name) for name in ("workers", "max_load_std", "max_cycle_deviation")}
    most_moves = len(line.tasks) if asked.get("max_moves") is None else asked["max_moves"]
    counts = [line.stations] if line.stations else range(1, len(line.tasks) + 1)
    return [
        plan
        for stations in counts
        for plan in valid_plans(line.replace(stations=stations))
        if Goal(**limits).admits(plan.objectives, 1e-9) and moves(plan, asked) <= most_moves
    ]


def check_cycle_time(line, asked, result):
    ample = line.replace(cycle_time=AMPLE)
    held = [
        max(held_time(line, station) for station in evaluate(ample, plan).stations)
        for plan in all_plans(ample, asked)
    ]
    if result.status is Status.INFEASIBLE:
        assert not held
    elif held:
        assert (result.cycle_time_lower_bound or 0) <= min(held) * (1 + 1e-8)
    if result.status is Status.OPTIMAL:
        assert result.line.cycle_time == pytest.approx(min(held), rel=1e-8)


def check_bounds(asked, result, plans):
    assert result.status is not Status.INFEASIBLE
    fewest = min(plan.workers for plan in plans)
    assert result.workers_lower_bound <= fewest
    if "workers" in result.proved:
        assert result.plans[0].workers == fewest
    if result.stations_lower_bound is not None:
        least = min(len(p.stations) for p in plans if p.workers <= result.plans[0].workers)
        assert result.stations_lower_bound <= least
        assert result.status is not Status.OPTIMAL or result.line.stations == least
    for row in result.rebalances:
        least = min(moves(p, asked) for p in plans if p.workers <= row.plan.workers)
        assert row.moves_lower_bound <= least <= row.moves == moves(row.plan, asked)


def check_proofs(asked, result, plans):
    goal, best, proved = result.settings.goal, result.plans[0], set(result.proved)
    assert result.status is not Status.OPTIMAL or goal.kind in proved
    if goal.kind == "least-change":
        return  # test_least_change.py has an enumeration that tells workers apart
    if goal.kind == "fewest-moves":
        plans = [plan for plan in plans if plan.workers == best.workers]
        if "moves" in proved:
            assert moves(best, asked) == min(moves(plan, asked) for plan in plans)
        plans = [plan for plan in plans if moves(plan, asked) == moves(best, asked)]
    else:
        plans = [plan for plan in plans if len(plan.stations) == len(best.stations)]
    front = front_of(plans, result.line.cycle_time)
    if "load_std" in proved:
        assert best.objectives[:2] == pytest.approx(front[0][:2], abs=1e-6)
    if proved & {"recommended", "fewest-moves"}:
        assert best.objectives == pytest.approx(front[0], abs=1e-6)
    if "front" in proved:
        assert [p.objectives for p in result.plans] == [pytest.approx(p, abs=1e-6) for p in front]
    if "weighted" in proved:
        assert goal.weighted(best.objectives) <= min(map(goal.weighted, front)) + 1e-6


@pytest.mark.parametrize("seed", range(LINES))
def test_no_crash_and_no_claim_that_enumeration_refutes(seed):
    line, asked = question(seed)
    try:
        result = solve(line, **asked)
    except MethodError:
        assert asked["method"] not in ("auto", "hybrid", "dp", "milp")
        return
    except InputError:
        assert (line.cycle_time, line.work) == (None, 0)
        return
    assert all(evaluate(result.line, plan).valid for plan in result.plans)
    if line.cycle_time is None:
        check_cycle_time(line, asked, result)
        if not result.plans:
            return
        line = line.replace(cycle_time=result.line.cycle_time)
    if plans := all_plans(line, asked):
        check_bounds(asked, result, plans)
    if result.plans:
        assert plans
        check_proofs(asked, result, plans)
