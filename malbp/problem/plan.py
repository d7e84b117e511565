"""Plans: who does what, where, and in which order."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Self, cast

from malbp.problem.errors import InputError
from malbp.problem.limits import is_name

if TYPE_CHECKING:
    from malbp.problem.line import Line

# Workers, load_std and cycle_deviation.
Point = tuple[float, float, float]
Crew = Sequence[Sequence[str]]
People = Sequence[str | None]


class Station(tuple[tuple[str, ...], ...]):
    """All that a plan says about one station. As a tuple, it is each worker's task ids in order.

    Plans are made of these values, so one that is rebuilt from another's stations loses nothing.
    """

    people: tuple[str | None, ...]  # each worker's name, if it is known
    turns: tuple[str, ...]  # its tasks that are unattended or occupy something, in order
    copies: int  # the line's, noted by `Plan.on`. It is neither compared nor saved.

    def __new__(
        cls,
        crew: Crew,
        people: People | None = None,
        turns: Sequence[str] | None = None,
        copies: int | None = None,
    ) -> "Station":
        """What is not given is that of `crew`, if that is a `Station`."""
        if isinstance(crew, Station) and people is None and turns is None and copies is None:
            return crew
        station = super().__new__(cls, map(_listed, _listed(crew)))
        station.turns = getattr(crew, "turns", ()) if turns is None else _listed(turns)
        station.copies = copies or getattr(crew, "copies", 1)
        if not all(isinstance(i, str) for tasks in (*station, station.turns) for i in tasks):
            raise InputError("the task ids in a plan must be text")
        people = getattr(crew, "people", None) if people is None else people
        station.people = (None,) * len(station) if people is None else _listed(people)
        named = all(name is None or is_name(name) for name in station.people)
        if not named or len(station.people) != len(station):
            raise InputError(f"people must give a name or none for each worker, not {people!r:.60}")
        return station

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Station) and (self.people, self.turns) != (other.people, other.turns):
            return False
        return tuple.__eq__(self, other) is True

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    @property
    def tasks(self) -> tuple[str, ...]:
        """Its task ids, once each, the unattended ones too."""
        return tuple(dict.fromkeys(task_id for tasks in (*self, self.turns) for task_id in tasks))

    def with_crew(self, crew: Crew) -> "Station":
        """Return the station with other tasks, or another order, for the same workers."""
        return Station(crew, self.people, self.turns, self.copies)

    def with_turns(self, turns: Sequence[str]) -> "Station":
        return Station(self, turns=turns)


@dataclass(frozen=True)
class Plan:
    """Task ids by station, then by worker, in working order.

    Each station also has its `turns` and its `people`; see `with_turns` and `with_people`.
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
        """How many workers the plan has: objective (2). Each copy of a station has its crew.

        A plan that was built by hand or read alone knows of copies only after `on`.
        """
        return sum(len(station) * station.copies for station in self.station_values)

    def on(self, line: "Line") -> Self:
        """Return the plan with the line's copies of each station noted, for `workers` to count."""
        copies = [line.copies_at(j) for j in range(1, len(self.stations) + 1)]
        if copies == [station.copies for station in self.station_values]:
            return self
        pairs = zip(self.stations, copies, strict=True)
        return dataclasses.replace(self, stations=[Station(old, copies=k) for old, k in pairs])

    @property
    def turns(self) -> tuple[tuple[str, ...], ...]:
        """By station, its tasks that are unattended or occupy something, in order."""
        return tuple(station.turns for station in self.station_values)

    def with_turns(self, turns: Sequence[Sequence[str]]) -> Self:
        """Return the plan with these turns by station."""
        if len(_listed(turns)) != len(self.stations):
            raise InputError(f"turns lists {len(turns)} stations, not {len(self.stations)}")
        stations = list(map(Station.with_turns, self.station_values, turns))
        return dataclasses.replace(self, stations=stations)

    @property
    def people(self) -> tuple[tuple[str | None, ...], ...]:
        """Each worker's name or `None`, by station."""
        return tuple(station.people for station in self.station_values)

    @property
    def names_people(self) -> bool:
        return any(map(any, self.people))

    @property
    def heads(self) -> int:
        """How many people it takes: one who has several posts counts once."""
        names = [name for people in self.people for name in people if name]
        return self.workers - len(names) + len(set(names))

    def with_people(self, people: Sequence[People] | None) -> Self:
        """Return the plan with these names by station, then by worker; or with none."""
        if people is None:
            people = [[None] * len(crew) for crew in self.stations]
        if len(_listed(people)) != len(self.stations):
            raise InputError(f"people lists {len(people)} stations, not {len(self.stations)}")
        return dataclasses.replace(self, stations=list(map(Station, self.stations, people)))

    def station_by_task(self) -> dict[str, int]:
        """Return each task's station, counted from 1: that of its workers, or else of its turn."""
        numbered = list(enumerate(self.station_values, 1))
        found = {task_id: number for number, station in numbered for task_id in station.tasks}
        if any(station.turns for _, station in numbered):
            found |= {i: number for number, crew in numbered for tasks in crew for i in tasks}
        return found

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
    """A plan that passed the evaluator, with objectives (3) and (4).

    `reassignments` are counted from today's plan, if the solve was given one.
    """

    load_std: float
    cycle_deviation: float
    reassignments: int | None = field(default=None, kw_only=True)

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
