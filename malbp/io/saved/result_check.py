"""Checks that a saved result still says what is true of its line, since anyone can edit it."""

from collections.abc import Mapping
from typing import Any

from malbp.evaluation.evaluator import evaluate
from malbp.io.saved.plan_json import plan_from_json
from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Result, Status

_OBJECTIVES = ("workers", "load_std", "cycle_deviation")


def scored(line: Line, entry: Any, place: str) -> ScoredPlan:
    """Return a saved plan with the evaluator's figures, if it is valid and states them rightly."""
    plan = plan_from_json(entry, place, "")
    if line.cycle_time is None:
        raise InputError(f"{place} cannot be checked: the line has no cycle_time")
    evaluation = evaluate(line, plan)
    if not evaluation.valid:
        raise InputError([f"{place}: {violation.message}" for violation in evaluation.violations])
    stated = entry if isinstance(entry, Mapping) else {}
    slack = 1e-6 * max(1, line.cycle_time)
    for key, true in zip(_OBJECTIVES, evaluation.objectives, strict=True):
        said, allowed = stated.get(key, true), 0 if key == "workers" else slack
        if not (isinstance(said, int | float) and true - allowed <= said <= true + allowed):
            raise InputError(
                f"{place} states {key} {said!r:.40} but scores {true:.10g}; "
                "re-score an edited plan with: malbp check LINE PLAN"
            )
    return evaluation.scored(plan, stated.get("reassignments"))


def check_claims(result: Result) -> None:
    """Raise if the status or the bound contradicts the plans."""
    if bool(result.plans) != (result.status in (Status.OPTIMAL, Status.FEASIBLE)):
        raise InputError(f"the status is {result.status}, yet there are {len(result.plans)} plans")
    bound = result.workers_lower_bound or 0
    if any(plan.workers < bound for plan in result.plans):
        raise InputError(f"a plan has fewer workers than the workers_lower_bound of {bound}")
    current = result.settings.current
    if current and result.plans:
        least = result.moves_lower_bound or 0
        if len(result.plans[0].moves_from(current)) < least:
            raise InputError(f"the plan has fewer moves than the moves_lower_bound of {least}")
    for plan in result.plans:
        _check_reassignments(current, plan, result.reassignments_lower_bound)
    for row in result.rebalances:
        _check_reassignments(current, row.plan, row.reassignments_lower_bound)
    for number, row in enumerate(result.rebalances, 1):
        if not current or not row.moves_lower_bound <= row.moves == len(
            row.plan.moves_from(current)
        ):
            raise InputError(f"rebalance {number} misstates its moves from the current plan")


def _check_reassignments(current: Plan | None, plan: ScoredPlan, bound: int | None) -> None:
    if (plan.reassignments, bound) == (None, None):
        return
    true = reassignments(current, plan) if current else -1
    if plan.reassignments not in (None, true) or (bound or 0) > true:
        raise InputError("a plan misstates its reassignments from the current plan, or their bound")
