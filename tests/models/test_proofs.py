"""No proof may rest on a solver's presolve, or on numbers that are beyond its tolerances."""

import sys
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

from malbp import Status, read, solve
from malbp.models.cpsat import runner
from malbp.search import highs
from malbp.search.budget import Budget
from tests.brute_force import assert_same_points, true_front
from tests.models.agreement import assert_agrees, run, with_identical_tasks, with_skewed_mix
from tests.support import simple_line, tiny_line

FAULTS = Path(__file__).with_name("faults")


def dp_front(line):
    result = run(line, "dp")
    assert result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    return [plan.objectives for plan in result.plans]


def test_front_has_the_point_that_presolve_lost():
    """HiGHS's presolve called the model with five workers and even loads infeasible."""
    line = read(FAULTS / "milp-front.json")
    plans = assert_agrees(line, "milp", true_front(line)).plans
    assert plans[2].objectives == pytest.approx((5, 3.0, 61.24), abs=1e-3)


@pytest.mark.parametrize("goal", ["front", "recommended"])
def test_very_long_stays_get_the_right_plans_but_no_proof(goal):
    """A rare product stays for tens of thousands of cycles, where (4) is lost in rounding."""
    line = read(FAULTS / f"milp-{goal}-skewed.json")
    result, front = run(line, "milp", goal=goal), true_front(line)
    assert_same_points(result.plans, front if goal == "front" else front[:1])
    assert result.status is Status.FEASIBLE
    assert set(result.proved) <= {"workers"}
    assert "too wide a range" in result.notes[0]


def test_very_short_tasks_get_no_proof():
    """Tasks of a ten-millionth of a cycle are within the tolerances of taking no time."""
    line = simple_line({"a": 7, "b": 1e-6, "c": 2e-7}, cycle_time=9, stations=2, max_workers=2)
    assert run(line, "milp").status is Status.FEASIBLE


@pytest.mark.parametrize("seed", range(403, 423))
def test_milp_agrees_with_dp_on_identical_tasks_and_plant_rules(seed):
    line = with_identical_tasks(tiny_line(seed, rules=True), seed)
    assert_agrees(line, "milp", dp_front(line))


@pytest.mark.parametrize("slowdown", [1, 100, 100_000])
@pytest.mark.parametrize("seed", range(500, 508))
def test_milp_agrees_with_dp_on_a_mix_of_one_in_100_000(seed, slowdown):
    """The front is proved and true, unless the rare products stay too long for any claim."""
    line = with_skewed_mix(tiny_line(seed, rules=seed % 2, most_tasks=5), seed, slowdown)
    front = dp_front(line)
    if slowdown < 1000 or not (result := run(line, "milp")).notes:
        assert_agrees(line, "milp", front)
    else:
        assert result.status is (Status.FEASIBLE if front else Status.UNKNOWN)
        assert not front or result.workers_lower_bound <= front[0][0]


def test_highs_never_presolves():
    """The MILP and the relaxation both run through this one class."""
    assert highs.Programme()._highs.getOptionValue("presolve")[1] == "off"


@pytest.mark.parametrize(("platform", "workers"), [("linux", [4, 1]), ("darwin", [1])])
def test_cpsat_verdict_comes_from_one_worker_without_presolve(platform, workers, monkeypatch):
    """Several workers are followed by one who confirms. On macOS they could deadlock."""
    runs, real = [], cp_model.CpSolver.solve

    def watched(solver, *arguments):
        runs.append((solver.parameters.num_workers, solver.parameters.cp_model_presolve))
        return real(solver, *arguments)

    model = cp_model.CpModel()
    model.add(model.new_int_var(0, 3, "") >= 4)
    with monkeypatch.context() as patch:
        patch.setattr(cp_model.CpSolver, "solve", watched)
        patch.setattr(sys, "platform", platform)
        assert runner.run(model, Budget(threads=4)) == (True, None)
    assert runs == [(count, False) for count in workers]


@pytest.mark.parametrize("seed", range(4))
def test_cpsat_proves_the_same_on_several_threads(seed):
    line = tiny_line(seed)
    several, one = (solve(line, method="cpsat", threads=n, explain=False) for n in (2, 1))
    assert (several.proved, several.workers_lower_bound) == (one.proved, one.workers_lower_bound)
    assert [p.load_std for p in several.plans] == pytest.approx([p.load_std for p in one.plans])
