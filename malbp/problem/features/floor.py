"""Floor rules: teams, the traits that a task needs of its workers, and zones or tools."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from malbp.problem.assumptions import PACKING, Assumption
from malbp.problem.features.feature import Clause, Feature, Shape, TaskFeature, named
from malbp.problem.features.heavy import UNATTENDED
from malbp.problem.limits import MAX_CREW, is_count, is_name
from malbp.problem.task import Task

if TYPE_CHECKING:
    from malbp.problem.line import Line

# These rules are about who does a task, wherever it is.
_KEPT = (
    PACKING
    | Assumption.STATIONS_ALIKE
    | Assumption.TASKS_CAN_LEAVE
    | Assumption.REVERSIBLE
    | Assumption.LONGER_CYCLE_HOLDS
    | Assumption.IN_KERNELS
    | Assumption.IN_MILP
    | Assumption.IN_CPSAT
    | Assumption.IN_SIMULATOR
)


class _FloorRule(TaskFeature):
    family, keeps = "floor rules", _KEPT


class Team(_FloorRule):
    key, label, column = "workers", "teams", "Workers"
    format, shape = 2, Shape.WHOLE

    def meant_by(self, value: int) -> Feature:
        return self if value else UNATTENDED

    def faults(self, value: int) -> Iterator[str]:
        # A team above the crew limit stays legal: the line then has no plan, and `solve` says why.
        if not (is_count(value, 0) and value <= MAX_CREW):
            yield f"workers must be a whole number from 0 to {MAX_CREW}, not {value!r}"

    def clauses(self, line: "Line") -> Iterator[Clause]:
        for size in sorted({task.workers for task in line.tasks if task.workers > 1}):
            ids = tuple(task.id for task in line.tasks if task.workers == size)
            who = f"{named('task', ids)} {'each need' if ids[1:] else 'needs'}"
            yield Clause(size, f"{who} {size} workers", ids)

    def keeping(self, task: Task, keys: Collection[object]) -> int:
        return task.workers if task.workers in keys else min(task.workers, 1)

    def tags(self, value: int, line: "Line") -> list[str]:
        return [f"Team of {value}"] if value > 1 else []


class Needs(_FloorRule):
    key, label, column = "needs", "sides, trades or other traits", "Needs"
    format, shape, holds = 2, Shape.NAME_BY_NAME, 'a value by trait, such as {"side": "left"}'

    def faults(self, value: Mapping[str, str]) -> Iterator[str]:
        for trait, needed in value.items():
            if not (is_name(trait) and is_name(needed)):
                yield f"needs must give a trait and one value as text, not {trait!r}: {needed!r}"

    def clauses(self, line: "Line") -> Iterator[Clause]:
        for trait in dict.fromkeys(trait for task in line.tasks for trait in task.needs):
            yield Clause(trait, f"each worker keeps to one {trait}")

    def keeping(self, task: Task, keys: Collection[object]) -> Mapping[str, str]:
        return {trait: needed for trait, needed in task.needs.items() if trait in keys}

    def tags(self, value: Mapping[str, str], line: "Line") -> list[str]:
        return [f"Needs {trait}: {needed}" for trait, needed in value.items()]


class Uses(_FloorRule):
    key, label, column = "uses", "zones or tools", "Uses"
    format, shape, holds = 2, Shape.NAMES, "a zone or tool"
    keeps = _KEPT | Assumption.TIME_IS_A_SUM  # a lone worker is on all the station's tasks

    def faults(self, value: Sequence[str]) -> Iterator[str]:
        for thing in value:
            if not is_name(thing):
                yield f"uses must name each zone or tool as text, not {thing!r}"

    def clauses(self, line: "Line") -> Iterator[Clause]:
        for thing in dict.fromkeys(thing for task in line.tasks for thing in task.uses):
            yield Clause(thing, f"one worker of a station is on all its tasks that use {thing}")

    def keeping(self, task: Task, keys: Collection[object]) -> Sequence[str]:
        return tuple(thing for thing in task.uses if thing in keys)

    def tags(self, value: Sequence[str], line: "Line") -> list[str]:
        return [f"Uses {thing}" for thing in value]


FLOOR_RULES = (Team(), Needs(), Uses())
