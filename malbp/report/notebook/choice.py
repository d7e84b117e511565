"""The plan and the product that a frame or a plot is about."""

import warnings

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.problem.errors import InputError, InputWarning
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report import wording
from malbp.report.figures import check_plan_number, is_timed_whole


def line_of(source: Result | Line) -> Line:
    if not isinstance(source, Result | Line):
        raise InputError(f"give a Result, or a Line and a Plan, not {source!r:.60}")
    return source.line if isinstance(source, Result) else source


def timed_plan(source: Result | Line, plan: int | Plan) -> tuple[Line, Plan, Evaluation]:
    """Evaluate a result's plan, counted from 1, or any `Plan`. A broken rule gives a warning."""
    line = line_of(source)
    if not isinstance(plan, Plan):
        if not isinstance(source, Result):
            raise InputError("a Line has no plans: give a Plan too, or the Result of solve")
        if not source.plans:
            raise InputError(f"this result has no plan. {wording.verdict(source)}")
        check_plan_number(source, plan)
        plan = source.plans[plan - 1]
    evaluation = evaluate(line, plan)
    faults = [violation.message for violation in evaluation.violations]
    if not is_timed_whole(evaluation):
        raise InputError(faults, "the plan cannot be timed")
    if faults:
        warnings.warn(f"the plan is not valid: {wording.listed(faults)}", InputWarning, 3)
    return line, plan, evaluation


def check_product(line: Line, product: str) -> None:
    if product not in line.expanded.products:
        names = wording.listed([repr(name) for name in line.expanded.products])
        raise InputError(f"the line has no product {product!r}; it has {names}")
