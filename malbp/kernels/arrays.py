"""A line as NumPy arrays, the form that methods and compiled kernels work on."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Annotated, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from malbp.problem.assumptions import PACKING, Assumption
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan
from malbp.problem.task import Task

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Indices = NDArray[np.uint32]  # Numba tests every signed index for being negative, but not these
Flags = NDArray[np.bool_]

# A plan as one row (task, station, worker) for each worker of each task, all counted from 0. Rows
# are grouped by station, in an order that can be worked: a task follows its predecessors and its
# workers' earlier tasks. The rows of a team, its seats, are adjacent. An unattended task has one
# row, whose worker is NOWHERE. Tasks take their turns in the order of the rows.
Layout = NDArray[np.int32]
TASK, STATION, WORKER = 0, 1, 2

NOWHERE = -1

Settings = TypeVar("Settings", bound=tuple)


# A limit on moves only removes plans, but it binds all stations together.
_KEPT_BY_A_MOVE_LIMIT = (
    PACKING
    | Assumption.REVERSIBLE
    | Assumption.LONGER_CYCLE_HOLDS
    | Assumption.IN_KERNELS
    | Assumption.IN_MILP
    | Assumption.IN_CPSAT
)


class Axes(NamedTuple):
    """What an array runs along, and what its values count. A line is cut up by these alone."""

    along: tuple[str, ...]  # "task", "station", or anything that is never cut
    holds: str = ""  # "task" or "station", if the values are such numbers or NOWHERE


class Lists(NamedTuple):
    """A list for each task, stored flat: task i has `items[start[i]:start[i + 1]]`."""

    start: str  # the field that holds the starts
    holds: str = ""
    mirrored: str = ""  # the field that takes its place when the line runs backwards


BY_TASK, BY_STATION, STARTS = Axes(("task",)), Axes(("station",)), Axes(())
BY_LIMIT = Axes(("limit",))


class Kinds(NamedTuple):
    """The kinds of order in a book. Tasks whose times part them alike have the same pattern."""

    times: Floats  # [row, kind]
    shares: Floats  # [kind]
    pattern: Ints  # [row], or NOWHERE if the task takes the same time for all
    members: Indices  # [pattern, place]: the kinds, with those that take the same time adjacent
    variants: Indices  # [pattern, place]: a number that only those share
    launched: Floats  # [row, launch]: its time for all the launches before, and last for all


_NO_TIMES, _NO_PLACES = np.zeros((0, 0)), np.zeros((0, 0), dtype=np.uint32)
NO_KINDS = Kinds(_NO_TIMES, np.zeros(0), np.zeros(0, np.int32), _NO_PLACES, _NO_PLACES, _NO_TIMES)


class LineArrays(NamedTuple):
    """Tasks are numbered so that each comes after its predecessors; stations count from 0."""

    assumptions: int  # the value of `keeps`
    times: Annotated[Floats, Axes(("task", "product"))]
    shares: Annotated[Floats, Axes(("product",))]
    loads: Annotated[Floats, BY_TASK]  # mix-weighted, for one of its workers
    cycle_time: float
    capacity: float  # the cycle time plus its tolerance: what a station time is compared with
    # A station fits if `rows @ times <= capacity`; row 0 is the mix.
    rows: Annotated[Floats, Axes(("row", "product"))]
    # Each row's first product with a weight, and one past its last.
    row_reach: Annotated[Indices, Axes(("row", "end"))]
    crew_limits: Annotated[Ints, BY_STATION]
    copies: Annotated[Ints, BY_STATION]
    pred_start: Annotated[Indices, STARTS]
    preds: Annotated[Indices, Lists("pred_start", "task", mirrored="succs")]
    succ_start: Annotated[Indices, STARTS]
    succs: Annotated[Indices, Lists("succ_start", "task", mirrored="preds")]
    has_rules: bool  # whether a station that fits can still break a rule
    allowed: Annotated[Flags, Axes(("task", "station"))]
    group: Annotated[Ints, Axes(("task",), "task")]  # one of those that must share its station
    apart_start: Annotated[Indices, STARTS]
    apart: Annotated[Indices, Lists("apart_start", "task")]  # those that may not share its station
    home: Annotated[Ints, Axes(("task",), "station")]  # today's, or NOWHERE if moving it is free
    max_moves: int  # how many tasks may be away from home
    has_floor_rules: bool  # whether the rest says anything
    team: Annotated[Ints, BY_TASK]  # how many workers do it; 0 if it is unattended
    seat_count: Annotated[Ints, BY_TASK]  # its rows in a layout: as many, but at least 1
    needs: Annotated[Ints, Axes(("task", "trait"))]  # a value, numbered across traits, or NOWHERE
    use_start: Annotated[Indices, STARTS]
    uses: Annotated[Indices, Lists("use_start")]  # zones and tools
    has_turns: bool  # whether a task is unattended or occupies something
    thing_start: Annotated[Indices, STARTS]
    things: Annotated[Indices, Lists("thing_start")]  # those that it occupies
    amounts: Annotated[Floats, Axes(("task", "limit"))]  # only of the kinds that have a limit
    # Like the capacity, these include their tolerance. They are infinite where there is none.
    worker_limits: Annotated[Floats, BY_LIMIT]  # a worker of k copies may have k times as much
    station_limits: Annotated[Floats, Axes(("station", "limit"))]
    fault_amounts: Annotated[Floats, BY_LIMIT]  # the excess that a search counts as one fault
    kind_row: Annotated[Ints, BY_TASK]  # its row in `kinds`, which is never cut
    # If there are launches, `rows` are only some of the rule's, and the lag decides: any run of m
    # takes at most `(m * launch_room + drift_room) * capacity`.
    launches: Annotated[Indices, Axes(("launch",))] = np.zeros(0, dtype=np.uint32)  # products
    launch_room: float = 1.0
    drift_room: float = 0.0
    is_averaged: bool = False  # whether the true products, and those launched, are the `kinds`
    kinds: Annotated[Kinds, Axes(())] = NO_KINDS

    @property
    def keeps(self) -> Assumption:
        """What the line's features keep, less what a limit on moves breaks."""
        kept = Assumption(self.assumptions)
        return kept & _KEPT_BY_A_MOVE_LIMIT if self.limits_moves else kept

    @property
    def work(self) -> float:
        """The load of all workers together."""
        return float((self.loads * self.team).sum())

    @property
    def limits_moves(self) -> bool:
        """Whether a plan could have too many tasks away from home."""
        return self.max_moves < int(np.count_nonzero(self.home != NOWHERE))

    @property
    def largest_crew(self) -> int:
        """Room for any station's workers, also where a team breaks its crew limit."""
        return int(max(self.crew_limits.max(), self.team.max()))

    @property
    def seats(self) -> int:
        """The rows of a layout."""
        return int(self.seat_count.sum())

    @property
    def has_unattended(self) -> bool:
        return not self.team.all()

    @property
    def least_crews(self) -> Ints:
        """Each station needs a worker, unless it can have an unattended task instead."""
        return np.minimum(self.crew_limits, int(not self.has_unattended))

    @property
    def least_workers(self) -> int:
        """What the stations need, whatever the work."""
        return max(self.workers_in(self.least_crews), 1)

    @property
    def most_workers(self) -> int:
        """The most that fit the stations, and could all have a task."""
        return min(self.workers_in(self.crew_limits), int(self.team.sum() * self.copies.max()))

    @property
    def stations_differ(self) -> bool:
        """Whether the same tasks may fare otherwise at another station, crew limits aside."""
        by_station = np.column_stack([self.copies, self.station_limits])
        return self.has_rules or self.limits_moves or bool((by_station != by_station[0]).any())

    def workers_in(self, crews: np.ndarray) -> int:
        """Return objective (2) for a crew at each station."""
        return int((crews * self.copies).sum())


