"""The line to balance."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

from malbp.problem import validation
from malbp.problem.errors import Fault, InputError
from malbp.problem.frozen import FrozenNumbers, as_tuple
from malbp.problem.limits import MAX_CREW, MAX_NUMBER, MAX_STATIONS, is_amount, is_count
from malbp.problem.task import Task

CycleRule = Literal["average", "every-product"]
CYCLE_RULES = get_args(CycleRule)

# A station may exceed the cycle time by this share of it, so that rounding decides nothing.
TOLERANCE = 1e-9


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
        object.__setattr__(self, "tasks", as_tuple(self.tasks, "tasks"))
        if not all(isinstance(task, Task) for task in self.tasks):
            raise InputError("tasks must be a list of malbp.Task")
        for rule in ("together", "apart"):
            groups = as_tuple(getattr(self, rule), rule)
            frozen = tuple(as_tuple(group, f"each group of {rule}") for group in groups)
            object.__setattr__(self, rule, frozen)
        if isinstance(self.max_workers, list | tuple):
            object.__setattr__(self, "max_workers", tuple(self.max_workers))
            if self.stations is None:
                object.__setattr__(self, "stations", len(self.max_workers))
        faults = validation.form_faults(self.tasks, self.products) or [
            *_setting_faults(self),
            *validation.product_faults(self.products),
            *validation.task_faults(self.tasks, self.products),
            *validation.cycle_faults(self.tasks),
            *validation.group_faults(self.tasks, together=self.together, apart=self.apart),
        ]
        if faults:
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


def _setting_faults(line: Line) -> Iterator[Fault]:
    cycle_time = line.cycle_time
    if cycle_time is not None and not (is_amount(cycle_time) and cycle_time >= 1 / MAX_NUMBER):
        yield Fault(f"cycle_time must be a number above 0 and up to 1e15, not {cycle_time!r}")
    if line.stations is not None and not (
        is_count(line.stations) and line.stations <= MAX_STATIONS
    ):
        yield Fault(
            f"stations must be a whole number from 1 to {MAX_STATIONS:,}, not {line.stations!r}"
        )
    limits = line.max_workers if isinstance(line.max_workers, tuple) else (line.max_workers,)
    for limit in limits:
        if not (is_count(limit) and limit <= MAX_CREW):
            yield Fault(f"max_workers must be a whole number from 1 to {MAX_CREW}, not {limit!r}")
    if isinstance(line.max_workers, tuple) and len(limits) != line.stations:
        yield Fault(f"max_workers lists {len(limits)} limits for {line.stations} stations")
    if line.cycle_rule not in CYCLE_RULES:
        yield Fault(f"cycle_rule must be average or every-product, not {line.cycle_rule!r}")
    for field in ("name", "unit"):
        if not isinstance(getattr(line, field), str):
            yield Fault(f"{field} must be text, not {getattr(line, field)!r}")
