"""Short searches that ask only whether a changed line has a plan."""

import dataclasses

from malbp.problem.line import Line
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Result, Settings
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import Session
from malbp.solving.explain.tuning import ExplanationTuning
from malbp.solving.searches import any_plan


def probe(line: Line, settings: Settings, session: Session, budget: Budget) -> Result:
    """Return a plan within the settings' limits, a proof that there is none, or neither.

    The session's own method runs: it is loaded already, and it can find the plan again when the
    user types the changed setting back in.
    """
    # Under a limit on moves, the search for the fewest is also the best at finding any plan.
    if settings.goal.kind != "fewest-moves" or settings.max_moves is None:
        settings = for_workers(settings)
    with budget.part(budget.seconds / ExplanationTuning.tries, probe_size(settings)) as part:
        return any_plan(line, settings, Session(session.method, session.parameters, part))


def scored_if_valid(line: Line, settings: Settings, plan: Plan) -> ScoredPlan | None:
    """Return a plan with its objectives, if it keeps the line's rules and the settings' limits."""
    fixed = line.replace(stations=line.stations or len(plan.stations))
    findings = Findings(Problem(fixed, settings.goal, settings.current, settings.max_moves))
    findings.offer_plan(plan)
    return next(iter(findings.checked_plans()), None)


def for_workers(settings: Settings) -> Settings:
    goal = dataclasses.replace(settings.goal, kind="workers", weights=None)
    return dataclasses.replace(settings, goal=goal)


def probe_size(settings: Settings) -> int | None:
    """Return the evaluations for one short search, if the user counts them."""
    wanted = max(
        (settings.evaluations or 0) // ExplanationTuning.tries, ExplanationTuning.fewest_evaluations
    )
    return settings.evaluations and min(wanted, ExplanationTuning.most_evaluations)
