"""A model that a user solves with a Pyomo solver converts back to a checked plan."""

import pyomo.environ as pyo
import pytest

from malbp import InputError, Line, Plan, Task, evaluate
from malbp.models.milp import build_model, plan_from_model
from tests.brute_force import valid_plans

LINE = Line(
    tasks=[
        Task("lift", {"A": 3}, workers=2),
        Task("weld", {"A": 4}, ["lift"], needs={"trade": "welder"}),
        Task("fit", {"A": 5}, needs={"trade": "fitter"}),
        Task("trim", {"A": 2}, ["fit"]),
    ],
    products={"A": 1},
    cycle_time=10,
    stations=2,
    max_workers=3,
)


def solved(model):
    pyo.SolverFactory("highs").solve(model)
    return model


@pytest.mark.parametrize("cloned", [False, True])
def test_own_objective_gives_a_scored_plan_that_is_its_optimum(cloned):
    """The shortest slowest station is that of enumeration, and the scores are the evaluator's."""
    model = build_model(LINE).clone() if cloned else build_model(LINE)
    model.slowest = pyo.Var()
    model.covers = pyo.Constraint([1, 2], rule=lambda m, j: m.T[j, "A"] <= m.slowest)
    model.objective.expr = model.slowest
    plan = plan_from_model(solved(model))

    def slowest(plan):
        return max(station.average_time for station in evaluate(LINE, plan).stations)

    assert slowest(plan) == min(map(slowest, valid_plans(LINE)))
    assert plan.objectives == evaluate(LINE, plan).objectives


def test_model_with_no_whole_solution_is_refused():
    """An unsolved model and a linear relaxation hold no plan, and the message says which."""
    model = build_model(LINE)
    with pytest.raises(InputError, match="has no value; solve the model"):
        plan_from_model(model)
    solved(model).X["fit", 1, 1].set_value(0.5, skip_validation=True)
    with pytest.raises(InputError, match=r"X\[fit,1,1\] is 0.5"):
        plan_from_model(model)
    with pytest.raises(InputError, match="needs a model that build_model made"):
        plan_from_model(pyo.ConcreteModel())


def test_solution_that_breaks_a_rule_is_refused():
    """With the family of traits switched off, the welder can be made to fit."""
    model = build_model(LINE)
    model.floor.needs.deactivate()
    model.spread.deactivate()
    model.no_idle.deactivate()
    model.X["weld", 2, 1].fix(1)
    model.X["fit", 2, 1].fix(1)
    with pytest.raises(InputError, match=r"not a valid plan: station 2: worker 1 needs the trade"):
        plan_from_model(solved(model))


def test_solution_over_the_move_limit_is_refused():
    today = Plan([[["lift", "weld"], ["lift"]], [["fit", "trim"]]])
    model = build_model(LINE, current=today, max_moves=1)
    model.rules.moves.deactivate()
    model.Z["lift", 2].fix(1)
    with pytest.raises(InputError, match="tasks move, over the limit of 1"):
        plan_from_model(solved(model))


def test_orders_that_form_a_circle_are_refused():
    tasks = [Task(i, {"A": 1}) for i in "abc"]
    model = solved(build_model(LINE.replace(tasks=tasks, stations=1, max_workers=1)))
    for pair, value in ((("a", "b"), 1), (("b", "c"), 1), (("a", "c"), 0)):
        model.Y[pair].value = value
    with pytest.raises(InputError, match="in a circle"):
        plan_from_model(model)
