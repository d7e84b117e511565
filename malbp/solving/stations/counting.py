"""The DP's turns at one station count after another. Each goes on where the last one stopped."""

import math

from malbp.models.dp.allowance import Allowance, GaveUpError
from malbp.models.dp.counting import Count
from malbp.models.dp.driver import MOST_TASKS
from malbp.models.dp.prover import ASSUMES
from malbp.problem.line import Line
from malbp.search.books import is_large_book
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from malbp.solving.stations.tuning import StationTuning


def can_count(line: Line) -> bool:
    return ASSUMES in line.keeps and len(line.tasks) <= MOST_TASKS and not is_large_book(line)


class Counting:
    """Asks whether a problem has a plan within its limit on workers."""

    def __init__(self, budget: Budget, horizon: float) -> None:
        """`horizon` stands for the seconds of a budget that has no end."""
        self._budget, self._horizon = budget, horizon
        self._allowance = Allowance(budget.flag, memory=StationTuning.dp_memory)
        self._asked = (0, 0)  # stations and workers
        self._count: Count | None = None

    def turn(self, problem: Problem, share: float) -> Findings | None:
        """Return a plan or a proof, if this share of the budget gives one.

        Every smaller station count must be ruled out for the problem's workers.
        """
        findings, workers = Findings(problem), problem.most_workers
        if (asked := (len(problem.arrays.crew_limits), workers)) != self._asked:
            if (quick := quick_findings(problem)).settled:
                return quick
            none_shorter = not problem.goal.limits_quality  # or a limit may have ruled them out
            self._count = Count(problem.narrowed, workers, self._allowance, none_shorter)
            self._asked = asked
        count, whole, before = self._count, self._steps(problem), self._allowance.steps_used
        if count is None or count.next_cost * count.stations_left > whole * StationTuning.dp_reach:
            return None
        try:
            with self._allowance.turn(share * whole):
                layout, self._count = count.plan(), None
                if layout is None:
                    findings.prove_infeasible()
                else:  # it may miss a limit on quality, of which the count knows nothing
                    findings.offer_plan(problem.to_plan(layout))
        except GaveUpError:
            self._count = None
        self._budget.spend(math.ceil((self._allowance.steps_used - before) / len(problem.ids)))
        return findings if len(findings) or findings.settled else None

    def _steps(self, problem: Problem) -> float:
        """Return the whole budget in steps."""
        budget = self._budget
        if budget.evaluations is not None:
            return budget.evaluations * len(problem.ids)
        return StationTuning.dp_second * (
            budget.seconds if budget.seconds < math.inf else self._horizon
        )
