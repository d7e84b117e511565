"""The plan being annealed, and the timing of its stations."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import (
    NOWHERE,
    STATION,
    TASK,
    WORKER,
    Flags,
    Floats,
    Indices,
    Ints,
    Layout,
    LineArrays,
    seats_of,
)
from malbp.kernels.compiler.jit import inlined, wide
from malbp.kernels.floor_rules import Tally, added_faults, count_task, new_tally
from malbp.kernels.station import (
    Station,
    clear,
    new_station,
    place_team,
    stand_at,
    team_size,
)
from malbp.kernels.verdict import station_verdict


class Solution(NamedTuple):
    """A plan that keeps precedence, but may overrun or break other rules."""

    station: Ints  # [task]
    worker: Indices  # [task * width + seat]; 0 for an unattended task
    width: int  # the largest team
    order: Indices  # [station, position]: its tasks, in an order that can be worked
    size: Ints  # [station]: how many tasks
    tasks_of: Ints  # [station, worker]: how many tasks; a worker with none does not exist
    pace: Floats  # [station]: 1 over its copies, by which the cycle rule sees the next two
    loads: Floats  # [station, worker]
    sums: Floats  # [station, worker, product]: the time of the worker's tasks
    delay: Floats  # [station, product]: what waiting adds to the station's time
    deviation: Floats  # [station]: its term of (4)
    overrun: Floats  # [station]: time beyond the cycle rule
    changed: Flags  # [station]: since the trail last looked
    penalty: Floats  # [station]: the cost of a unit of overrun
    next_in_group: Ints  # [task]: the next in a ring of tasks that must share a station, or itself
    tally: Tally
    amounts: Floats  # [station, limit]


class Trial(NamedTuple):
    """A move under test, and the stations that it would leave: side 0, and side 1 if another."""

    task: Indices  # [entry]
    station: Ints  # [entry]: where the task goes; once moved, where it came from
    worker: Indices  # [entry * width + seat]: likewise
    order: Indices  # [side, position]
    spans: Floats  # [side, product]: station times
    deviation: Floats  # [side]
    overrun: Floats  # [side]
    model: Station


def new_solution(line: LineArrays, layout: Layout) -> tuple[Solution, Trial]:
    """Return a layout as a solution, yet to be timed, and working space for it."""
    tasks, products = line.times.shape
    stations, crew = len(line.crew_limits), line.largest_crew
    width, seats = int(line.seat_count.max()), seats_of(layout)
    workers = np.zeros(tasks * width, dtype=np.uint32)
    workers[layout[:, TASK] * width + seats] = np.maximum(layout[:, WORKER], 0)
    layout = layout[seats == 0]
    count = np.bincount(layout[:, STATION], minlength=stations).astype(np.int32)
    room = min(tasks, TUNING.growth * int(count.max()) + TUNING.headroom) + TUNING.most_moved
    order = np.zeros((stations, room), dtype=np.uint32)
    places = np.arange(tasks) - (np.cumsum(count) - count)[layout[:, STATION]]
    order[layout[:, STATION], places] = layout[:, TASK]
    plan = Solution(
        station=layout[np.argsort(layout[:, TASK]), STATION],
        worker=workers,
        width=width,
        order=order,
        size=count,
        tasks_of=np.zeros((stations, crew), dtype=np.int32),
        pace=1 / line.copies,
        loads=np.zeros((stations, crew)),
        sums=np.zeros((stations, crew, products)),
        delay=np.zeros((stations, products)),
        deviation=np.zeros(stations),
        overrun=np.zeros(stations),
        changed=np.zeros(stations, dtype=np.bool_),
        penalty=np.zeros(stations),
        next_in_group=_rings(line.group),
        tally=new_tally(line, stations),
        amounts=np.zeros(line.station_limits.shape),
    )
    trial = Trial(
        task=np.zeros(TUNING.most_moved, dtype=np.uint32),
        station=np.zeros(TUNING.most_moved, dtype=np.int32),
        worker=np.zeros(TUNING.most_moved * width, dtype=np.uint32),
        order=np.zeros((2, room), dtype=np.uint32),
        spans=np.zeros((2, products)),
        deviation=np.zeros(2),
        overrun=np.zeros(2),
        model=new_station(line),
    )
    return plan, trial


def _rings(group: Ints) -> Ints:
    next_in_group = np.arange(len(group), dtype=np.int32)
    for label in set(group[group != NOWHERE].tolist()):
        members = np.flatnonzero(group == label)
        next_in_group[members] = np.roll(members, 1)
    return next_in_group


@inlined
def worker_of(plan: Solution, task: int, seat: int) -> int:
    return plan.worker[np.uint64(task * plan.width + seat)]


@inlined
def count_faults(line: LineArrays, plan: Solution, task: int, sign: int) -> int:
    """Count a task in where it stands, or out. Return the change in faults of rules and limits.

    A team can bring a worker beyond the crew limit, and each task of that worker is a fault too.
    """
    if not line.has_floor_rules:
        return 0
    station, first = plan.station[task], task * plan.width
    faults = count_task(line, plan.tally, station, task, plan.worker, first, sign)
    for seat in range(team_size(line, task)):
        faults += sign * (worker_of(plan, task, seat) >= line.crew_limits[station])
    for limit in range(plan.amounts.shape[1]):
        before = plan.amounts[station, limit]
        after = plan.amounts[station, limit] = before + sign * line.amounts[task, limit]
        faults += added_faults(line, limit, before, after, line.station_limits[station, limit])
    return faults


@inlined
def time_side(line: LineArrays, plan: Solution, trial: Trial, side: int, station: int) -> None:
    """Work out the station times of a side's order, and what they cost."""
    model, steps = trial.model, wide(0)
    stand_at(line, model, station)
    for position in range(plan.size[station]):
        task = trial.order[side, position]
        for seat in range(team_size(line, task)):
            model.worker[np.uint64(steps + 1 + seat)] = worker_of(plan, task, seat)
        steps = place_team(line, model, steps, task)
    for product in range(len(line.shares)):
        trial.spans[side, product] = model.spans[steps, product]
    trial.deviation[side], trial.overrun[side] = station_verdict(line, model, steps)
    clear(model, steps)


