"""The evaluator's checks on where tasks and workers are, which need no timing."""

from collections import Counter
from collections.abc import Iterator, Mapping

from malbp.evaluation.schedule import Violation
from malbp.problem.line import Line
from malbp.problem.plan import Plan


def placement_violations(line: Line, plan: Plan) -> Iterator[Violation]:
    """Yield each broken rule on assignment, crews, the order of stations, and the plant."""
    station_of = plan.station_by_task()
    yield from _assignment(line, plan)
    yield from _crews(line, plan)
    yield from _task_stations(line, station_of)
    yield from _groups(line, station_of)


def _assignment(line: Line, plan: Plan) -> Iterator[Violation]:
    placed = Counter(i for crew in plan.stations for tasks in crew for i in tasks)
    for task in line.tasks:
        count = placed.pop(task.id, 0)
        if count != 1:
            how = f"assigned {count} times" if count else "not assigned"
            yield Violation("assignment", f"task {task.id} is {how}")
    for task_id in placed:
        yield Violation("assignment", f"task {task_id} is not a task of this line")


def _crews(line: Line, plan: Plan) -> Iterator[Violation]:
    stations = line.stations or len(plan.stations)
    if len(plan.stations) != stations:
        yield Violation("stations", f"the plan has {len(plan.stations)} stations, not {stations}")
    for number, crew in enumerate(plan.stations, 1):
        if not crew:
            yield Violation("crew", f"station {number} has no worker")
        if number <= stations and len(crew) > (limit := line.crew_limit(number)):
            yield Violation(
                "crew", f"station {number} has {len(crew)} workers, over its limit of {limit}"
            )
        for worker, tasks in enumerate(crew, 1):
            if not tasks:
                yield Violation("crew", f"station {number}: worker {worker} has no task")


def _task_stations(line: Line, station_of: Mapping[str, int]) -> Iterator[Violation]:
    for task in line.tasks:
        station = station_of.get(task.id)
        if station is None:
            continue
        for before in task.after:
            if station_of.get(before, 0) > station:
                yield Violation(
                    "precedence",
                    f"task {task.id} is at station {station}, "
                    f"before its predecessor {before} at station {station_of[before]}",
                )
        if task.stations and station not in task.stations:
            allowed = ", ".join(map(str, task.stations))
            yield Violation(
                "allowed", f"task {task.id} is at station {station}, but allowed only at {allowed}"
            )


def _groups(line: Line, station_of: Mapping[str, int]) -> Iterator[Violation]:
    for group in line.together:
        if len({station_of[i] for i in group if i in station_of}) > 1:
            yield Violation("together", f"tasks {', '.join(group)} must share a station")
    for group in line.apart:
        stations = [station_of[i] for i in group if i in station_of]
        if len(set(stations)) < len(stations):
            yield Violation("apart", f"tasks {', '.join(group)} must be at different stations")
