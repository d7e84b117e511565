"""What the beam's kernels are told, and the state of the station being filled."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Floats, Ints, LineArrays
from malbp.kernels.bits import Words, as_words, words_for
from malbp.kernels.floor_rules import Tally, new_tally
from malbp.kernels.rng import Rng, new_rng
from malbp.kernels.station import Station, new_station
from malbp.kernels.unplaced import Unplaced, new_unplaced
from malbp.search.bounds.windows import last_stations
from malbp.search.bounds.workers import worker_shares

# In place of a task. Tasks are tried first, then letting the others go ahead, then stopping.
UNTRIED, YIELDS, STOPS = -1, -2, -3
# Columns of `Dive.counts`: the choice made at a depth, then totals over the depths before it.
WORKER, TASK, STEPS, STAFFED, MOVES, DUE, CODE = range(7)
WORK, VALUE, IDLE = range(3)  # columns of `Dive.sums`, likewise totals
THIS_ROUND, NEXT_ROUND = range(2)
SLACK = 1e-9  # in workers


class BeamTuning(NamedTuple):
    """Fixed for all runs. A step is about the work of placing one task."""

    looks_a_step: int = 4  # looking at a task is far cheaper than placing it
    timing_looks: int = 2
    placing_looks: int = 3
    opened_a_step: int = 6  # tasks looked over when a station is opened
    words_a_step: int = 60  # a dive's step takes as much again for so many words in a set
    pairs_a_step: int = 600  # or for so many pairs of a seat in a team and a worker
    with_classes: float = 3.0  # times a dive's steps, roughly, for timing an order book
    level_steps: int = 2000  # the Python around one station
    crew_sizes: int = 8  # tried at one station, at most, with the largest among them
    largest_crew_dives: int = 5  # larger crews get no more dives: theirs are long already
    round_growth: float = 1.5  # times the shortest wait put off; finer rounds mean more timing
    yields: int = 3  # for each task, on average, which bounds a dive's depth
    teammate_noise: float = 0.12  # in cycles: the colleague who is free first is not always best
    later_spread: float = 1.5  # later workers never share their work quite evenly
    idle_weight: float = 0.9  # under 1, so that a bucket on pace beats one that lags as much
    first_memory: float = 0.1  # the steps that a node takes are at first only a guess
    memory: float = 0.5
    most_for_a_station: float = 2.0  # times its even share of the steps
    spare_buckets: float = 0.5  # a station fills a few more buckets than the one before
    most_plans: int = 32
    most_numbers: float = 4e6  # held by the nodes of one station, which bounds the memory
    node_numbers: int = 20  # besides a node's tasks


TUNING = BeamTuning()


class BeamSettings(NamedTuple):
    """What one run looks for, and how hard. Costs are in units of time."""

    workers: int  # at most, in the whole line
    exactly: bool = False  # no fewer workers either
    steps: float = 0.0  # the beam is as wide as these allow, and at least one plan a bucket
    buckets: int = 5  # how many are kept: one for each number of workers used
    labels: int = 1  # how many trade-offs are kept for one set of tasks and number of workers
    dives: int = 2  # for each partial plan and each worker in the crew
    dive_steps: int = 100
    skip: float = 0.3  # the chance of passing over a task on the way down
    patience: float = math.inf  # each dive draws up to this: tasks with a longer wait come last
    yields: bool = False  # whether a worker may let colleagues go ahead, rather than stop
    every_order: bool = False  # whether a crew tries all orders: waiting can improve (4)
    counts_on_waiting: bool = False  # to bring later stations' times up to the cycle time
    per_spread: float = 0.0
    per_deviation: float = 0.0
    per_move: float = 0.0


class Expansion(NamedTuple):
    """What is fixed while one crew fills one station of one partial plan."""

    station: int
    parent: int
    labels_end: int  # the parents up to this one have the same tasks and workers, and share dives
    crew: int
    copies: int
    workers: int  # with this crew at each copy
    most_steps: int
    spare: float  # the idle time that the rest of the line can afford, for each copy


class Dive(NamedTuple):
    """A depth is one choice for one worker. The last row stays empty: it is what index -1 reads."""

    settings: BeamSettings
    seeks_quality: bool  # whether spread or deviation has a weight
    cost: float  # of a step
    mean_load: float
    values: Floats  # [task]: the reward for having placed it
    codes: Words  # [task]: random bits
    least_crew: int
    later_workers: Ints  # [station]: the fewest that the stations after it have
    later_room: Floats  # [station, limit]: the most of an amount that they can take
    amounts_due: Floats  # [limit]: what that leaves for this station
    station: Station
    unplaced: Unplaced
    counts: NDArray[np.int64]  # [depth, column]
    sums: Floats  # [depth, column]
    tally: Tally
    turns: Floats  # [worker]: when each could join a team
    solo: Words  # the tasks for no team
    untried: Words  # [depth, word]: the tasks that the worker is offered
    banned: Words  # [depth, word]: those it is not offered again
    deferred: Words  # [depth, word]: those it would wait too long for, which come in a later round
    patience: Floats  # [depth, THIS_ROUND or NEXT_ROUND]: the longest wait for a task
    previous: Ints  # [depth]: of the same worker's choice before, or -1
    latest: Ints  # [worker]: the depth of its latest choice
    rng: Rng


def dive_cost(line: LineArrays) -> float:
    """Return the steps that one step of a dive counts as.

    It goes through sets of all tasks, and through the crew for each member of a team.
    """
    pairs = int(line.seat_count.max() - 1) * int(line.crew_limits.max())
    return 1 + words_for(len(line.loads)) / TUNING.words_a_step + pairs / TUNING.pairs_a_step


def narrowest_cost(line: LineArrays, workers: int, buckets: int) -> float:
    """Return about the steps of a beam one plan wide, for each of its dives and their steps."""
    crews = np.minimum(line.crew_limits, max(workers - line.least_workers + 1, 1))
    classes = TUNING.with_classes if line.is_averaged else 1
    return buckets * float((crews * (crews + 1) / 2).sum()) * dive_cost(line) * classes


def after_each(by_station: np.ndarray) -> np.ndarray:
    """Return the sum over the stations after each."""
    sums = np.zeros_like(by_station)
    sums[:-1] = np.cumsum(by_station[:0:-1], axis=0)[::-1]
    return sums


def new_dive(
    line: LineArrays, settings: BeamSettings, values: Floats, most_steps: int, seed: int
) -> Dive:
    tasks, crew = len(line.loads), int(line.crew_limits.max())
    seeks_quality = bool(settings.per_spread + settings.per_deviation > 0)
    depths = (1 + TUNING.yields) * most_steps + crew + 3
    return Dive(
        settings=settings,
        seeks_quality=seeks_quality,
        cost=dive_cost(line),
        mean_load=line.work / settings.workers,
        values=values,
        codes=np.random.default_rng(seed).integers(1, 2**62, tasks),
        least_crew=int(not line.has_unattended),
        later_workers=after_each(line.least_crews * line.copies),
        later_room=after_each(line.station_limits),
        amounts_due=np.zeros(line.amounts.shape[1]),
        station=new_station(line),
        unplaced=new_unplaced(
            line, worker_shares(line), last_stations(line.allowed), seeks_quality
        ),
        counts=np.zeros((depths, CODE + 1), dtype=np.int64),
        sums=np.zeros((depths, IDLE + 1)),
        tally=new_tally(line),
        turns=np.zeros(crew),
        solo=as_words(line.team <= 1),
        untried=np.zeros((depths, words_for(tasks)), dtype=np.int64),
        banned=np.zeros((depths, words_for(tasks)), dtype=np.int64),
        deferred=np.zeros((depths, words_for(tasks)), dtype=np.int64),
        patience=np.zeros((depths, 2)),
        previous=np.zeros(depths, dtype=np.int32),
        latest=np.zeros(crew, dtype=np.int32),
        rng=new_rng(seed),
    )
