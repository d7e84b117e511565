"""What the DP's kernels are told about the station being added, and their working space."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, Ints, LineArrays
from malbp.kernels.bits import Words, words_for

SLACK = 1e-9  # in workers; it only ever keeps more states


class Stage(NamedTuple):
    """What is fixed while one station is added."""

    station: int
    workers: int  # of the whole line: at most this many if `count_only`, else exactly
    count_only: bool  # labels hold workers in place of spread, and no deviation
    mean_load: float
    later_crews: int  # the most workers that later stations hold
    later_idle: float  # the least idle time at later stations, in cycles
    sizes: Floats  # [task, measure], from `worker_shares`
    last_station: Ints  # [task]
    cutoffs: Floats  # [point, SPREAD or DEVIATION], by spread: a plan this bad is not wanted


class Trail(NamedTuple):
    """The load being built. Rows are by its number of tasks."""

    reached: Words  # key of the finished tasks and the load
    load: Words  # key of the load and its crew
    left: Floats  # [measure]: of the tasks unfinished before this station
    sizes: Floats  # [depth, measure]
    times: Floats  # [depth, product]: one worker's station time
    chains: Floats  # [depth, product]: the longest precedence chain
    chain_ends: Floats  # [task, product]
    split_groups: Ints  # [depth]
    moves: Ints  # [depth]
    due: Ints  # [depth]: unfinished tasks that have no later station
    work: Floats  # [depth]
    most_slack: Floats  # one value: the most idle time, in cycles, that a new label has to spare


def new_trail(line: LineArrays, measures: int) -> Trail:
    tasks, products = line.times.shape
    return Trail(
        reached=np.zeros(words_for(tasks) + 1, dtype=np.int64),
        load=np.zeros(words_for(tasks) + 1, dtype=np.int64),
        left=np.zeros(measures),
        sizes=np.zeros((tasks + 1, measures)),
        times=np.zeros((tasks + 1, products)),
        chains=np.zeros((tasks + 1, products)),
        chain_ends=np.zeros((tasks, products)),
        split_groups=np.zeros(tasks + 1, dtype=np.int32),
        moves=np.zeros(tasks + 1, dtype=np.int32),
        due=np.zeros(tasks + 1, dtype=np.int32),
        work=np.zeros(tasks + 1),
        most_slack=np.zeros(1),
    )
