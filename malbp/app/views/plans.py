"""Plans as the report's charts take them, with what the editor needs besides."""

from malbp.app.fields import Json
from malbp.app.work.job import Job
from malbp.app.work.state import State
from malbp.evaluation.evaluator import evaluate, held_time
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.result import Result, Status
from malbp.report.figures import evaluations
from malbp.report.page.data import page_data


def chart_data(state: State) -> Json:
    """Return the data of the report's charts for a state's plan, valid or not."""
    nothing_proved = Result(line=state.needs_line(), status=Status.UNKNOWN)
    return page_data(nothing_proved, [(state.needs_plan(), state.evaluation)])


def edited_plan(state: State) -> Json:
    line, plan, origin = state.needs_line(), state.needs_plan(), state.origin
    numbers = range(1, len(plan.stations) + 1)
    moves = plan.moves_from(origin.plan) if origin and origin.plan else []
    best = state.result.recommended if state.result else None
    return {
        "data": chart_data(state),
        "held": [held_time(line, station) for station in state.evaluation.stations],
        "overrunning": [v.station for v in state.evaluation.violations if v.rule == "cycle-time"],
        "limits": [line.crew_limit(number) for number in numbers],
        "pinnedTasks": state.pinned_tasks,
        "pinnedStations": state.pinned_stations,
        "origin": origin and origin.name,
        "moves": [[move.task, move.before] for move in moves],
        "alternatives": [
            {"workers": other.workers, "moves": moved, "inUse": other == plan}
            for moved, other in state.alternatives
        ],
        "best": best and {"workers": best.workers, "spread": best.load_std},
    }


def front_view(state: State) -> Json:
    """Return every plan that was found, and the short list of them."""
    if (result := state.result) is None:
        raise InputError("there are no plans to choose from; solve first")
    return page_data(result, zip(result.plans, evaluations(result), strict=True))


def live_view(job: Job | None) -> Json | None:
    """Return the best plan of a running search, once it has passed the evaluator."""
    progress = job.progress if job else None
    if job is None or progress is None or progress.best is None:
        return None
    line: Line = job.arguments["line"]
    timed = [(plan := progress.best(), evaluation := evaluate(line, plan))]
    return page_data(Result(line=line, status=Status.UNKNOWN), timed) if evaluation.valid else None
