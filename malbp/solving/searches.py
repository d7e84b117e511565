"""Chooses the search for a line that has a cycle time."""

from malbp.problem.line import Line
from malbp.problem.result import Settings
from malbp.search.session import Session
from malbp.solving.fewest_moves import FewestMoves
from malbp.solving.given_stations import GivenStations
from malbp.solving.open_stations import FewestStations

Search = GivenStations | FewestStations | FewestMoves


def search_for(line: Line, settings: Settings, session: Session) -> Search:
    """Return the search that suits a line and a goal. It has the session to itself."""
    if settings.goal.kind == "fewest-moves":
        return FewestMoves(line, settings, session)
    return (GivenStations if line.stations else FewestStations)(line, settings, session)
