"""The paper's decoder: from a chromosome of random keys to a plan and its scores.

A chromosome has one key in [0, 1] per task, then one key in [0, crew limit] per station.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Floats, Indices, Ints, Layout, LineArrays
from malbp.kernels.compiler.jit import helper, inlined, kernel, unsigned, wide
from malbp.kernels.rng import Rng, below
from malbp.kernels.station import (
    Station,
    clear,
    deviation_of,
    find_release,
    fits,
    mean_with,
    new_station,
    place,
    time_on,
    write_rows,
)
from malbp.problem.line import TOLERANCE
from malbp.problem.plan import Point

# The columns of a table of scores. The first four rank a chromosome, and count its idle workers.
# The last two are those of its plan once idle workers are dropped; no workers means no valid plan.
UNPLACED, WORKERS, LOAD_STD, DEVIATION, PLAN_WORKERS, PLAN_LOAD_STD = range(6)
COLUMNS = 6


class Decoder(NamedTuple):
    """A line, and the room needed to decode chromosomes for it."""

    line: LineArrays
    open_ended: bool  # whether the line ends at the station that takes the last task
    station: Station
    layout: Layout  # of the chromosome decoded last
    sources: Indices  # the tasks with no predecessor
    unmet: Indices  # [task]: predecessors not yet placed
    stack: Indices  # the available tasks by rising key
    stack_keys: Floats  # their keys, after one that is below all
    offers: Floats  # [worker]: the station's time if this worker took the task
    busy_loads: Floats  # of the workers with a task, at the stations closed so far
    rng: Rng


def new_decoder(line: LineArrays, open_ended: bool = False) -> Decoder:
    tasks, crew = len(line.loads), int(line.crew_limits.max())
    return Decoder(
        line=line,
        open_ended=open_ended,
        station=new_station(line),
        layout=np.zeros((tasks, 3), dtype=np.int32),
        sources=np.flatnonzero(np.diff(line.pred_start) == 0).astype(np.uint32),
        unmet=np.zeros(tasks, dtype=np.uint32),
        stack=np.zeros(tasks, dtype=np.uint32),
        stack_keys=np.full(tasks + 1, -np.inf),
        offers=np.zeros(crew),
        busy_loads=np.zeros(tasks),
        rng=np.zeros(1, dtype=np.uint64),
    )


def plan_point(score: Floats) -> tuple[int, float, float]:
    """Return the objectives of a chromosome's plan, from its row of scores."""
    return int(score[PLAN_WORKERS]), float(score[PLAN_LOAD_STD]), float(score[DEVIATION])


