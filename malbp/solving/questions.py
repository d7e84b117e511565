"""Turns the question asked of `solve` into one search or several."""

import math
import warnings

from malbp.problem.errors import InputWarning
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Settings
from malbp.search.session import Session
from malbp.solving.effort import stopping_when
from malbp.solving.explain.explanation import explain_no_plan, time_to_keep_back
from malbp.solving.searches import search_for


def answer(line: Line, settings: Settings, session: Session, explain: bool) -> None:
    """Search within the session's budget, and leave the outcome in the session."""
    if line.cycle_time is None:
        from malbp.solving.open_cycle import shortest_cycle_time

        shortest_cycle_time(line, settings, session)
        return
    search, budget = search_for(line, settings, session), session.budget
    if explain and budget.seconds < math.inf:
        kept = time_to_keep_back(budget.seconds)
        with (
            budget.remainder() as part,
            stopping_when(part, lambda: budget.seconds_left < kept and not search.has_plan),
        ):
            search.run(part)
    else:
        search.run(budget)
    if explain and not search.has_plan and not budget.stopped:
        explain_no_plan(search.result(), settings, session)


def warn_of_unknown_tasks(line: Line, current: Plan) -> None:
    placed = current.station_by_task()
    unknown = [task_id for task_id in placed if task_id not in line.loads]
    if unknown:
        more = f" and {len(unknown) - 10} more" if len(unknown) > 10 else ""
        warnings.warn(
            f"{len(unknown)} of the current plan's {len(placed)} tasks are not in the line, "
            f"and are taken as dropped: {', '.join(unknown[:10])}{more}",
            InputWarning,
            stacklevel=1,
        )
