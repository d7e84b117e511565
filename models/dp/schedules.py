"""Every non-dominated way for a crew to do one set of tasks at a station.

Tasks are first shared among the workers, which fixes the loads. Then they are put in order, which
fixes the station times. Waiting can improve (4), so no order is dropped for being slower: only
orders that give the same times as another are skipped.
"""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, Indices, Ints, LineArrays
from malbp.kernels.bits import Words, trailing_zeros
from malbp.kernels.compiler.jit import helper, inlined, wide
from malbp.kernels.floor_rules import Tally, count_task, new_tally
from malbp.kernels.station import (
    Station,
    deviation_of,
    fits,
    new_station,
    place_team,
    remove,
)
from malbp.models.dp.allowance import Meter, must_stop
from malbp.models.dp.makespan import (
    FITS,
    TOO_LONG,
    Makespan,
    find_schedule,
    has_one_clock,
    new_makespan,
)
from malbp.models.dp.storage import (
    MOST_SEATS,
    NONE,
    SCHEDULE,
    STEPS,
    UNSEEN,
    Store,
    is_covered,
    is_full,
    push_label,
)
from malbp.models.dp.turns import Turns, find_turns, new_turns


class Workspace(NamedTuple):
    """Tasks are numbered by their position in the load, predecessors first.

    While tasks are shared out, a depth is a seat: one worker of one task. An unattended task has
    none. Times are those that the cycle rule sees, at the pace of `station`.
    """

    meter: Meter
    station: Station
    tally: Tally
    turns: Turns
    makespan: Makespan
    tasks: Indices  # [position]
    first_seat: Ints  # [position]
    position: Ints  # [seat]
    counted: Flags  # [seat]: whether it completes a team that is in the tally
    preds: Words  # [position]: those at this station, as bits
    worker: Ints  # [seat]
    opened: Ints  # [depth]: workers with a task so far
    sums: Floats  # [depth, worker, product]: times shared out so far
    order: Ints  # [depth]
    asleep: Words  # [depth]: tasks whose being next has been, or will be, tried in another order
    least: Floats  # [depth, worker, product]: when each worker ends, with no more waiting
    spans: Floats  # [1, product]: the station times that follow from either table
    tasks_of: Words  # [worker]: as bits


def new_workspace(line: LineArrays, meter: Meter) -> Workspace:
    size, crew, products = MOST_SEATS + 1, int(line.crew_limits.max()), len(line.shares)
    return Workspace(
        meter=meter,
        station=new_station(line),
        tally=new_tally(line),
        turns=new_turns(line),
        makespan=new_makespan(line),
        tasks=np.zeros(size, dtype=np.uint32),
        first_seat=np.zeros(size, dtype=np.int32),
        position=np.zeros(size, dtype=np.int32),
        counted=np.zeros(size, dtype=np.bool_),
        preds=np.zeros(size, dtype=np.int64),
        worker=np.zeros(size, dtype=np.int32),
        opened=np.zeros(size, dtype=np.int32),
        sums=np.zeros((size, crew, products)),
        order=np.zeros(size, dtype=np.int32),
        asleep=np.zeros(size, dtype=np.int64),
        least=np.zeros((size, crew, products)),
        spans=np.zeros((1, products)),
        tasks_of=np.zeros(crew, dtype=np.int64),
    )


@helper
def list_schedules(
    line: LineArrays,
    load: Station,
    count: int,
    crew: int,
    first_only: bool,
    space: Workspace,
    store: Store,
) -> int:
    """Store the schedules of the first `count` tasks of a load as a list, and return its head.

    Return UNSEEN if the meter or the store ran out first.
    """
    _link_tasks(line, load, count, space)
    if first_only and has_one_clock(line):
        return _any_schedule(line, count, crew, space, store)
    head, depth, seats = wide(NONE), 0, space.first_seat[count]
    if line.has_turns:
        find_turns(line, load, count, space.turns)
        if not _fits(line, space.sums, 0, 0, crew, space):
            return head
    if seats == 0:
        return _try_orders(line, count, crew, first_only, head, space, store)
    space.worker[0] = -1
    while depth >= 0:
        if must_stop(space.meter):
            head = UNSEEN
        if space.counted[depth]:
            _count_team(line, depth, -1, space)
        space.worker[depth] += 1
        worker, finished = space.worker[depth], head == UNSEEN or (first_only and head != NONE)
        if finished or worker > space.opened[depth] or worker == crew:
            depth -= 1
            continue
        space.opened[depth + 1] = max(space.opened[depth], worker + 1)
        if space.opened[depth + 1] + seats - depth - 1 < crew:
            continue
        position = space.position[depth]
        whole_team = depth + 1 == space.first_seat[position + 1]
        if line.has_floor_rules and whole_team and _count_team(line, depth, 1, space):
            continue
        _copy_row(space.sums, depth, crew)
        for product in range(len(line.shares)):
            time = line.times[space.tasks[position], product] * space.station.pace[0]
            space.sums[depth + 1, worker, product] += time
        if not _fits(line, space.sums, depth + 1, 0, crew, space):
            continue
        if depth + 1 < seats:
            depth += 1
            space.worker[depth] = -1 if whole_team else worker  # a team's workers rise
        else:
            head = _try_orders(line, count, crew, first_only, head, space, store)
    return head


