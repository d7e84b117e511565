"""Why is there no plan, and what would give one?"""

import dataclasses
import math

from malbp.problem.errors import SolverBugError
from malbp.problem.plan import Plan
from malbp.problem.result import Remedy, Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.session import Session
from malbp.solving.explain.conflict import cause
from malbp.solving.explain.probe import probe_size, scored_if_valid
from malbp.solving.explain.remedies import remedy_searches, with_fewest_workers
from malbp.solving.explain.tuning import ExplanationTuning
from malbp.solving.searches import without_search


def time_to_keep_back(limit: float) -> float:
    """Return the seconds that a search with no plan yet gives up for the explanation."""
    return min(ExplanationTuning.kept_share * limit, ExplanationTuning.kept_seconds)


def explain_no_plan(result: Result, settings: Settings, session: Session) -> None:
    """Add the cause and the remedies to a result, publishing each as it is found."""
    session.answer, session.phase = result, "explaining"
    outer = session.budget
    seconds = min(
        outer.seconds_left, math.inf if settings.evaluations else ExplanationTuning.seconds
    )
    # Not a part of the session's budget: the search may have used every evaluation of that.
    budget = Budget(seconds, None, outer.seed, outer.threads)
    with budget, outer.interrupting(budget.stop):
        if result.status is Status.INFEASIBLE:
            with budget.part(ExplanationTuning.for_cause * seconds) as part:
                reason, culprits = cause(result, settings, session, part)
            session.answer = result = dataclasses.replace(result, reason=reason, culprits=culprits)
        _add_remedies(result, settings, session, budget)


def _add_remedies(result: Result, settings: Settings, session: Session, budget: Budget) -> None:
    line, searches = result.line, remedy_searches(result.line, settings)
    remedies: dict[int, Remedy] = {}  # by search
    for done, search in enumerate(searches):
        turns = len(searches) - done + ExplanationTuning.staffing_turns
        with budget.part(budget.seconds_left / turns) as part:
            for remedy in search(line, settings, session, part):
                if scored_if_valid(line, settings, remedy.plan):
                    session.answer = _found_after_all(result, settings, remedy.plan)
                    return
                remedies[done] = remedy
                session.answer = dataclasses.replace(result, remedies=tuple(remedies.values()))
    for done, (number, remedy) in enumerate(remedies.items()):
        with budget.part(
            budget.seconds_left / (len(remedies) - done), probe_size(settings)
        ) as part:
            remedies[number] = with_fewest_workers(remedy, line, settings, session, part)
        if scored_if_valid(line, settings, remedies[number].plan):
            session.answer = _found_after_all(result, settings, remedies[number].plan)
            return
        session.answer = dataclasses.replace(result, remedies=tuple(remedies.values()))
    if not remedies:
        note = "A short search found no one setting whose change gives a plan."
        session.answer = dataclasses.replace(result, notes=(*result.notes, note))


def _found_after_all(result: Result, settings: Settings, plan: Plan) -> Result:
    """Return the result for a remedy's plan that turns out to need no change."""
    if result.status is Status.INFEASIBLE:
        raise SolverBugError("a plan was found for a line that was proved to have none")
    found = without_search(result.line, dataclasses.replace(settings, warm_start=(plan,)))
    note = "The search found no plan; this one turned up when it looked for a remedy."
    return dataclasses.replace(found, notes=(*result.notes, note))
