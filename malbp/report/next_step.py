"""The one thing that a reader of a result had best try next."""

from malbp.evaluation.schedule import Evaluation
from malbp.problem.messages import Message, Option, if_offered
from malbp.problem.result import Result
from malbp.report import pace
from malbp.report.figures import hidden_overrun, rate_of
from malbp.report.short_list import NO_OVERRUNS, short_list
from malbp.report.today import answer, moves


def next_step(result: Result, plan: int, evaluation: Evaluation) -> str:
    """Return a sentence on a plan, counted from 1, or nothing if the answer leaves nothing open."""
    if hint := moves.goal_hint(result):
        return hint
    line, rate = result.line, rate_of(result.line, evaluation)
    if hidden_overrun(line, evaluation):
        return pace.GIVE_A_BOOK
    if rate and line.drift is None:
        for choice in short_list(result):
            if choice.label.startswith(NO_OVERRUNS) and choice.number != plan:
                said = f"Plan {choice.number} has {choice.label.lower()}"
                return Message(said, if_offered(": see ", Option("plan", choice.number)), ".")
        return pace.pulse_advice(line, rate)
    if result.workers_gap and result.settings.time_limit and not answer.is_least_change(result):
        return if_offered("A longer ", Option("time_limit"), " may close the gap.")
    return ""