def plan_scores(point: Point) -> tuple[float, ...]:
    """Return the row of scores of a chromosome that gives a plan with no idle worker."""
    workers, load_std, deviation = point
    return 0, workers, load_std, deviation, workers, load_std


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

    The i-th row breaks its ties with the random stream numbered `first_draw + i`, so that it can
    be decoded again to the same plan.
    """
    for i in range(len(rows)):
        if flag[0]:
            return i
        decoder.rng[0] = np.uint64(first_draw + i) * np.uint64(0xD1342543DE82EF95)
        chromosome, last = keys[rows[i]], i == len(rows) - 1
        # In each copy the compiler knows the shapes, and unrolls the loops over products.
        if _is_plain(decoder, 1):  # noqa: SIM114
            _decode(decoder, chromosome, scores[rows[i]], last)
        elif _is_plain(decoder, 2):  # noqa: SIM114
            _decode(decoder, chromosome, scores[rows[i]], last)
        elif _is_plain(decoder, 3):
            _decode(decoder, chromosome, scores[rows[i]], last)
        else:
            _decode(decoder, chromosome, scores[rows[i]], last)
    return len(rows)


@inlined
def _is_plain(d: Decoder, products: int) -> bool:
    """Whether the line has so many products, and only their mean is limited."""
    line, station = d.line, d.station
    return (
        len(line.shares) == products
        and line.times.shape[1] == products
        and len(station.release) == products
        and station.ends.shape[1] == products
        and station.spans.shape[1] == products
        and station.first_preds.shape[1] == 2
        and len(line.rows) == 1
    )


@inlined
def _decode(d: Decoder, keys: Floats, scores: Floats, last: bool) -> None:
    line, station, tasks = d.line, d.station, len(d.line.loads)
    for task in range(tasks):
        d.unmet[task] = line.pred_start[task + 1] - line.pred_start[task]
    available = placed = workers = busy = wide(0)
    for i in range(len(d.sources)):
        available = _push(d, keys, available, d.sources[i])
    deviation, staffed = 0.0, True
    for number in range(len(line.crew_limits)):
        crew = min(max(math.ceil(keys[tasks + number]), 1), line.crew_limits[number])
        steps = wide(0)
        while available:
            task = d.stack[np.uint64(available - 1)]
            worker = _best_worker(d, steps, task, crew)
            if worker < 0:
                break
            steps = place(line, station, steps, task, unsigned(worker))
            available = _release(d, keys, available - 1, task)
        if last:
            write_rows(station, steps, number, d.layout, placed)
        placed += steps
        for worker in range(crew):
            if station.latest[worker]:
                d.busy_loads[busy] = station.loads[station.latest[worker]]
                busy += 1
        workers, staffed = workers + crew, staffed & (steps > 0)
        deviation += deviation_of(line, station.spans, steps)
        clear(station, steps)
        if d.open_ended and not available:
            break
    scores[UNPLACED], scores[WORKERS], scores[DEVIATION] = tasks - placed, workers, deviation
    scores[LOAD_STD], scores[PLAN_LOAD_STD] = _load_stds(d.busy_loads, busy, workers)
    scores[PLAN_WORKERS] = busy if staffed and placed == tasks else 0
    if placed < tasks:
        # Only the penalty counts: these would reward the small crews that leave tasks unplaced.
        scores[WORKERS] = scores[LOAD_STD] = scores[DEVIATION] = 0.0


@inlined
def _push(d: Decoder, keys: Floats, available: int, task: int) -> int:
    """Make a task available. Tasks that linger have small keys, so it rarely sinks far."""
    at, key = available, keys[task]
    while d.stack_keys[np.uint64(at)] > key:
        d.stack_keys[np.uint64(at + 1)] = d.stack_keys[np.uint64(at)]
        d.stack[np.uint64(at)] = d.stack[np.uint64(at - 1)]
        at -= 1
    d.stack[np.uint64(at)], d.stack_keys[np.uint64(at + 1)] = task, key
    return available + 1


@inlined
def _best_worker(d: Decoder, steps: int, task: int, crew: int) -> int:
    """Time a task on the worker who gives the least mix-weighted time that fits; or return -1."""
    line, station, least = d.line, d.station, math.inf
    if crew == 1:  # a worker who is alone never waits
        mean = time_on(line, station, steps, task, wide(0))
        return 0 if fits(line, station.spans, steps + 1, mean) else -1
    find_release(line, station, task)
    slack = TOLERANCE * line.cycle_time
    if crew == 2:  # the commonest crew, for which the loops below come down to this
        one = mean_with(line, station, steps, task, wide(0))
        two = mean_with(line, station, steps, task, wide(1))
        if min(one, two) == math.inf:
            return -1
        chosen = unsigned((one > two + slack) | ((two <= one + slack) & (below(d.rng, 2) == 1)))
        time_on(line, station, steps, task, chosen)
        return wide(chosen)
    for worker in range(crew):
        d.offers[worker] = mean_with(line, station, steps, task, worker)
        least = min(least, d.offers[worker])
    if least == math.inf:
        return -1
    level, ties = least + slack, wide(0)
    for worker in range(crew):
        ties += d.offers[worker] <= level
    ties_to_pass, chosen = below(d.rng, ties), unsigned(0)
    for worker in range(crew - 1):  # counted, as a branch would mispredict
        ties_to_pass -= d.offers[worker] <= level
        chosen += unsigned(ties_to_pass >= 0)
    time_on(line, station, steps, task, chosen)
    return wide(chosen)


@inlined
def _release(d: Decoder, keys: Floats, available: int, task: int) -> int:
    """Make available the successors that waited only for this task. Return how many then are."""
    for arc in range(d.line.succ_start[task], d.line.succ_start[np.uint64(task + 1)]):
        after = d.line.succs[arc]
        d.unmet[after] -= 1
        if not d.unmet[after]:
            available = _push(d, keys, available, after)
    return available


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