def topological_ids(line: Line) -> tuple[str, ...]:
    """Return the task ids with each after its predecessors, otherwise in the line's order."""
    position = {task.id: i for i, task in enumerate(line.tasks)}
    preds = [[position[h] for h in task.after] for task in line.tasks]
    return tuple(line.tasks[i].id for i in topological_order(preds, range(len(preds))))


def topological_order(preds: Sequence[Sequence[int]], keys: Sequence[float]) -> list[int]:
    """Order items after their predecessors, least key first. Items on a cycle are left out."""
    succs = invert(preds)
    unmet = [len(before) for before in preds]
    ready = [(keys[i], i) for i, count in enumerate(unmet) if not count]
    heapq.heapify(ready)
    order = []
    while ready:
        _, item = heapq.heappop(ready)
        order.append(item)
        for after in succs[item]:
            unmet[after] -= 1
            if not unmet[after]:
                heapq.heappush(ready, (keys[after], after))
    return order


def build_arrays(
    line: Line, ids: Sequence[str], rows: Floats, current: Plan | None, max_moves: int | None
) -> LineArrays:
    """Return the arrays of a line that has a cycle time and a station count."""
    assert line.cycle_time is not None and line.stations is not None
    index = {task_id: i for i, task_id in enumerate(ids)}
    tasks = [line.task(task_id) for task_id in ids]
    preds = [sorted(index[h] for h in task.after) for task in tasks]
    allowed = np.ones((len(ids), line.stations), dtype=np.bool_)
    for i, task in enumerate(tasks):
        if task.stations:
            allowed[i] = False
            allowed[i, [j - 1 for j in task.stations if j <= line.stations]] = True
    apart: list[set[int]] = [set() for _ in ids]
    for group in line.apart:
        members = {index[task_id] for task_id in group}
        for i in members:
            apart[i] |= members - {i}
    today = current.station_by_task() if current and max_moves is not None else {}
    team = np.array([task.workers for task in tasks], dtype=np.int32)
    # Every other station needs a task.
    largest_crew = max(int(np.sort(team)[line.stations - 1 :].sum()), int(team.max()))
    has_turns = any(task.takes_a_turn for task in tasks)
    limited = limited_amounts(line)
    limits = [min(line.crew_limit(j + 1), largest_crew) for j in range(line.stations)]
    return LineArrays(
        line.keeps.value,
        np.array([line._times_by_id[task_id] for task_id in ids], dtype=np.float64),
        np.array(list(line.expanded.shares.values()), dtype=np.float64),
        np.array([line.loads[task_id] for task_id in ids], dtype=np.float64),
        float(line.cycle_time),
        float(line.cycle_time) * (1 + TOLERANCE),
        rows,
        reach_of(rows),
        np.array(limits, dtype=np.int32),
        np.array([line.copies_at(j + 1) for j in range(line.stations)], dtype=np.int32),
        *flatten(preds),
        *flatten(invert(preds)),
        line.has_rules,
        allowed,
        _merged_groups([[index[i] for i in group] for group in line.together], len(ids)),
        *flatten([sorted(others) for others in apart]),
        np.array([today.get(task_id, 0) - 1 for task_id in ids], dtype=np.int32),
        len(ids) if max_moves is None else min(int(max_moves), len(ids)),
        line.has_floor_rules or has_turns or bool(limited) or 0 in limits,
        team,
        np.maximum(team, 1),
        _numbered_needs(tasks),
        *_numbered([task.uses for task in tasks]),
        has_turns,
        *_numbered([task.occupies for task in tasks]),
        *_amounts_and_limits(line, tasks, limited),
        np.arange(len(ids), dtype=np.int32),
    )


