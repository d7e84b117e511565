"""The search for a line that has a cycle time and a station count."""

from malbp.problem.line import Line
from malbp.problem.result import Result, Settings
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import Session, to_result


class GivenStations:
    """One run of the session's method."""

    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        self.session = session
        self.problem = Problem(
            line, settings.goal, settings.current, settings.max_moves, settings.warm_start
        )

    @property
    def has_plan(self) -> bool:
        return bool(self.session.findings)

    def run(self, budget: Budget) -> None:
        self.session.search(self.problem, budget)

    def result(self) -> Result:
        assert self.session.findings is not None
        return to_result(self.session.findings)
