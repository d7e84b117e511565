"""Every non-dominated way for a crew to do one set of tasks at a station.

Tasks are first shared among the workers, which fixes the loads. Then they are put in order, which
fixes the station times. Waiting can improve (4), so no order is dropped for being slower: only
orders that give the same times as another are skipped.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Flags, Floats, Ints, LineArrays
from malbp.kernels.bits import Words
from malbp.kernels.jit import helper, inlined, wide
from malbp.models.dp.storage import (
    NONE,
    SCHEDULE,
    STEPS,
    UNSEEN,
    Store,
    is_covered,
    is_full,
    push_label,
)

MOST_TASKS = 62  # at a station with several workers: sets of them are single words


class Meter(NamedTuple):
    """Counts the steps of a search, and tells it when to give up."""

    steps_left: NDArray[np.int64]
    stop: NDArray[np.uint8]


class Bench(NamedTuple):
    """Working space. Tasks are numbered by their place in `tasks`, predecessors first."""

    tasks: Ints
    place: Ints  # [task of the line]
    preds: Words  # [place]: those at this station, as bits
    worker: Ints  # [place]
    opened: Ints  # [depth]: workers with a task so far
    sums: Floats  # [depth, worker, product]: times shared out so far
    order: Ints  # [depth]
    asleep: Words  # [depth]: tasks whose being next has been, or will be, tried in another order
    free: Floats  # [depth, worker, product]: when each worker's latest task ends
    least: Floats  # [depth, worker, product]: when each worker ends, with no more waiting
    ends: Floats  # [place, product]
    mates: Words  # [worker]: tasks, as bits


def new_bench(line: LineArrays) -> Bench:
    tasks, products = line.times.shape
    size, crew = MOST_TASKS + 1, int(line.crew_limits.max())
    return Bench(
        tasks=np.zeros(tasks, dtype=np.int32),
        place=np.zeros(tasks, dtype=np.int32),
        preds=np.zeros(size, dtype=np.int64),
        worker=np.zeros(size, dtype=np.int32),
        opened=np.zeros(size, dtype=np.int32),
        sums=np.zeros((size, crew, products)),
        order=np.zeros(size, dtype=np.int32),
        asleep=np.zeros(size, dtype=np.int64),
        free=np.zeros((size, crew, products)),
        least=np.zeros((size, crew, products)),
        ends=np.zeros((size, products)),
        mates=np.zeros(crew, dtype=np.int64),
    )


@inlined
def must_stop(meter: Meter) -> bool:
    """Count a step, and say whether the search has to end."""
    meter.steps_left[0] -= 1
    return meter.steps_left[0] < 0 or meter.stop[0] != 0


@helper
def list_schedules(
    line: LineArrays,
    here: Flags,
    count: int,
    crew: int,
    first_only: bool,
    bench: Bench,
    store: Store,
    meter: Meter,
) -> int:
    """Store the schedules of `bench.tasks[:count]` as a list, and return its head.

    Return UNSEEN if the meter or the store ran out first.
    """
    _link_tasks(line, here, count, bench)
    head, depth = wide(NONE), 0
    bench.worker[0] = -1
    while depth >= 0:
        if must_stop(meter):
            return UNSEEN
        bench.worker[depth] += 1
        worker = bench.worker[depth]
        if worker > bench.opened[depth] or worker == crew:
            depth -= 1
            continue
        bench.opened[depth + 1] = max(bench.opened[depth], worker + 1)
        if bench.opened[depth + 1] + count - depth - 1 < crew:
            continue
        _copy_row(bench.sums, depth, crew)
        for product in range(len(line.shares)):
            bench.sums[depth + 1, worker, product] += line.times[bench.tasks[depth], product]
        if not _fits(line, bench.sums, depth + 1, crew):
            continue
        if depth + 1 < count:
            depth += 1
            bench.worker[depth] = -1
            continue
        head = _try_orders(line, count, crew, first_only, head, bench, store, meter)
        if head == UNSEEN or (first_only and head != NONE):
            break
    return head


@inlined
def _try_orders(
    line: LineArrays,
    count: int,
    crew: int,
    first_only: bool,
    head: int,
    bench: Bench,
    store: Store,
    meter: Meter,
) -> int:
    """Add to the list at `head` the orders of one sharing: depth first, with sleep sets."""
    spread = _spread(line, bench.sums, count, crew)
    linked = _start_orders(line, count, crew, bench)
    if is_covered(store, head, spread, _deviation(line, bench.least, 0, crew, linked == 0), 0):
        return head
    depth, placed = 0, 0
    bench.order[0], bench.asleep[0] = -1, 0
    while depth >= 0:
        if must_stop(meter):
            return UNSEEN
        place = bench.order[depth] + 1
        blocked = placed | bench.asleep[depth]
        while place < count and ((blocked >> place) & 1 or bench.preds[place] & ~placed):
            place += 1
        if place == count:
            depth -= 1
            if depth >= 0:
                placed ^= 1 << bench.order[depth]
            continue
        bench.order[depth] = place
        # A task commutes with those of other workers, and, unless either has an arc to another
        # worker, with its own worker's. Only the tasks it does not commute with wake up.
        mates = bench.mates[bench.worker[place]]
        woken = mates if (linked >> place) & 1 else mates & linked
        bench.asleep[depth + 1] = bench.asleep[depth] & ~woken
        bench.asleep[depth] |= 1 << place
        _time_task(line, depth, place, crew, bench)
        if not _fits(line, bench.least, depth + 1, crew):
            continue
        settled = linked & ~(placed | 1 << place) == 0  # nobody can wait any more
        deviation = _deviation(line, bench.least, depth + 1, crew, settled)
        if not is_covered(store, head, spread, deviation, 0):
            if not settled:
                placed |= 1 << place
                depth += 1
                bench.order[depth] = -1
                continue
            if is_full(store):
                return UNSEEN
            head = push_label(store, head, spread, deviation, 0)
            _save_schedule(head, depth + 1, count, bench, store)
        if linked == 0 or (first_only and head != NONE):
            break
    return head


@inlined
def _link_tasks(line: LineArrays, here: Flags, count: int, bench: Bench) -> None:
    for place in range(count):
        task = bench.tasks[place]
        bench.place[task] = place
        bench.preds[place] = 0
        for arc in range(line.pred_start[task], line.pred_start[task + 1]):
            if here[line.preds[arc]]:
                bench.preds[place] |= 1 << bench.place[line.preds[arc]]


@inlined
def _start_orders(line: LineArrays, count: int, crew: int, bench: Bench) -> int:
    """Prepare depth 0, and return the tasks with an arc to or from another worker."""
    for worker in range(crew):
        bench.mates[worker] = 0
        for product in range(len(line.shares)):
            bench.least[0, worker, product] = bench.sums[count, worker, product]
    linked = 0
    for place in range(count):
        bench.mates[bench.worker[place]] |= 1 << place
        elsewhere = bench.preds[place] & ~bench.mates[bench.worker[place]]
        if elsewhere:
            linked |= elsewhere | 1 << place
    return linked


@inlined
def _time_task(line: LineArrays, depth: int, place: int, crew: int, bench: Bench) -> None:
    _copy_row(bench.free, depth, crew)
    _copy_row(bench.least, depth, crew)
    worker = bench.worker[place]
    for product in range(len(line.shares)):
        start = bench.free[depth, worker, product]
        for before in range(place):
            if (bench.preds[place] >> before) & 1:
                start = max(start, bench.ends[before, product])
        bench.least[depth + 1, worker, product] += start - bench.free[depth, worker, product]
        bench.ends[place, product] = start + line.times[bench.tasks[place], product]
        bench.free[depth + 1, worker, product] = bench.ends[place, product]


@inlined
def _save_schedule(label: int, ordered: int, count: int, bench: Bench, store: Store) -> None:
    """Save the order so far, then the tasks left, whose order no longer matters."""
    start = store.used[STEPS]
    store.links[label, SCHEDULE], store.steps[start] = start, count
    store.used[STEPS] += 1 + 2 * count
    saved, place = 0, 0
    for step in range(count):
        if step < ordered:
            place = bench.order[step]
        else:
            place = 0
            while (saved >> place) & 1:
                place += 1
        saved |= 1 << place
        store.steps[start + 1 + 2 * step] = bench.tasks[place]
        store.steps[start + 2 + 2 * step] = bench.worker[place]


@inlined
def _copy_row(table: Floats, depth: int, crew: int) -> None:
    for worker in range(crew):
        for product in range(table.shape[2]):
            table[depth + 1, worker, product] = table[depth, worker, product]


@inlined
def _latest(ends: Floats, depth: int, crew: int, product: int) -> float:
    latest = 0.0
    for worker in range(crew):
        latest = max(latest, ends[depth, worker, product])
    return latest


@inlined
def _fits(line: LineArrays, ends: Floats, depth: int, crew: int) -> bool:
    held = 0.0
    for product in range(len(line.shares)):
        latest = _latest(ends, depth, crew, product)
        held = max(held, latest) if line.every_product else held + line.shares[product] * latest
    return held <= line.capacity


@inlined
def _deviation(line: LineArrays, ends: Floats, depth: int, crew: int, settled: bool) -> float:
    """Return the station's term of (4), or a bound on it while waiting may still add time."""
    total = 0.0
    for product in range(len(line.shares)):
        over = _latest(ends, depth, crew, product) - line.cycle_time
        if settled or over > 0:
            total += line.shares[product] * over * over
    return math.sqrt(total)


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
