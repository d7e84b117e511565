"""Serial schedule generation: each task of a list takes the first gap that it fits.

A crew is only a number of people here. Who does what is settled once all tasks have a time. Time
is counted in ticks from the line's start, or backwards from its end. A set of ticks is some words.
"""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Flags, Ints, LineArrays
from malbp.kernels.bits import Words, words_for
from malbp.kernels.compiler.jit import helper, inlined, trailing_zeros, unsigned, wide

MOST_TICKS = 4096  # in a cycle; finer times are rounded up


class Listing(NamedTuple):
    """What a timetable is made from."""

    order: Ints  # every task after its predecessors; backwards, after its successors
    crews: Ints  # [station]
    backwards: Flags  # one value


class Timetable(NamedTuple):
    ticks: int  # in a cycle
    length: Ints  # [task], in ticks
    end: Ints  # [task]
    occupied: Words  # [station, word, thing]
    staffed: Words  # [station, word, k]: the ticks at which k or more people are at work


def new_timetable(line: LineArrays, time_step: float) -> Timetable:
    """`time_step` divides every task's time."""
    tick, stations = max(time_step, line.cycle_time / MOST_TICKS), len(line.crew_limits)
    if tick == time_step:
        ticks, length = int(line.capacity / tick), np.round(line.loads / tick)
    else:
        ticks, length = MOST_TICKS, np.ceil(line.loads / tick)
    things, words = int(line.things.max(initial=0)) + 1, words_for(ticks)
    return Timetable(
        ticks=ticks,
        length=np.clip(length, 1, ticks + 1).astype(np.int32),  # even no time takes a free worker
        end=np.zeros(len(length), dtype=np.int32),
        occupied=np.zeros((stations, words, things), dtype=np.int64),
        staffed=np.zeros((stations, words, line.largest_crew + 2), dtype=np.int64),
    )


@helper
def schedule(line: LineArrays, table: Timetable, listing: Listing, most: float) -> float:
    """Return the work, in ticks, of the tasks that find no gap. Give up once it is above `most`."""
    for station in range(len(listing.crews)):
        for word in range(table.occupied.shape[1]):
            for thing in range(table.occupied.shape[2]):
                table.occupied[station, word, thing] = 0
            for people in range(table.staffed.shape[2]):
                table.staffed[station, word, people] = 0
    missed = 0.0
    for task in listing.order:
        if not _place(line, table, unsigned(task), listing):
            missed += table.length[task] * line.seat_count[task]
            if missed > most:
                break
    return missed


@inlined
def _place(line: LineArrays, table: Timetable, task: int, listing: Listing) -> bool:
    """A task that finds no gap counts as ended with the last station that it is allowed."""
    release, length = wide(0), wide(table.length[task])
    crews, backwards = listing.crews, listing.backwards[0]
    starts, before = (line.succ_start, line.succs) if backwards else (line.pred_start, line.preds)
    for arc in range(starts[task], starts[unsigned(task + 1)]):
        release = max(release, table.end[before[arc]])
    table.end[task] = release
    for passed in range(release // table.ticks, len(crews)):
        station = len(crews) - 1 - passed if backwards else passed
        if line.allowed[task, station]:
            opens, spare = passed * table.ticks, crews[station] - line.team[task]
            table.end[task] = opens + table.ticks
            if spare >= 0:
                start = _first_gap(line, table, task, station, max(release - opens, 0), spare)
                if start + length <= table.ticks:
                    _take(line, table, task, station, start, wide(crews[station]))
                    table.end[task] = opens + start + length
                    return True
    return False


@inlined
def _first_gap(
    line: LineArrays, table: Timetable, task: int, station: int, start: int, spare: int
) -> int:
    """Return the first tick from `start` with the task's things free, and at most `spare` busy."""
    length, word = table.length[task], start >> 6
    while 64 * word < start + length <= table.ticks:
        at, place = unsigned(station), unsigned(word)
        blocked = table.staffed[at, place, unsigned(spare + 1)]
        for entry in range(line.thing_start[task], line.thing_start[unsigned(task + 1)]):
            blocked |= table.occupied[at, place, line.things[entry]]
        blocked &= -1 << max(start - 64 * word, 0)
        while blocked and 64 * word + trailing_zeros(blocked) < start + length:
            free = ~blocked & (-1 << trailing_zeros(blocked))
            start = 64 * word + trailing_zeros(free)
            blocked = blocked & (-1 << trailing_zeros(free)) if free else 0
        word += 1
    return start


@inlined
def _take(
    line: LineArrays, table: Timetable, task: int, station: int, start: int, crew: int
) -> None:
    end, team, at = start + table.length[task], line.team[task], unsigned(station)
    for word in range(start >> 6, (end + 63) >> 6):
        ticks, place = -1 << max(start - 64 * word, 0), unsigned(word)
        if end < 64 * word + 64:
            ticks &= ~(-1 << (end - 64 * word))
        for entry in range(line.thing_start[task], line.thing_start[unsigned(task + 1)]):
            table.occupied[at, place, line.things[entry]] |= ticks
        for people in range(crew, 0, -1):
            before = table.staffed[at, place, unsigned(people - team)] if people > team else -1
            table.staffed[at, place, unsigned(people)] |= before & ticks
