"""One moment of a planner's work. It is immutable, so an undo goes back to an earlier one."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station
from malbp.problem.result import Result, Settings


@dataclass(frozen=True, kw_only=True)
class State:
    """A line with its plan, and how they came about.

    Attributes
    ----------
    reading
        What the planner corrected about the file: roles by column, the sheet and the like.
    typed, form_faults
        The settings as they were typed, and what is wrong with them, by field.
    line
        `None` while the file cannot be read.
    bound, obstacle
        No plan for the line has fewer workers; or why it is proved to have no plan.
    result
        The latest plans found for this very line, with no pin and no limit on moves.
    failure, search
        The latest search, if it found no plan; and how that search was asked for.
    plan
        The plan being edited, valid or not.
    alternatives
        The moves of each plan, and the plan, that the latest re-solve offers.
    origin
        What the edits are measured against: today's plan, or else the one chosen.
    """

    name: str = ""
    reading: Mapping[str, Any] = field(default_factory=dict)
    typed: Mapping[str, str] = field(default_factory=dict)
    form_faults: Mapping[str, str] = field(default_factory=dict)
    line: Line | None = None
    bound: int | None = None
    obstacle: str = ""
    result: Result | None = None
    failure: Result | None = None
    search: Mapping[str, Any] = field(default_factory=dict)
    plan: Plan | None = None
    alternatives: Sequence[tuple[int, Plan]] = ()
    pinned_tasks: tuple[str, ...] = ()
    pinned_stations: tuple[int, ...] = ()
    origin: "State | None" = None

    def replace(self, **changes: Any) -> "State":
        return dataclasses.replace(self, **changes)

    def needs_line(self) -> Line:
        if self.line is None:
            raise InputError("the file has not been read yet; mend it under Open")
        return self.line

    def needs_plan(self) -> Plan:
        if self.plan is None or self.needs_line().cycle_time is None:
            raise InputError("there is no plan yet; set the line up, and solve it")
        return self.plan

    @property
    def has_plan(self) -> bool:
        """Whether there is a plan, and a cycle time to hold it against."""
        return bool(self.plan and self.line and self.line.cycle_time)

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.needs_line(), self.needs_plan())

    def snapshot(self, name: str) -> "State":
        """Return the line and the plan under a name, without what they are compared with."""
        return self.replace(name=name, origin=None, failure=None)

    def with_line(self, line: Line) -> "State":
        """Return the state for another line. What was proved about the old one goes."""
        from malbp.solving.searches import without_search  # brings in NumPy

        if line == self.line:
            return self.replace(line=line)
        quick = without_search(line, Settings()) if line.cycle_time else None
        bound, obstacle = (quick.workers_lower_bound, quick.reason) if quick else (None, "")
        changed = self.replace(line=line, bound=bound, obstacle=obstacle, result=None, failure=None)
        return changed.with_plan(self.plan) if self.plan else changed

    def with_plan(self, plan: Plan) -> "State":
        """Return the state with a plan, cut or padded to the line's tasks and stations."""
        line = self.needs_line()
        count = line.stations or len(plan.stations)
        stations = [*plan.station_values, *[Station(())] * count][:count]
        known = line.loads.__contains__
        fitted = Plan([old.with_crew([[*filter(known, ids)] for ids in old]) for old in stations])
        placed = fitted.station_by_task()
        return self.replace(
            plan=fitted,
            failure=None,
            alternatives=(),
            pinned_tasks=tuple(task for task in self.pinned_tasks if task in placed),
            pinned_stations=tuple(number for number in self.pinned_stations if number <= count),
        )
