"""Chooses the search for a line that has a cycle time."""

from malbp.problem.assumptions import Assumption, require
from malbp.problem.errors import MethodError
from malbp.problem.line import Line
from malbp.problem.result import Result, Settings, Status
from malbp.search.session import Session
from malbp.solving.effort import idle_session, until_found
from malbp.solving.rebalance.fewest_moves import FewestMoves
from malbp.solving.rebalance.least_change import LeastChange
from malbp.solving.stations.fewest import FewestStations
from malbp.solving.stations.given import GivenStations

Search = GivenStations | FewestStations | FewestMoves | LeastChange


def search_for(line: Line, settings: Settings, session: Session) -> Search:
    """Return the search that suits a line and a goal. It has the session to itself."""
    if settings.goal.kind == "fewest-moves":
        require(line, Assumption.WORK_ADDS_UP, "the search for the fewest moves")
        return FewestMoves(line, settings, session)
    if settings.goal.kind == "least-change":
        require(line, Assumption.WORK_ADDS_UP, "the search for the least change")
        return LeastChange(line, settings, session)
    if line.stations is None:
        require(line, Assumption.WORK_ADDS_UP, "the search for the fewest stations")
        return FewestStations(line, settings, session)
    return GivenStations(line, settings, session)


def without_search(line: Line, settings: Settings) -> Result:
    """Return what quick arguments and the plans to start from give for a line."""
    return any_plan(line, settings, idle_session())


def any_plan(line: Line, settings: Settings, session: Session) -> Result:
    """Search until there is a plan, a proof that there is none, or no budget left."""
    search = search_for(line, settings, session)
    try:
        with until_found(session.budget, lambda: search.has_plan):
            search.run(session.budget)
    except MethodError:  # the change made the line too big for the method
        return Result(line=line, status=Status.UNKNOWN)
    return search.result()
