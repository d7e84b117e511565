"""Where a task may go. The evaluator judges each place, on an excerpt of the line for speed."""

import dataclasses
from collections.abc import Collection

from malbp.app.editing.plans import Crew, Seat, crew_with, without
from malbp.app.fields import Json
from malbp.app.work.state import State
from malbp.evaluation.evaluator import evaluate, held_time
from malbp.evaluation.placement import station_violations
from malbp.evaluation.schedule import Evaluation, Violation
from malbp.problem.limits import MAX_CREW
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.report.wording import rounded, sentence

# What a place is: it breaks nothing; it breaks only the cycle rule; or it breaks another rule.
FITS, OVER, BARRED = "fits", "over", "barred"


class PlacesTuning:
    """How much is timed when a task is picked up."""

    most_timings = 12_000  # of a task: about a tenth of a second. Further stations are not timed


def places(state: State, task: str, source: Seat | None) -> list[Json]:
    """Return for each station why it is `barred`, or else the `workers`' verdicts, place by place.

    A verdict comes with a sentence. `workers` is `None` for an allowed station that was not timed.
    """
    line, plan = state.needs_line(), state.needs_plan()
    station_of = plan.station_by_task()
    reasons = _barred_stations(line, task, station_of, len(plan.stations))
    found: list[Json] = [{"barred": reason, "workers": None} for reason in reasons]
    allowed = [number for number, reason in enumerate(reasons, 1) if not reason]
    timings = PlacesTuning.most_timings
    for number in sorted(allowed, key=lambda number: abs(number - station_of.get(task, 0))):
        crew = without(plan.stations[number - 1], task)
        tasks = sum(map(len, crew))
        if (cost := (tasks + len(crew)) * (tasks + 1)) <= timings:
            timings -= cost
            found[number - 1]["workers"] = _verdicts(state, task, source, number, crew)
    return found


def _barred_stations(line: Line, task: str, station_of: dict[str, int], count: int) -> list[str]:
    related = {task, *line.task(task).after, *(t.id for t in line.tasks if task in t.after)}
    related.update(i for group in (*line.together, *line.apart) if task in group for i in group)
    excerpt = _excerpt(line, related).replace(
        together=[group for group in line.together if task in group],
        apart=[group for group in line.apart if task in group],
    )
    others = {i: station_of[i] for i in related if i in station_of}
    reasons = []
    for number in range(1, count + 1):
        broken = station_violations(excerpt, others | {task: number})
        reasons.append(next((sentence(v.message) for v in broken if task in v.tasks), ""))
    return reasons


def _verdicts(
    state: State, task: str, source: Seat | None, number: int, crew: Crew
) -> list[list[tuple[str, str]]]:
    excerpt = _excerpt(state.needs_line(), {task, *(i for ids in crew for i in ids)})
    excerpt = excerpt.replace(station_names=())
    old = {v.rule for v in _faults(evaluate(excerpt, Plan([crew]))) if task not in v.tasks}

    def verdict(worker: int, place: int) -> tuple[str, str]:
        workers = crew_with(state, task, source, Seat(number, worker), place)
        evaluation = evaluate(excerpt, Plan([workers]))
        for fault in _faults(evaluation):
            if task in fault.tasks or fault.rule not in old:
                return BARRED, sentence(fault.message.removeprefix("station 1: "))
        over = any(v.rule == "cycle-time" for v in evaluation.violations)
        needed = rounded(held_time(excerpt, evaluation.stations[0]), excerpt)
        return OVER if over else FITS, f"The station would need {needed}."

    return [
        [verdict(worker, place) for place in range(len(ids) + 1)]
        for worker, ids in enumerate(crew, 1)
    ]


def _faults(evaluation: Evaluation) -> list[Violation]:
    """Return what bars a place. Alone, a station is number 1, and an idle worker is no matter."""
    return [v for v in evaluation.violations if v.rule not in ("allowed", "crew", "cycle-time")]


def _excerpt(line: Line, ids: Collection[str]) -> Line:
    """Return the line with only some tasks, and no limit on stations or crews."""
    tasks = [
        dataclasses.replace(task, after=[before for before in task.after if before in ids])
        for task in map(line.task, sorted(ids))
    ]
    return line.replace(tasks=tasks, together=(), apart=(), stations=None, max_workers=MAX_CREW)
