"""Short searches that ask only whether a changed line has a plan."""

import dataclasses

from malbp.problem.errors import MethodError
from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.session import Session
from malbp.solving.effort import idle_session, until_found
from malbp.solving.searches import search_for
from malbp.solving.tuning import ExplanationTuning


def probe(line: Line, settings: Settings, session: Session, budget: Budget) -> Result:
    """Return a plan within the settings' limits, a proof that there is none, or neither.

    The session's own method runs: it is loaded already, and it can find the plan again when the
    user types the changed setting back in.
    """
    # Under a limit on moves, the search for the fewest is also the best at finding any plan.
    if settings.goal.kind != "fewest-moves" or settings.max_moves is None:
        settings = for_workers(settings)
    with budget.part(budget.seconds / ExplanationTuning.tries, probe_size(settings)) as part:
        return _run(line, settings, Session(session.method, session.parameters, part))


def for_workers(settings: Settings) -> Settings:
    goal = dataclasses.replace(settings.goal, kind="workers", weights=None)
    return dataclasses.replace(settings, goal=goal)


def probe_size(settings: Settings) -> int | None:
    """Return the evaluations for one short search, if the user counts them."""
    wanted = max(
        (settings.evaluations or 0) // ExplanationTuning.tries, ExplanationTuning.fewest_evaluations
    )
    return settings.evaluations and min(wanted, ExplanationTuning.most_evaluations)


def without_search(line: Line, settings: Settings) -> Result:
    """Return what quick arguments and the plans to start from give for a line."""
    return _run(line, settings, idle_session())


def _run(line: Line, settings: Settings, session: Session) -> Result:
    search = search_for(line, settings, session)
    try:
        with until_found(session.budget, lambda: search.has_plan):
            search.run(session.budget)
    except MethodError:  # the change made the line too big for the method
        return Result(line=line, status=Status.UNKNOWN)
    return search.result()