def reach_of(rows: Floats) -> Indices:
    return np.array([np.flatnonzero(row)[[0, -1]] + (0, 1) for row in rows], dtype=np.uint32)


def limited_amounts(line: Line) -> list[str]:
    """Return the name of each limit in the arrays."""
    return list(dict.fromkeys((*line.worker_limits, *line.station_limits)))


def seats_of(layout: Layout) -> Ints:
    """Return each row's place in its task's team, which is 0 for a task of one worker."""
    rows = np.arange(len(layout), dtype=np.int32)
    return rows - np.maximum.accumulate(rows * (np.diff(layout[:, TASK], prepend=NOWHERE) != 0))


def as_declared(settings: Settings) -> Settings:
    """Give each field of a named tuple its declared type: any other would mean compiling again."""
    kinds = type(settings).__annotations__.values()
    return type(settings)(*(kind(value) for kind, value in zip(kinds, settings, strict=True)))


def flatten(lists: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """Return where each list starts, and all their items in one array."""
    starts = np.zeros(len(lists) + 1, dtype=np.uint32)
    np.cumsum([len(items) for items in lists], out=starts[1:])
    return starts, np.array([item for items in lists for item in items], dtype=np.uint32)


def unflatten(starts: Indices, items: Indices) -> list[list[int]]:
    """Undo `flatten`."""
    flat, cuts = items.tolist(), starts.tolist()
    return [flat[cuts[i] : cuts[i + 1]] for i in range(len(cuts) - 1)]


def invert(lists: Sequence[Sequence[int]]) -> list[list[int]]:
    """Turn lists of predecessors into lists of successors."""
    inverse: list[list[int]] = [[] for _ in lists]
    for owner, items in enumerate(lists):
        for item in items:
            inverse[item].append(owner)
    return inverse


def _numbered(names: Sequence[Sequence[str]]) -> tuple[Indices, Indices]:
    """Flatten each task's names, numbered in the order in which they are met."""
    numbers: dict[str, int] = {}
    return flatten([[numbers.setdefault(name, len(numbers)) for name in own] for own in names])


def _amounts_and_limits(
    line: Line, tasks: Sequence[Task], names: Sequence[str]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Amounts are rounded up in their last bits, so that every sum and difference is exact."""
    assert line.stations is not None

    def table(rows: Sequence[Mapping[str, float]], missing: float) -> Floats:
        return np.array([[row.get(name, missing) for name in names] for row in rows], np.float64)

    amounts = table([task.amounts for task in tasks], 0)
    grain = np.spacing(2 * amounts.sum(axis=0))
    by_station = [line.station_limits_at(j + 1) for j in range(line.stations)]
    mean = amounts.sum(axis=0) / np.maximum(np.count_nonzero(amounts, axis=0), 1)
    return (
        np.ceil(amounts / grain) * grain,
        table([line.worker_limits], np.inf)[0] * (1 + TOLERANCE),
        table(by_station, np.inf) * (1 + TOLERANCE),
        np.where(mean > 0, mean, 1.0),
    )


def _numbered_needs(tasks: Sequence[Task]) -> Ints:
    """Number traits, and their values, in the order in which they are met."""
    traits = {trait: i for i, trait in enumerate(dict.fromkeys(t for x in tasks for t in x.needs))}
    values: dict[tuple[str, str], int] = {}
    needs = np.full((len(tasks), len(traits)), NOWHERE, dtype=np.int32)
    for row, task in zip(needs, tasks, strict=True):
        for trait, value in task.needs.items():
            row[traits[trait]] = values.setdefault((trait, value), len(values))
    return needs


def _merged_groups(groups: Sequence[Sequence[int]], tasks: int) -> Ints:
    """Label groups by their first task, joining those that overlap."""
    label = np.arange(tasks, dtype=np.int32)
    for group in filter(None, groups):
        label[np.isin(label, label[group])] = label[group].min()
    label[np.bincount(label, minlength=tasks)[label] == 1] = NOWHERE
    return label
