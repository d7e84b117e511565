"""The one station model: when does a task end, and does the station still fit?

Every search fills a station through this module, a step at a time. A step is one row of a layout.
Step 0 is the empty station, so a worker's or a task's step is 0 until it has one.

Its times are those that the cycle rule sees: at a station with k copies, a task takes 1/k as long.
An unattended task goes to one more worker than there can be, `nobody`, who is always free.
"""

import math
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import (
    NOWHERE,
    STATION,
    TASK,
    WORKER,
    Floats,
    Indices,
    Ints,
    Layout,
    LineArrays,
)
from malbp.kernels.classes import Classes, new_classes
from malbp.kernels.compiler.jit import helper, inlined, wide
from malbp.kernels.lag import lag_overrun


class Station(NamedTuple):
    """A station being filled. The last four are kept by `station_rules`."""

    pace: Floats  # one value: 1 over its copies
    nobody: int
    task: Indices  # [step]
    worker: Indices  # [step]
    previous: Indices  # [step]: the same worker's step before
    ends: Floats  # [step, product]
    spans: Floats  # [step, product]: the station's times so far
    loads: Floats  # [step]: the worker's load so far
    waits: Floats  # [step]: and mix-weighted waiting
    release: Floats  # [product]: the earliest start of the task being tried
    latest: Indices  # [worker]: its latest step
    step_of: Indices  # [task], and one more that stays 0
    first_preds: Indices  # [task, 2]: with that one in place of any that it lacks
    has_turns: bool  # this and the next two are the line's
    thing_start: Indices
    things: Indices
    holder: Indices  # [thing]: the latest step that occupies it
    displaced: Indices  # [entry of `things`]: the holder before that task
    classes: Classes
    amounts: Floats  # [limit]
    group_size: Ints  # [group]
    group_here: Ints  # [group]: its tasks at this station
    split: Ints  # one value: how many groups are only partly here


def new_station(line: LineArrays, workers: int = 0) -> Station:
    """Return an empty station, with room for the line's largest crew or for `workers`."""
    tasks, products = line.times.shape
    steps, nobody = line.seats + 2, workers or line.largest_crew
    arcs = line.pred_start[:-1, None] + np.arange(2)
    arcs[arcs >= line.pred_start[1:, None]] = -1
    return Station(
        pace=np.ones(1),
        nobody=nobody,
        task=np.zeros(steps, dtype=np.uint32),
        worker=np.zeros(steps, dtype=np.uint32),
        previous=np.zeros(steps, dtype=np.uint32),
        ends=np.zeros((steps, products)),
        spans=np.zeros((steps, products)),
        loads=np.zeros(steps),
        waits=np.zeros(steps),
        release=np.zeros(products),
        latest=np.zeros(nobody + 1, dtype=np.uint32),
        step_of=np.zeros(tasks + 1, dtype=np.uint32),
        first_preds=np.append(line.preds, np.uint32(tasks))[arcs],
        has_turns=line.has_turns,
        thing_start=line.thing_start,
        things=line.things,
        holder=np.zeros(int(line.things.max(initial=0)) + 1, dtype=np.uint32),
        displaced=np.zeros(len(line.things), dtype=np.uint32),
        classes=new_classes(line),
        amounts=np.zeros(line.amounts.shape[1]),
        group_size=np.bincount(line.group[line.group != NOWHERE], minlength=1).astype(np.int32),
        group_here=np.zeros(tasks, dtype=np.int32),
        split=np.zeros(1, dtype=np.int32),
    )


@inlined
def stand_at(line: LineArrays, station: Station, number: int) -> None:
    """Make an empty station the one with this number in the line."""
    station.pace[0] = 1 / line.copies[number]


@inlined
def team_size(line: LineArrays, task: int) -> int:
    """`line.team[task]`, in a form that lets the compiler drop loops over seats for plain lines."""
    return line.team[task] if line.has_floor_rules else 1


@inlined
def find_release(line: LineArrays, station: Station, task: int) -> None:
    """Work out when a task's predecessors let it start, before it is timed on any worker."""
    # Few tasks have more than two, and a loop whose length varies is slow.
    one, two = (
        station.step_of[station.first_preds[task, 0]],
        station.step_of[station.first_preds[task, 1]],
    )
    for product in range(len(line.shares)):
        station.release[product] = max(station.ends[one, product], station.ends[two, product])
    for arc in range(line.pred_start[task] + 2, line.pred_start[np.uint64(task + 1)]):
        before = station.step_of[line.preds[arc]]
        for product in range(len(line.shares)):
            station.release[product] = max(station.release[product], station.ends[before, product])


