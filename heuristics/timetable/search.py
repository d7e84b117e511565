"""Anneals a list of all tasks, and the crews, until every task finds its gap."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.timetable.schedule import Timetable, new_timetable, schedule
from malbp.kernels.arrays import NOWHERE, STATION, Ints, Layout, LineArrays
from malbp.kernels.compiler.jit import inlined, kernel
from malbp.kernels.rng import Rng, below, new_rng, uniform
from malbp.problem.line import Line
from malbp.search.problem import trivial_problem


class TimetableTuning(NamedTuple):
    least_tasks: int = 20  # to a station: the beam's dives see through fewer
    most_shifts: int = 6  # of tasks in the list, for one trial
    transfers: float = 0.05  # of the trials also send a worker to another station
    task_steps: float = 2.0


TUNING = TimetableTuning()


class Chain(NamedTuple):
    """Where a search stands. It changes both in place."""

    order: Ints  # every task after its predecessors
    crews: Ints  # [station]


class _Trial(NamedTuple):
    order: Ints
    crews: Ints
    place: Ints  # [task]: in `order`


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
    chain: Chain,
    steps: float,
    heat: float,
    stop: np.ndarray,
    rng: Rng,
) -> tuple[Layout | None, float]:
    """Return a valid layout with at most the chain's workers, if one is found, and the steps taken.

    `heat` is in mean tasks' work.
    """
    table, cost = new_timetable(line, time_step), len(line.loads) * TUNING.task_steps
    trial = _Trial(chain.order.copy(), chain.crews.copy(), chain.order.copy())
    temperature, most = heat * float(table.length.mean()), math.ceil(steps / cost)
    found, trials = _anneal(
        line, table, chain, trial, line.least_crews, most, temperature, stop, rng
    )
    layout = _staffed(line, table, chain.crews) if found else None
    if layout is not None and len(np.unique(layout[:, STATION])) < len(chain.crews):
        layout = None
    return layout, trials * cost


def warm_up() -> None:
    chain = Chain(np.zeros(1, dtype=np.int32), np.ones(1, dtype=np.int32))
    search(trivial_problem().arrays, 1.0, chain, 1, 1.0, np.zeros(1, dtype=np.uint8), new_rng(0))


def _staffed(line: LineArrays, table: Timetable, crews: Ints) -> Layout:
    """Give each task, by its start, to workers who are free: the least loaded, to even them out."""
    starts, rows = table.end - table.length, []
    free, loads = np.zeros((2, len(crews), int(crews.max())))
    for task in np.argsort(starts, kind="stable").tolist():
        station = int(starts[task]) // table.ticks
        idle = np.flatnonzero(free[station, : crews[station]] <= starts[task])
        team = idle[np.argsort(loads[station, idle], kind="stable")[: line.team[task]]]
        free[station, team] = table.end[task]
        loads[station, team] += table.length[task]
        rows += [(task, station, worker) for worker in team.tolist() or [NOWHERE]]
    return np.array(rows, dtype=np.int32)


@kernel
def _anneal(
    line: LineArrays,
    table: Timetable,
    chain: Chain,
    trial: _Trial,
    least_crews: Ints,
    most_trials: int,
    temperature: float,
    stop: NDArray[np.uint8],
    rng: Rng,
) -> tuple[bool, int]:
    """Return whether the table now has every task, and the trials made."""
    missed, trials = math.inf, 0
    while missed > 0 and trials < most_trials and not stop[0]:
        _copy(chain.order, trial.order)
        _copy(chain.crews, trial.crews)
        if trials:
            _shift_tasks(line, trial, rng)
        if trials and uniform(rng) < TUNING.transfers:
            source, target = below(rng, len(chain.crews)), below(rng, len(chain.crews))
            if trial.crews[source] > least_crews[source]:
                room = trial.crews[target] < line.crew_limits[target]
                trial.crews[source] -= room
                trial.crews[target] += room
        limit = missed - temperature * math.log(1 - uniform(rng))
        tried = schedule(line, table, trial.order, trial.crews, limit)
        if tried <= limit:
            missed = tried
            _copy(trial.order, chain.order)
            _copy(trial.crews, chain.crews)
        trials += 1
    return missed == 0, trials


@inlined
def _shift_tasks(line: LineArrays, trial: _Trial, rng: Rng) -> None:
    """Move a few tasks, each to any place between its predecessors and its successors."""
    order, place = trial.order, trial.place
    for position in range(len(order)):
        place[order[position]] = position
    for _ in range(1 + below(rng, TUNING.most_shifts)):
        task, first, last = below(rng, len(order)), 0, len(order) - 1
        for arc in range(line.pred_start[task], line.pred_start[task + 1]):
            first = max(first, place[line.preds[arc]] + 1)
        for arc in range(line.succ_start[task], line.succ_start[task + 1]):
            last = min(last, place[line.succs[arc]] - 1)
        target = first + below(rng, last - first + 1)
        step = 1 if target > place[task] else -1
        for position in range(place[task], target, step):
            order[position] = order[position + step]
            place[order[position]] = position
        order[target], place[task] = task, target


@inlined
def _copy(source: Ints, target: Ints) -> None:
    for position in range(len(source)):
        target[position] = source[position]
