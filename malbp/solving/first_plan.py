"""A plan to show, and to keep on Ctrl-C, while the search is being compiled."""

import dataclasses

from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.greedy import search_greedily
from malbp.search.method import Method
from malbp.search.session import Session
from malbp.solving.effort import stopping_when
from malbp.solving.questions import answer

NOTE = (
    "This is the first plan, made by a simple rule while the search was being compiled. "
    "Solve again for a better one."
)


class FirstPlanTuning:
    seconds = 1.0  # compiling waits for it
    seconds_a_task = 0.0005  # at most, while there is no plan: a long line must be filled once


def first_plan(line: Line, settings: Settings, whole: Budget) -> Result | None:
    """Answer the same question with the greedy fill. The search proper never sees the answer.

    It would otherwise give other plans for a seed on the first run than on later ones.
    """
    usual = FirstPlanTuning.seconds
    seconds = max(usual, FirstPlanTuning.seconds_a_task * len(line.tasks))
    settings = dataclasses.replace(settings, method="greedy", evaluations=None)
    with Budget(seconds) as budget, whole.interrupting(budget.stop):
        session = Session(Method(search=search_greedily), None, budget)
        with stopping_when(
            budget, lambda: budget.elapsed > usual and bool(session.findings or session.leading)
        ):
            answer(line, settings, session, explain=False)
    result = session.result()
    if result is None or not result.plans:
        return None
    return dataclasses.replace(result, notes=() if result.status is Status.OPTIMAL else (NOTE,))
