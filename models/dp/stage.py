"""What the DP's kernels are told about the station being added, and their working space."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Flags, Floats, Ints, LineArrays
from malbp.kernels.bits import Words, words_for
from malbp.kernels.floor_rules import Tally, new_tally
from malbp.kernels.station import Station, new_station
from malbp.kernels.unplaced import Unplaced, new_unplaced
from malbp.search.bounds.windows import last_stations

SLACK = 1e-9  # in workers; it only ever keeps more states


class DpTuning(NamedTuple):
    """What things cost in steps, which are about one node of an enumeration each."""

    lookup_steps: int = 3
    opened_a_step: int = 4  # tasks looked over when a state is opened
    moments: int = 32  # of a cycle, at which forced waiting is added up
    most_compared: int = 400  # tasks, for Jackson's rule: with more, its table is not worth making


TUNING = DpTuning()


class Stage(NamedTuple):
    """What is fixed while one station is added. Workers count once for each copy."""

    station: int
    copies: int
    workers: int  # of the whole line: at most this many if `count_only`, else exactly
    count_only: bool  # labels hold workers in place of spread, and no deviation
    listing: bool  # only list the loads that any station could take: a state is their first task
    drops: bool  # whether a state may be dropped for a neighbour
    none_shorter: bool  # whether it is proved that so many workers cannot do with a station fewer
    lesser: Words  # [task, word]: if so, the tasks that could take its place
    mean_load: float
    most_copies: int  # of any station
    least_so_far: int  # the fewest workers that the stations up to this one need
    later_least: int  # and the later ones
    later_most: int  # the most workers that those hold
    later_room: Floats  # [workers, measure]: the most that so many can do there
    cutoffs: Floats  # [point, SPREAD or DEVIATION], by spread: a plan this bad is not wanted


class Load(NamedTuple):
    """The set of tasks being built for a station. Rows are by its number of tasks."""

    chains: Station  # with a worker for each task, so that its times are those of precedence alone
    unplaced: Unplaced
    reached: Words  # key of the finished tasks and the load
    neighbour: Words  # key of a state like the open one
    key: Words  # of the load, its crew and its copies
    sizes: Floats  # [size, measure]
    times: Floats  # [size, product]: one worker's station time
    moves: Ints  # [size]
    due: Ints  # [size]: unfinished tasks that have no later station
    work: Floats  # [size]
    seats: Ints  # [size]: rows of a layout
    unattended: Ints  # [size]: tasks
    least_crew: Ints  # [size]: for its teams, traits and amounts
    alone: Tally  # as if one worker had it all
    worker_zero: Ints  # [seat]
    follows: Flags  # [task]: while listing, whether it comes after a task of the load
    too_large: Flags  # one value: whether a load had more seats than can be scheduled
    most_work: Floats  # [crew]: in cycles, from the open state
    earliest_end: Floats  # [task]: this and the next are for `waiting`
    changes: Floats  # [moment, column]
    least_left: Floats  # [workers, measure]: by the new labels that have used so many


def new_load(line: LineArrays, sizes: Floats, workers: int) -> Load:
    """`sizes` are the line's `worker_shares`."""
    tasks, products = line.times.shape
    steps = tasks + 1
    return Load(
        chains=new_station(line, steps),
        unplaced=new_unplaced(line, sizes, last_stations(line.allowed), timed=False),
        reached=np.zeros(words_for(tasks) + 1, dtype=np.int64),
        neighbour=np.zeros(words_for(tasks) + 1, dtype=np.int64),
        key=np.zeros(words_for(tasks) + 1, dtype=np.int64),
        sizes=np.zeros((steps, sizes.shape[1])),
        times=np.zeros((steps, products)),
        moves=np.zeros(steps, dtype=np.int32),
        due=np.zeros(steps, dtype=np.int32),
        work=np.zeros(steps),
        seats=np.zeros(steps, dtype=np.int32),
        unattended=np.zeros(steps, dtype=np.int32),
        least_crew=np.full(steps, not line.has_unattended, dtype=np.int32),
        alone=new_tally(line),
        worker_zero=np.zeros(line.team.max(), dtype=np.int32),
        follows=np.zeros(tasks, dtype=np.bool_),
        too_large=np.zeros(1, dtype=np.bool_),
        most_work=np.zeros(line.crew_limits.max() + 1),
        earliest_end=np.zeros(tasks),
        changes=np.zeros((TUNING.moments + 1, 2)),
        least_left=np.full((workers + 1, sizes.shape[1]), np.inf),
    )
