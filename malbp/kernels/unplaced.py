"""The tasks that can come next while stations are filled one task at a time."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, Ints, LineArrays
from malbp.kernels.bits import Words, flip, has, words_for
from malbp.kernels.compiler.jit import inlined


class Unplaced(NamedTuple):
    """The tasks that earlier stations have left."""

    ready: Words  # those whose predecessors are all placed
    unmet: Ints  # [task]: predecessors not placed
    sizes: Floats  # [task, measure]: shares of a worker, the load first
    last_station: Ints  # [task]
    left: Floats  # [measure]: their sizes when the station was opened
    left_times: Floats  # [product]: and their times, for all their workers


def new_unplaced(line: LineArrays, sizes: Floats, last_station: Ints, timed: bool) -> Unplaced:
    """Unless `timed`, `left_times` is empty: with many products it is most of the work."""
    tasks, products = len(line.loads), len(line.shares) * timed
    ready, unmet = np.zeros(words_for(tasks), dtype=np.int64), np.zeros(tasks, dtype=np.int32)
    return Unplaced(ready, unmet, sizes, last_station, np.zeros(sizes.shape[1]), np.zeros(products))


@inlined
def open_station(
    line: LineArrays, unplaced: Unplaced, done: Words, number: int
) -> tuple[int, int, int]:
    """Start a station after the tasks in `done`.

    Return the seats of the tasks left, how many are at home here, and how many can go no further.
    """
    for word in range(len(unplaced.ready)):
        unplaced.ready[word] = 0
    for measure in range(len(unplaced.left)):
        unplaced.left[measure] = 0.0
    for product in range(len(unplaced.left_times)):
        unplaced.left_times[product] = 0.0
    count, at_home, due = 0, 0, 0
    for task in range(len(line.loads)):
        if has(done, task):
            continue
        count += line.seat_count[task]
        at_home += line.home[task] == number
        due += unplaced.last_station[task] <= number
        for measure in range(len(unplaced.left)):
            unplaced.left[measure] += unplaced.sizes[task, measure]
        for product in range(len(unplaced.left_times)):
            unplaced.left_times[product] += line.team[task] * line.times[task, product]
        unmet = 0
        for arc in range(line.pred_start[task], line.pred_start[task + 1]):
            unmet += not has(done, line.preds[arc])
        unplaced.unmet[task] = unmet
        if unmet == 0:
            flip(unplaced.ready, task)
    return count, at_home, due


@inlined
def take(line: LineArrays, unplaced: Unplaced, task: int) -> None:
    """Count a ready task as placed, which may make its successors ready."""
    flip(unplaced.ready, task)
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        after = line.succs[arc]
        unplaced.unmet[after] -= 1
        if unplaced.unmet[after] == 0:
            flip(unplaced.ready, after)


@inlined
def put_back(line: LineArrays, unplaced: Unplaced, task: int) -> None:
    """Undo the latest `take`."""
    flip(unplaced.ready, task)
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        after = line.succs[arc]
        if unplaced.unmet[after] == 0:
            flip(unplaced.ready, after)
        unplaced.unmet[after] += 1
