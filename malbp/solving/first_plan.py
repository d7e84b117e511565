"""What is done while the search is being compiled: a first plan, and perhaps the whole answer."""

import dataclasses
import math
from functools import cached_property

from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Statistics, Status
from malbp.search.budget import Budget
from malbp.search.greedy import search_greedily
from malbp.search.method import Method, Search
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


class Meanwhile:
    """Answers the question with what needs no compiling, or has been compiled already.

    The search proper never sees these answers. It would otherwise give other plans for a seed on
    the first run than on later ones.
    """

    def __init__(self, line: Line, settings: Settings, method: Method, whole: Budget) -> None:
        self.line, self.settings, self.method, self.whole = line, settings, method, whole
        # A counted run must answer as it will once all is compiled.
        is_timed = settings.evaluations is None and whole.seconds < math.inf
        self._opening = method.opening if is_timed and settings.goal.kind == "workers" else None

    def first_plan(self) -> Result | None:
        """Return the greedy fill's answer. A baseline's result must be its own work."""
        return None if self.method.baseline else self._filled

    def proved_answer(self) -> Result | None:
        """Return an answer that no further search could better, if the goal is only the workers."""
        if self._opening is None:
            return None
        if self._opening.is_compiled():
            search, self._opening = self._opening.search, None
            if (result := self._answer(search, self.settings)) and result.status is Status.OPTIMAL:
                return result
        return self._filled if self._filled and self._filled.status is Status.OPTIMAL else None

    @cached_property
    def _filled(self) -> Result | None:
        settings = dataclasses.replace(self.settings, method="greedy", evaluations=None)
        result = self._answer(search_greedily, settings)
        if result is None:
            return None
        return dataclasses.replace(result, notes=() if result.status is Status.OPTIMAL else (NOTE,))

    def _answer(self, search: Search, settings: Settings) -> Result | None:
        usual = FirstPlanTuning.seconds
        seconds = max(usual, FirstPlanTuning.seconds_a_task * len(self.line.tasks))
        with Budget(seconds) as budget, self.whole.interrupting(budget.stop):
            session = Session(Method(search=search), None, budget)
            with stopping_when(
                budget, lambda: budget.elapsed > usual and bool(session.findings or session.leading)
            ):
                answer(self.line, settings, session, explain=False)
        result = session.result()
        if result is None or not result.plans:
            return None
        spent = Statistics(seconds=budget.elapsed, evaluations=budget.spent)
        return dataclasses.replace(result, statistics=spent)
