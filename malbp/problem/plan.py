"""Plans: who does what, where, and in which order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from malbp.problem.errors import InputError

# Workers, load_std and cycle_deviation.
Point = tuple[float, float, float]


@dataclass(frozen=True)
class Plan:
    """Task ids by station, then by worker, in working order.

    A plan need not be valid: `evaluate` says whether it is.
    """

    stations: Sequence[Sequence[Sequence[str]]]

    def __post_init__(self) -> None:
        stations = _listed(self.stations)
        frozen = tuple(tuple(_listed(tasks) for tasks in _listed(crew)) for crew in stations)
        if not all(isinstance(i, str) for crew in frozen for tasks in crew for i in tasks):
            raise InputError("the task ids in a plan must be text")
        object.__setattr__(self, "stations", frozen)

    @property
    def workers(self) -> int:
        """How many workers the plan has: objective (2)."""
        return sum(map(len, self.stations))

    def station_by_task(self) -> dict[str, int]:
        """Return each task's station, counted from 1."""
        return {
            task_id: number
            for number, crew in enumerate(self.stations, 1)
            for tasks in crew
            for task_id in tasks
        }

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
