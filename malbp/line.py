"""The line to balance."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from malbp.errors import InputError
from malbp.frozen import FrozenNumbers
from malbp.validation import line_faults

CycleRule = Literal["average", "every-product"]

# A station may exceed the cycle time by this share of it, so that rounding decides nothing.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Task:
    """One piece of work for one worker.

    Parameters
    ----------
    id
        Text that is unique in the line.
    times
        Time by product, in the line's unit. A product left out takes 0.
    after
        Ids of the tasks that must end before this one starts.
    name
        A description for reports.
    stations
        The stations allowed, counted from 1. Empty allows all.
    """

    id: str
    times: Mapping[str, float]
    after: Sequence[str] = ()
    name: str = ""
    stations: Sequence[int] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.times, Mapping):
            raise InputError(f"task {self.id}: times must map each product to a time")
        object.__setattr__(self, "times", FrozenNumbers(self.times))
        for field in ("after", "stations"):
            listed = _as_tuple(getattr(self, field), f"task {self.id}: {field}")
            object.__setattr__(self, field, tuple(dict.fromkeys(listed)))


@dataclass(frozen=True, kw_only=True)
class Line:
    """A mixed-model, multi-manned line: immutable, and valid once built.

    Parameters
    ----------
    tasks
        In any order.
    products
        Demand by product, on any scale.
    cycle_time
        In the unit of the task times. `None` asks `solve` for the shortest.
    stations
        How many there are. `None` asks `solve` for the fewest workers, then the fewest stations.
    max_workers
        The crew limit: one for all stations, or one per station.
    cycle_rule
        Whether a station's mix-weighted time must fit the cycle time, or every product's.
    together, apart
        Groups of task ids that share a station, or that are all at different stations.

    Raises
    ------
    InputError
        Listing every fault found.
    """

    tasks: Sequence[Task]
    products: Mapping[str, float]
    cycle_time: float | None = None
    stations: int | None = None
    max_workers: int | Sequence[int] = 1
    cycle_rule: CycleRule = "average"
    together: Sequence[Sequence[str]] = ()
    apart: Sequence[Sequence[str]] = ()
    name: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.products, Mapping):
            raise InputError("products must map each product to its demand")
        object.__setattr__(self, "products", FrozenNumbers(self.products))
        object.__setattr__(self, "tasks", _as_tuple(self.tasks, "tasks"))
        if not all(isinstance(task, Task) for task in self.tasks):
            raise InputError("tasks must be a list of malbp.Task")
        for rule in ("together", "apart"):
            groups = _as_tuple(getattr(self, rule), rule)
            frozen = tuple(_as_tuple(group, f"each group of {rule}") for group in groups)
            object.__setattr__(self, rule, frozen)
        if isinstance(self.max_workers, list | tuple):
            object.__setattr__(self, "max_workers", tuple(self.max_workers))
            if self.stations is None:
                object.__setattr__(self, "stations", len(self.max_workers))
        if faults := line_faults(self):
            raise InputError(faults)

    def replace(self, **changes: Any) -> "Line":
        """Return a copy with some fields changed, checked like any new line."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def shares(self) -> Mapping[str, float]:
        """Each product's share of demand. They add up to 1."""
        total = sum(self.products.values())
        return FrozenNumbers({name: demand / total for name, demand in self.products.items()})

    @cached_property
    def loads(self) -> Mapping[str, float]:
        """Each task's mix-weighted time, by id."""
        shares = dict(self.shares)
        return FrozenNumbers(
            {task.id: sum(shares[p] * t for p, t in task.times.items()) for task in self.tasks}
        )

    @property
    def has_rules(self) -> bool:
        """Whether any task is tied to stations or to other tasks."""
        return bool(self.together or self.apart or any(task.stations for task in self.tasks))

    def task(self, task_id: str) -> Task:
        """Return the task with this id, or raise `KeyError`."""
        return self._tasks_by_id[task_id]

    def crew_limit(self, station: int) -> int:
        """Return the most workers allowed at a station, counted from 1."""
        if isinstance(self.max_workers, Sequence):
            return self.max_workers[station - 1]
        return self.max_workers

    @cached_property
    def _tasks_by_id(self) -> dict[str, Task]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def _times_by_id(self) -> dict[str, tuple[float, ...]]:
        """Each task's times in the order of `products`, for the evaluator's inner loop."""
        return {t.id: tuple(t.times.get(p, 0.0) for p in self.products) for t in self.tasks}

    def __repr__(self) -> str:
        return (
            f"<Line {self.name!r}: {len(self.tasks)} tasks, {len(self.products)} products, "
            f"cycle_time={self.cycle_time}, stations={self.stations}>"
        )


def _as_tuple(items: Any, what: str) -> tuple[Any, ...]:
    # Text is iterable too, and would silently become one id per character.
    if isinstance(items, str | bytes | Mapping) or not hasattr(items, "__iter__"):
        raise InputError(f"{what} must be a list, not {items!r}")
    return tuple(items)
