"""Fills the next station of each partial plan in many ways, by short depth-first dives.

The worker who is free first takes the next task, lets a colleague go ahead, or stops for good.
It leads a team task, with the colleagues who are free next and may do it. Tasks are numbered by
priority, but those with a long wait come last: the end of a dive cannot undo early waiting.
An unattended task is chosen like any other, and leaves that worker free.

Once a worker has tried a task, it is banned for that worker in the branches that follow, so that
one set of tasks is not met in all its orders. Tasks of a team or with a wait are never banned: when
they come decides how long people stand idle.
"""

import math

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.beam.children import offer
from malbp.heuristics.beam.dive import (
    CODE,
    DUE,
    IDLE,
    MOVES,
    NEXT_ROUND,
    SLACK,
    STAFFED,
    STEPS,
    STOPS,
    TASK,
    THIS_ROUND,
    TUNING,
    UNTRIED,
    VALUE,
    WORK,
    WORKER,
    YIELDS,
    Dive,
    Expansion,
)  # fmt: skip
from malbp.heuristics.beam.level import Level, Nodes
from malbp.kernels.arrays import LineArrays
from malbp.kernels.bits import Words, flip, has, next_member
from malbp.kernels.compiler.jit import inlined, kernel, wide
from malbp.kernels.floor_rules import complete_team, count_task
from malbp.kernels.late_runs import keeps_late_runs
from malbp.kernels.rng import uniform
from malbp.kernels.station import Station, fits, free_at, place, remove, stand_at, time_team
from malbp.kernels.station_rules import join, may_join, move_change
from malbp.kernels.unplaced import open_station, put_back, take
from malbp.kernels.verdict import class_steps


