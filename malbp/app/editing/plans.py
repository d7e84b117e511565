"""Edits of a plan. None is refused for breaking a rule: the evaluator says what it breaks."""

from collections.abc import Sequence
from typing import NamedTuple

from malbp.app.work.state import State
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_CREW
from malbp.problem.plan import Plan, Station

Crew = Sequence[Sequence[str]]


class Seat(NamedTuple):
    """A worker of a station. Both count from 1."""

    station: int
    worker: int


def moved(state: State, task: str, source: Seat | None, target: Seat, place: int) -> State:
    """Give a task to a worker, after `place` of their other tasks."""
    stations = state.needs_plan().station_values
    crews: list[Crew] = [without(crew, task) for crew in stations]
    crews[target.station - 1] = crew_with(state, task, source, target, place)
    return state.with_plan(Plan(list(map(Station.with_crew, stations, crews))))


def crew_with(state: State, task: str, source: Seat | None, target: Seat, place: int) -> Crew:
    """Return the target's station with a task in it.

    The rest of a team stays if it is at this station already, and is otherwise made up of the least
    loaded workers. They join the task at the same moment of their own work.
    """
    before = state.needs_plan().stations[target.station - 1]
    crew = without(before, task)
    own = crew[target.worker - 1]
    line = state.needs_line()
    if mates := line.task(task).workers - 1:
        moment = _mean_time(state, own[place - 1], "end") if own[:place] else 0.0

        def rank(worker: int) -> tuple[bool, bool, float]:
            left = source == Seat(target.station, worker + 1)
            return task not in before[worker], left, sum(line.loads[i] for i in crew[worker])

        others = [worker for worker in range(len(crew)) if worker != target.worker - 1]
        for ids in (crew[worker] for worker in sorted(others, key=rank)[:mates]):
            ids.insert(sum(_mean_time(state, i, "start") < moment for i in ids), task)
    own.insert(place, task)
    return crew


def without(crew: Crew, task: str) -> list[list[str]]:
    return [[other for other in ids if other != task] for ids in crew]


def with_worker(state: State, station: int) -> State:
    old = state.needs_plan().station_values[station - 1]
    if len(old) >= MAX_CREW:
        raise InputError(f"a station takes at most {MAX_CREW} workers")
    return _with_station(state, station, Station([*old, []], [*old.people, None]))


def without_worker(state: State, seat: Seat) -> State:
    """Take a worker away. Their tasks are then at no station, those of a team too."""
    old = state.needs_plan().station_values[seat.station - 1]
    crew, people = list(old), list(old.people)
    freed, _ = crew.pop(seat.worker - 1), people.pop(seat.worker - 1)
    rest = [[task for task in ids if task not in freed] for ids in crew]
    return _with_station(state, seat.station, Station(rest, people))


def _with_station(state: State, number: int, station: Station) -> State:
    stations = list(state.needs_plan().station_values)
    stations[number - 1] = station
    return state.with_plan(Plan(stations))


def _mean_time(state: State, task: str, edge: str) -> float:
    times = getattr(state.evaluation, edge).get(task, {})
    return sum(state.needs_line().shares[product] * time for product, time in times.items())
