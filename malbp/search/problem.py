"""The question put to a method."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from malbp.kernels.arrays import (
    NOWHERE,
    STATION,
    Flags,
    Floats,
    Layout,
    LineArrays,
    build_arrays,
    topological_ids,
    topological_order,
    unflatten,
)
from malbp.kernels.classes import averaged
from malbp.problem.assumptions import Assumption
from malbp.problem.goal import Goal
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan, Station
from malbp.problem.task import Task
from malbp.search.books import is_searched_by_classes
from malbp.search.bounds.windows import station_windows
from malbp.search.cycle.lagging import judged_by_lag
from malbp.search.cycle.rows import cycle_rows, has_few_rows, mix_row, usable_capacity


@dataclass(frozen=True)
class Problem:
    """A line with a cycle time and a station count, and what is wanted of it.

    `starts` are plans to start from; they need not be valid for this line.
    """

    line: Line
    goal: Goal = field(default_factory=Goal)
    current: Plan | None = None
    max_moves: int | None = None
    starts: tuple[Plan, ...] = ()

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """The id of each task number in `arrays`."""
        return topological_ids(self.line)

    @cached_property
    def arrays(self) -> LineArrays:
        """With an order book, its products are those of `line.expanded`."""
        line = self.line.expanded
        listed = has_few_rows(line)
        rows = cycle_rows(line) if listed else mix_row(line)
        arrays = build_arrays(self.line, self.ids, rows, self.current, self.max_moves)
        arrays = arrays if listed else judged_by_lag(arrays, line)
        return arrays._replace(capacity=usable_capacity(line, arrays.rows))

    @cached_property
    def all_rows(self) -> Floats:
        """The whole cycle rule, for a model that cannot judge by the lag. Raises `MethodError`."""
        return cycle_rows(self.line.expanded) if len(self.arrays.launches) else self.arrays.rows

    @property
    def keeps(self) -> Assumption:
        return self.arrays.keeps

    @cached_property
    def windows(self) -> Flags:
        """`arrays.allowed`, less the stations that no valid plan can give a task."""
        return station_windows(self.arrays)

    @property
    def narrowed(self) -> LineArrays:
        """`arrays`, with each task kept to its window."""
        return self.arrays._replace(allowed=self.windows)

    @cached_property
    def searched(self) -> LineArrays:
        """`narrowed`, for a search that asks `kernels.verdict`: an order book is averaged."""
        return averaged(self.narrowed) if is_searched_by_classes(self.line) else self.narrowed

    @property
    def tolerance(self) -> float:
        """Objective values this close count as equal."""
        return TOLERANCE * self.arrays.cycle_time

    @property
    def most_workers(self) -> int:
        """The most workers that a plan for this goal can have."""
        return int(min(self.arrays.most_workers, self.goal.limits[0]))

    def to_plan(self, layout: Layout, stations: int = 0) -> Plan:
        """Name a layout's tasks. Worker numbers that have no task are dropped."""
        ids, stations = self.ids, stations or len(self.arrays.crew_limits)
        crews: list[dict[int, list[str]]] = [{} for _ in range(stations)]
        turns: list[dict[str, None]] = [{} for _ in range(stations)]
        for task, station, worker in layout.tolist():
            if worker != NOWHERE:
                crews[station].setdefault(worker, []).append(ids[task])
            if self._takes_a_turn[task]:
                turns[station][ids[task]] = None
        pairs = zip(crews, turns, strict=True)
        return Plan([Station([*crew.values()], turns=[*own]) for crew, own in pairs]).on(self.line)

    def to_layout(self, plan: Plan) -> Layout:
        """Number a plan's tasks. The plan must give every task its workers, in a workable order."""
        index = {task_id: i for i, task_id in enumerate(self.ids)}
        rows: list[list[tuple[int, int, int]]] = [[] for _ in index]
        waits_for = unflatten(self.arrays.pred_start, self.arrays.preds)
        for station, crew in enumerate(plan.station_values):
            for worker, task_ids in enumerate(crew):
                for task_id in task_ids:
                    rows[index[task_id]].append((index[task_id], station, worker))
            for task in map(index.__getitem__, crew.turns):
                rows[task] = rows[task] or [(task, station, NOWHERE)]
            for queue in (*crew, *self.line.queues_for_things(crew.turns).values()):
                for earlier, later in pairwise(queue):
                    waits_for[index[later]].append(index[earlier])
        order = topological_order(waits_for, [seats[0][STATION] for seats in rows])
        return np.array([row for task in order for row in rows[task]], dtype=np.int32)

    @cached_property
    def _takes_a_turn(self) -> list[bool]:
        return [self.line.task(task_id).takes_a_turn for task_id in self.ids]


def trivial_problem() -> Problem:
    """Return a line of one task: kernels are compiled by running them on it."""
    return Problem(Line(tasks=[Task("a", {"A": 1})], products={"A": 1}, cycle_time=1, stations=1))