@kernel
def fill_station(
    line: LineArrays, station: int, level: Level, dive: Dive, stop: NDArray[np.uint8]
) -> int:
    """Offer the buckets every parent's children, and return the steps taken."""
    parents, settings, first = level.parents, dive.settings, dive.counts[0]
    steps, later, end = 0, len(line.crew_limits) - station - 1, wide(0)
    copies = dive.tally.copies[0] = wide(line.copies[station])
    stand_at(line, dive.station, station)
    while end < len(parents.score):
        parent, end = end, _end_of_labels(parents, end)
        left, first[MOVES], first[DUE] = open_station(
            line, dive.unplaced, parents.done[parent], station
        )
        first[CODE] = parents.code[parent]
        steps += len(line.loads) // TUNING.opened_a_step
        rest = settings.workers - parents.workers[parent]
        spare = (rest - dive.unplaced.left[0] + SLACK) * line.capacity / copies
        _find_amounts_due(line, parents.done[parent], station, dive)
        most_steps = min(left - later, level.children.steps.shape[1])
        affordable = (rest - dive.later_workers[station]) // copies
        largest = wide(min(line.crew_limits[station], affordable, most_steps))
        gap = max((largest - 1) // TUNING.crew_sizes, 0) + 1  # between the sizes that are tried
        smallest = (largest - 1) % gap + 1 - gap * (dive.least_crew == 0)
        for size in range(smallest, largest + 1, gap):
            crew = max(size, 0)
            workers = parents.workers[parent] + crew * copies
            expansion = Expansion(station, parent, end, crew, copies, workers, most_steps, spare)
            dives = settings.dives * min(crew, TUNING.largest_crew_dives)
            for attempt in range(max(dives // gap, 1)):
                if stop[0]:
                    return steps
                skip = settings.skip if attempt else 0.0
                patience = settings.patience * (1 - uniform(dive.rng))
                taken, complete = _dive(line, expansion, skip, patience, level, dive)
                steps += int(taken * dive.cost + class_steps(line, dive.station))
                if complete and attempt == 0:
                    break
    return steps


@inlined
def _end_of_labels(parents: Nodes, first: int) -> int:
    """Parents with the same tasks and workers are adjacent."""
    end = first + 1
    while (
        end < len(parents.code)
        and parents.code[end] == parents.code[first]
        and parents.workers[end] == parents.workers[first]
    ):
        end += 1
    return end


@inlined
def _find_amounts_due(line: LineArrays, done: Words, station: int, dive: Dive) -> None:
    for limit in range(len(dive.amounts_due)):
        left = 0.0
        for task in range(len(line.loads)):
            left += line.amounts[task, limit] * (not has(done, task))
        dive.amounts_due[limit] = left - dive.later_room[station, limit]


@inlined
def _dive(
    line: LineArrays, expansion: Expansion, skip: float, patience: float, level: Level, dive: Dive
) -> tuple[int, bool]:
    """Search depth first for a while. Return the steps taken, and whether nothing was missed."""
    for worker in range(len(dive.latest)):
        dive.latest[worker] = -1
    depth, looks, complete, descending = wide(0), 0, True, True
    station, most_looks = dive.station, TUNING.looks_a_step * dive.settings.dive_steps
    _begin_depth(expansion, depth, patience, dive)
    while depth >= 0:
        if dive.counts[depth, TASK] == STOPS or (looks > most_looks and not descending):
            complete &= looks <= most_looks
            descending = False
            depth -= 1
            if depth >= 0:
                _undo(line, depth, dive)
            continue
        looks += 1
        task = dive.counts[depth, TASK] = _next_choice(expansion, depth, dive)
        worker, steps = dive.counts[depth, WORKER], dive.counts[depth, STEPS]
        if task >= 0:
            flip(dive.banned[depth], task)
            end = free_at(station, worker) + line.loads[task] * station.pace[0]
            if end > line.capacity and line.team[task]:
                continue
            if not may_join(line, station, task, expansion.station):
                continue
            station.worker[steps + 1] = worker
            if line.has_floor_rules and not _find_team(line, expansion, task, steps, dive):
                continue
            urgent = dive.unplaced.last_station[task] <= expansion.station
            may_skip = descending or line.has_floor_rules
            if may_skip and skip > 0 and not urgent and uniform(dive.rng) < skip:
                if line.has_floor_rules:  # there may be nobody else to take it
                    flip(dive.banned[depth], task)
                continue
            looks += TUNING.timing_looks
            last, mean = time_team(line, station, steps, task)
            waited = _waited(station, steps, last) if line.team[task] else 0.0
            idle = dive.sums[depth, IDLE] + waited
            fitting = idle <= expansion.spare and fits(line, station.spans, last + 1, mean)
            if waited > 0:
                flip(dive.banned[depth], task)
            if not fitting or _put_off(task, waited / line.seat_count[task], depth, dive):
                remove(station, last, steps)
                continue
            looks += TUNING.placing_looks + expansion.labels_end - expansion.parent
            placed = place(line, station, last, task, station.worker[last + 1])
            has_runs = line.is_averaged and len(line.launches) > 0
            if has_runs and not keeps_late_runs(line, station, wide(steps + 1)):
                remove(station, placed, steps)
                continue
            dive.counts[depth + 1, STEPS] = placed
            dive.sums[depth + 1, IDLE] = idle
            _count_task(line, expansion, task, depth, dive)
        elif expansion.crew <= 1 or not _stand_back(line, expansion, depth, dive):
            continue
        dive.latest[worker] = depth
        depth += 1
        overruns = task >= 0 and not offer(line, expansion, depth, level, dive)
        _begin_depth(expansion, depth, patience, dive)
        if overruns:
            dive.counts[depth, TASK] = STOPS
    return looks // TUNING.looks_a_step + 1, complete


@inlined
def _begin_depth(expansion: Expansion, depth: int, patience: float, dive: Dive) -> None:
    """Choose the worker whose turn it is, unless all stand back, and list its tasks."""
    chosen, earliest, counts = 0, math.inf, dive.counts
    for worker in range(max(expansion.crew, 1)):  # someone has to choose unattended tasks
        latest = dive.latest[worker]
        yielding = counts[latest, TASK] == YIELDS and counts[latest, STEPS] == counts[depth, STEPS]
        turn = free_at(dive.station, worker) if dive.station.latest[worker] else -1.0
        if turn < earliest and counts[latest, TASK] != STOPS and not yielding:
            chosen, earliest = worker, turn
    dive.counts[depth, WORKER] = chosen
    dive.counts[depth, TASK] = UNTRIED if earliest < math.inf else STOPS
    previous = dive.previous[depth] = dive.latest[chosen]
    dive.patience[depth, THIS_ROUND], dive.patience[depth, NEXT_ROUND] = patience, math.inf
    bans = 0 if dive.settings.every_order and expansion.crew > 1 else -1
    for word in range(len(dive.unplaced.ready)):
        dive.banned[depth, word] = dive.banned[previous, word] & dive.solo[word] & bans
        dive.deferred[depth, word] = 0
        dive.untried[depth, word] = dive.unplaced.ready[word] & ~dive.banned[depth, word]


@inlined
def _next_choice(expansion: Expansion, depth: int, dive: Dive) -> int:
    last, steps = dive.counts[depth, TASK], dive.counts[depth, STEPS]
    if last == YIELDS or steps == expansion.most_steps:
        return STOPS
    task = next_member(dive.untried[depth], last + 1)
    if task >= 0:
        return task
    if dive.patience[depth, NEXT_ROUND] < math.inf:
        dive.patience[depth, THIS_ROUND] = dive.patience[depth, NEXT_ROUND] * TUNING.round_growth
        dive.patience[depth, NEXT_ROUND] = math.inf
        for word in range(len(dive.solo)):
            dive.untried[depth, word], dive.deferred[depth, word] = dive.deferred[depth, word], 0
        return next_member(dive.untried[depth], 0)
    room = depth - steps < TUNING.yields * expansion.most_steps
    return YIELDS if dive.settings.yields and room else STOPS


@inlined
def _put_off(task: int, wait: float, depth: int, dive: Dive) -> bool:
    """Leave a task to a later round if its wait is too long for this one."""
    if wait <= dive.patience[depth, THIS_ROUND]:
        return False
    flip(dive.deferred[depth], task)
    dive.patience[depth, NEXT_ROUND] = min(dive.patience[depth, NEXT_ROUND], wait)
    return True


@inlined
def _find_team(line: LineArrays, expansion: Expansion, task: int, steps: int, dive: Dive) -> bool:
    """Write a task's teammates after its leader, in the station's next steps."""
    if line.team[task] > min(expansion.crew, expansion.most_steps - steps):
        return False
    if line.team[task] > 1:
        noise = TUNING.teammate_noise * line.capacity
        for worker in range(expansion.crew):
            stopped = dive.counts[dive.latest[worker], TASK] == STOPS
            dive.turns[worker] = free_at(dive.station, worker) + noise * uniform(dive.rng)
            if stopped:
                dive.turns[worker] = math.inf
    workers = dive.station.worker
    return complete_team(line, dive.tally, task, workers, steps + 1, dive.turns, expansion.crew)


@inlined
def _waited(station: Station, steps: int, last: int) -> float:
    """Return how long the workers of a task that has just been timed wait for it, in all."""
    waited = station.waits[last + 1] - station.waits[station.latest[station.worker[last + 1]]]
    for step in range(steps + 1, last + 1):
        waited += station.waits[step] - station.waits[station.previous[step]]
    return waited


@inlined
def _count_task(line: LineArrays, expansion: Expansion, task: int, depth: int, dive: Dive) -> None:
    """Write the totals of the next depth, for a task that the station has just taken."""
    counts, sums, station, number = dive.counts, dive.sums, dive.station, expansion.station
    first, staffed = counts[depth, STEPS] + 1, counts[depth, STAFFED]
    take(line, dive.unplaced, task)
    join(line, station, task, 1)
    if line.has_floor_rules:
        count_task(line, dive.tally, 0, task, station.worker, first, 1)
    for step in range(first, first + line.team[task]):
        staffed += station.previous[step] == 0
    counts[depth + 1, STAFFED] = staffed
    counts[depth + 1, MOVES] = counts[depth, MOVES] + move_change(line, task, number)
    counts[depth + 1, DUE] = counts[depth, DUE] - (dive.unplaced.last_station[task] <= number)
    counts[depth + 1, CODE] = counts[depth, CODE] ^ dive.codes[task]
    sums[depth + 1, WORK] = sums[depth, WORK] + line.team[task] * line.loads[task]
    sums[depth + 1, VALUE] = sums[depth, VALUE] + dive.values[task]


@inlined
def _stand_back(line: LineArrays, expansion: Expansion, depth: int, dive: Dive) -> bool:
    """Have this depth's worker yield until another takes a task, or stop. False if it cannot."""
    worker, idle = dive.counts[depth, WORKER], dive.sums[depth, IDLE]
    if dive.counts[depth, TASK] == STOPS:
        idle += line.capacity - free_at(dive.station, worker)
        if dive.station.latest[worker] == 0 or idle > expansion.spare:
            return False
    for column in range(STEPS, CODE + 1):
        dive.counts[depth + 1, column] = dive.counts[depth, column]
    for column in range(IDLE):
        dive.sums[depth + 1, column] = dive.sums[depth, column]
    dive.sums[depth + 1, IDLE] = idle
    return True


@inlined
def _undo(line: LineArrays, depth: int, dive: Dive) -> None:
    task, steps, station = dive.counts[depth, TASK], dive.counts[depth, STEPS], dive.station
    dive.latest[dive.counts[depth, WORKER]] = dive.previous[depth]
    if task >= 0:
        put_back(line, dive.unplaced, task)
        join(line, station, task, -1)
        if line.has_floor_rules:
            count_task(line, dive.tally, 0, task, station.worker, steps + 1, -1)
        remove(station, dive.counts[depth + 1, STEPS], steps)
