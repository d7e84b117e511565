"""The exact methods against the brute force, on tiny random lines and on awkward ones."""

import os

import pytest

from malbp import Line, Status, Task
from tests.brute_force import true_front
from tests.models.agreement import (
    SOLVERS,
    assert_agrees,
    assert_agrees_on_random_goal,
    assert_agrees_with_move_limit,
    run,
    scaled,
)
from tests.support import simple_line, tiny_line

# The MILP is the slowest by far, so it takes every third line unless MALBP_TINY_LINES is set.
MILP_STRIDE = 1 if "MALBP_TINY_LINES" in os.environ else 3
each_solver = pytest.mark.parametrize("solver", SOLVERS)


def each_solver_and(seeds):
    own = dict.fromkeys(SOLVERS, seeds) | {"milp": seeds[::-MILP_STRIDE]}
    cases = [(solver, seed) for solver in SOLVERS for seed in own[solver]]
    return pytest.mark.parametrize(("solver", "seed"), cases)


@each_solver_and(range(30))
def test_front_matches_brute_force(solver, seed):
    """Each method returns the true front, or as much of it as it claims to prove."""
    line = tiny_line(seed)
    assert_agrees(line, solver, true_front(line))


@each_solver_and(range(100, 130))
def test_front_honours_plant_rules(solver, seed):
    """Allowed stations, together, apart and crew limits by station hold inside the search."""
    line = tiny_line(seed, rules=True)
    assert_agrees(line, solver, true_front(line))


@each_solver_and(range(200, 224))
def test_front_honours_move_limit(solver, seed):
    """A limit of 0 to 3 moves from a plan that may itself be invalid gives the true front."""
    assert_agrees_with_move_limit(tiny_line(seed, rules=seed % 3 == 0), solver, seed)


@each_solver_and(range(300, 340))
def test_goals_weights_and_limits_match_brute_force(solver, seed):
    """Every goal picks the right part of the true front, also with a limit a hair below a point."""
    assert_agrees_on_random_goal(tiny_line(seed, rules=seed % 4 == 0), solver, seed)


@pytest.mark.parametrize("factor", [1000, 0.001])
@each_solver_and(range(8))
def test_optima_do_not_change_with_the_unit(solver, seed, factor):
    """Scaling every time scales the front and nothing else."""
    line = tiny_line(seed)
    front = [(n, std * factor, deviation * factor) for n, std, deviation in true_front(line)]
    assert_agrees(scaled(line, factor), solver, front)


@each_solver
@pytest.mark.parametrize(("excess", "workers"), [(0, 2), (5e-9, 2), (2e-8, 3), (1e-5, 3)])
def test_cycle_rule_is_kept_to_its_own_tolerance(solver, excess, workers):
    """The chain a, b, c fits one station only within 1e-9, which is finer than any solver's."""
    # Split in two, the chain leaves no room for d on either of its workers.
    times = {"a": 3, "b": 3.5, "c": 3.5 + excess, "d": 9}
    line = simple_line(times, {"b": "a", "c": "b"}, cycle_time=10, stations=2, max_workers=2)
    result = run(line, solver, goal="workers")
    assert (result.status, result.plans[0].workers) == (Status.OPTIMAL, workers)


@each_solver
@pytest.mark.parametrize(("excess", "status"), [(0, Status.OPTIMAL), (1e-7, Status.INFEASIBLE)])
def test_overrun_by_a_hair_across_two_workers_is_cut_off(solver, excess, status):
    """Each worker fits, but each is slow on one product, so the station averages 10 + excess."""
    tasks = [Task("a", {"A": 10 + 2 * excess, "B": 2}), Task("b", {"A": 2, "B": 10})]
    line = Line(tasks=tasks, products={"A": 1, "B": 1}, cycle_time=10, stations=1, max_workers=2)
    assert run(line, solver, goal="workers").status is status


@each_solver
def test_one_product_may_run_far_over_the_cycle_time(solver):
    """A rare product takes 55 of a cycle of 10, which a big M of the cycle time would forbid."""
    tasks = [Task("a", {"A": 2, "B": 30}), Task("b", {"A": 2, "B": 25}, ["a"]), Task("c", {"A": 4})]
    line = Line(tasks=tasks, products={"A": 9, "B": 1}, cycle_time=10, stations=1, max_workers=2)
    assert assert_agrees(line, solver, true_front(line)).plans[0].workers == 2


@each_solver
def test_tasks_that_take_no_time_get_a_workable_order(solver):
    """Start times cannot order such tasks, and a circle among them could hide idle time."""
    times = {"a": 0, "b": 0, "c": 0, "d": 4, "e": 3}
    line = simple_line(times, {"c": "a", "e": "bc"}, cycle_time=6, stations=1, max_workers=3)
    assert_agrees(line, solver, true_front(line))


@each_solver
def test_line_with_no_work_at_all(solver):
    """Every load is 0, so there is nothing to scale by."""
    line = simple_line({"a": 0, "b": 0, "c": 0}, cycle_time=5, stations=2, max_workers=2)
    assert_agrees(line, solver, true_front(line))
