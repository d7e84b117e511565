"""Anneals a list of all tasks, and the crews, until every task finds its gap."""

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.timetable.schedule import Listing, Timetable, new_timetable, schedule
from malbp.kernels.arrays import NOWHERE, STATION, Ints, Layout, LineArrays
from malbp.kernels.compiler.jit import inlined, kernel
from malbp.kernels.rng import Rng, below, new_rng, uniform
from malbp.problem.line import Line
from malbp.search.problem import trivial_problem


class TimetableTuning(NamedTuple):
    least_tasks: int = 20  # to a station: the beam's dives see through fewer
    most_shifts: int = 6  # of tasks in the list, for one trial
    justified: float = 0.3  # of the trials are also scheduled from the other end
    transfers: float = 0.15  # of the trials send a worker to another station,
    transfer_passes: int = 6  # after which the list needs so many passes, to and fro, to settle
    task_steps: float = 3.0


TUNING = TimetableTuning()


class _Space(NamedTuple):
    trial: Listing
    least_crews: Ints
    place: Ints  # [task]: in the trial's order
    keys: NDArray[np.int64]  # [task], for sorting


def suits(line: Line) -> bool:
    """Whether tasks take turns, and workers are interchangeable, on a line of one product."""
    tasks, plain = line.tasks, line.expanded
    return (
        any(task.occupies for task in tasks)
        and len(plain.products) == 1
        and not (line.together or line.apart or line.worker_limits or line.station_limits)
        and not any(task.needs or task.uses for task in tasks)
        and line.copies == 1
        and len(tasks) >= TUNING.least_tasks * (line.stations or 1)
    )


def search(
    line: LineArrays,
    time_step: float,
    listing: Listing,
    steps: float,
    heat: float,
    stop: np.ndarray,
    rng: Rng,
) -> tuple[Layout | None, float]:
    """Return a valid layout with at most the listing's workers, if one is found, and the steps.

    The listing is left where the search stands. `heat` is in mean tasks' times.
    """
    table, cost = new_timetable(line, time_step), len(line.loads) * TUNING.task_steps
    trial, order = copy.deepcopy(listing), listing.order
    space = _Space(trial, line.least_crews, order.copy(), order.astype(np.int64))
    temperature, most = heat * float(table.length.mean()), math.ceil(steps / cost)
    found, schedules = _anneal(line, table, listing, space, most, temperature, stop, rng)
    layout = _staffed(line, table, listing) if found else None
    if layout is not None and len(np.unique(layout[:, STATION])) < len(listing.crews):
        layout = None
    return layout, schedules * cost


def warm_up() -> None:
    listing = Listing(np.zeros(1, np.int32), np.ones(1, np.int32), np.zeros(1, np.bool_))
    search(trivial_problem().arrays, 1.0, listing, 1, 1.0, np.zeros(1, np.uint8), new_rng(0))


def _staffed(line: LineArrays, table: Timetable, listing: Listing) -> Layout:
    """Give each task, by its start, to workers who are free: the least loaded, to even them out."""
    crews, rows = listing.crews, []
    forwards = not listing.backwards[0]
    starts = table.end - table.length if forwards else len(crews) * table.ticks - table.end
    free, loads = np.zeros((2, len(crews), int(crews.max())))
    for task in np.argsort(starts, kind="stable").tolist():
        station = int(starts[task]) // table.ticks
        idle = np.flatnonzero(free[station, : crews[station]] <= starts[task])
        team = idle[np.argsort(loads[station, idle], kind="stable")[: line.team[task]]]
        free[station, team] = starts[task] + table.length[task]
        loads[station, team] += table.length[task]
        rows += [(task, station, worker) for worker in team.tolist() or [NOWHERE]]
    return np.array(rows, dtype=np.int32)


@kernel
def _anneal(
    line: LineArrays,
    table: Timetable,
    listing: Listing,
    space: _Space,
    most_schedules: int,
    temperature: float,
    stop: NDArray[np.uint8],
    rng: Rng,
) -> tuple[bool, int]:
    """Return whether the table now has every task, and the schedules made."""
    missed, schedules, trial = math.inf, 0, space.trial
    while missed > 0 and schedules < most_schedules and not stop[0]:
        _copy(listing, trial)
        passes = 1 + (uniform(rng) < TUNING.justified)
        if schedules:
            _shift_tasks(line, space, rng)
            if uniform(rng) < TUNING.transfers and _transfer(line, space, rng):
                passes = TUNING.transfer_passes
        limit = missed - temperature * math.log(1 - uniform(rng))
        for left in range(passes - 1, -1, -1):
            tried = schedule(line, table, trial, math.inf if left else limit)
            schedules += 1
            if tried <= limit:
                missed = limit = tried
                _copy(trial, listing)
            if missed == 0 or left == 0:
                break
            _turn_round(table, space)
    return missed == 0, schedules


@inlined
def _shift_tasks(line: LineArrays, space: _Space, rng: Rng) -> None:
    """Move a few tasks, each to any place between its predecessors and its successors."""
    order, place = space.trial.order, space.place
    for position in range(len(order)):
        place[order[position]] = position
    for _ in range(1 + below(rng, TUNING.most_shifts)):
        task, first, last = below(rng, len(order)), 0, len(order) - 1
        for starts, others in ((line.pred_start, line.preds), (line.succ_start, line.succs)):
            for arc in range(starts[task], starts[task + 1]):
                other = place[others[arc]]
                first = max(first, other + 1) if other < place[task] else first
                last = min(last, other - 1) if other > place[task] else last
        target = first + below(rng, last - first + 1)
        step = 1 if target > place[task] else -1
        for position in range(place[task], target, step):
            order[position] = order[position + step]
            place[order[position]] = position
        order[target], place[task] = task, target


@inlined
def _transfer(line: LineArrays, space: _Space, rng: Rng) -> bool:
    """Send a worker to another station, if the two that are drawn allow it."""
    crews = space.trial.crews
    source, target = below(rng, len(crews)), below(rng, len(crews))
    if crews[source] <= space.least_crews[source] or crews[target] >= line.crew_limits[target]:
        return False
    crews[source] -= 1
    crews[target] += 1
    return True


@inlined
def _turn_round(table: Timetable, space: _Space) -> None:
    """List the tasks for the other direction, from the last to end. That packs them closer.

    Of two that end together, the later in the list comes first, which keeps precedence.
    """
    order, keys, count = space.trial.order, space.keys, len(space.keys)
    for position in range(count):
        keys[position] = table.end[order[position]] * count + position
        space.place[position] = order[position]
    gap = count
    while gap > 1:  # Shell's sort, as a kernel cannot allocate
        gap = max(gap // 3, 1)
        for position in range(gap, count):
            key, hole = keys[position], position
            while hole >= gap and keys[hole - gap] > key:
                keys[hole], hole = keys[hole - gap], hole - gap
            keys[hole] = key
    for position in range(count):
        order[count - 1 - position] = space.place[keys[position] % count]
    space.trial.backwards[0] = not space.trial.backwards[0]


@inlined
def _copy(source: Listing, target: Listing) -> None:
    for position in range(len(source.order)):
        target.order[position] = source.order[position]
    for station in range(len(source.crews)):
        target.crews[station] = source.crews[station]
    target.backwards[0] = source.backwards[0]
