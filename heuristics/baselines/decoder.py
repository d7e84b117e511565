"""The paper's decoder: from a chromosome of random keys to a plan and its scores.

A chromosome has one key in [0, 1] per task, then one key in [0, crew limit] per station.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Floats, Ints, Layout, LineArrays
from malbp.kernels.jit import helper, inlined, kernel
from malbp.kernels.rng import Rng, below

# Numba tests every signed index for being negative, so the inner loops use unsigned ones.
Indices = NDArray[np.uint32]

# The columns of a table of scores. The first four rank a chromosome, and count its idle workers.
# The last two are those of its plan once idle workers are dropped; no workers means no valid plan.
UNPLACED, WORKERS, LOAD_STD, DEVIATION, PLAN_WORKERS, PLAN_LOAD_STD = range(6)
COLUMNS = 6

# A plain constant argument would make Numba compile the function anew for that value.
number: Any = np.int64


class Decoder(NamedTuple):
    """A line, and the room that one thread needs to decode chromosomes for it."""

    times: Floats  # [task * product]
    shares: Floats
    loads: Floats
    cycle_time: float
    capacity: float
    product_capacity: float  # infinite under the average rule
    crew_limits: Ints
    open_ended: bool  # whether the line ends at the station that takes the last task
    pred_counts: Indices
    sources: Indices
    succ_start: Indices
    succs: Indices
    layout: Layout  # of the chromosome decoded last
    unmet: Indices  # [task]: predecessors not yet placed
    stack: Indices  # the available tasks by rising key
    released_at: Ints  # [task]: the station that `release` speaks of
    release: Floats  # [task * product]: the latest end of its predecessors there
    free: Floats  # [worker * product]
    station_time: Floats  # [product]
    offers: Floats  # [worker]: the station's time if this worker took the task
    tied: Indices
    crew_loads: Floats  # [worker]: negative while the worker has no task
    busy_loads: Floats  # of the workers with a task, at the stations closed so far
    rng: Rng


def new_decoder(line: LineArrays, open_ended: bool = False) -> Decoder:
    tasks, products = line.times.shape
    crew = int(line.crew_limits.max())
    pred_counts = np.diff(line.pred_start).astype(np.uint32)

    def room(size: int, kind: type = np.float64) -> NDArray:
        # Padded, so that two threads never write to one cache line.
        return np.zeros(size + 128, dtype=kind)[64 : 64 + size]

    return Decoder(
        times=line.times.ravel(),
        shares=line.shares,
        loads=line.loads,
        cycle_time=line.cycle_time,
        capacity=line.capacity,
        product_capacity=line.capacity if line.every_product else math.inf,
        crew_limits=line.crew_limits,
        open_ended=open_ended,
        pred_counts=pred_counts,
        sources=np.flatnonzero(pred_counts == 0).astype(np.uint32),
        succ_start=line.succ_start.astype(np.uint32),
        succs=line.succs.astype(np.uint32),
        layout=room(3 * tasks, np.int32).reshape(tasks, 3),
        unmet=room(tasks, np.uint32),
        stack=room(tasks, np.uint32),
        released_at=room(tasks, np.int32),
        release=room(tasks * products),
        free=room(crew * products),
        station_time=room(products),
        offers=room(crew),
        tied=room(crew + 1, np.uint32),
        crew_loads=room(crew),
        busy_loads=room(tasks),
        rng=room(1, np.uint64),
    )


def plan_point(score: Floats) -> tuple[int, float, float]:
    """Return the objectives of a chromosome's plan, from its row of scores."""
    return int(score[PLAN_WORKERS]), float(score[PLAN_LOAD_STD]), float(score[DEVIATION])


def upper_keys(line: LineArrays) -> Floats:
    """Return the largest value of each key of a chromosome. The least is 0."""
    return np.concatenate([np.ones(len(line.loads)), line.crew_limits])


@kernel
def decode_rows(
    decoder: Decoder,
    keys: Floats,
    scores: Floats,
    rows: Ints,
    first_draw: int,
    flag: NDArray[np.uint8],
) -> int:
    """Decode `keys[row]` into `scores[row]` until the flag is raised. Return how many are done.

    The i-th row breaks its ties with the random stream numbered `first_draw + i`, so that it does
    not matter which thread decodes it.
    """
    for i in range(len(rows)):
        if flag[0]:
            return i
        decoder.rng[0] = np.uint64(first_draw + i) * np.uint64(0xD1342543DE82EF95)
        chromosome, score, products = keys[rows[i]], scores[rows[i]], len(decoder.shares)
        # With a constant count, the compiler unrolls the loops over products.
        if products == 1:
            _decode(decoder, chromosome, score, number(1))
        elif products == 2:
            _decode(decoder, chromosome, score, number(2))
        elif products == 3:
            _decode(decoder, chromosome, score, number(3))
        else:
            _decode(decoder, chromosome, score, products)
    return len(rows)


