"""Whether a crew can do a load in time, on a line of one product with no floor rules.

Some order of the tasks then gives a shortest schedule if each goes to the worker who is free first.
Trying those in the order of time finds waiting far sooner than sharing the tasks out first does.
"""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, Ints, LineArrays
from malbp.kernels.bits import Words, trailing_zeros
from malbp.kernels.compiler.jit import helper, inlined, wide
from malbp.models.dp.allowance import Meter, must_stop
from malbp.models.dp.storage import MOST_SEATS
from malbp.search.bounds.measures import ROUNDING

FITS, TOO_LONG, STOPPED = range(3)
_FAILURES = 1 << 14  # kept at a time; one that is overwritten is only found again
_MOMENTS = 2.0**44  # in a cycle: closer ends differ only by the order of their terms
_LOOKS_A_STEP = 12


class Makespan(NamedTuple):
    """Tasks are numbered by their position in the load, predecessors first."""

    times: Floats
    due: Floats  # the latest end that leaves time for all that follows
    followers: Words  # as bits
    by_due: Ints  # the positions, by rising `due`
    ends: Floats  # of those placed
    rank: Ints  # [depth]: the place in `by_due` of the task being tried
    free: Floats  # [worker]
    last: Ints  # [worker]: its latest task, or -1
    before: Ints  # the same worker's task before
    state: Words  # the load's serial number, the tasks placed, and each worker's end and last task
    failures: Words  # [slot, word]: states that cannot be finished


@inlined
def has_one_clock(line: LineArrays) -> bool:
    return len(line.shares) == 1 and len(line.rows) == 1 and not line.has_floor_rules


def new_makespan(line: LineArrays) -> Makespan:
    size, crew = MOST_SEATS + 1, int(line.crew_limits.max())
    words = 2 + min(crew, MOST_SEATS)
    return Makespan(
        times=np.zeros(size),
        due=np.zeros(size),
        followers=np.zeros(size, dtype=np.int64),
        by_due=np.zeros(size, dtype=np.int32),
        ends=np.zeros(size),
        rank=np.zeros(size, dtype=np.int32),
        free=np.zeros(crew),
        last=np.zeros(crew, dtype=np.int32),
        before=np.zeros(size, dtype=np.int32),
        state=np.zeros(words, dtype=np.int64),
        failures=np.zeros((_FAILURES * has_one_clock(line), words), dtype=np.int64),
    )


@helper
def find_schedule(
    room: float,
    preds: Words,
    count: int,
    crew: int,
    space: Makespan,
    meter: Meter,
    order: Ints,
    workers: Ints,
) -> int:
    """Look for a schedule of `space.times` within `room`. If it FITS, it is in the last two."""
    _set_deadlines(room, preds, count, crew, space)
    space.state[0] += 1
    for worker in range(crew):
        space.free[worker], space.last[worker] = 0.0, -1
    depth, placed = wide(0), wide(0)
    space.rank[0] = -1
    while depth < count:
        meter.steps_left[0] -= (count - depth) * crew // _LOOKS_A_STEP
        if must_stop(meter):
            return STOPPED
        worker, rank = _first_free(crew, space), wide(count)
        if space.rank[depth] >= 0 or _may_finish(room, placed, count, crew, space):
            rank = _next_rank(preds, placed, count, space.rank[depth] + 1, worker, space)
        if rank < count:
            task = order[depth] = space.by_due[rank]
            start = max(space.free[worker], _release(preds[task], space))
            space.rank[depth], workers[task], space.before[task] = rank, worker, space.last[worker]
            space.free[worker] = space.ends[task] = start + space.times[task]
            space.last[worker], placed, depth = task, placed | 1 << task, depth + 1
            space.rank[depth] = -1
            continue
        if depth == 0:
            return TOO_LONG
        if space.rank[depth] >= 0:
            slot = _slot_of(room, placed, crew, space)
            for word in range(2 + crew):
                space.failures[slot, word] = space.state[word]
        depth -= 1
        task = order[depth]
        worker, before, placed = workers[task], space.before[task], placed ^ 1 << task
        space.free[worker], space.last[worker] = space.ends[before] * (before >= 0), before
    return FITS


