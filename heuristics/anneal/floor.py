"""The plan being annealed, and the timing of its stations."""

import math
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, STATION, TASK, WORKER, Floats, Ints, Layout, LineArrays
from malbp.kernels.jit import inlined

MOST_MOVED = 16  # tasks in one move


class Floor(NamedTuple):
    """A plan that keeps precedence and the crew limits, but may overrun or break plant rules."""

    station: Ints  # [task]
    worker: Ints  # [task]
    order: Ints  # [station, place]: its tasks, in an order that can be worked
    held: Ints  # [station]: how many tasks
    jobs: Ints  # [station, worker]: how many tasks; a worker with none does not exist
    loads: Floats  # [station, worker]
    sums: Floats  # [station, worker, product]: the time of the worker's tasks
    delay: Floats  # [station, product]: what waiting adds to the station's time
    deviation: Floats  # [station]: its term of (4)
    overrun: Floats  # [station]: time beyond the cycle rule
    penalty: Floats  # [station]: the cost of a unit of overrun
    mate: Ints  # [task]: the next in a ring of tasks that must share a station, or itself


class Trial(NamedTuple):
    """A move under test, and the stations that it would leave: side 0, and side 1 if another."""

    task: Ints  # [entry]
    station: Ints  # [entry]: where the task goes; once moved, where it came from
    worker: Ints  # [entry]: likewise
    order: Ints  # [side, place]
    spans: Floats  # [side, product]: station times
    ends: Floats  # [task, product]
    free: Floats  # [worker, product]


def new_floor(line: LineArrays, layout: Layout) -> tuple[Floor, Trial]:
    """Return a layout as a floor, yet to be timed, and working space for it."""
    tasks, products = line.times.shape
    stations, crew = len(line.crew_limits), int(line.crew_limits.max())
    count = np.bincount(layout[:, STATION], minlength=stations).astype(np.int32)
    room = min(tasks, 3 * int(count.max()) + 32) + MOST_MOVED
    order = np.zeros((stations, room), dtype=np.int32)
    places = np.arange(tasks) - (np.cumsum(count) - count)[layout[:, STATION]]
    order[layout[:, STATION], places] = layout[:, TASK]
    by_task = layout[np.argsort(layout[:, TASK])]
    floor = Floor(
        station=by_task[:, STATION].copy(),
        worker=by_task[:, WORKER].copy(),
        order=order,
        held=count,
        jobs=np.zeros((stations, crew), dtype=np.int32),
        loads=np.zeros((stations, crew)),
        sums=np.zeros((stations, crew, products)),
        delay=np.zeros((stations, products)),
        deviation=np.zeros(stations),
        overrun=np.zeros(stations),
        penalty=np.zeros(stations),
        mate=_rings(line.group),
    )
    trial = Trial(
        task=np.zeros(MOST_MOVED, dtype=np.int32),
        station=np.zeros(MOST_MOVED, dtype=np.int32),
        worker=np.zeros(MOST_MOVED, dtype=np.int32),
        order=np.zeros((2, room), dtype=np.int32),
        spans=np.zeros((2, products)),
        ends=np.zeros((tasks, products)),
        free=np.zeros((crew, products)),
    )
    return floor, trial


def _rings(group: Ints) -> Ints:
    mate = np.arange(len(group), dtype=np.int32)
    for label in set(group[group != NOWHERE].tolist()):
        members = np.flatnonzero(group == label)
        mate[members] = np.roll(members, 1)
    return mate


@inlined
def time_side(line: LineArrays, floor: Floor, trial: Trial, side: int, station: int) -> None:
    """Work out the station times of a side's order."""
    products = len(line.shares)
    for product in range(products):
        trial.spans[side, product] = 0.0
        for worker in range(line.crew_limits[station]):
            trial.free[worker, product] = 0.0
    for place in range(floor.held[station]):
        task = trial.order[side, place]
        worker = floor.worker[task]
        for arc in range(line.pred_start[task], line.pred_start[task + 1]):
            before = line.preds[arc]
            if floor.station[before] == station and floor.worker[before] != worker:
                for product in range(products):
                    trial.free[worker, product] = max(
                        trial.free[worker, product], trial.ends[before, product]
                    )
        for product in range(products):
            end = trial.free[worker, product] + line.times[task, product]
            trial.free[worker, product] = trial.ends[task, product] = end
            trial.spans[side, product] = max(trial.spans[side, product], end)


