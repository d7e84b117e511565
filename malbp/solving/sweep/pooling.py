"""What one case of a sweep may take from another."""

import dataclasses
from collections.abc import Sequence

from malbp.problem.assumptions import Assumption
from malbp.problem.errors import SolverBugError
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Status
from malbp.solving.searches import without_search

BORROWED = "The plan comes from a neighbouring case of the sweep."


def with_plans(result: Result, line: Line, plans: Sequence[Plan]) -> Result:
    """Return a case's result with any plan that is valid for its line and has fewer workers."""
    fewer = [plan for plan in plans if not result.plans or plan.workers < result.plans[0].workers]
    if not fewer:
        return result
    found = without_search(
        line, dataclasses.replace(result.settings, warm_start=(*fewer, *result.plans))
    )
    if not found.plans or (result.plans and found.plans[0].workers == result.plans[0].workers):
        return result
    notes = tuple(dict.fromkeys((*result.notes, BORROWED)))
    found = dataclasses.replace(
        found, notes=notes, settings=result.settings, statistics=result.statistics
    )
    return with_bound_of(found, result)


def is_easier(case: Result, other: Result) -> bool:
    """Whether a case that differs from another in its cycle alone admits all its plans."""
    # A longer cycle changes a plan's cycle_deviation, and may take it over its limit.
    limited = case.settings.goal.max_cycle_deviation is not None
    if limited and case.line.cycle_time != other.line.cycle_time:
        return False
    holds = Assumption.LONGER_CYCLE_HOLDS in case.line.keeps
    return holds and case.line.cycle.admits_all_of(other.line.cycle)


def with_bound_of(result: Result, easier: Result) -> Result:
    """Return a result with the bound of a case in which each of its plans would be valid too."""
    bound = easier.workers_lower_bound
    if result.plans and (bound is None or bound > result.plans[0].workers):
        raise SolverBugError(f"a plan with {result.plans[0].workers} workers was ruled out")
    if result.workers_lower_bound is None or 0 < (bound or 0) <= result.workers_lower_bound:
        return result
    if bound is None:
        reason = f"there is none even at {easier.line.cycle}"
        return dataclasses.replace(
            result, status=Status.INFEASIBLE, workers_lower_bound=None, reason=reason
        )
    result = dataclasses.replace(result, workers_lower_bound=bound)
    if result.workers_gap != 0:
        return result
    shortest = result.stations_lower_bound in (None, result.line.stations)
    proved = result.settings.goal.kind == "workers" and shortest
    return dataclasses.replace(
        result, proved=("workers",), status=Status.OPTIMAL if proved else result.status
    )