@inlined
def _any_schedule(line: LineArrays, count: int, crew: int, space: Workspace, store: Store) -> int:
    """Store one schedule, at no cost. It may leave a worker without a task."""
    for position in range(count):
        space.makespan.times[position] = line.loads[space.tasks[position]] * space.station.pace[0]
    verdict = find_schedule(
        line.capacity,
        space.preds,
        count,
        crew,
        space.makespan,
        space.meter,
        space.order,
        space.worker,
    )
    if verdict != FITS or is_full(store):
        return NONE if verdict == TOO_LONG else UNSEEN
    head = push_label(store, wide(NONE), 0.0, 0.0, 0)
    _save_schedule(head, count, count, space, store)
    return head


@inlined
def _count_team(line: LineArrays, seat: int, sign: int, space: Workspace) -> int:
    """Count in, or out, the task whose last seat this is. Return the change in faults."""
    position, space.counted[seat] = space.position[seat], sign > 0
    task, first = wide(space.tasks[position]), wide(space.first_seat[position])
    return count_task(line, space.tally, 0, task, space.worker, first, sign)


@helper
def _try_orders(
    line: LineArrays,
    count: int,
    crew: int,
    first_only: bool,
    head: int,
    space: Workspace,
    store: Store,
) -> int:
    """Add to the list at `head` the orders of one sharing: depth first, with sleep sets."""
    spread = _spread(line, space.sums, space.first_seat[count], crew) * space.tally.copies[0]
    linked = _start_orders(line, count, crew, space)
    if is_covered(store, head, spread, _deviation(line, space.spans, linked == 0), 0):
        return head
    depth, placed, steps = wide(0), 0, wide(0)
    space.order[0], space.asleep[0] = -1, 0
    while True:
        position, blocked = space.order[depth] + 1, placed | space.asleep[depth]
        while position < count and ((blocked >> position) & 1 or space.preds[position] & ~placed):
            position += 1
        if must_stop(space.meter):
            head = UNSEEN
            break
        if position == count:
            if depth == 0:
                break
            depth -= 1
            placed ^= 1 << space.order[depth]
            end, steps = steps, steps - line.seat_count[space.tasks[space.order[depth]]]
            remove(space.station, end, steps)
            continue
        space.order[depth] = position
        _let_sleep(depth, position, placed, linked, space)
        end = _place_task(line, depth, steps, position, crew, space)
        fitting = _fits(line, space.least, depth + 1, end, crew, space)
        settled = linked & ~(placed | 1 << position) == 0  # nobody can wait any more
        deviation = _deviation(line, space.spans, settled)
        wanted = fitting and not is_covered(store, head, spread, deviation, 0)
        if wanted and not settled:
            placed, depth, steps = placed | 1 << position, depth + 1, end
            space.order[depth] = -1
            continue
        remove(space.station, end, steps)
        if wanted:
            if is_full(store):
                head = UNSEEN
                break
            head = push_label(store, head, spread, deviation, 0)
            _save_schedule(head, depth + 1, count, space, store)
        if linked == 0 or (first_only and head != NONE):
            break
    remove(space.station, steps, 0)
    return head


@inlined
def _let_sleep(depth: int, position: int, placed: int, linked: int, space: Workspace) -> None:
    """Note that a task is being tried next. Only those that it does not commute with wake up.

    It commutes with the tasks of other workers and other things, and, unless either is linked,
    with its own worker's.
    """
    own, is_linked = _tasks_of_team(position, space), (linked >> position) & 1
    woken = own | space.turns.rivals[position] if is_linked else own & linked
    space.asleep[depth + 1] = space.asleep[depth] & ~woken
    space.asleep[depth] |= 1 << position
    if is_linked and woken & ~(placed | 1 << position) == 0:
        space.asleep[depth] = -1  # nothing could wake it, so no other order would be finished


