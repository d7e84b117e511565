"""What the evaluator says about a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from malbp.problem.plan import Point

Rule = Literal[
    "assignment",
    "stations",
    "crew",
    "precedence",
    "cycle-time",
    "allowed",
    "together",
    "apart",
    "needs",
    "uses",
    "person",
]


class Violation(NamedTuple):
    """A broken rule, and a sentence that names the tasks or the station.

    `tasks` and `station`, counted from 1, say where the fault is, as far as it has a place.
    """

    rule: Rule
    message: str
    tasks: tuple[str, ...] = ()
    station: int | None = None


@dataclass(frozen=True)
class WorkerSchedule:
    """One worker's tasks in order, with mix-weighted times.

    `waiting` is spent between tasks, on a colleague's work. Time after the last task is neither
    load nor waiting. `traits` are those that the tasks need, such as `{"side": "left"}`.
    """

    tasks: tuple[str, ...]
    load: float
    waiting: float
    traits: Mapping[str, str] = field(default_factory=dict)


class Waits(NamedTuple):
    """What must have ended at its station before a task starts."""

    previous: Mapping[int, str | None]  # by its workers, counted from 0: the task that each had
    predecessors: Sequence[str]

    @property
    def tasks(self) -> list[str]:
        """All of it, once each."""
        return list(dict.fromkeys(filter(None, (*self.predecessors, *self.previous.values()))))


@dataclass(frozen=True)
class StationSchedule:
    """One station's workers, its time by product, and the mix-weighted mean of those times.

    `waits` has its tasks, each after all that it waits for.
    """

    workers: tuple[WorkerSchedule, ...]
    times: Mapping[str, float]
    average_time: float
    waits: Mapping[str, Waits] = field(default_factory=dict, repr=False, compare=False)


@dataclass(frozen=True)
class Evaluation:
    """A plan's timing, objectives and broken rules.

    `start[task][product]` and `end[task][product]` count from the unit's arrival at the station.
    `efficiency` is the total load over workers times cycle time. A plan with violations is still
    timed as far as it can be, but its figures are not comparable with those of valid plans.
    `handoffs` are the tasks that, for some product, wait for a predecessor done by colleagues only.
    """

    workers: int
    load_std: float
    cycle_deviation: float
    efficiency: float
    stations: tuple[StationSchedule, ...]
    start: Mapping[str, Mapping[str, float]]
    end: Mapping[str, Mapping[str, float]]
    violations: tuple[Violation, ...]
    handoffs: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.violations

    @property
    def objectives(self) -> Point:
        """Workers, load_std and cycle_deviation."""
        return self.workers, self.load_std, self.cycle_deviation
