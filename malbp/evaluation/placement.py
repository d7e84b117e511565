"""The evaluator's checks on where tasks and workers are, which need no timing."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from malbp.evaluation.schedule import StationSchedule, Violation
from malbp.problem.features.feature import named
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan
from malbp.problem.rounding import readable
from malbp.problem.task import Task


def placement_violations(line: Line, plan: Plan) -> Iterator[Violation]:
    """Yield each broken rule on assignment, crews, turns, stations, plant and floor."""
    station_of = plan.station_by_task()
    yield from _assignment(line, plan, station_of)
    yield from _crews(line, plan)
    yield from _turns(line, plan, station_of)
    yield from station_violations(line, station_of)
    for number, crew in enumerate(plan.stations if line.has_floor_rules else (), 1):
        known = [[line.task(i) for i in dict.fromkeys(ids) if i in line.loads] for ids in crew]
        yield from _traits(number, line.station_name(number), known)
        yield from _zones(number, line.station_name(number), known)


def station_violations(line: Line, station_of: Mapping[str, int]) -> Iterator[Violation]:
    """Yield each broken rule that the stations of some tasks decide, whoever does them."""
    yield from _task_stations(line, station_of)
    yield from _groups(line, station_of)


def limit_violations(line: Line, stations: Sequence[StationSchedule]) -> Iterator[Violation]:
    """Yield each worker and station that has more of an amount than its limit."""
    for number, station in enumerate(stations if line.amount_names else (), 1):
        place = f"station {line.station_name(number)}"
        for k, worker in enumerate(station.workers, 1):
            for name, excess in _excesses(worker.amounts, line.worker_limits):
                tasks = tuple(i for i in worker.tasks if line.task(i).amounts.get(name))
                yield Violation("worker_limits", f"{place}: worker {k} {excess}", tasks, number)
        for name, excess in _excesses(station.amounts, line.station_limits_at(number)):
            tasks = tuple(i for i in station.waits if line.task(i).amounts.get(name))
            yield Violation("station_limits", f"{place} {excess}", tasks, number)


def _excesses(sums: Mapping[str, float], limits: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    for name, limit in limits.items():
        if sums[name] > limit * (1 + TOLERANCE):
            total, most = readable(sums[name], limit)
            yield name, f"has {total} of {name}, over the limit of {most}"


def _assignment(line: Line, plan: Plan, station_of: Mapping[str, int]) -> Iterator[Violation]:
    placed = Counter(i for crew in plan.stations for tasks in crew for i in tasks)
    for task in line.tasks:
        count, station = placed[task.id], station_of.get(task.id)
        if station is None:
            how = "is not assigned"
        elif not task.workers:
            how = "is unattended, so it belongs in the turns and to no worker" if count else ""
        elif not count:
            how = "has a turn, but no worker"
        elif task.workers > 1:
            how = _team_fault(task, count, plan.stations[station - 1])
        else:
            how = f"is assigned {count} times" if count > 1 else ""
        if how:
            yield Violation("assignment", f"task {task.id} {how}", (task.id,), station)
    for task_id, station in station_of.items():
        if task_id not in line._tasks_by_id:
            message = f"task {task_id} is not a task of this line"
            yield Violation("assignment", message, (task_id,), station)


def _team_fault(task: Task, count: int, crew: Sequence[Sequence[str]]) -> str:
    listed = [tasks.count(task.id) for tasks in crew]
    if sum(listed) < count:
        return f"needs {task.workers} workers of one station, but is at several stations"
    if max(listed) > 1:
        return f"needs {task.workers} different workers, but one has it {max(listed)} times"
    return f"needs {task.workers} workers, but has {count}" if count != task.workers else ""


def _crews(line: Line, plan: Plan) -> Iterator[Violation]:
    stations = line.stations or len(plan.stations)
    if len(plan.stations) != stations:
        yield Violation("stations", f"the plan has {len(plan.stations)} stations, not {stations}")
    for number, crew in enumerate(plan.station_values, 1):
        name = line.station_name(number)
        if not (crew or crew.turns):
            yield Violation("crew", f"station {name} has no worker", station=number)
        if number <= stations and len(crew) > (limit := line.crew_limit(number)):
            message = f"station {name} has {len(crew)} workers, over its limit of {limit}"
            yield Violation("crew", message, station=number)
        for worker, tasks in enumerate(crew, 1):
            if not tasks:
                message = f"station {name}: worker {worker} has no task"
                yield Violation("crew", message, station=number)


def _turns(line: Line, plan: Plan, station_of: Mapping[str, int]) -> Iterator[Violation]:
    due: dict[int, list[str]] = {}
    for task in line.tasks:
        if task.takes_a_turn and task.id in station_of:
            due.setdefault(station_of[task.id], []).append(task.id)
    for number, turns in enumerate(plan.turns, 1):
        if not (turns or number in due):
            continue
        own, listed = due.get(number, []), Counter(i for i in turns if i in line.loads)
        faults = {
            "leave out {}": [i for i in own if i not in listed],
            "list {} more than once": [i for i in own if listed[i] > 1],
            "list {}, but are for its own tasks that are unattended or occupy something": [
                i for i in listed if i not in own
            ],
        }
        for fault, ids in faults.items():
            if ids:
                how = fault.format(named("task", ids))
                message = f"station {line.station_name(number)}: its turns {how}"
                yield Violation("turns", message, tuple(ids), number)


def _task_stations(line: Line, station_of: Mapping[str, int]) -> Iterator[Violation]:
    name = line.station_name
    for task in line.tasks:
        station = station_of.get(task.id)
        if station is None:
            continue
        for before in task.after:
            if station_of.get(before, 0) > station:
                message = (
                    f"task {task.id} is at station {name(station)}, "
                    f"before its predecessor {before} at station {name(station_of[before])}"
                )
                yield Violation("precedence", message, (task.id, before), station)
        if task.stations and station not in task.stations:
            allowed = ", ".join(map(name, task.stations))
            message = f"task {task.id} is at station {name(station)}, but allowed only at {allowed}"
            yield Violation("allowed", message, (task.id,), station)


def _groups(line: Line, station_of: Mapping[str, int]) -> Iterator[Violation]:
    for group in line.together:
        if len({station_of[i] for i in group if i in station_of}) > 1:
            message = f"tasks {', '.join(group)} must share a station"
            yield Violation("together", message, tuple(group))
    for group in line.apart:
        stations = Counter(station_of[i] for i in group if i in station_of)
        if shared := [station for station, count in stations.items() if count > 1]:
            message = f"tasks {', '.join(group)} must be at different stations"
            met = tuple(i for i in group if station_of.get(i) in shared)
            yield Violation("apart", message, met, shared[0])


def _traits(number: int, name: str, crew: Sequence[Sequence[Task]]) -> Iterator[Violation]:
    for worker, tasks in enumerate(crew, 1):
        asking: dict[str, dict[str, str]] = {}  # the first task to ask, by trait and value
        for task in tasks:
            for trait, value in task.needs.items():
                asking.setdefault(trait, {}).setdefault(value, task.id)
        for trait, asked in asking.items():
            if len(asked) > 1:
                values = " and ".join(f"{value} for task {i}" for value, i in asked.items())
                message = f"station {name}: worker {worker} needs the {trait} {values}"
                ids = tuple(task.id for task in tasks if trait in task.needs)
                yield Violation("needs", message, ids, number)


def _zones(number: int, name: str, crew: Sequence[Sequence[Task]]) -> Iterator[Violation]:
    users: dict[str, dict[str, set[int]]] = {}  # the workers, by thing and task
    for worker, tasks in enumerate(crew):
        for task in tasks:
            for thing in task.uses:
                users.setdefault(thing, {}).setdefault(task.id, set()).add(worker)
    for thing, teams in users.items():
        if not set.intersection(*teams.values()):
            message = f"tasks {', '.join(teams)} use {thing}, but no one worker is on them all"
            yield Violation("uses", f"station {name}: {message}", tuple(teams), number)