@inlined
def time_on(line: LineArrays, station: Station, steps: int, task: int, worker: int) -> float:
    """Time a released task on a worker, and return the station's mix-weighted time with it.

    The task is only tried, in the step after the first `steps`, until `place` is called.
    """
    step, previous = np.uint64(steps + 1), station.latest[worker]
    mean, waits, pace = 0.0, station.waits[previous], station.pace[0]
    for product in range(len(line.shares)):
        free, share = station.ends[previous, product], line.shares[product]
        start = max(free, station.release[product])
        end = start + line.times[task, product] * pace
        span = max(station.spans[np.uint64(steps), product], end)
        station.ends[step, product], station.spans[step, product] = end, span
        mean, waits = mean + share * span, waits + share * (start - free)
    station.waits[step] = waits
    return mean


@inlined
def mean_with(line: LineArrays, station: Station, steps: int, task: int, worker: int) -> float:
    """Return what `time_on` would, or infinity if that does not fit. Mostly, it is far quicker."""
    if len(line.rows) > 1:
        mean = time_on(line, station, steps, task, worker)
        return mean if fits(line, station.spans, steps + 1, mean) else math.inf
    previous, mean = station.latest[worker], 0.0
    for product in range(len(line.shares)):
        start = max(station.ends[previous, product], station.release[product])
        end = start + line.times[task, product] * station.pace[0]
        mean += line.shares[product] * max(station.spans[np.uint64(steps), product], end)
    return mean if mean <= line.capacity else math.inf


@inlined
def time_task(line: LineArrays, station: Station, steps: int, task: int, worker: int) -> float:
    """`find_release`, then `time_on`. It waits for no turn."""
    find_release(line, station, task)
    return time_on(line, station, steps, task, worker)


@inlined
def place(line: LineArrays, station: Station, steps: int, task: int, worker: int) -> int:
    """Keep the task that was timed last, and return the steps that the station now has."""
    step, previous = np.uint64(steps + 1), station.latest[worker]
    station.task[step], station.worker[step], station.previous[step] = task, worker, previous
    station.loads[step] = station.loads[previous] + line.loads[task] * station.pace[0]
    station.latest[worker] = step
    if line.has_turns:
        _take_turn(station, wide(step), wide(task))
    station.step_of[task] = step
    return steps + 1


@helper
def _take_turn(station: Station, step: int, task: int) -> None:
    station.latest[station.nobody] = 0
    if station.step_of[task] == 0:  # once for a team
        for entry in range(station.thing_start[task], station.thing_start[task + 1]):
            thing = station.things[entry]
            station.displaced[entry], station.holder[thing] = station.holder[thing], step


@helper
def _wait_for_turn(line: LineArrays, station: Station, steps: int, task: int) -> None:
    """Put off a task's release until its things are free."""
    if line.team[task] == 0:
        station.worker[steps + 1] = station.nobody
    for product in range(len(line.shares)):
        release = station.release[product]
        for entry in range(station.thing_start[task], station.thing_start[task + 1]):
            release = max(release, station.ends[station.holder[station.things[entry]], product])
        station.release[product] = release


@helper
def _undo_turns(station: Station, steps: int, kept: int) -> None:
    for step in range(steps, kept, -1):
        task = station.task[step]
        if step == 1 or station.task[step - 1] != task:
            for entry in range(station.thing_start[task], station.thing_start[task + 1]):
                station.holder[station.things[entry]] = station.displaced[entry]


@inlined
def time_team(line: LineArrays, station: Station, steps: int, task: int) -> tuple[int, float]:
    """Time a task for the workers written in the next steps of `worker`, who start together.

    All but the last of them are placed. Return the steps that makes, and the result of `time_on`.
    An unattended task takes one step, for which nothing need be written.
    """
    find_release(line, station, task)
    if line.has_turns:
        _wait_for_turn(line, station, wide(steps), wide(task))
    if team_size(line, task) > 1:
        for step in range(steps + 1, steps + 1 + line.team[task]):
            free = station.latest[station.worker[step]]
            for product in range(len(line.shares)):
                station.release[product] = max(
                    station.release[product], station.ends[free, product]
                )
        for _ in range(1, line.team[task]):
            time_on(line, station, steps, task, station.worker[steps + 1])
            steps = place(line, station, steps, task, station.worker[steps + 1])
    return steps, time_on(line, station, steps, task, station.worker[np.uint64(steps + 1)])