@inlined
def _set_deadlines(room: float, preds: Words, count: int, crew: int, space: Makespan) -> None:
    """What follows a task takes at least its longest chain, and its work over the crew."""
    for task in range(count - 1, -1, -1):
        followers, due, work = wide(0), room, 0.0
        for later in range(task + 1, count):
            if (preds[later] >> task) & 1:
                followers |= space.followers[later] | 1 << later
                due = min(due, space.due[later] - space.times[later] + ROUNDING * room)
            work += space.times[later] * ((followers >> later) & 1)
        space.followers[task] = followers
        space.due[task] = min(due, room - work / crew + ROUNDING * room)
        place = task
        while place + 1 < count and _goes_first(space.by_due[place + 1], task, space):
            space.by_due[place] = space.by_due[place + 1]
            place += 1
        space.by_due[place] = task


@inlined
def _goes_first(one: int, other: int, space: Makespan) -> bool:
    if space.due[one] == space.due[other]:
        return space.times[one] > space.times[other]
    return space.due[one] < space.due[other]


@inlined
def _first_free(crew: int, space: Makespan) -> int:
    first = wide(0)
    for worker in range(1, crew):
        if space.free[worker] < space.free[first]:
            first = worker
    return first


@inlined
def _release(preds: int, space: Makespan) -> float:
    latest = 0.0
    while preds:
        latest, preds = max(latest, space.ends[trailing_zeros(preds)]), preds & (preds - 1)
    return latest


@inlined
def _may_finish(room: float, placed: int, count: int, crew: int, space: Makespan) -> bool:
    """Whether the work due by each deadline has time, and the state is not known to fail."""
    work, shortest = 0.0, room
    for rank in range(count):
        task = space.by_due[rank]
        if not (placed >> task) & 1:
            work, shortest = work + space.times[task], min(shortest, space.times[task])
            supply = 0.0
            for worker in range(crew):
                time = space.due[task] - space.free[worker] + ROUNDING * room
                supply += time * (time >= shortest)
            if work > supply:
                return False
    slot, known = _slot_of(room, placed, crew, space), True
    for word in range(2 + crew):
        known &= space.failures[slot, word] == space.state[word]
    return not known


@inlined
def _next_rank(
    preds: Words, placed: int, count: int, first: int, worker: int, space: Makespan
) -> int:
    """Return the rank of the next task to try, or `count`. Nobody waits through a whole task."""
    chosen, soonest_end = wide(count), np.inf
    for rank in range(count):
        task = space.by_due[rank]
        if not (placed >> task) & 1 and preds[task] & ~placed == 0:
            end = max(space.free[worker], _release(preds[task], space)) + space.times[task]
            if end > space.due[task]:
                return count
            soonest_end = min(soonest_end, end)
    for rank in range(count - 1, first - 1, -1):
        task = space.by_due[rank]
        is_ready = not (placed >> task) & 1 and preds[task] & ~placed == 0
        if is_ready and _release(preds[task], space) <= soonest_end:
            chosen = rank
    return chosen


@inlined
def _slot_of(room: float, placed: int, crew: int, space: Makespan) -> int:
    """Write `state`, with the workers sorted. Only its last task can make another worker wait."""
    state, code = space.state, placed
    state[1] = placed
    for worker in range(crew):
        last, place = wide(space.last[worker]), 2 + worker
        awaited = last >= 0 and space.followers[last] != 0
        word = int(space.free[worker] / room * _MOMENTS + 0.5) * 64 + awaited * (last + 1)
        while place > 2 and state[place - 1] > word:
            state[place] = state[place - 1]
            place -= 1
        state[place] = word
    for place in range(2, 2 + crew):
        code = (code ^ code >> 32 ^ state[place]) * 0x2545F4914F6CDD1D
    return (code >> 40) & (_FAILURES - 1)
