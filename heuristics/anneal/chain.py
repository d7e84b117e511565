"""The annealer's inner loop: draws moves at one temperature, and adapts the penalties."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.anneal.archive import Archive, is_covered, keep
from malbp.heuristics.anneal.moves import (
    BROKEN,
    DEVIATION,
    LATE,
    MOVES,
    RULE_PENALTY,
    SPREAD,
    STEPS,
    WORKERS,
    Objective,
    station_range,
    try_move,
)
from malbp.heuristics.anneal.solution import (
    Solution,
    Trial,
    adopt_side,
    crew_spread,
    time_side,
    write_layout,
)
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.jit import inlined, kernel, wide
from malbp.kernels.rng import Rng, below, uniform
from malbp.kernels.station_rules import conflicts, is_moved

NO_TASK = -1
_STD_ROUNDING, _ROUNDING = 1e-6, 1e-8  # in cycles: running totals must not pass for progress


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
    plan: Solution,
    trial: Trial,
    totals: Floats,
    objective: Objective,
    schedule: Schedule,
    archive: Archive,
    final: Layout,
    stop: NDArray[np.uint8],
    rng: Rng,
) -> None:
    """Anneal the plan, archiving the valid plans on the way, and write where it ends."""
    _start(line, plan, trial, totals, objective, schedule)
    period = 0.0
    for station in range(schedule.first, schedule.end):
        period += TUNING.review_steps * plan.size[station]
    period = min(period, schedule.steps / TUNING.fewest_reviews)
    temperature, review, moved = schedule.hot, 0.0, True
    while totals[STEPS] < schedule.steps:
        if moved and totals[LATE] + totals[BROKEN] == 0 and totals[MOVES] <= line.max_moves:
            _consider(line, plan, totals, objective, archive)
            if schedule.until_valid and totals[WORKERS] <= objective.workers:
                break
        if totals[STEPS] >= review:
            if stop[0]:
                break
            review += period
            progress = totals[STEPS] / schedule.steps
            temperature = schedule.hot * (schedule.cold / schedule.hot) ** progress
            _adapt_penalties(line, plan, totals, schedule, progress)
        allowance = -temperature * math.log(1 - uniform(rng))
        moved = _draw_move(line, plan, trial, totals, objective, schedule, allowance, rng)
    write_layout(plan, final)


@inlined
def _start(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    totals: Floats,
    objective: Objective,
    schedule: Schedule,
) -> None:
    for station in range(len(plan.size)):
        for position in range(plan.size[station]):
            trial.order[0, position] = plan.order[station, position]
        time_side(line, plan, trial, 0, station)
        adopt_side(line, plan, trial, 0, station)
        crew, spread = crew_spread(line, plan, station, objective.mean_load)
        plan.penalty[station] = TUNING.first_penalty * schedule.penalty
        totals[WORKERS] += crew
        totals[SPREAD] += spread
        totals[DEVIATION] += plan.deviation[station]
        totals[LATE] += plan.overrun[station] > 0
    for task in range(len(line.loads)):
        alone = not line.allowed[task, plan.station[task]]
        totals[BROKEN] += (
            conflicts(line, plan.station, plan.next_in_group, task) + alone
        ) / 2  # pairs are met twice
        totals[MOVES] += is_moved(line, task, plan.station[task])
    totals[RULE_PENALTY] = schedule.penalty * line.cycle_time * TUNING.rule_fault


@inlined
def _consider(
    line: LineArrays, plan: Solution, totals: Floats, objective: Objective, archive: Archive
) -> None:
    workers = totals[WORKERS]
    mean = objective.mean_load * objective.workers / workers
    variance = totals[SPREAD] / workers - (mean - objective.mean_load) ** 2
    load_std = math.sqrt(max(variance, 0.0) + (_STD_ROUNDING * line.cycle_time) ** 2)
    if not is_covered(archive, workers, load_std, totals[DEVIATION] + _ROUNDING * line.cycle_time):
        keep(line, plan, archive, int(workers), mean)
        totals[STEPS] += len(line.loads) * TUNING.keeping_steps


@inlined
def _adapt_penalties(
    line: LineArrays, plan: Solution, totals: Floats, schedule: Schedule, progress: float
) -> None:
    """Make a fault dearer the longer it lasts. Late in a run, faults must go for good."""
    closing = progress > TUNING.closing and not schedule.until_valid
    rise, fall = (TUNING.closing_rise, 1.0) if closing else (TUNING.rise, TUNING.fall)
    for station in range(len(plan.size)):
        penalty = plan.penalty[station] * (rise if plan.overrun[station] > 0 else fall)
        plan.penalty[station] = min(
            max(penalty, schedule.penalty), TUNING.dearest * schedule.penalty
        )
    faulty = totals[BROKEN] > 0 or totals[MOVES] > line.max_moves
    unit = schedule.penalty * line.cycle_time
    penalty = totals[RULE_PENALTY] * (rise * rise if faulty else fall)
    totals[RULE_PENALTY] = min(max(penalty, TUNING.cheapest_rule * unit), TUNING.dearest * unit)


@inlined
def _draw_move(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    totals: Floats,
    objective: Objective,
    schedule: Schedule,
    allowance: float,
    rng: Rng,
) -> bool:
    """Draw one or two tasks of a worker and a station; try them there, alone and in every swap."""
    source = _draw_station(plan, totals, schedule, rng)
    task = wide(plan.order[source, below(rng, plan.size[source])])
    second = _draw_companion(plan, task, rng)
    first, last = station_range(line, plan, task if second == NO_TASK or rng[0] & 1 else second)
    first, last = max(first, schedule.first), min(last, schedule.end - 1)
    target = first + below(rng, last - first + 1)
    totals[STEPS] += 1
    if not line.allowed[task, target] or (target == source and line.crew_limits[source] == 1):
        return False
    worker = plan.worker[task]
    load = line.loads[task] + (0.0 if second == NO_TASK else line.loads[second])
    count = plan.size[target]
    position, paired = below(rng, count), below(rng, TUNING.pair_period) == 0
    for attempt in range(min(count, TUNING.most_swaps) + 1):
        other, other_second, returned = NO_TASK, NO_TASK, 0.0
        if attempt == 0:
            other_worker = below(rng, line.crew_limits[target])
        else:
            position = position + 1 if position + 1 < count else 0
            other = wide(plan.order[target, position])
            other_worker, returned = wide(plan.worker[other]), line.loads[other]
            if target == source and other_worker == worker:
                continue
            if paired:
                other_second = _next_of_worker(plan, target, position)
                returned += 0.0 if other_second == NO_TASK else line.loads[other_second]
        totals[STEPS] += TUNING.swap_steps
        if totals[BROKEN] == 0 and _is_hopeless(
            line, plan, objective, source, worker, target, other_worker, load, returned, allowance
        ):
            continue
        if other != NO_TASK and other_second == NO_TASK and second == NO_TASK:
            other_first, other_last = station_range(line, plan, other)
            if not other_first <= source <= other_last:
                continue
        size = _add_to_move(plan, trial, 0, task, second, target, other_worker)
        size = _add_to_move(plan, trial, size, other, other_second, source, worker)
        if try_move(line, plan, trial, totals, objective, size, source, target, allowance, rng):
            return True
    return False


@inlined
def _draw_station(plan: Solution, totals: Floats, schedule: Schedule, rng: Rng) -> int:
    """Draw a station, with a leaning to those that overrun."""
    station = schedule.first
    for _ in range(TUNING.late_draws if schedule.until_valid and totals[LATE] else 1):
        station = schedule.first + below(rng, schedule.end - schedule.first)
        if plan.overrun[station] > 0:
            break
    return station


@inlined
def _draw_companion(plan: Solution, task: int, rng: Rng) -> int:
    """Now and then, return another task of the same worker."""
    station = plan.station[task]
    if below(rng, 2):
        return NO_TASK
    other = wide(plan.order[station, below(rng, plan.size[station])])
    return other if other != task and plan.worker[other] == plan.worker[task] else NO_TASK


@inlined
def _next_of_worker(plan: Solution, station: int, position: int) -> int:
    worker = plan.worker[plan.order[station, position]]
    for later in range(position + 1, plan.size[station]):
        if plan.worker[plan.order[station, later]] == worker:
            return wide(plan.order[station, later])
    return NO_TASK


@inlined
def _is_hopeless(
    line: LineArrays,
    plan: Solution,
    objective: Objective,
    source: int,
    worker: int,
    target: int,
    other_worker: int,
    sent: float,
    returned: float,
    allowance: float,
) -> bool:
    """Whether the two workers' loads alone rule a move out. Most moves end here."""
    if (source == target and worker == other_worker) or plan.tasks_of[target, other_worker] == 0:
        return False
    shift = sent - returned
    here, there = plan.loads[source, worker] - shift, plan.loads[target, other_worker] + shift
    cost = 2 * objective.per_spread * shift * (there - here - shift)
    cost += plan.penalty[source] * (max(here - line.capacity, 0.0) - plan.overrun[source])
    cost += plan.penalty[target] * (max(there - line.capacity, 0.0) - plan.overrun[target])
    gain = TUNING.deviation_gain * (plan.deviation[source] + plan.deviation[target])
    leaves = returned == 0 and plan.tasks_of[source, worker] <= 2
    return cost - objective.per_deviation * gain > allowance and not leaves


@inlined
def _add_to_move(
    plan: Solution, trial: Trial, size: int, task: int, second: int, station: int, worker: int
) -> int:
    """Add up to two tasks to a move, with those that must stay beside them. Return its size."""
    for which in range(2):
        leader = member = second if which else task
        while leader != NO_TASK and size < TUNING.most_moved:
            listed = plan.station[member] != plan.station[leader]
            for entry in range(size):
                listed |= trial.task[entry] == member
            if not listed:
                trial.task[size], trial.station[size], trial.worker[size] = member, station, worker
                size += 1
            member = plan.next_in_group[member]
            if member == leader or plan.station[leader] == station:
                break
    return size
