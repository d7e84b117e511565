"""The tasks that can come next while stations are filled one task at a time, for kernels."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Ints, LineArrays
from malbp.kernels.bits import Words, flip, has, words_for
from malbp.kernels.jit import inlined


class Frontier(NamedTuple):
    available: Words  # tasks not placed whose predecessors all are
    unmet: Ints  # [task]: predecessors not placed
    here: Flags  # [task]: placed at the station being filled
    group_size: Ints  # [group]
    group_here: Ints  # [group]: members at the station being filled


def new_frontier(line: LineArrays) -> Frontier:
    tasks = len(line.loads)
    return Frontier(
        available=np.zeros(words_for(tasks), dtype=np.int64),
        unmet=np.zeros(tasks, dtype=np.int32),
        here=np.zeros(tasks, dtype=np.bool_),
        group_size=np.bincount(line.group[line.group != NOWHERE], minlength=tasks).astype(np.int32),
        group_here=np.zeros(tasks, dtype=np.int32),
    )


@inlined
def open_station(line: LineArrays, frontier: Frontier, done: Words) -> None:
    """Start an empty station after the tasks in `done`."""
    for word in range(len(frontier.available)):
        frontier.available[word] = 0
    for task in range(len(line.loads)):
        frontier.here[task] = False
        frontier.group_here[task] = 0
        frontier.unmet[task] = line.pred_start[task + 1] - line.pred_start[task]
    for task in range(len(line.loads)):
        if has(done, task):
            for arc in range(line.succ_start[task], line.succ_start[task + 1]):
                frontier.unmet[line.succs[arc]] -= 1
    for task in range(len(line.loads)):
        if frontier.unmet[task] == 0 and not has(done, task):
            flip(frontier.available, task)


@inlined
def may_join(line: LineArrays, frontier: Frontier, task: int, station: int) -> bool:
    """Whether the plant rules let a task join the station being filled."""
    if not line.allowed[task, station]:
        return False
    for entry in range(line.apart_start[task], line.apart_start[task + 1]):
        if frontier.here[line.apart[entry]]:
            return False
    return True


@inlined
def take(line: LineArrays, frontier: Frontier, task: int) -> int:
    """Place a task here. Return the change in the number of groups that are only partly here."""
    frontier.here[task] = True
    flip(frontier.available, task)
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        after = line.succs[arc]
        frontier.unmet[after] -= 1
        if frontier.unmet[after] == 0:
            flip(frontier.available, after)
    group = line.group[task]
    if group == NOWHERE:
        return 0
    frontier.group_here[group] += 1
    count = frontier.group_here[group]
    return int(count == 1) - int(count == frontier.group_size[group])


@inlined
def put_back(line: LineArrays, frontier: Frontier, task: int) -> None:
    """Undo the latest `take`."""
    frontier.here[task] = False
    flip(frontier.available, task)
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        after = line.succs[arc]
        if frontier.unmet[after] == 0:
            flip(frontier.available, after)
        frontier.unmet[after] += 1
    if line.group[task] != NOWHERE:
        frontier.group_here[line.group[task]] -= 1


@inlined
def move_change(line: LineArrays, task: int, station: int) -> int:
    """Return what placing a task here does to the moves that can no longer be avoided.

    Opening a station counts every unplaced task at home there as moved, until it is placed.
    """
    return int(line.home[task] > station) - int(line.home[task] == station)
