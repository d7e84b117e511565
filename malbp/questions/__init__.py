"""Turns the question asked of `solve` into one search or several."""

from malbp.line import Line
from malbp.problem import Problem
from malbp.result import Settings
from malbp.session import Session


def answer(line: Line, settings: Settings, session: Session, explain: bool) -> None:
    """Search within the session's budget, and leave the outcome in the session."""
    problem = Problem(
        line, settings.goal, settings.current, settings.max_moves, settings.warm_start
    )
    session.search(problem, session.budget)