@inlined
def place_team(line: LineArrays, station: Station, steps: int, task: int) -> int:
    """`time_team`, then `place`."""
    steps = time_team(line, station, steps, task)[0]
    return place(line, station, steps, task, station.worker[np.uint64(steps + 1)])


@inlined
def remove(station: Station, steps: int, kept: int) -> None:
    """Undo the steps after the first `kept`."""
    if station.has_turns:
        _undo_turns(station, wide(steps), wide(kept))
    while steps > kept:
        step = np.uint64(steps)
        station.latest[station.worker[step]] = station.previous[step]
        station.step_of[station.task[step]] = 0
        steps -= 1


@inlined
def clear(station: Station, steps: int) -> None:
    if station.has_turns:
        _undo_turns(station, wide(steps), wide(0))
    for product in range(len(station.release)):
        station.release[product] = 0.0
    for step in range(1, steps + 1):
        station.latest[station.worker[step]] = station.step_of[station.task[step]] = 0


@inlined
def write_rows(station: Station, steps: int, number: int, layout: Layout, first: int) -> None:
    for step in range(1, steps + 1):
        row = layout[first + step - 1]
        row[TASK], row[STATION], worker = station.task[step], number, wide(station.worker[step])
        row[WORKER] = NOWHERE if worker == station.nobody else worker


@inlined
def free_at(station: Station, worker: int) -> float:
    """Return the mix-weighted time at which a worker's tasks so far end."""
    return station.loads[station.latest[worker]] + station.waits[station.latest[worker]]


@inlined
def row_time(line: LineArrays, row: int, spans: Floats, at: int) -> float:
    """Return what one row of the cycle rule makes of the station times `spans[at]`."""
    total = 0.0
    for product in range(line.row_reach[row, 0], line.row_reach[row, 1]):
        total += line.rows[row, product] * spans[at, product]
    return total


@inlined
def fits(line: LineArrays, spans: Floats, at: int, mean: float) -> bool:
    """Whether station times keep the cycle rule. Their `mean` is row 0, which callers know."""
    if mean > line.capacity:
        return False
    if len(line.rows) > 1 and len(line.launches) > 0:
        return lag_overrun(line, spans, wide(at), True) == 0
    for row in range(1, len(line.rows)):  # noqa: SIM110 (kernels have no generators)
        if row_time(line, row, spans, at) > line.capacity:
            return False
    return True


@inlined
def deviation_of(line: LineArrays, spans: Floats, at: int) -> float:
    """Return the term of (4) for some station times."""
    squares = 0.0
    for product in range(len(line.shares)):
        squares += line.shares[product] * (spans[at, product] - line.cycle_time) ** 2
    return math.sqrt(squares)


@inlined
def overrun_of(line: LineArrays, spans: Floats, at: int) -> float:
    """Return the excess of some station times over the cycle rule; 0 only if they keep it."""
    overrun = rows_overrun(line, spans, at)
    if len(line.rows) > 1 and len(line.launches) > 0:
        overrun += lag_overrun(line, spans, wide(at), False)
    return overrun


@inlined
def rows_overrun(line: LineArrays, spans: Floats, at: int) -> float:
    """Return the excess summed over the rows. Where the lag decides, only the mix counts here."""
    mean = 0.0
    for product in range(len(line.shares)):
        mean += line.shares[product] * spans[at, product]
    overrun = max(mean - line.capacity, 0.0)
    for row in range(1, 1 if len(line.launches) else len(line.rows)):
        overrun += max(row_time(line, row, spans, at) - line.capacity, 0.0)
    return overrun


@inlined
def list_awaited(line: LineArrays, station: Station, first: int) -> int:
    """Write the steps that a placed task waits for, given its first. Return how many they are."""
    task, awaited, count = station.task[first], station.classes.awaited, wide(0)
    for step in range(first, first + line.seat_count[task]):
        awaited[count] = station.previous[step]
        count += 1
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        awaited[count] = station.step_of[line.preds[arc]]
        count += awaited[count] > 0
    for entry in range(line.thing_start[task], line.thing_start[task + 1]):
        awaited[count] = station.displaced[entry]
        count += 1
    return count
