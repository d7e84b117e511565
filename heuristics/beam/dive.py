"""What the beam's kernels are told, and the state of the station being filled."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Floats, Ints, LineArrays
from malbp.kernels.bits import Words, words_for

# In place of a task. Tasks are tried first, then letting the others go ahead, then stopping.
UNTRIED, YIELDS, STOPS = -1, -2, -3
# Columns of `Dive.marks`: the choice made at a depth, then totals over the depths before it.
WORKER, TASK, PLACED, STAFFED, SPLIT, MOVES, DUE, CODE = range(8)
WORK, VALUE, WASTE = range(3)  # columns of `Dive.sums`, likewise totals
BUSY, LOAD, JOBS, TURN = range(4)  # columns of `Dive.hands`
SLACK = 1e-9  # in workers


class Taste(NamedTuple):
    """What a beam looks for, and how hard. Costs are in units of time."""

    workers: int  # at most, in the whole line
    dives: int  # for each partial plan and each worker in the crew, up to five
    dive_steps: int
    skip: float  # the chance of passing over a task on the way down
    patient: bool  # whether every dive allows any affordable waiting, rather than one in four
    every_order: bool  # whether a crew tries its tasks in all orders: waiting can improve (4)
    counts_on_waiting: bool  # to bring later stations' times up to the cycle time
    per_spread: float
    per_deviation: float
    per_move: float
    mean_load: float
    values: Floats  # [task]: the reward for having placed it
    sizes: Floats  # [task, measure], from `worker_shares`
    codes: Words  # [task]: random bits
    last_station: Ints  # [task]


class Opening(NamedTuple):
    """What is fixed while one crew fills one station of one partial plan."""

    station: int
    parent: int
    twins_end: int  # the parents up to this one have the same tasks and workers, and share dives
    crew: int
    workers: int  # with this crew
    most_tasks: int
    spare: float  # the idle time that the rest of the line can afford


class Dive(NamedTuple):
    """A depth is one choice for one worker. The last row stays empty: it is what index -1 reads."""

    marks: NDArray[np.int64]  # [depth, column]
    sums: Floats  # [depth, column]
    spans: Floats  # [depth, product]: station times
    untried: Words  # [depth, word]: the tasks that the worker is offered
    banned: Words  # [depth, word]: those it is not offered again
    previous: Ints  # [depth]: of the same worker's choice before, or -1
    ends: Floats  # [depth, product]: when the worker is free after the choice
    hands: Floats  # [depth, column]: that time mix-weighted, load, tasks, and place in the queue
    latest: Ints  # [worker]: the depth of its latest choice
    depth_of: Ints  # [task]
    left: Floats  # [measure]: of the tasks unplaced before this station
    left_times: Floats  # [product]: likewise


def new_dive(line: LineArrays, measures: int, most_tasks: int) -> Dive:
    tasks, products = line.times.shape
    crew = int(line.crew_limits.max())
    depths = 2 * most_tasks + crew + 3
    return Dive(
        marks=np.zeros((depths, CODE + 1), dtype=np.int64),
        sums=np.zeros((depths, WASTE + 1)),
        spans=np.zeros((depths, products)),
        untried=np.zeros((depths, words_for(tasks)), dtype=np.int64),
        banned=np.zeros((depths, words_for(tasks)), dtype=np.int64),
        previous=np.zeros(depths, dtype=np.int32),
        ends=np.zeros((depths, products)),
        hands=np.zeros((depths, TURN + 1)),
        latest=np.zeros(crew, dtype=np.int32),
        depth_of=np.zeros(tasks, dtype=np.int32),
        left=np.zeros(measures),
        left_times=np.zeros(products),
    )
