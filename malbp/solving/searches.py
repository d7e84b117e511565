"""The search for a line that has a cycle time, with or without a station count."""

from malbp.problem.line import Line
from malbp.problem.result import Result, Settings
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import Session, to_result
from malbp.solving.open_stations import FewestStations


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


def search_for(line: Line, settings: Settings, session: Session) -> GivenStations | FewestStations:
    """Return the search that suits a line. It has the session to itself."""
    return (GivenStations if line.stations else FewestStations)(line, settings, session)
