"""Edits of a plan. None is refused for breaking a rule: the evaluator says what it breaks."""

from collections.abc import Sequence

from malbp.app.derived.work import Work, without
from malbp.app.stored.state import State
from malbp.evaluation.turns import with_fitting_turns
from malbp.problem.changes import Post
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_CREW
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station
from malbp.problem.task import Task

UNATTENDED = 0  # as a worker's number: the station's lane for tasks that nobody does


def moved(work: Work, task: str, source: Post | None, target: Post, place: int) -> State:
    """Give a task to a worker, after `place` of their other tasks."""
    stations = [
        without(old, {task}) if task in old.tasks else old for old in work.plan.station_values
    ]
    stations[target.station - 1] = station_with(work, task, source, target, place)
    plan = Plan(stations)
    return work.state if plan == work.plan else work.with_plan(plan, [task])


def station_with(work: Work, task: str, source: Post | None, target: Post, place: int) -> Station:
    """Return the target's station with a task in it. A move and its preview both use this."""
    line, before = work.line, work.plan.station_values[target.station - 1]
    station = without(before, {task})
    if not line.task(task).workers:
        turns = before.turns if task in before.turns else (*station.turns, task)
        return _with_turns(line, station.with_turns(turns))
    crew, worker = [list(ids) for ids in station], target.worker - 1
    was = {k: ids.index(task) for k, ids in enumerate(before) if task in ids}
    moment = mean_time(work, crew[worker][place - 1], "end") if place else 0.0
    left = source.worker - 1 if source and source.station == target.station else None
    for mate in _mates(line, line.task(task), crew, worker, was, left):
        # Only a new order for one of the team gives the others a reason to change theirs.
        if mate in was and was.get(worker, place) == place:
            crew[mate].insert(was[mate], task)
        else:
            crew[mate].insert(sum(mean_time(work, i, "start") < moment for i in crew[mate]), task)
    crew[worker].insert(place, task)
    same = crew == [list(ids) for ids in before]
    return before if same else _with_turns(line, station.with_crew(crew))


def with_earlier_turn(work: Work, task: str) -> State:
    """Let a task go before the one that has one of its things just before it."""
    number = work.plan.station_by_task()[task]
    station = work.plan.station_values[number - 1]
    if (ahead := ahead_of(work.line, station, task)) is None:
        raise InputError(f"task {task} already has the first turn")
    turns = [other for other in station.turns if other != task]
    turns.insert(turns.index(ahead), task)
    if (new := _with_turns(work.line, station.with_turns(turns))) == station:
        raise InputError(
            f"task {task} cannot have its turn before {ahead}, as it waits for that task"
        )
    return _with_station(work, number, new)


def ahead_of(line: Line, station: Station, task: str) -> str | None:
    earlier = station.turns[: station.turns.index(task)] if task in station.turns else ()
    things = set(line.task(task).occupies)
    return next((i for i in reversed(earlier) if things.intersection(line.task(i).occupies)), None)


def with_worker(work: Work, number: int, name: str | None = None) -> State:
    old = work.plan.station_values[number - 1]
    if len(old) >= MAX_CREW:
        raise InputError(f"a station takes at most {MAX_CREW} workers")
    return _with_station(work, number, Station([*old, []], [*old.people, name], old.turns))


def without_worker(work: Work, post: Post) -> State:
    """Take a worker away. Their tasks are then at no station, those of a team too."""
    old = work.plan.station_values[post.station - 1]
    crew, people = list(old), list(old.people)
    freed, _ = crew.pop(post.worker - 1), people.pop(post.worker - 1)
    return _with_station(work, post.station, without(Station(crew, people, old.turns), {*freed}))


def with_person(work: Work, post: Post, name: str | None) -> State:
    old = work.plan.station_values[post.station - 1]
    people = [name if k == post.worker else own for k, own in enumerate(old.people, 1)]
    return _with_station(work, post.station, Station(old, people))


def _with_station(work: Work, number: int, station: Station) -> State:
    stations = list(work.plan.station_values)
    stations[number - 1] = station
    return work.with_plan(Plan(stations))


def _with_turns(line: Line, station: Station) -> Station:
    if not (station.turns or any(line.task(task).occupies for task in station.tasks)):
        return station
    return station.with_turns(with_fitting_turns(line, Plan([station])).turns[0])


def _mates(
    line: Line,
    task: Task,
    crew: Sequence[Sequence[str]],
    worker: int,
    team: dict[int, int],
    left: int | None,
) -> list[int]:
    """Return the rest of a team: those on it, then those who suit it, the least loaded first."""

    def rank(mate: int) -> tuple[bool, bool, bool, bool, bool, float]:
        own = [line.task(i) for i in crew[mate]]
        traits = {pair for other in own for pair in other.needs.items() if pair[0] in task.needs}
        shares_a_zone = any(thing in task.uses for other in own for thing in other.uses)
        unsuited = not traits <= task.needs.items()
        load = sum(line.loads[other.id] for other in own)
        return mate not in team, mate == left, unsuited, not shares_a_zone, not traits, load

    others = [mate for mate in range(len(crew)) if mate != worker]
    return sorted(others, key=rank)[: task.workers - 1] if task.workers > 1 else []


def mean_time(work: Work, task: str, edge: str) -> float:
    times = getattr(work.evaluation, edge).get(task, {})
    return sum(work.line.expanded.shares[product] * time for product, time in times.items())
