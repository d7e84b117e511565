"""Where a task may go. Each place is a dry run of the move, judged on an excerpt for speed."""

import dataclasses
from collections.abc import Collection

from malbp.app.derived.work import Work, without
from malbp.app.editing.plans import UNATTENDED, station_with
from malbp.app.fields import Json
from malbp.evaluation.evaluator import evaluate, held_time
from malbp.evaluation.people import overloaded_people
from malbp.evaluation.placement import station_violations
from malbp.evaluation.schedule import Evaluation, Violation
from malbp.problem.changes import Post
from malbp.problem.limits import MAX_CREW
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station
from malbp.problem.task import Task
from malbp.report import wording
from malbp.report.wording import rounded, sentence

# What a place is: it breaks nothing; it only leaves a worker with no task; it breaks only the cycle
# rule; or it breaks another rule.
FITS, FREES, OVER, BARRED = "fits", "frees", "over", "barred"
Verdict = tuple[str, str]


class PlacesTuning:
    """How much is timed when a task is picked up."""

    most_timings = 12_000  # of a task: about a tenth of a second. Further stations are not timed


def places(work: Work, task: str, source: Post | None) -> list[Json]:
    """Return for each station why it is `barred`, or else the `workers`' verdicts, place by place.

    A verdict comes with a sentence. `workers` is `None` for an allowed station that was not timed.
    An unattended task has one place at each station.
    """
    plan = work.plan
    station_of = plan.station_by_task()
    reasons = _barred_stations(work.line, task, station_of, len(plan.stations))
    found: list[Json] = [{"barred": reason, "workers": None} for reason in reasons]
    allowed = [number for number, reason in enumerate(reasons, 1) if not reason]
    timings = PlacesTuning.most_timings
    for number in sorted(allowed, key=lambda number: abs(number - station_of.get(task, 0))):
        rest = without(plan.station_values[number - 1], {task})
        tasks = len(rest.tasks)
        if (cost := (tasks + len(rest)) * (tasks + 1)) <= timings:
            timings -= cost
            found[number - 1]["workers"] = _verdicts(work, task, source, number, rest)
    return found


def _barred_stations(line: Line, task: str, station_of: dict[str, int], count: int) -> list[str]:
    related = {task, *line.task(task).after, *(t.id for t in line.tasks if task in t.after)}
    related.update(i for group in (*line.together, *line.apart) if task in group for i in group)
    excerpt = line.replace(
        tasks=_only(line, related),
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
    work: Work, task: str, source: Post | None, number: int, rest: Station
) -> list[list[Verdict]]:
    alone = _alone(work.line, number, {task, *rest.tasks})
    old = {v.rule for v in _faults(evaluate(alone, Plan([rest]))) if task not in v.tasks}
    home = work.plan.station_by_task().get(task)

    def verdict(worker: int, place: int) -> Verdict:
        station = station_with(work, task, source, Post(number, worker), place)
        evaluation = evaluate(alone, Plan([station]))
        for fault in _faults(evaluation):
            if task in fault.tasks or (fault.rule not in old and fault.rule != "assignment"):
                return BARRED, sentence(fault.message.removeprefix("station 1").lstrip(": "))
        needed = (
            f"The station would need {rounded(held_time(alone, evaluation.stations[0]), alone)}."
        )
        if any(v.rule == "cycle-time" for v in evaluation.violations):
            return OVER, needed
        if overload := _overload(work, task, number, station):
            return OVER, overload
        after = station if home == number else None
        idle = _left_idle(work, task, home, after) if home else ""
        return (FREES, f"{needed} {idle}") if idle else (FITS, needed)

    if not work.line.task(task).workers:
        return [[verdict(UNATTENDED, 0)]]
    return [
        [verdict(worker, place) for place in range(len(ids) + 1)]
        for worker, ids in enumerate(rest, 1)
    ]


def _overload(work: Work, task: str, number: int, station: Station) -> str:
    """Return how the task would overload someone who has several posts."""
    names = {
        name for name, ids in zip(station.people, station, strict=True) if name and task in ids
    }
    if not names or work.plan.heads == work.plan.workers:
        return ""
    stations = [without(old, {task}) for old in work.plan.station_values]
    stations[number - 1] = station
    own = Plan([new if names.intersection(new.people) else Station(()) for new in stations])
    faults = overloaded_people(
        work.line, work.line.cycle_time or 0, own, evaluate(work.line, own).stations
    )
    return next((sentence(v.message) for v in faults if v.message.startswith(tuple(names))), "")


def _left_idle(work: Work, task: str, home: int, after: Station | None) -> str:
    before = work.plan.station_values[home - 1]
    after = without(before, {task}) if after is None else after
    where = wording.station(work.line, home)
    if not (after or after.turns):
        return f"It leaves {where} empty."
    posts = enumerate(zip(before, after, before.people, strict=True), 1)
    idle = [name or f"worker {k} of {where}" for k, (old, new, name) in posts if old and not new]
    said = f"It leaves {' and '.join(idle)} with no task, so remove that post or give it work."
    return said if idle else ""


def _faults(evaluation: Evaluation) -> list[Violation]:
    """Return what bars a place. Alone, a station is number 1, and its crew is judged apart."""
    apart = ("allowed", "crew", "cycle-time", "person")
    return [v for v in evaluation.violations if v.rule not in apart]


def _alone(line: Line, number: int, ids: Collection[str]) -> Line:
    """Return a line of one station, with only some tasks and no limit on its crew."""
    tasks = _only(line, ids)
    amounts = {name for task in tasks for name in task.amounts}
    limits = line.station_limits_at(number).items()
    return line.replace(
        tasks=tasks,
        together=(),
        apart=(),
        stations=1,
        station_names=(),
        max_workers=MAX_CREW,
        copies=line.copies_at(number),
        station_limits={name: limit for name, limit in limits if name in amounts},
    )


def _only(line: Line, ids: Collection[str]) -> list[Task]:
    """Return some tasks with the arcs among them. A line needs a manned one too."""
    if not any(line.task(task_id).workers for task_id in ids):
        ids = {*ids, next(task.id for task in line.tasks if task.workers)}
    return [
        dataclasses.replace(task, after=[before for before in task.after if before in ids])
        for task in map(line.task, sorted(ids))
    ]
