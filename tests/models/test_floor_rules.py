"""Teams, traits, zones and drift in the methods that prove, against the brute force."""

import dataclasses

import pytest

from malbp import Line, Plan, Status, Task
from malbp.models.milp import build_model, solve_model
from malbp.models.milp.export import export
from malbp.models.milp.formulation import add_feasibility
from malbp.models.milp.solver import Region, Solver
from malbp.models.milp.variables import Formulation
from malbp.models.structure import Structure
from malbp.problem.goal import Goal
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from tests.brute_force import assert_same_points, true_front, valid_plans
from tests.models.agreement import (
    SOLVERS,
    assert_agrees,
    assert_agrees_on_random_goal,
    assert_agrees_with_move_limit,
    run,
    solve_file,
)
from tests.support import tiny_line

every_solver = pytest.mark.parametrize("solver", SOLVERS)
with_auto = pytest.mark.parametrize("solver", [*SOLVERS, "auto"])


def mixed_line(seed, most_tasks=5):
    """Return a line with floor rules, and every so often plant rules and drift too."""
    return tiny_line(seed, rules=seed % 3 == 0, most_tasks=most_tasks, floor=True, drift=seed % 2)


def line_of(*tasks, cycle_time=10, stations=1, max_workers=3):
    settings = {"cycle_time": cycle_time, "stations": stations, "max_workers": max_workers}
    return Line(tasks=tasks, products={"A": 1}, **settings)


ALL_RULES = line_of(
    Task("lift", {"A": 3}, workers=2, uses=["hoist"]),
    Task("weld", {"A": 4}, ["lift"], needs={"trade": "welder"}, uses=["hoist"]),
    Task("fit", {"A": 5}, needs={"trade": "fitter"}),
    Task("trim", {"A": 2}, ["fit"]),
    stations=2,
)


@with_auto
@pytest.mark.parametrize("seed", range(707, 727))
def test_front_with_all_rules_mixed(solver, seed):
    line = mixed_line(seed)
    assert_agrees(line, solver, true_front(line))


@with_auto
@pytest.mark.parametrize("seed", range(800, 816))
def test_goals_weights_and_limits_with_all_rules_mixed(solver, seed):
    assert_agrees_on_random_goal(mixed_line(seed), solver, seed)


@every_solver
@pytest.mark.parametrize("seed", range(900, 910))
def test_move_limit_with_all_rules_mixed(solver, seed):
    """A team's task that changes station is one move."""
    assert_agrees_with_move_limit(mixed_line(seed), solver, seed)


@every_solver
def test_teams_that_take_no_time_cannot_wait_in_a_circle(solver):
    """Three pairs out of three workers could each wait for the next, and so hide idle time."""
    teams = [Task(i, {"A": 0}, workers=2) for i in "abc"]
    line = line_of(*teams, Task("d", {"A": 4}), Task("e", {"A": 3}, ["a"]))
    assert_agrees(line, solver, true_front(line))


@every_solver
def test_teams_share_any_number_of_workers(solver):
    """Two teams of three have one to three workers in common, and each count has its loads."""
    line = line_of(
        Task("a", {"A": 2}, workers=3),
        Task("b", {"A": 3}, workers=3),
        Task("c", {"A": 4}),
        max_workers=5,
    )
    assert_agrees(line, solver, true_front(line))


@every_solver
def test_one_worker_must_be_on_all_of_a_zones_tasks(solver):
    """Any two of these teams could share a worker, but whoever had the zone would work 12."""
    teams = [Task(i, {"A": 4}, workers=2, uses=["pit"]) for i in "abc"]
    assert run(line_of(*teams, max_workers=6), solver).status is Status.INFEASIBLE


@every_solver
@pytest.mark.parametrize(("drift", "status"), [(4, Status.OPTIMAL), (3.99999, Status.INFEASIBLE)])
def test_drift_holds_across_workers(solver, drift, status):
    """Each worker keeps up alone, but A then B each take the station 12, and so 4 too long."""
    tasks = [
        Task("a", {"A": 12}, needs={"side": "left"}),
        Task("b", {"B": 12}, needs={"side": "right"}),
    ]
    line = Line(tasks=tasks, products=dict.fromkeys("ABC", 1), cycle_time=10, stations=1)
    line = line.replace(max_workers=2, drift=drift, sequence=["A", "B", "C"])
    assert run(line, solver, goal="workers").status is status


@pytest.mark.parametrize("solver", ["milp", "cpsat"])
@pytest.mark.parametrize("seed", range(10, 22))
def test_rows_that_make_no_cuts_are_kept_all_the_same(solver, seed, monkeypatch):
    """Only the heaviest rows of a long cycle rule become measures; here, just one."""
    monkeypatch.setattr("malbp.models.structure.MOST_MEASURES", 1)
    line = tiny_line(seed, most_tasks=4, drift=seed % 2)
    assert_agrees(line, solver, true_front(line))


@pytest.mark.parametrize("solver", ["milp", "cpsat"])
@pytest.mark.parametrize("seed", range(700, 706))
def test_warm_start_with_floor_rules_does_not_change_the_optimum(solver, seed):
    line = mixed_line(seed)
    assert_agrees(line, solver, true_front(line), warm_start=valid_plans(line)[-1:])


@pytest.mark.parametrize("number", range(0, 16, 3))
def test_symmetry_breaking_keeps_a_twin_of_every_start(number):
    """With X and Y fixed to a start, its workers listed backwards, the MILP finds its scores."""
    plan = valid_plans(ALL_RULES)[number]
    problem = Problem(ALL_RULES)
    findings, f = Findings(problem), Formulation(Structure(problem))
    findings.offer_plan(Plan([crew[::-1] for crew in plan.stations]))
    add_feasibility(f, break_symmetry=True)
    solver, region = Solver(f, Budget(), findings, amended=False), Region(1, plan.workers)
    solver._confine("deviation", region)
    solver.programme._flush()
    values = solver.programme._completed(solver._start("deviation", region), Budget())
    assert solver._submit(solver._read(values)).objectives == pytest.approx(plan.objectives)


def test_each_floor_rule_is_a_family_that_is_marked_as_ours():
    """The model that a user gets, which breaks no symmetry, also has the true front."""
    floor = build_model(ALL_RULES).floor
    assert all(floor.component(name).doc.startswith("ours") for name in ("teams", "needs", "uses"))
    assert all(len(floor.component(name)) for name in ("teams", "needs", "uses"))
    assert_same_points(solve_model(build_model(ALL_RULES)).plans, true_front(ALL_RULES))


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_export_writes_the_floor_rules(tmp_path, suffix):
    """The file names each family, and its optimum is that of the line with its rules."""
    goal, path = Goal(weights=(1, 2, 0.5)), tmp_path / f"model{suffix}"
    export(ALL_RULES, path, goal)
    assert all(f"floor_{name}_" in path.read_text() for name in ("teams", "needs", "uses"))
    best = min(map(goal.weighted, true_front(ALL_RULES)))
    assert solve_file(path) == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize(("drift", "workers"), [(4, 1), (3.9, 2)])
def test_export_writes_the_drift_rule(tmp_path, drift, workers):
    """One worker needs 14 for the heavy product, which is 4 over the cycle time."""
    heavy = Task("a", {"A": 7, "B": 1})
    tasks = [heavy, dataclasses.replace(heavy, id="b")]
    line = Line(tasks=tasks, products={"A": 1, "B": 1}, cycle_time=10, stations=1, max_workers=2)
    export(line.replace(drift=drift), tmp_path / "model.lp", Goal("workers"))
    assert solve_file(tmp_path / "model.lp") == pytest.approx(workers)
