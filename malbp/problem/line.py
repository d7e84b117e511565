"""The line to balance."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, reduce
from operator import and_
from typing import Any, ClassVar

from malbp.problem import validation
from malbp.problem.assumptions import EVERYTHING, Assumption
from malbp.problem.cycle import CYCLE_RULES, TOLERANCE, Cycle, CycleRule, share_of
from malbp.problem.displayed import Displayed
from malbp.problem.errors import Fault, InputError
from malbp.problem.features.feature import Feature, Shape
from malbp.problem.features.floor import FLOOR_RULES
from malbp.problem.features.heavy import amount_names
from malbp.problem.features.plant import PLANT_RULES
from malbp.problem.features.table import OF_LINES, features_in_use
from malbp.problem.features.today import names_for
from malbp.problem.frozen import FrozenMap, as_tuple
from malbp.problem.limits import MAX_STATIONS, is_count
from malbp.problem.line_faults import feature_faults, setting_faults
from malbp.problem.orders.book import Book, Order
from malbp.problem.orders.expansion import book_loads, expanded_fields, in_order
from malbp.problem.sequence import is_level, level_sequence, sequence_faults
from malbp.problem.sides import SIDE, sided_tasks
from malbp.problem.task import Task

__all__ = ["CYCLE_RULES", "TOLERANCE", "CycleRule", "Line", "share_of"]


@dataclass(frozen=True, kw_only=True)
class Line(Displayed):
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
        The crew limit: one for all stations, or one per station, of which some may be 0.
    cycle_rule
        Whether a station's mix-weighted time must fit the cycle time (`average`), or every
        product's (`every-product`), or the mix-weighted time with no crew ever running more than
        `drift` late (`drift`).
    drift
        In the unit of the task times. It goes with the `drift` rule, and with no other.
    drift_share
        In place of `drift` while the cycle time is open: the drift as a share of it, such as 0.1.
    sequence
        The products in launch order, repeated for ever. The `drift` rule takes the level
        sequence if none is given.
    together, apart
        Groups of task ids that share a station, or that are all at different stations.
    station_names
        The plant's label for each station, in line order. Plans stay positional.
    planned_share
        Says that `cycle_time` is only this share of the real one, the rest being a reserve.
    worker_limits, station_limits
        The most of an amount that a worker or a station may have, by its name. A station's limit
        may be a list, with one for each.
    copies
        How many times each station is built, side by side: one number for all, or one for each.
    orders
        The order book, in launch order. It replaces the demands and `sequence`; see `expanded`.
    remarks
        Warnings from reading the line, which its results repeat. They are not compared.
    closed_names
        The labels that a lower count has cut off, by which reports call today's last stations.
        They are neither compared nor saved.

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
    drift: float | None = None
    drift_share: float | None = None
    sequence: Sequence[str] = ()
    together: Sequence[Sequence[str]] = ()
    apart: Sequence[Sequence[str]] = ()
    station_names: Sequence[str] = ()
    planned_share: float = 1
    worker_limits: Mapping[str, float] = field(default_factory=dict)
    station_limits: Mapping[str, float | Sequence[float]] = field(default_factory=dict)
    copies: int | Sequence[int] = 1
    orders: Sequence[Order] = ()
    name: str = ""
    unit: str = ""
    remarks: Sequence[str] = field(default=(), compare=False)
    closed_names: Sequence[str] = field(default=(), compare=False)

    product_noun: ClassVar[str] = "product"  # what messages call one of `products`

    def __post_init__(self) -> None:
        if not isinstance(self.products, Mapping):
            raise InputError("products must map each product to its demand")
        object.__setattr__(self, "products", FrozenMap(self.products))
        for name in ("tasks", "remarks", "closed_names"):
            object.__setattr__(self, name, as_tuple(getattr(self, name), name))
        if not all(isinstance(task, Task) for task in self.tasks):
            raise InputError("tasks must be a list of malbp.Task")
        for key, feature in OF_LINES.items():
            object.__setattr__(self, key, _frozen(feature, getattr(self, key)))
        if self.station_names:
            object.__setattr__(self, "tasks", _with_numbered_stations(self))
        if isinstance(self.max_workers, list | tuple):
            object.__setattr__(self, "max_workers", tuple(self.max_workers))
            if self.stations is None:
                object.__setattr__(self, "stations", len(self.max_workers))
        if faults := self._faults():
            raise InputError(faults)
        if self.orders and self.sequence:
            if not is_level(self.sequence, self.products):
                ignored = "the launch sequence is ignored: units are launched in the book's order"
                object.__setattr__(self, "remarks", (*dict.fromkeys((*self.remarks, ignored)),))
            object.__setattr__(self, "sequence", ())
        if self.cycle.needs_sequence and not (self.sequence or self.orders):
            object.__setattr__(self, "sequence", level_sequence(self.products))
        if isinstance(self.copies, tuple) and set(self.copies) <= {1}:
            object.__setattr__(self, "copies", 1)

    def _faults(self) -> list[Fault]:
        return validation.form_faults(self.tasks, self.products) or [
            *setting_faults(self),
            *validation.product_faults(self.products),
            *validation.task_faults(self.tasks, self.products),
            *validation.precedence_faults(self.tasks),
            *feature_faults(self),
            *sequence_faults(self.sequence, self.products),
        ]

    def replace(self, **changes: Any) -> "Line":
        """Return a copy with some fields changed, checked like any new line.

        Unless they are changed too, the cycle rule follows the drift and the drift the cycle rule.
        A level sequence follows the mix, and goes with the drift rule; any other sequence stays.
        A `drift_share` becomes the drift once there is a cycle time.
        Station names follow the count, and a limit goes with the last task that has its amount.
        """
        if "tasks" in changes and (self.worker_limits or self.station_limits):
            changes["tasks"] = as_tuple(changes["tasks"], "tasks")
            known = amount_names([task for task in changes["tasks"] if isinstance(task, Task)])
            for key in ("worker_limits", "station_limits"):
                changes.setdefault(key, OF_LINES[key].keeping(getattr(self, key), known))
        if is_count(stations := changes.get("stations", 0)) and stations <= MAX_STATIONS:
            changes.setdefault("station_names", names_for(self.known_names, stations))
            changes.setdefault("closed_names", self.known_names[stations:])
        changes = self.cycle.following(changes)
        dropped = self.cycle.is_dropped_by(changes)
        if "sequence" in changes or not is_level(self.sequence, self.products):
            return dataclasses.replace(self, **changes)
        if not dropped and "products" not in changes:
            return dataclasses.replace(self, **changes)
        line = dataclasses.replace(self, **changes, sequence=())
        if not dropped:
            kept = is_level(self.sequence, line.products)
            sequence = self.sequence if kept else level_sequence(line.products)
            line = dataclasses.replace(line, sequence=sequence)
        return line

    def two_sided(self) -> "Line":
        """Return the line with one worker at most on each side of a station.

        The crew limit becomes 2, and a task that needs the side left or right (or L or R) also
        uses it. A station with a limit of its own below 2 keeps it.
        """
        tasks, remarks = sided_tasks(self.tasks), list(self.remarks)
        sideless = "no task has a left or right side, so two-sided only sets a crew limit of 2"
        if not any(SIDE in task.needs for task in tasks) and sideless not in remarks:
            remarks.append(sideless)
        limits = self.max_workers
        limits = [min(limit, 2) for limit in limits] if isinstance(limits, Sequence) else 2
        return self.replace(tasks=tasks, max_workers=limits, remarks=remarks)

    @property
    def book(self) -> Book:
        """`orders`, under the type that they have."""
        return Book(self.orders)

    @property
    def expanded(self) -> "Line":
        """The plain line that this one means: itself, unless it has an order book.

        It has a product for each kind of order, named by the id of the first such order, and its
        `sequence` has the kind of each order. An evaluation gives its times by these products.
        """
        return self._expanded if self.orders else self

    @cached_property
    def _expanded(self) -> "Line":
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(Line)}
        line = _Expanded(**fields | expanded_fields(self.tasks, tuple(self.products), self.book))
        vars(line)["loads"] = self.loads  # the same to the last bit
        return line

    @cached_property
    def shares(self) -> Mapping[str, float]:
        """Each product's share of demand, or of the order book. They add up to 1."""
        if self.orders:
            sets = self.book.by_product(self.products).items()
            return FrozenMap({name: own.bit_count() / len(self.orders) for name, own in sets})
        total = sum(self.products.values())
        return FrozenMap({name: demand / total for name, demand in self.products.items()})

    @cached_property
    def loads(self) -> Mapping[str, float]:
        """Each task's mix-weighted time by id, which is load for each of its workers."""
        if self.orders:
            return FrozenMap(book_loads(self.tasks, list(self.products), self.book))
        shares = dict(self.shares)
        return FrozenMap(
            {task.id: sum(shares[p] * t for p, t in task.times.items()) for task in self.tasks}
        )

    @cached_property
    def work(self) -> float:
        """The total load, in which a team's task counts once for each worker."""
        return sum(self.loads[task.id] * task.workers for task in self.tasks)

    @property
    def cycle(self) -> Cycle:
        """The cycle time and the cycle rule, as one value."""
        sequence = tuple(self.sequence)
        return Cycle(self.cycle_time, self.cycle_rule, self.drift, self.drift_share, sequence)

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """What the line asks beyond tasks, times and precedence."""
        return features_in_use(self)

    @cached_property
    def keeps(self) -> Assumption:
        """The assumptions that all its features keep."""
        return reduce(and_, (feature.keeps for feature in self.features), EVERYTHING)

    @cached_property
    def has_floor_rules(self) -> bool:
        """Whether any task takes a team, needs a trait, or uses a zone or tool."""
        return any(feature in FLOOR_RULES for feature in self.features)

    @property
    def has_rules(self) -> bool:
        """Whether any task is tied to stations or to other tasks."""
        return any(feature in PLANT_RULES for feature in self.features)

    def task(self, task_id: str) -> Task:
        """Return the task with this id, or raise `KeyError`."""
        return self._tasks_by_id[task_id]

    @cached_property
    def known_names(self) -> tuple[str, ...]:
        """The labels of the stations, and then of those that were closed."""
        return (*self.station_names, *self.closed_names) if self.station_names else ()

    def station_name(self, station: int) -> str:
        """Return the label of a station, counted from 1; or that number, if it has none."""
        names = self.known_names
        return names[station - 1] if 0 < station <= len(names) else str(station)

    def station_number(self, station: str | int) -> int:
        """Return the position of a station that is given by its label, or else by that position.

        Raises
        ------
        InputError
            If the line has no such station.
        """
        text, names = str(station).strip(), list(self.station_names)
        alike = [name for name in names if name.casefold() == text.casefold()]
        if text in names or len(alike) == 1:
            return names.index(text if text in names else alike[0]) + 1
        # Among labels such as 10, 20 and 30, a 2 could mean either.
        numbers_are_labels = any(name.isdecimal() for name in names)
        last = self.stations or len(names) or MAX_STATIONS
        if text.isdecimal() and not numbers_are_labels and 0 < int(text) <= last:
            return int(text)
        known = ", ".join(names) or f"1 to {last}"
        raise InputError(f"there is no station {text!r}; the stations are {known}")

    @property
    def full_cycle_time(self) -> float | None:
        """The cycle time with its reserve: the time that the line really has for a unit."""
        return self.cycle_time and share_of(self.cycle_time, 1 / Fraction(str(self.planned_share)))

    def crew_limit(self, station: int) -> int:
        """Return the most workers allowed at a station, counted from 1."""
        if isinstance(self.max_workers, Sequence):
            return self.max_workers[station - 1]
        return self.max_workers

    def copies_at(self, station: int) -> int:
        """Return how many times a station, counted from 1, is built."""
        return int(_at(self.copies, station, 1))

    def station_limits_at(self, station: int) -> dict[str, float]:
        """Return the limits of a station, counted from 1, by amount."""
        return {name: _at(limit, station, math.inf) for name, limit in self.station_limits.items()}

    @cached_property
    def amount_names(self) -> tuple[str, ...]:
        """The kinds of amount that its tasks have, limited or not."""
        return tuple(amount_names(self.tasks))

    def amounts_of(self, task_ids: Iterable[str]) -> dict[str, float]:
        """Return the sum of each kind of amount over some tasks."""
        amounts = [self.task(task_id).amounts for task_id in task_ids] if self.amount_names else []
        return {name: math.fsum(own.get(name, 0) for own in amounts) for name in self.amount_names}

    def queues_for_things(self, turns: Iterable[str]) -> dict[str, list[str]]:
        """Return the tasks that occupy each thing, in the order of a station's turns."""
        queues: dict[str, list[str]] = {}
        for task_id in turns:
            for thing in self.task(task_id).occupies:
                queues.setdefault(thing, []).append(task_id)
        return queues

    @cached_property
    def _tasks_by_id(self) -> dict[str, Task]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def _times_by_id(self) -> dict[str, tuple[float, ...]]:
        """Each task's times in the order of `expanded.products`, for the evaluator."""
        if self.orders:
            return self.expanded._times_by_id
        return {t.id: in_order(t.times, self.products) for t in self.tasks}

    def __repr__(self) -> str:
        return (
            f"<Line {self.name!r}: {len(self.tasks)} tasks, {len(self.products)} products, "
            f"cycle_time={self.cycle_time}, stations={self.stations}>"
        )


