"""What the evaluator says about a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from malbp.problem.plan import Plan, Point, ScoredPlan, Station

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
    "turns",
    "worker_limits",
    "station_limits",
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

    `waiting` is spent between tasks: on a colleague's work, an unattended task or a turn. Time
    after the last task is neither load nor waiting. `traits` are those that the tasks need, such
    as `{"side": "left"}`. Times are those for one unit. `amounts` are as the limits see them:
    divided by the station's copies.
    """

    tasks: tuple[str, ...]
    load: float
    waiting: float
    traits: Mapping[str, str] = field(default_factory=dict)
    amounts: Mapping[str, float] = field(default_factory=dict)


class Waits(NamedTuple):
    """What must have ended at its station before a task starts."""

    previous: Mapping[int, str | None]  # by its workers, counted from 0: the task that each had
    predecessors: Sequence[str]
    turns: Mapping[str, str]  # by the things that it occupies: the task that had each, if any

    @property
    def tasks(self) -> list[str]:
        """All of it, once each."""
        awaited = (*self.predecessors, *self.previous.values(), *self.turns.values())
        return list(dict.fromkeys(filter(None, awaited)))


@dataclass(frozen=True)
class StationSchedule:
    """One station's workers, its time by product, and the mix-weighted mean of those times.

    `waits` has its tasks, each after all that it waits for. Times are those that a unit spends
    there, for which each of several `copies` has that many cycles.
    """

    workers: tuple[WorkerSchedule, ...]
    times: Mapping[str, float]
    average_time: float
    waits: Mapping[str, Waits] = field(default_factory=dict, repr=False, compare=False)
    copies: int = 1
    amounts: Mapping[str, float] = field(default_factory=dict)

    @property
    def times_per_cycle(self) -> Mapping[str, float]:
        """`times` as the cycle rule sees them."""
        return {product: time / self.copies for product, time in self.times.items()}

    @property
    def unattended(self) -> tuple[str, ...]:
        """Its tasks that have no worker."""
        return tuple(task_id for task_id, waits in self.waits.items() if not waits.previous)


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

    def scored(self, plan: Plan, reassignments: int | None = None) -> ScoredPlan:
        """Return the plan that was evaluated, with these objectives."""
        pairs = zip(plan.stations, self.stations, strict=True)
        stations = [Station(station, copies=timed.copies) for station, timed in pairs]
        return ScoredPlan(stations, *self.objectives[1:], reassignments=reassignments)
