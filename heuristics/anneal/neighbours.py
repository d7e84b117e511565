"""Draws the annealer's moves: one or two tasks go to another worker, alone or in a swap."""

import math

from malbp.heuristics.anneal.moves import (
    BROKEN,
    LATE,
    STEPS,
    Objective,
    Schedule,
    station_range,
    try_move,
)
from malbp.heuristics.anneal.solution import Solution, Trial, worker_of
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.floor_rules import clashes
from malbp.kernels.jit import inlined, wide
from malbp.kernels.rng import Rng, below, uniform
from malbp.kernels.station import team_size

NO_TASK = -1


@inlined
def draw_move(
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
    worker = _draw_worker(line, plan, task, rng)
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
            other_worker, returned = _draw_worker(line, plan, other, rng), line.loads[other]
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
        size = _add_to_move(line, plan, trial, 0, task, second, target, worker, other_worker, rng)
        size = _add_to_move(
            line, plan, trial, size, other, other_second, source, other_worker, worker, rng
        )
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
def _draw_worker(line: LineArrays, plan: Solution, task: int, rng: Rng) -> int:
    return wide(
        worker_of(plan, task, below(rng, team_size(line, task)) if team_size(line, task) > 1 else 0)
    )


@inlined
def _draw_companion(plan: Solution, task: int, rng: Rng) -> int:
    """Now and then, return another task of the same worker."""
    station = plan.station[task]
    if below(rng, 2):
        return NO_TASK
    other = wide(plan.order[station, below(rng, plan.size[station])])
    same = worker_of(plan, other, 0) == worker_of(plan, task, 0)
    return other if other != task and same else NO_TASK


@inlined
def _next_of_worker(plan: Solution, station: int, position: int) -> int:
    worker = worker_of(plan, plan.order[station, position], 0)
    for later in range(position + 1, plan.size[station]):
        if worker_of(plan, plan.order[station, later], 0) == worker:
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
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    size: int,
    task: int,
    second: int,
    station: int,
    giver: int,
    taker: int,
    rng: Rng,
) -> int:
    """Add up to two tasks to a move, with those that must stay beside them. Return its size."""
    for which in range(2):
        leader = member = second if which else task
        while leader != NO_TASK and size < TUNING.most_moved:
            listed = plan.station[member] != plan.station[leader]
            for entry in range(size):
                listed |= trial.task[entry] == member
            if not listed:
                trial.task[size], trial.station[size] = member, station
                trial.worker[size * plan.width] = taker
                if team_size(line, member) > 1:
                    _seat_team(line, plan, trial, size, giver, rng)
                size += 1
            member = plan.next_in_group[member]
            if member == leader or plan.station[leader] == station:
                break
    return size


@inlined
def _seat_team(
    line: LineArrays, plan: Solution, trial: Trial, entry: int, giver: int, rng: Rng
) -> None:
    """Give a moved task's first worker teammates: those it had, or the likeliest to have room."""
    task, station, first = trial.task[entry], trial.station[entry], entry * plan.width
    stays = station == plan.station[task]
    crew = plan.loads.shape[1] if stays else max(line.crew_limits[station], team_size(line, task))
    for end in range(first + 1, first + team_size(line, task)):
        least = math.inf
        for worker in range(crew):
            if stays:
                rank = _rank_as_before(line, plan, task, worker, giver)
            else:
                unfit = plan.tasks_of[station, worker] == 0
                unfit |= clashes(line, plan.tally, station, task, worker) > 0
                rank = plan.loads[station, worker] / line.capacity + TUNING.unfit_teammate * unfit
                rank += TUNING.teammate_noise * uniform(rng)
            for seated in range(first, end):
                rank = math.inf if trial.worker[seated] == worker else rank
            if rank < least:
                trial.worker[end], least = worker, rank


@inlined
def _rank_as_before(line: LineArrays, plan: Solution, task: int, worker: int, giver: int) -> float:
    """Rank a task's present team first, with the worker who gives it up last among them."""
    for seat in range(team_size(line, task)):
        if worker_of(plan, task, seat) == worker:
            return 1.0 if worker == giver else 0.0
    return math.inf
