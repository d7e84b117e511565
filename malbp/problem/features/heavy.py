"""Time, tools and room at a station: unattended tasks, turns, amounts and their limits, copies."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from malbp.problem.assumptions import EVERYTHING, PACKING, Assumption
from malbp.problem.errors import Fault
from malbp.problem.features.feature import Clause, LineFeature, Shape, TaskFeature
from malbp.problem.limits import MAX_COPIES, is_amount, is_count, is_name
from malbp.problem.messages import Message, Option
from malbp.problem.task import Task

if TYPE_CHECKING:
    from malbp.problem.line import Line

# Under each of these rules a station's time is still a longest path, and is judged on its own.
_KEPT = (
    Assumption.WORK_ADDS_UP
    | Assumption.TASKS_CAN_LEAVE
    | Assumption.REVERSIBLE
    | Assumption.LONGER_CYCLE_HOLDS
    | Assumption.IN_KERNELS
    | Assumption.IN_MILP
    | Assumption.IN_CPSAT
    | Assumption.IN_SIMULATOR
)


class Unattended(TaskFeature):
    """A task's `workers` of 0. A crew limit of 0 counts too: it leaves a station to such tasks."""

    key, label, format = "workers", "unattended tasks or stations", 3
    keeps = _KEPT | Assumption.ONE_CYCLE_EACH

    def conflicts(self, line: "Line") -> Iterator[Fault]:
        for position, task in enumerate(line.tasks):
            if task.workers == 0 and task.needs:
                cause = "it is unattended (workers 0), so it cannot need a trait of its workers"
                yield Fault(f"task {task.id}: {cause}", position)
            if task.workers == 0 and task.uses:
                cause = "it is unattended (workers 0), so it has no uses; list them under occupies"
                yield Fault(f"task {task.id}: {cause}", position)
        if all(task.workers == 0 for task in line.tasks):
            yield Fault("every task is unattended; a line needs at least one task with a worker")

    def tags(self, value: int, line: "Line") -> list[str]:
        return ["Unattended"] if value == 0 else []


class Occupies(TaskFeature):
    key, label, column = "occupies", "things taken in turn", "Occupies"
    format, shape, holds = 3, Shape.NAMES, "a zone or tool"
    # A lone worker never waits for a thing.
    keeps = _KEPT | PACKING | Assumption.STATIONS_ALIKE | Assumption.TIME_IS_A_SUM

    def faults(self, value: Sequence[str]) -> Iterator[str]:
        for thing in value:
            if not is_name(thing):
                yield f"occupies must name each zone or tool as text, not {thing!r}"

    def clauses(self, line: "Line") -> Iterator[Clause]:
        for thing in dict.fromkeys(thing for task in line.tasks for thing in task.occupies):
            yield Clause(thing, f"the tasks of a station that occupy {thing} take turns")

    def keeping(self, task: Task, keys: Collection[object]) -> Sequence[str]:
        return tuple(thing for thing in task.occupies if thing in keys)

    def tags(self, value: Sequence[str], line: "Line") -> list[str]:
        return [f"Occupies {thing}" for thing in value]


class Amounts(TaskFeature):
    """They bear on plans only through their limits."""

    key, label, column = "amounts", "amounts", "Amounts"
    format, shape, holds = 3, Shape.NUMBER_BY_NAME, 'a number by name, such as {"strain": 12}'
    keeps = EVERYTHING

    def faults(self, value: Mapping[str, float]) -> Iterator[str]:
        for name, amount in value.items():
            if not is_name(name):
                yield f"an amount needs text as its name, not {name!r}"
            elif not is_amount(amount):
                yield f"its amount of {name} must be a number from 0 to 1e15, not {amount!r}"


class _Limits(LineFeature):
    format, shape, holds = 3, Shape.NUMBER_BY_NAME, 'a limit by amount, such as {"strain": 80}'
    keeps = _KEPT | PACKING
    holder: str  # whose sum is limited
    by_station = False  # whether a limit may be a list

    def faults(self, value: Mapping[str, Any], tasks: Sequence[Task]) -> Iterator[str]:
        known = amount_names(tasks) if value else []
        for name, limit in value.items():
            if name not in known:
                have = f"theirs are {', '.join(map(str, known))}" if known else "none has amounts"
                yield f"{self.key}: no task has an amount of {name!r}; {have}"
            for one in _each(limit) if self.by_station else [limit]:
                if not is_amount(one):
                    yield f"{self.key}: {name} must be a number from 0 to 1e15, not {one!r}"

    def clauses(self, line: "Line") -> Iterator[Clause]:
        for name, limit in getattr(line, self.key).items():
            most = ", ".join(f"{one:.10g}" for one in _each(limit))
            where = " (by station)" * isinstance(limit, tuple)
            yield Clause(name, f"no {self.holder} has more {name} than {most}{where}")

    def keeping(self, value: Mapping[str, Any], keys: Collection[object]) -> Mapping[str, Any]:
        return {name: limit for name, limit in value.items() if name in keys}


class WorkerLimits(_Limits):
    key, label, holder = "worker_limits", "limits for each worker", "worker"


class StationLimits(_Limits):
    key, label, holder = "station_limits", "limits for each station", "station"
    by_station = True

    def conflicts(self, line: "Line") -> Iterator[Fault]:
        for name, limit in line.station_limits.items():
            if isinstance(limit, tuple):
                yield from _count_faults(f"station_limits: {name}", limit, line)


class Copies(LineFeature):
    key, label = "copies", "copies of a station"
    format, shape = 3, Shape.WHOLE
    keeps = _KEPT | Assumption.STATIONS_MANNED | Assumption.TASKS_CAN_SWAP

    def faults(self, value: int | Sequence[int], tasks: Sequence[Task]) -> Iterator[str]:
        for copies in _each(value):
            if not (is_count(copies) and copies <= MAX_COPIES):
                yield f"copies must be a whole number from 1 to {MAX_COPIES}, not {copies!r}"

    def conflicts(self, line: "Line") -> Iterator[Fault]:
        in_use = any(copies != 1 for copies in _each(line.copies))
        if in_use if line.stations is None else isinstance(line.copies, tuple):
            yield from _count_faults("copies", _each(line.copies), line)
        if in_use and line.cycle_rule == "drift":
            yield Fault(
                "copies do not go with the cycle rule drift, under which one crew has every unit; "
                "use the rule average or every-product"
            )


UNATTENDED = Unattended()
HEAVY_RULES = (UNATTENDED, Occupies(), Amounts(), WorkerLimits(), StationLimits(), Copies())


def amount_names(tasks: Sequence[Task]) -> list[str]:
    return list(dict.fromkeys(name for task in tasks for name in task.amounts))


def _each(setting: Any) -> tuple[Any, ...]:
    return setting if isinstance(setting, tuple) else (setting,)


def _count_faults(what: str, by_station: Sequence[Any], line: "Line") -> Iterator[Fault]:
    if line.stations is None:
        cause = f"{what} is set by station, and so needs a given number of stations ("
        yield Fault(Message(cause, Option("stations"), ")"))
    elif len(by_station) != line.stations:
        yield Fault(f"{what} lists {len(by_station)} numbers for {line.stations} stations")
