"""The search under unattended tasks, turns, limits and copies, with no exact solver to help."""

import os

import pytest

from malbp import InputError, evaluate, solve
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import offer_greedy_plans
from malbp.search.problem import Problem
from tests.brute_force import assert_same_points, true_front
from tests.evaluation.test_heavy_rules import LINE, PLAN
from tests.support import HEAVY_RULES, tiny_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "16"))
ALONE = {"exact": False, "explain": False, "threads": 1}


def heavy_line(seed, most_tasks=5):
    kinds = {"rules": seed % 5 == 0, "floor": seed % 3 == 0, "drift": seed % 7 == 0}
    return tiny_line(seed, most_tasks=most_tasks, heavy=True, **kinds)


@pytest.mark.parametrize("seed", range(LINES))
def test_search_alone_finds_the_recommended_plan(seed):
    line = heavy_line(seed)
    result = solve(line, goal="recommended", evaluations=150_000, **ALONE)
    assert_same_points(result.plans, true_front(line)[:1])


@pytest.mark.parametrize("rule", HEAVY_RULES)
def test_greedy_fill_mostly_has_a_plan(rule):
    found = 0
    for seed in range(10):
        line = tiny_line(seed, most_tasks=10, heavy=[rule])
        problem = Problem(line.replace(cycle_time=line.cycle_time * 1.3))
        offer_greedy_plans(problem, Budget(), findings := Findings(problem))
        found += bool(findings.checked_plans())
    assert found >= 8


@pytest.mark.parametrize("frozen", [1, 2, 3])
def test_frozen_station_keeps_its_turns_and_copies(frozen):
    asked = {"goal": "workers", "current": PLAN, "freeze": [frozen], "evaluations": 3000}
    line = LINE.replace(worker_limits={"strain": 8})
    plan = solve(line, **asked, **ALONE).recommended
    assert plan.stations[frozen - 1] == PLAN.stations[frozen - 1]
    assert plan.workers == (4 if frozen == 1 else 3)


def test_tightening_reorders_turns():
    """With the lift second, its glue and trim end at 10 and not at 7."""
    padded = PLAN.with_turns([["turn", "lift", "glue"], ["test"], []])
    asked = {"current": padded, "freeze": [1], "tighten": True, "evaluations": 100}
    plan = solve(LINE, goal="workers", **asked, **ALONE).recommended
    assert evaluate(LINE, plan).stations[0].average_time == 7


@pytest.mark.parametrize("method", ["ga-de", "nsga2", "demo", "sa"])
def test_baselines_refuse(method):
    with pytest.raises(InputError, match=r"baseline and cannot honour unattended .* copies"):
        solve(LINE, method=method)
