"""The MILP as a model: its equations, its traps, amending it and exporting it."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest

from malbp import InputError, Plan, Status
from malbp.examples import generate
from malbp.models.milp import build_model, norms, solve_model
from malbp.models.milp.bridge import Bridge
from malbp.models.milp.export import export
from malbp.models.milp.formulation import add_feasibility
from malbp.models.milp.solver import Region, Solver, Unfinished
from malbp.models.milp.variables import Formulation
from malbp.models.structure import Structure
from malbp.problem.goal import Goal
from malbp.search import highs
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from tests.brute_force import assert_same_points, true_front
from tests.models.agreement import assert_agrees, run, solve_file
from tests.support import simple_line, tiny_line

TIMES = {"a": 2, "b": 3, "c": 4, "d": 5}
LINE = simple_line(TIMES, {"c": "a"}, cycle_time=10, stations=2, max_workers=2)


def least(model, expression):
    bridge = Bridge(model, highs.Programme())
    bridge.update(Budget())
    terms = bridge.terms(expression)
    values = bridge.programme.minimise(terms, Budget()).values
    return sum(values[column] * coefficient for column, coefficient in terms)


def test_model_names_every_equation_of_the_paper():
    """(5) to (17) are components, and (18) to (21) the domains of variables."""
    components = build_model(LINE).component_objects((pyo.Constraint, pyo.Var), descend_into=False)
    numbered = {c.doc.split()[0] for c in components if c.doc.startswith("(")}
    assert numbered == {f"({n})" for n in range(5, 22)}


def test_bare_equations_invent_idle_time_and_ours_do_not():
    """Two stations share 14 of work, so they miss two cycles of 10 by at least 6."""
    model = build_model(LINE)
    assert least(model, model.cycle_deviation) == pytest.approx(6)
    assert min(point[2] for point in true_front(LINE)) == pytest.approx(6)
    model.no_idle.deactivate()
    assert least(model, model.cycle_deviation) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("length", "error"), [(norms.fanned, 3e-3), (norms.folded, 1e-7)])
def test_norm_is_approached_from_below(length, error):
    """Both linear forms of a norm are outer approximations, as close as they claim."""
    model = pyo.ConcreteModel()
    model.tower = pyo.Block()
    found = least(model, norms.norm(model.tower, [3.0, -4.1, 12.7], 100, length))
    assert -1e-9 <= 1 - found / math.hypot(3.0, -4.1, 12.7) <= error


@pytest.mark.parametrize("warm", [True, False])
def test_highs_really_uses_a_warm_start(warm, monkeypatch):
    """Allowed no node, HiGHS itself holds the start as its solution, and without one has none."""
    line = generate(12)
    start = run(line, "dp").plans[-1]
    problem = Problem(line, starts=(Plan(start.stations),) * warm)
    f = Formulation(Structure(problem))
    add_feasibility(f, break_symmetry=True)
    solver = Solver(f, Budget(), quick_findings(problem), amended=False)
    native, configure = solver.programme._highs, solver.programme.configure
    completing = iter([warm])

    def with_no_nodes(**options):
        configure(**options if next(completing, False) else {**options, "mip_max_nodes": 0})

    monkeypatch.setattr(solver.programme, "configure", with_no_nodes)
    with pytest.raises(Unfinished):
        solver.minimise("workers", Region(1, problem.most_workers))
    assert native.getSolution().value_valid == warm
    if warm:
        held = problem.to_plan(solver._read(np.array(native.getSolution().col_value)))
        assert (held.station_by_task(), held.workers) == (start.station_by_task(), start.workers)


def test_front_keeps_points_that_nearly_tie():
    """Loads that differ in the seventh digit still give the true front, point for point."""
    times = {"a": 3, "b": 3.000002, "c": 4, "d": 4.000005, "e": 1}
    line = simple_line(times, {"c": "a", "d": "b"}, cycle_time=9, stations=2, max_workers=2)
    assert_agrees(line, "milp", true_front(line))


def test_amended_model_gives_the_front_of_the_amended_line():
    """A user's constraint has the effect of the same rule in the line, and can be taken back."""
    model = build_model(LINE)
    model.mine = pyo.Constraint(
        [1, 2], rule=lambda m, j: sum(m.X[i, j, k] for i in "bc" for k in (1, 2)) <= 1
    )
    result = solve_model(model)
    assert result.status is Status.OPTIMAL
    assert_same_points(result.plans, true_front(LINE.replace(apart=[["b", "c"]])))
    model.mine.deactivate()
    assert_same_points(solve_model(model).plans, true_front(LINE))


def test_amended_model_may_fix_variables_and_limit_starts():
    """Fixing a second worker and an order is not mistaken for a symmetric twin."""
    model = build_model(LINE)
    model.X["a", 1, 2].fix(1)
    model.late = pyo.Constraint(expr=model.S["a", "A"] * model.time_unit >= 5)
    plan = solve_model(model, goal="recommended").plans[0]
    assert ("d", "a") in plan.stations[0]
    assert len(plan.stations[0]) == 2
    model.X["c", 1, 1].fix(1)  # c would end at 11
    assert solve_model(model).status is Status.INFEASIBLE


@pytest.mark.parametrize(
    ("amend", "message"),
    [
        (lambda m: m.add_component("q", pyo.Constraint(expr=m.T[1, "A"] ** 2 <= 9)), "q is not"),
        (lambda m: m.add_component("o", pyo.Objective(expr=m.T[1, "A"])), "objective"),
        (lambda m: m.add_component("b", pyo.SOSConstraint(var=m.T, sos=1)), "SOSConstraint"),
    ],
)
def test_amended_model_that_highs_cannot_honour_is_refused(amend, message):
    """Nothing that a user adds is silently left out."""
    model = build_model(LINE)
    amend(model)
    with pytest.raises(InputError, match=message):
        solve_model(model)


@pytest.mark.parametrize("suffix", [".lp", ".MPS"])
def test_exported_file_has_the_true_optimum(tmp_path, suffix, capfd):
    """Read back and solved in one piece, it gives the least weighted sum of the true front."""
    line, goal = tiny_line(4, most_tasks=4), Goal(weights=(0.5, 2, 3))
    export(line, tmp_path / f"model{suffix}", goal)
    assert capfd.readouterr() == ("", "")
    best = min(map(goal.weighted, true_front(line)))
    assert solve_file(tmp_path / f"model{suffix}") == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_export_keeps_awkward_ids_apart_and_honours_limits(tmp_path, suffix):
    """Ids that clean up to one name stay distinct. Only three workers have equal loads."""
    times = {"a b": 4, "a-b": 4, "焊接": 3, "装配": 1}
    line = simple_line(times, cycle_time=8, stations=2, max_workers=2)
    export(line, tmp_path / f"m{suffix}", Goal("workers", max_load_std=0.5))
    assert solve_file(tmp_path / f"m{suffix}") == pytest.approx(3)


@pytest.mark.parametrize(
    ("line", "name", "message"),
    [
        (LINE, "model.txt", r"\.lp or \.mps"),
        (LINE.replace(stations=None), "model.lp", "give stations="),
        (LINE.replace(stations=1, cycle_time=5.5, max_workers=3), "model.lp", "chain a -> c"),
    ],
)
def test_export_says_what_is_wrong(tmp_path, line, name, message):
    """Nothing is written for a bad name, an open setting, or a line that has no model."""
    with pytest.raises(InputError, match=message):
        export(line, tmp_path / name)
    assert not list(tmp_path.iterdir())