@inlined
def busiest(line: LineArrays, plan: Solution, station: int, product: int) -> float:
    """Return a station's time for a product if nobody had to wait."""
    longest = 0.0
    for worker in range(line.crew_limits[station]):
        longest = max(longest, plan.sums[station, worker, product])
    return longest * plan.pace[station]


@inlined
def adopt_side(line: LineArrays, plan: Solution, trial: Trial, side: int, station: int) -> None:
    """Make a timed side the station's own. Sums are redone, so that rounding cannot build up."""
    for worker in range(line.crew_limits[station]):
        plan.tasks_of[station, worker], plan.loads[station, worker] = 0, 0.0
        for product in range(len(line.shares)):
            plan.sums[station, worker, product] = 0.0
    for position in range(plan.size[station]):
        task = plan.order[station, position] = trial.order[side, position]
        add_to_workers(line, plan, task, 1)
    for product in range(len(line.shares)):
        span = trial.spans[side, product]
        plan.delay[station, product] = span - busiest(line, plan, station, product)
    plan.changed[station] = True
    plan.deviation[station], plan.overrun[station] = trial.deviation[side], trial.overrun[side]


@inlined
def add_to_workers(line: LineArrays, plan: Solution, task: int, sign: int) -> None:
    """Add a task to its workers' sums, or with sign -1 take it off."""
    station = plan.station[task]
    for seat in range(team_size(line, task)):
        worker = worker_of(plan, task, seat)
        plan.tasks_of[station, worker] += sign
        plan.loads[station, worker] += sign * line.loads[task]
        for product in range(len(line.shares)):
            plan.sums[station, worker, product] += sign * line.times[task, product]


@inlined
def crew_spread(line: LineArrays, plan: Solution, station: int, mean: float) -> tuple[int, float]:
    """Return a station's workers, and the squared distances of their loads from `mean`."""
    crew, spread, pace = 0, 0.0, plan.pace[station]
    for worker in range(line.crew_limits[station]):
        if plan.tasks_of[station, worker]:
            crew += 1
            spread += (plan.loads[station, worker] * pace - mean) ** 2
    return crew * line.copies[station], spread * line.copies[station]


@inlined
def write_layout(line: LineArrays, plan: Solution, rows: Layout) -> None:
    row = wide(0)
    for station in range(len(plan.size)):
        row = write_station(line, plan, station, rows, row)


@inlined
def write_station(line: LineArrays, plan: Solution, station: int, rows: Layout, first: int) -> int:
    """Write a station's rows of a layout, numbering its workers without gaps. Return their end."""
    row = wide(first)
    for position in range(plan.size[station]):
        task = plan.order[station, position]
        for seat in range(line.seat_count[task]):
            worker = 0 if line.team[task] else NOWHERE
            for other in range(worker_of(plan, task, seat)):
                worker += plan.tasks_of[station, other] > 0
            rows[row, TASK], rows[row, STATION], rows[row, WORKER] = task, station, worker
            row += 1
    return row
