"""The sets of one worker's tasks that precedence lets go to another station together."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.anneal.solution import Solution, worker_of
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, Indices, LineArrays
from malbp.kernels.bits import trailing_zeros
from malbp.kernels.compiler.jit import inlined, unsigned, wide
from malbp.kernels.rng import Rng, below
from malbp.kernels.station import team_size

ROWS = 63  # of a list, so that a set of them is one word
STUCK = -1  # in place of a set of slots


class Bundles(NamedTuple):
    """Two lists, one for each station of a move. A list is known by its first row.

    First come the tasks that can go, each in a slot and bundled with those that it must take
    along; then an empty bundle for each worker, and unions of a worker's bundles. An unattended
    task is no load, and goes with any worker's.
    """

    task: Indices  # [row]: the task in a slot
    row_of: Indices  # [task]: its row, if `task` agrees
    slots: NDArray[np.int64]  # [row]: a bit for each task of the bundle
    size: Indices  # [row]
    worker: Indices  # [row]
    load: Floats  # [row]
    kept: Floats  # [row]: the rest of its worker's load, as the cycle rule sees it
    times: Floats  # [row, product]


def new_bundles(line: LineArrays) -> Bundles:
    rows = 2 * ROWS
    return Bundles(
        task=np.zeros(rows, dtype=np.uint32),
        row_of=np.zeros(len(line.loads), dtype=np.uint32),
        slots=np.zeros(rows, dtype=np.int64),
        size=np.zeros(rows, dtype=np.uint32),
        worker=np.zeros(rows, dtype=np.uint32),
        load=np.zeros(rows),
        kept=np.zeros(rows),
        times=np.zeros((rows, len(line.shares))),
    )


@inlined
def list_both(
    line: LineArrays,
    plan: Solution,
    bundles: Bundles,
    source: int,
    target: int,
    rng: Rng,
) -> tuple[int, int]:
    """List both stations' bundles, once if they are the same. Return the lists' ends."""
    end = other_end = wide(0)
    for side in range(1 + (source != target)):
        home, to = (target, source) if side else (source, target)
        other_end = _list_bundles(line, plan, bundles, side * ROWS, home, to, rng)
        for row in range(unsigned(side * ROWS), unsigned(other_end)):
            kept = plan.loads[unsigned(home), bundles.worker[row]] - bundles.load[row]
            bundles.kept[row] = kept * plan.pace[unsigned(home)]
        end = end if side else other_end
    return end, other_end


@inlined
def _list_bundles(
    line: LineArrays, plan: Solution, bundles: Bundles, first: int, home: int, to: int, rng: Rng
) -> int:
    """List what can go from one station to another, from row `first` on. Return the end."""
    slots_end = end = _list_tasks(line, plan, bundles, first, home, to, rng)
    vacancy = True
    crew = max(line.crew_limits[home], 1)
    skipped = below(rng, crew - TUNING.most_listed + 1) if crew > TUNING.most_listed else 0
    for worker in range(skipped, min(crew, skipped + TUNING.most_listed)):
        if plan.tasks_of[home, worker] or vacancy:  # one new worker is as good as another
            vacancy &= plan.tasks_of[home, worker] > 0
            end = _add(line, bundles, first, end, worker, 0)
            all_slots = 0
            for row in range(first, slots_end):
                all_slots |= bundles.slots[unsigned(row)] * (
                    bundles.worker[unsigned(row)] == worker
                )
            if all_slots:
                end = _add(line, bundles, first, end, worker, all_slots)
                end -= not 2 < bundles.size[end - 1] <= TUNING.most_moved // 2
    count = slots_end - first
    one = first + below(rng, count)
    for _ in range(count):
        for other in range(one + 1, slots_end):
            if bundles.worker[unsigned(one)] == bundles.worker[unsigned(other)]:
                if end == first + ROWS:
                    return end
                end = _add_union(line, bundles, unsigned(end), unsigned(one), unsigned(other))
        one = one + 1 if one + 1 < slots_end else first
    return end


@inlined
def _list_tasks(
    line: LineArrays, plan: Solution, bundles: Bundles, first: int, home: int, to: int, rng: Rng
) -> int:
    """Fill the slots, starting at the end of the station's order that faces `to`."""
    size, end = wide(plan.size[home]), first
    skipped = below(rng, size - TUNING.most_slots + 1) if size > TUNING.most_slots else 0
    for place in range(skipped, min(size, skipped + TUNING.most_slots)):
        task = plan.order[unsigned(home), unsigned(size - 1 - place if to > home else place)]
        if line.allowed[task, unsigned(to)]:
            seat = below(rng, team_size(line, task)) if team_size(line, task) > 1 else 0
            worker = wide(worker_of(plan, task, seat))
            if team_size(line, task) == 0:
                worker = below(rng, line.crew_limits[home])
            along = _taken_along(line, plan, bundles, first, end, task, worker, to)
            if along != STUCK:
                bundles.task[unsigned(end)], bundles.row_of[task] = task, end
                end = _add(line, bundles, first, end, worker, along | 1 << (end - first))
                end -= bundles.size[unsigned(end - 1)] > TUNING.most_moved // 2
    return end


@inlined
def _taken_along(
    line: LineArrays,
    plan: Solution,
    bundles: Bundles,
    first: int,
    end: int,
    task: int,
    worker: int,
    to: int,
) -> int:
    """Return the slots of the tasks that would be passed, if the same worker can give them all."""
    home, along = plan.station[task], wide(0)
    if to == home:
        return along
    starts, others = (line.succ_start, line.succs) if to > home else (line.pred_start, line.preds)
    for arc in range(starts[task], starts[unsigned(task + 1)]):
        other = others[arc]
        if abs(plan.station[other] - home) < abs(to - home):
            row = bundles.row_of[other]
            if not first <= row < end or bundles.task[row] != other:
                return STUCK
            if bundles.worker[row] != worker and (line.team[other] or bundles.load[row] > 0):
                return STUCK
            along |= bundles.slots[row]
    return along


@inlined
def _add(line: LineArrays, bundles: Bundles, first: int, end: int, worker: int, slots: int) -> int:
    row, size, load = unsigned(end), 0, 0.0
    bundles.worker[row], bundles.slots[row] = worker, slots
    for product in range(len(line.shares)):
        bundles.times[row, product] = 0.0
    while slots:
        task = bundles.task[unsigned(first + trailing_zeros(slots))]
        size, slots = size + 1, slots & (slots - 1)
        if team_size(line, task):
            load += line.loads[task]
            for product in range(len(line.shares)):
                bundles.times[row, product] += line.times[task, product]
    bundles.size[row], bundles.load[row] = size, load
    return end + 1


@inlined
def _add_union(line: LineArrays, bundles: Bundles, row: int, one: int, other: int) -> int:
    size = bundles.size[one] + bundles.size[other]
    if bundles.slots[one] & bundles.slots[other] or size > TUNING.most_moved // 2:
        return wide(row)
    bundles.worker[row], bundles.size[row] = bundles.worker[one], size
    bundles.slots[row] = bundles.slots[one] | bundles.slots[other]
    bundles.load[row] = bundles.load[one] + bundles.load[other]
    for product in range(len(line.shares)):
        bundles.times[row, product] = bundles.times[one, product] + bundles.times[other, product]
    return wide(row) + 1