@inlined
def _link_tasks(line: LineArrays, load: Station, count: int, space: Workspace) -> None:
    for position in range(count):
        task = space.tasks[position] = load.task[position + 1]
        space.first_seat[position + 1] = space.first_seat[position] + line.team[task]
        for seat in range(space.first_seat[position], space.first_seat[position + 1]):
            space.position[seat] = position
        steps = 0
        for arc in range(line.pred_start[task], line.pred_start[task + 1]):
            steps |= 1 << wide(load.step_of[line.preds[arc]])
        space.preds[position] = steps >> 1  # step 0 stands for those at earlier stations


@inlined
def _start_orders(line: LineArrays, count: int, crew: int, space: Workspace) -> int:
    """Prepare depth 0, and return the linked tasks, which may wait or be waited for.

    Those are teams' tasks, unattended ones, and both ends of a hand-off of the unit or of a thing.
    """
    for worker in range(crew):
        space.tasks_of[worker] = 0
        for product in range(len(line.shares)):
            space.least[0, worker, product] = space.sums[space.first_seat[count], worker, product]
    linked = 0
    for position in range(count):
        for seat in range(space.first_seat[position], space.first_seat[position + 1]):
            space.tasks_of[space.worker[seat]] |= 1 << position
    for position in range(count):
        awaited = space.preds[position] | space.turns.rivals[position]
        elsewhere = awaited & ~_tasks_of_team(position, space)
        if elsewhere or line.team[space.tasks[position]] != 1:
            linked |= elsewhere | 1 << position
    return linked


@inlined
def _tasks_of_team(position: int, space: Workspace) -> int:
    tasks = 0
    for seat in range(space.first_seat[position], space.first_seat[position + 1]):
        tasks |= space.tasks_of[space.worker[seat]]
    return tasks


@inlined
def _place_task(
    line: LineArrays, depth: int, steps: int, position: int, crew: int, space: Workspace
) -> int:
    """Place a task, and add its workers' waits to the least that they take. Return the steps."""
    station, task = space.station, space.tasks[position]
    for seat in range(line.team[task]):
        station.worker[steps + 1 + seat] = space.worker[space.first_seat[position] + seat]
    end = place_team(line, station, steps, task)
    _copy_row(space.least, depth, crew)
    for step in range(steps + 1, steps + 1 + line.team[task]):
        for product in range(len(line.shares)):
            wait = station.release[product] - station.ends[station.previous[step], product]
            space.least[depth + 1, station.worker[step], product] += max(wait, 0.0)
    return end


@inlined
def _save_schedule(label: int, ordered: int, count: int, space: Workspace, store: Store) -> None:
    """Save the order so far, then the tasks left, whose order no longer matters."""
    first = start = store.used[STEPS]
    saved = 0
    for step in range(count):
        position = space.order[step] if step < ordered else trailing_zeros(~saved)
        saved |= 1 << position
        seat, end = space.first_seat[position], space.first_seat[position + 1]
        for row in range(seat, max(end, seat + 1)):
            store.steps[start + 1] = space.tasks[position]
            store.steps[start + 2] = space.worker[row] if row < end else NOWHERE
            start += 2
    store.links[label, SCHEDULE], store.steps[first] = first, (start - first) // 2
    store.used[STEPS] = start + 1


@inlined
def _copy_row(table: Floats, depth: int, crew: int) -> None:
    for worker in range(crew):
        for product in range(table.shape[2]):
            table[depth + 1, worker, product] = table[depth, worker, product]


@inlined
def _fits(
    line: LineArrays, ends: Floats, depth: int, steps: int, crew: int, space: Workspace
) -> bool:
    """Whether the station fits if its workers end at these times. It leaves its own in `spans`."""
    mean, spans = 0.0, space.spans
    for product in range(len(line.shares)):
        latest = 0.0
        if line.has_turns:
            latest = max(space.turns.least_times[product], space.station.spans[steps, product])
        for worker in range(crew):
            latest = max(latest, ends[depth, worker, product])
        spans[0, product], mean = latest, mean + line.shares[product] * latest
    return fits(line, spans, 0, mean)


@inlined
def _deviation(line: LineArrays, spans: Floats, settled: bool) -> float:
    """Return the station's term of (4), or a bound on it while waiting may still add time."""
    if not settled:
        for product in range(len(line.shares)):
            spans[0, product] = max(spans[0, product], line.cycle_time)
    return deviation_of(line, spans, 0)


@inlined
def _spread(line: LineArrays, sums: Floats, depth: int, crew: int) -> float:
    """Return the sum of squared deviations from the crew's mean load (Welford's update)."""
    mean, spread = 0.0, 0.0
    for worker in range(crew):
        load = 0.0
        for product in range(len(line.shares)):
            load += line.shares[product] * sums[depth, worker, product]
        step = load - mean
        mean += step / (worker + 1)
        spread += step * (load - mean)
    return spread