@inlined
def _decode(d: Decoder, keys: Floats, score: Floats, products: int) -> None:
    tasks = len(d.loads)
    for task in range(tasks):
        d.unmet[task] = d.pred_counts[task]
        d.released_at[task] = -1
    available = placed = workers = busy = number(0)
    for i in range(len(d.sources)):
        available = _push(d, keys, available, d.sources[i])
    deviation, staffed = 0.0, True
    for station in range(len(d.crew_limits)):
        crew = min(max(math.ceil(keys[tasks + station]), 1), d.crew_limits[station])
        _open_station(d, crew, products)
        while available:
            task = d.stack[np.uint64(available - 1)]
            worker = _best_worker(d, task, station, crew, products)
            if worker < 0:
                break
            row = np.uint64(placed)
            d.layout[row, 0], d.layout[row, 1], d.layout[row, 2] = task, station, worker
            placed += 1
            _append(d, task, worker, products)
            available = _release(d, keys, available - 1, task, station, worker, products)
        workers += crew
        earlier, busy = busy, _collect_loads(d, crew, busy)
        staffed &= busy > earlier
        deviation += _deviation(d, products)
        if d.open_ended and not available:
            break
    score[UNPLACED], score[WORKERS], score[DEVIATION] = tasks - placed, workers, deviation
    score[LOAD_STD], score[PLAN_LOAD_STD] = _load_stds(d.busy_loads, busy, workers)
    score[PLAN_WORKERS] = busy if staffed and placed == tasks else 0
    if placed < tasks:
        # Only the penalty counts: these would reward the small crews that leave tasks unplaced.
        score[WORKERS] = score[LOAD_STD] = score[DEVIATION] = 0.0


@inlined
def _cell(item: int, product: int, products: int) -> np.uint64:
    return np.uint64(item * products + product)


@inlined
def _push(d: Decoder, keys: Floats, available: int, task: int) -> int:
    """Make a task available. Tasks that linger have small keys, so it rarely sinks far."""
    at, key = available, keys[task]
    while at and keys[d.stack[np.uint64(at - 1)]] > key:
        d.stack[np.uint64(at)] = d.stack[np.uint64(at - 1)]
        at -= 1
    d.stack[np.uint64(at)] = task
    return available + 1


@inlined
def _open_station(d: Decoder, crew: int, products: int) -> None:
    for product in range(products):
        d.station_time[product] = 0.0
    for worker in range(crew):
        d.crew_loads[worker] = -1.0
        for product in range(products):
            d.free[_cell(worker, product, products)] = 0.0


@inlined
def _best_worker(d: Decoder, task: int, station: int, crew: int, products: int) -> int:
    """Return the worker who gives the station the least mix-weighted time that fits, or -1."""
    waits = 1.0 * (d.released_at[task] == station)
    for product in range(products):
        d.release[_cell(task, product, products)] *= waits
    least = math.inf
    for worker in range(crew):
        average = longest = 0.0
        for product in range(products):
            end = _end(d, task, worker, product, products)
            average += d.shares[product] * max(end, d.station_time[product])
            longest = max(longest, end)
        d.offers[worker] = average if longest <= d.product_capacity else math.inf
        least = min(least, d.offers[worker])
    if least > d.capacity:
        return -1
    if crew == 1:
        return 0
    level, ties = min(least + (d.capacity - d.cycle_time), d.capacity), number(0)
    for worker in range(crew):
        d.tied[np.uint64(ties)] = worker
        ties += d.offers[worker] <= level
    return number(d.tied[np.uint64(below(d.rng, ties))])


@inlined
def _end(d: Decoder, task: int, worker: int, product: int, products: int) -> float:
    cell = _cell(task, product, products)
    return max(d.free[_cell(worker, product, products)], d.release[cell]) + d.times[cell]


@inlined
def _append(d: Decoder, task: int, worker: int, products: int) -> None:
    for product in range(products):
        end = _end(d, task, worker, product, products)
        d.free[_cell(worker, product, products)] = end
        d.station_time[product] = max(d.station_time[product], end)
    d.crew_loads[np.uint64(worker)] = max(d.crew_loads[np.uint64(worker)], 0.0) + d.loads[task]


@inlined
def _release(
    d: Decoder, keys: Floats, available: int, task: int, station: int, worker: int, products: int
) -> int:
    """Tell a task's successors when it ends, and return how many tasks are then available."""
    for arc in range(d.succ_start[task], d.succ_start[np.uint64(task + 1)]):
        after = d.succs[np.uint64(arc)]
        waits = 1.0 * (d.released_at[after] == station)
        d.released_at[after] = station
        for product in range(products):
            cell = _cell(after, product, products)
            d.release[cell] = max(d.release[cell] * waits, d.free[_cell(worker, product, products)])
        d.unmet[after] -= 1
        if not d.unmet[after]:
            available = _push(d, keys, available, after)
    return available


@inlined
def _collect_loads(d: Decoder, crew: int, busy: int) -> int:
    for worker in range(crew):
        if d.crew_loads[worker] >= 0:
            d.busy_loads[busy] = d.crew_loads[worker]
            busy += 1
    return busy


@inlined
def _deviation(d: Decoder, products: int) -> float:
    squares = 0.0
    for product in range(products):
        gap = d.station_time[product] - d.cycle_time
        squares += d.shares[product] * gap * gap
    return math.sqrt(squares)


@helper
def _load_stds(loads: Floats, busy: int, workers: int) -> tuple[float, float]:
    """Return load_std over all the workers, and over the first `busy`, who alone have loads."""
    total = squares = 0.0
    for worker in range(busy):
        total += loads[worker]
    mean = total / max(busy, 1)
    for worker in range(busy):
        squares += (loads[worker] - mean) * (loads[worker] - mean)
    with_idle = squares + total * mean * (workers - busy) / workers
    return math.sqrt(with_idle / workers), math.sqrt(squares / max(busy, 1))
