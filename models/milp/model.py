"""The Pyomo model in a user's hands."""

import dataclasses
from collections.abc import Sequence

import pyomo.environ as pyo

from malbp.evaluation.evaluator import evaluate
from malbp.models.milp.driver import METHOD
from malbp.models.milp.formulation import add_deviation, add_feasibility, buildable
from malbp.models.milp.norms import folded
from malbp.models.milp.plans import read_layout
from malbp.models.milp.scalarising import pursue_goal
from malbp.models.milp.timing import add_exact_starts
from malbp.models.milp.tuning import MilpTuning
from malbp.models.milp.variables import Expression, Formulation
from malbp.problem.errors import InputError
from malbp.problem.goal import Goal, GoalKind
from malbp.problem.limits import is_amount, is_count
from malbp.problem.line import Line
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Result, Settings, Statistics
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import Session, to_result
from malbp.search.supervisor import supervise

AMENDED = "the bound and the proofs are those of the model as it was amended"


def build_model(
    line: Line,
    *,
    current: Plan | None = None,
    max_moves: int | None = None,
    break_symmetry: bool = False,
) -> pyo.ConcreteModel:
    """Return the MILP of a line, with the number of workers as its objective.

    Variables are indexed by task id and product name, with stations and workers counted from 1:
    `X["10", 2, 1]` puts task 10 on the first worker of station 2. `S`, `C` and `T` are in percent
    of the cycle time; multiply them by `time_unit` for the line's unit.

    Parameters
    ----------
    current, max_moves
        Today's plan, and how many of its tasks may change station.
    break_symmetry
        Keep one of each set of plans that differ only in how workers are numbered, or in an order
        that changes no time. That is faster, but wrong if your constraints tell them apart.

    Raises
    ------
    InputError
        If the line lacks a cycle time or a station count, is too big, or leaves a task no station.
    """
    if max_moves is not None and (current is None or not (max_moves == 0 or is_count(max_moves))):
        raise InputError("max_moves must be a whole number, 0 or more, and needs a current plan")
    f = Formulation(buildable(Problem(line, current=current, max_moves=max_moves)))
    add_feasibility(f, break_symmetry)
    add_deviation(f, folded)
    add_exact_starts(f)
    f.model._formulation = f
    return f.model


def solve_model(
    model: pyo.ConcreteModel,
    *,
    goal: GoalKind = "front",
    weights: Sequence[float] | None = None,
    workers: int | None = None,
    max_load_std: float | None = None,
    max_cycle_deviation: float | None = None,
    time_limit: float | None = None,
) -> Result:
    """Solve a model from `build_model`, with the linear constraints that were added to it.

    The arguments are those of `malbp.solve`. Every plan passes the evaluator. The model is left as
    it is, so it can be amended and solved again. Ctrl-C returns the plans found so far.

    Raises
    ------
    InputError
        If the model is not linear, has another objective, or no longer keeps the line's rules.
    """
    f = _formulation_of(model, "solve_model")
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if any(aim.expr is not model.workers or not aim.is_minimizing() for aim in objectives):
        raise InputError(
            "solve_model sets the objective from its goal or weights; "
            "for one of your own, give the model to a Pyomo solver and call plan_from_model"
        )
    if time_limit is not None and not (is_amount(time_limit) and time_limit > 0):
        raise InputError(f"the time limit must be a number above 0, not {time_limit!r}")
    wanted = Goal(goal, weights, workers, max_load_std, max_cycle_deviation)
    wanted.check_for_one_model()
    problem = dataclasses.replace(f.structure.problem, goal=wanted)
    seconds = time_limit or METHOD.time_limit
    budget, findings = Budget(seconds), Findings(problem)
    session = Session(METHOD, None, budget)
    interrupted = supervise(session, lambda: pursue_goal(f, budget, findings, amended=True), None)
    findings.notes.append(AMENDED)
    return dataclasses.replace(
        to_result(findings),
        settings=Settings(
            method="milp",
            goal=wanted,
            time_limit=seconds,
            current=problem.current,
            max_moves=problem.max_moves,
        ),
        statistics=Statistics(
            seconds=budget.elapsed, evaluations=budget.spent, interrupted=interrupted
        ),
    )


def plan_from_model(model: pyo.ConcreteModel) -> ScoredPlan:
    """Return the plan that a solver has left in a model from `build_model`.

    This is for a model that you solved yourself, with any objective and any Pyomo solver. The plan
    is read from `X`, `Y`, `Z` and `V`. The evaluator checks and scores it, with nobody waiting on
    purpose, so its tasks may start earlier than `S` says. Nothing is claimed about how good it is.

    Raises
    ------
    InputError
        If the model holds no solution or a fractional one, or the plan breaks a rule of the line.
    """
    f = _formulation_of(model, "plan_from_model")
    problem, layout = f.structure.problem, read_layout(f, _is_set)
    plan = problem.to_plan(layout)
    evaluation = evaluate(problem.line, plan)
    faults = [violation.message for violation in evaluation.violations]
    if len(layout) < sum(_is_set(x) for options in f.x for x in options.values()):
        faults = ["its orders in Y wait for each other in a circle"]
    moves = len(plan.moves_from(problem.current)) if problem.current else 0
    if problem.max_moves is not None and moves > problem.max_moves:
        faults.append(f"{moves} tasks move, over the limit of {problem.max_moves}")
    if faults:
        raise InputError(f"the solution in the model is not a valid plan: {faults[0]}")
    return evaluation.scored(plan)


def _formulation_of(model: pyo.ConcreteModel, caller: str) -> Formulation:
    f = getattr(model, "_formulation", None)
    if not isinstance(f, Formulation):
        raise InputError(f"{caller} needs a model that build_model made")
    return f


def _is_set(variable: Expression) -> bool:
    value = variable.value
    if value is None:
        raise InputError(f"{variable.name} has no value; solve the model and load its solution")
    if abs(value - round(value)) > MilpTuning.whole:
        raise InputError(f"{variable.name} is {value:.6g}, so the model holds no whole solution")
    return value > 0.5
