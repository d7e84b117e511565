"""Plans: who does what, where, and in which order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from malbp.problem.errors import InputError

# Workers, load_std and cycle_deviation.
Point = tuple[float, float, float]


class Station(tuple[tuple[str, ...], ...]):
    """All that a plan says about one station. As a tuple, it is each worker's task ids in order.

    Plans are made of these values, so one that is rebuilt from another's stations loses nothing.
    """

    def __new__(cls, crew: Sequence[Sequence[str]]) -> "Station":
        if isinstance(crew, Station):
            return crew
        station = super().__new__(cls, map(_listed, _listed(crew)))
        if not all(isinstance(task_id, str) for tasks in station for task_id in tasks):
            raise InputError("the task ids in a plan must be text")
        return station

    @property
    def tasks(self) -> tuple[str, ...]:
        """Its task ids, once each."""
        return tuple(dict.fromkeys(task_id for tasks in self for task_id in tasks))

    def with_crew(self, crew: Sequence[Sequence[str]]) -> "Station":
        """Return the station with other tasks, or another order, for the same workers."""
        return Station(tuple(crew))


@dataclass(frozen=True)
class Plan:
    """Task ids by station, then by worker, in working order.

    A plan need not be valid: `evaluate` says whether it is.
    """

    stations: Sequence[Sequence[Sequence[str]]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "stations", tuple(map(Station, _listed(self.stations))))

    @property
    def station_values(self) -> tuple[Station, ...]:
        """`stations`, under the type that they have."""
        return cast(tuple[Station, ...], self.stations)

    @property
    def workers(self) -> int:
        """How many workers the plan has: objective (2)."""
        return sum(map(len, self.stations))

    def station_by_task(self) -> dict[str, int]:
        """Return each task's station, counted from 1."""
        numbered = enumerate(self.station_values, 1)
        return {task_id: number for number, station in numbered for task_id in station.tasks}

    def moves_from(self, current: "Plan") -> list["Move"]:
        """Return the tasks that change station. New and dropped tasks are not moves."""
        before = current.station_by_task()
        return [
            Move(task_id, before[task_id], station)
            for task_id, station in self.station_by_task().items()
            if before.get(task_id, station) != station
        ]


@dataclass(frozen=True)
class ScoredPlan(Plan):
    """A plan that passed the evaluator, with objectives (3) and (4)."""

    load_std: float
    cycle_deviation: float

    @property
    def objectives(self) -> Point:
        """Workers, load_std and cycle_deviation."""
        return self.workers, self.load_std, self.cycle_deviation


class Move(NamedTuple):
    """A task that changes station. Stations count from 1."""

    task: str
    before: int
    after: int


def _listed(items: Sequence) -> tuple:
    if not isinstance(items, list | tuple):
        raise InputError(f"a plan lists stations, then workers, then task ids; found {items!r:.60}")
    return tuple(items)