class _Expanded(Line):
    """Its tasks were checked in their short form, and may have more products than a file."""

    product_noun = "order"

    def _faults(self) -> list[Fault]:
        return [*setting_faults(self), *feature_faults(self)]

    def replace(self, **changes: Any) -> Line:
        """The book's order stays, even if it happens to be level."""
        return super().replace(**{"sequence": self.sequence, **changes})


def _frozen(feature: Feature, value: Any) -> Any:
    if feature.shape is Shape.ORDERS:
        return Book(value)
    if feature.shape is Shape.GROUPS:
        groups = as_tuple(value, feature.key)
        return tuple(as_tuple(group, f"each group of {feature.key}") for group in groups)
    if feature.shape is Shape.NUMBER_BY_NAME:
        if not isinstance(value, Mapping):
            raise InputError(f"{feature.key} must give {feature.holds}")
        return FrozenMap({name: _by_station(number) for name, number in value.items()})
    if feature.shape is Shape.WHOLE:
        return _by_station(value)
    return as_tuple(value, feature.key) if feature.shape is Shape.NAMES else value


def _by_station(setting: Any) -> Any:
    return tuple(setting) if isinstance(setting, list) else setting


def _at(setting: float | Sequence[float], station: int, past_the_end: float) -> float:
    if not isinstance(setting, Sequence):
        return setting
    return setting[station - 1] if station <= len(setting) else past_the_end


def _with_numbered_stations(line: Line) -> tuple[Task, ...]:
    """Return the tasks with a position for each allowed station that they name."""
    names = (name for name in line.station_names if isinstance(name, str))
    numbers: dict[object, int] = {name: number for number, name in enumerate(names, 1)}
    return tuple(
        dataclasses.replace(task, stations=[numbers.get(at, at) for at in task.stations])
        if any(isinstance(at, str) for at in task.stations)
        else task
        for task in line.tasks
    )