@inlined
def busiest(line: LineArrays, floor: Floor, station: int, product: int) -> float:
    """Return a station's time for a product if nobody had to wait."""
    longest = 0.0
    for worker in range(line.crew_limits[station]):
        longest = max(longest, floor.sums[station, worker, product])
    return longest


@inlined
def score_side(line: LineArrays, trial: Trial, side: int) -> tuple[float, float]:
    """Return the deviation and the overrun of a side's station times."""
    squares, average, excess = 0.0, 0.0, 0.0
    for product in range(len(line.shares)):
        span = trial.spans[side, product]
        squares += line.shares[product] * (span - line.cycle_time) ** 2
        average += line.shares[product] * span
        excess += max(span - line.capacity, 0.0)
    return math.sqrt(squares), excess if line.every_product else max(average - line.capacity, 0.0)


@inlined
def adopt_side(line: LineArrays, floor: Floor, trial: Trial, side: int, station: int) -> None:
    """Make a timed side the station's own. Sums are redone, so that rounding cannot build up."""
    for worker in range(line.crew_limits[station]):
        floor.jobs[station, worker], floor.loads[station, worker] = 0, 0.0
        for product in range(len(line.shares)):
            floor.sums[station, worker, product] = 0.0
    for place in range(floor.held[station]):
        task = floor.order[station, place] = trial.order[side, place]
        book(line, floor, task, 1)
    for product in range(len(line.shares)):
        span = trial.spans[side, product]
        floor.delay[station, product] = span - busiest(line, floor, station, product)
    floor.deviation[station], floor.overrun[station] = score_side(line, trial, side)


@inlined
def book(line: LineArrays, floor: Floor, task: int, sign: int) -> None:
    """Add a task to its worker's sums, or with sign -1 take it off."""
    station, worker = floor.station[task], floor.worker[task]
    floor.jobs[station, worker] += sign
    floor.loads[station, worker] += sign * line.loads[task]
    for product in range(len(line.shares)):
        floor.sums[station, worker, product] += sign * line.times[task, product]


@inlined
def crew_spread(line: LineArrays, floor: Floor, station: int, mean: float) -> tuple[int, float]:
    """Return a station's workers, and the squared distances of their loads from `mean`."""
    crew, spread = 0, 0.0
    for worker in range(line.crew_limits[station]):
        if floor.jobs[station, worker]:
            crew += 1
            spread += (floor.loads[station, worker] - mean) ** 2
    return crew, spread


@inlined
def is_away(line: LineArrays, floor: Floor, task: int) -> bool:
    return line.home[task] != NOWHERE and line.home[task] != floor.station[task]


@inlined
def conflicts(line: LineArrays, floor: Floor, task: int) -> int:
    """Count the plant rules that a task breaks, alone or with one other task."""
    station = floor.station[task]
    broken = 0 if line.allowed[task, station] else 1
    for entry in range(line.apart_start[task], line.apart_start[task + 1]):
        broken += floor.station[line.apart[entry]] == station
    mate = floor.mate[task]
    while mate != task:
        broken += floor.station[mate] != station
        mate = floor.mate[mate]
    return broken


@inlined
def write_layout(floor: Floor, rows: Layout) -> None:
    """Write the floor as a layout, numbering each station's workers without gaps."""
    row = 0
    for station in range(len(floor.held)):
        for place in range(floor.held[station]):
            task = floor.order[station, place]
            worker = 0
            for other in range(floor.worker[task]):
                worker += floor.jobs[station, other] > 0
            rows[row, TASK], rows[row, STATION], rows[row, WORKER] = task, station, worker
            row += 1
