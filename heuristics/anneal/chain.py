"""The annealer's inner loop: draws moves at one temperature, and adapts the penalties."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.anneal.archive import Archive, is_covered, keep
from malbp.heuristics.anneal.floor import (
    MOST_MOVED,
    Floor,
    Trial,
    adopt_side,
    conflicts,
    crew_spread,
    is_away,
    time_side,
    write_layout,
)
from malbp.heuristics.anneal.moves import (
    BROKEN,
    DEVIATION,
    LATE,
    MOVES,
    RULE_PENALTY,
    SPREAD,
    STEPS,
    WORKERS,
    Aim,
    station_range,
    try_move,
)
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.jit import inlined, kernel
from malbp.kernels.rng import Rng, below, uniform

NO_TASK = -1


class Schedule(NamedTuple):
    """How one run goes."""

    steps: float
    hot: float  # the temperature at the start, in units of cost
    cold: float  # and at the end
    first: int  # tasks move among the stations from this one
    end: int  # to the one before this
    penalty: float  # the least cost of a unit of overrun
    until_valid: bool  # stop at the first valid plan with the workers aimed for


@kernel
def run_chain(
    line: LineArrays,
    floor: Floor,
    trial: Trial,
    totals: Floats,
    aim: Aim,
    schedule: Schedule,
    archive: Archive,
    final: Layout,
    stop: NDArray[np.uint8],
    rng: Rng,
) -> None:
    """Anneal the floor, archiving the valid plans on the way, and write where it ends."""
    _start(line, floor, trial, totals, aim, schedule)
    work = 0.0
    for task in range(len(line.loads)):
        work += line.loads[task]
    period = 0.0
    for station in range(schedule.first, schedule.end):
        period += 25 * floor.held[station]
    period = min(period, schedule.steps / 100)
    temperature, review, moved = schedule.hot, 0.0, True
    while totals[STEPS] < schedule.steps:
        if moved and totals[LATE] + totals[BROKEN] == 0 and totals[MOVES] <= line.max_moves:
            _consider(line, floor, totals, aim, archive, work)
            if schedule.until_valid and totals[WORKERS] <= aim.workers:
                break
        if totals[STEPS] >= review:
            if stop[0]:
                break
            review += period
            progress = totals[STEPS] / schedule.steps
            temperature = schedule.hot * (schedule.cold / schedule.hot) ** progress
            _adapt_penalties(line, floor, totals, schedule, progress)
        allowance = -temperature * math.log(1 - uniform(rng))
        moved = _draw_move(line, floor, trial, totals, aim, schedule, allowance, rng)
    write_layout(floor, final)


@inlined
def _start(
    line: LineArrays, floor: Floor, trial: Trial, totals: Floats, aim: Aim, schedule: Schedule
) -> None:
    for station in range(len(floor.held)):
        for place in range(floor.held[station]):
            trial.order[0, place] = floor.order[station, place]
        time_side(line, floor, trial, 0, station)
        adopt_side(line, floor, trial, 0, station)
        crew, spread = crew_spread(line, floor, station, aim.mean_load)
        floor.penalty[station] = 2 * schedule.penalty
        totals[WORKERS] += crew
        totals[SPREAD] += spread
        totals[DEVIATION] += floor.deviation[station]
        totals[LATE] += floor.overrun[station] > 0
    for task in range(len(line.loads)):
        alone = not line.allowed[task, floor.station[task]]
        totals[BROKEN] += (conflicts(line, floor, task) + alone) / 2  # pairs are met twice
        totals[MOVES] += is_away(line, floor, task)
    totals[RULE_PENALTY] = schedule.penalty * line.cycle_time / 4


@inlined
def _consider(
    line: LineArrays, floor: Floor, totals: Floats, aim: Aim, archive: Archive, work: float
) -> None:
    workers = totals[WORKERS]
    mean = work / workers
    variance = totals[SPREAD] / workers - (mean - aim.mean_load) ** 2
    # The running totals carry rounding, which must not pass for progress.
    load_std = math.sqrt(max(variance, 0.0) + 1e-12 * line.cycle_time**2)
    if not is_covered(archive, workers, load_std, totals[DEVIATION] + 1e-8 * line.cycle_time):
        keep(line, floor, archive, int(workers), mean)
        totals[STEPS] += len(line.loads) / 8


@inlined
def _adapt_penalties(
    line: LineArrays, floor: Floor, totals: Floats, schedule: Schedule, progress: float
) -> None:
    """Make a fault dearer the longer it lasts. Late in a run, faults must go for good."""
    closing = progress > 0.8 and not schedule.until_valid
    rise, fall = (1.3, 1.0) if closing else (1.05, 0.98)
    for station in range(len(floor.held)):
        penalty = floor.penalty[station] * (rise if floor.overrun[station] > 0 else fall)
        floor.penalty[station] = min(max(penalty, schedule.penalty), 1e4 * schedule.penalty)
    faulty = totals[BROKEN] > 0 or totals[MOVES] > line.max_moves
    unit = schedule.penalty * line.cycle_time
    penalty = totals[RULE_PENALTY] * (rise * rise if faulty else fall)
    totals[RULE_PENALTY] = min(max(penalty, 1e-3 * unit), 1e4 * unit)


@inlined
def _draw_move(
    line: LineArrays,
    floor: Floor,
    trial: Trial,
    totals: Floats,
    aim: Aim,
    schedule: Schedule,
    allowance: float,
    rng: Rng,
) -> bool:
    """Draw one or two tasks of a worker and a station; try them there, alone and in every swap."""
    source = _draw_station(floor, totals, schedule, rng)
    task = floor.order[source, below(rng, floor.held[source])]
    second = _draw_companion(floor, task, rng)
    first, last = station_range(line, floor, task if second == NO_TASK or rng[0] & 1 else second)
    first, last = max(first, schedule.first), min(last, schedule.end - 1)
    target = first + below(rng, last - first + 1)
    totals[STEPS] += 1
    if not line.allowed[task, target] or (target == source and line.crew_limits[source] == 1):
        return False
    worker = floor.worker[task]
    load = line.loads[task] + (0.0 if second == NO_TASK else line.loads[second])
    count = floor.held[target]
    place, paired = below(rng, count), below(rng, 4) == 0
    for attempt in range(min(count, 12) + 1):
        other, other_second, returned = NO_TASK, NO_TASK, 0.0
        if attempt == 0:
            other_worker = below(rng, line.crew_limits[target])
        else:
            place = place + 1 if place + 1 < count else 0
            other = floor.order[target, place]
            other_worker, returned = floor.worker[other], line.loads[other]
            if target == source and other_worker == worker:
                continue
            if paired:
                other_second = _next_of_worker(floor, target, place)
                returned += 0.0 if other_second == NO_TASK else line.loads[other_second]
        totals[STEPS] += 0.25
        if totals[BROKEN] == 0 and _is_hopeless(
            line, floor, aim, source, worker, target, other_worker, load, returned, allowance
        ):
            continue
        if other != NO_TASK and other_second == NO_TASK and second == NO_TASK:
            other_first, other_last = station_range(line, floor, other)
            if not other_first <= source <= other_last:
                continue
        size = _enlist(floor, trial, 0, task, second, target, other_worker)
        size = _enlist(floor, trial, size, other, other_second, source, worker)
        if try_move(line, floor, trial, totals, aim, size, source, target, allowance, rng):
            return True
    return False


@inlined
def _draw_station(floor: Floor, totals: Floats, schedule: Schedule, rng: Rng) -> int:
    """Draw a station, with a leaning to those that overrun."""
    station = schedule.first
    for _ in range(4 if schedule.until_valid and totals[LATE] else 1):
        station = schedule.first + below(rng, schedule.end - schedule.first)
        if floor.overrun[station] > 0:
            break
    return station


@inlined
def _draw_companion(floor: Floor, task: int, rng: Rng) -> int:
    """Now and then, return another task of the same worker."""
    station = floor.station[task]
    if below(rng, 2):
        return NO_TASK
    other = floor.order[station, below(rng, floor.held[station])]
    return other if other != task and floor.worker[other] == floor.worker[task] else NO_TASK


@inlined
def _next_of_worker(floor: Floor, station: int, place: int) -> int:
    worker = floor.worker[floor.order[station, place]]
    for later in range(place + 1, floor.held[station]):
        if floor.worker[floor.order[station, later]] == worker:
            return floor.order[station, later]
    return NO_TASK


@inlined
def _is_hopeless(
    line: LineArrays,
    floor: Floor,
    aim: Aim,
    source: int,
    worker: int,
    target: int,
    other_worker: int,
    sent: float,
    returned: float,
    allowance: float,
) -> bool:
    """Whether the two workers' loads alone rule a move out. Most moves end here."""
    if (source == target and worker == other_worker) or floor.jobs[target, other_worker] == 0:
        return False
    shift = sent - returned
    here, there = floor.loads[source, worker] - shift, floor.loads[target, other_worker] + shift
    cost = 2 * aim.per_spread * shift * (there - here - shift)
    cost += floor.penalty[source] * (max(here - line.capacity, 0.0) - floor.overrun[source])
    cost += floor.penalty[target] * (max(there - line.capacity, 0.0) - floor.overrun[target])
    cost -= aim.per_deviation * (floor.deviation[source] + floor.deviation[target]) / 2
    leaves = returned == 0 and floor.jobs[source, worker] <= 2
    return cost - 2 * aim.per_move > allowance and not leaves


@inlined
def _enlist(
    floor: Floor, trial: Trial, size: int, task: int, second: int, station: int, worker: int
) -> int:
    """Add up to two tasks to a move, with those that must stay beside them. Return its size."""
    for which in range(2):
        leader = member = second if which else task
        while leader != NO_TASK and size < MOST_MOVED:
            listed = floor.station[member] != floor.station[leader]
            for entry in range(size):
                listed |= trial.task[entry] == member
            if not listed:
                trial.task[size], trial.station[size], trial.worker[size] = member, station, worker
                size += 1
            member = floor.mate[member]
            if member == leader or floor.station[leader] == station:
                break
    return size
