"""The station model's third question: may these workers do this task?

A team is `workers[first:first + line.team[task]]`. The constructive searches refuse a task that
adds a fault; the annealer pays for each fault that it has.
"""

import math
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Floats, Indices, Ints, LineArrays
from malbp.kernels.compiler.jit import inlined


class Tally(NamedTuple):
    """Counts of the tasks at one station, or at each of several."""

    with_trait: Ints  # [station, worker, trait]
    with_value: Ints  # [station, worker, value]
    in_zone: Ints  # [station, zone]
    worker_in_zone: Ints  # [station, zone, worker]
    amounts: Floats  # [station, worker, limit]
    copies: Ints  # [station]: they share its amounts. Set it for a tally that stands for any one.


def new_tally(line: LineArrays, stations: int = 1) -> Tally:
    crew, traits = line.largest_crew, line.needs.shape[1]
    values, zones = line.needs.max(initial=0) + 1, int(line.uses.max(initial=0)) + 1
    shapes = (crew, traits), (crew, values), (zones,), (zones, crew)
    traits_held, values_held, in_zone, workers_in_zone = (
        np.zeros((stations, *shape), dtype=np.int32) for shape in shapes
    )
    amounts = np.zeros((stations, crew, len(line.worker_limits)))
    copies = line.copies.copy() if stations == len(line.copies) else np.ones(stations, np.int32)
    return Tally(traits_held, values_held, in_zone, workers_in_zone, amounts, copies)


@inlined
def clashes(line: LineArrays, tally: Tally, at: int, task: int, worker: int) -> int:
    """Count a worker's tasks that need another value of one of this task's traits."""
    count = 0
    for trait in range(line.needs.shape[1]):
        value = line.needs[task, trait]
        if value != NOWHERE:
            count += tally.with_trait[at, worker, trait] - tally.with_value[at, worker, value]
    return count


@inlined
def suits(line: LineArrays, tally: Tally, at: int, task: int, worker: int) -> bool:
    """Whether a worker's traits and amounts so far allow a task."""
    for limit in range(len(line.worker_limits)):
        amount = tally.amounts[at, worker, limit] + line.amounts[task, limit]
        if amount > line.worker_limits[limit] * tally.copies[at]:
            return False
    return clashes(line, tally, at, task, worker) == 0


@inlined
def added_faults(line: LineArrays, limit: int, before: float, after: float, most: float) -> int:
    """Return the change in faults as a sum of amounts changes. A greater excess is more faults."""
    if max(before, after) <= most:
        return 0
    unit = line.fault_amounts[limit]
    return math.ceil(max(after - most, 0.0) / unit) - math.ceil(max(before - most, 0.0) / unit)


@inlined
def owns(tally: Tally, at: int, zone: int, worker: int) -> bool:
    """Whether a worker is on all the tasks so far that use a zone."""
    return tally.worker_in_zone[at, zone, worker] == tally.in_zone[at, zone]


@inlined
def count_task(
    line: LineArrays,
    tally: Tally,
    at: int,
    task: int,
    workers: Indices | Ints,
    first: int,
    sign: int,
) -> int:
    """Count a task in for its team, or with sign -1 count it out. Return the change in faults."""
    faults = 0
    for seat in range(first, first + line.team[task]):
        worker = workers[seat]
        faults += sign * clashes(line, tally, at, task, worker)
        for trait in range(line.needs.shape[1]):
            if line.needs[task, trait] != NOWHERE:
                tally.with_trait[at, worker, trait] += sign
                tally.with_value[at, worker, line.needs[task, trait]] += sign
        for limit in range(len(line.worker_limits)):
            before = tally.amounts[at, worker, limit]
            after = tally.amounts[at, worker, limit] = before + sign * line.amounts[task, limit]
            most = line.worker_limits[limit] * tally.copies[at]
            faults += added_faults(line, limit, before, after, most)
    for entry in range(line.use_start[task], line.use_start[task + 1]):
        zone = line.uses[entry]
        faults -= _trespassers(tally, at, zone)
        tally.in_zone[at, zone] += sign
        for seat in range(first, first + line.team[task]):
            tally.worker_in_zone[at, zone, workers[seat]] += sign
        faults += _trespassers(tally, at, zone)
    return faults


@inlined
def _trespassers(tally: Tally, at: int, zone: int) -> int:
    """Count the tasks in a zone that lack the worker who is on most of them."""
    most = 0
    for worker in range(tally.worker_in_zone.shape[2]):
        most = max(most, tally.worker_in_zone[at, zone, worker])
    return tally.in_zone[at, zone] - most


@inlined
def complete_team(
    line: LineArrays, tally: Tally, task: int, workers: Indices, first: int, turn: Floats, crew: int
) -> bool:
    """Give `workers[first]` the teammates who suit a task and whose `turn` comes soonest.

    A zone that the team would not own brings in its owner. False if that makes no valid team.
    """
    if line.team[task] and not suits(line, tally, 0, task, workers[first]):
        return False
    # After the owners, teammates come in the order of their turns, so none can come twice.
    owners, last_turn, last = first + 1, -math.inf, np.int64(NOWHERE)
    for end in range(first + 1, first + line.team[task]):
        zone = _unowned_zone(line, tally, task, workers, first, owners)
        earliest = math.inf
        for worker in range(crew):
            later = turn[worker] > last_turn or (turn[worker] == last_turn and worker > last)
            if later and turn[worker] < earliest:
                free = zone == NOWHERE or owns(tally, 0, zone, worker)
                for seat in range(first, owners):
                    free &= workers[seat] != worker
                if free and suits(line, tally, 0, task, worker):
                    workers[end], earliest = worker, turn[worker]
        if earliest == math.inf:
            return False
        if zone == NOWHERE:
            last_turn, last = earliest, np.int64(workers[end])
        else:
            owners += 1
    return _unowned_zone(line, tally, task, workers, first, first + line.team[task]) == NOWHERE


@inlined
def _unowned_zone(
    line: LineArrays, tally: Tally, task: int, workers: Indices, first: int, end: int
) -> int:
    for entry in range(line.use_start[task], line.use_start[task + 1]):
        owned = False
        for seat in range(first, end):
            owned |= owns(tally, 0, line.uses[entry], workers[seat])
        if not owned:
            return int(line.uses[entry])
    return NOWHERE
