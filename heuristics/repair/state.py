"""The plan under repair, and the change to it that is being tried."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.repair.tuning import TUNING
from malbp.kernels.arrays import (
    STATION,
    TASK,
    WORKER,
    Flags,
    Floats,
    Indices,
    Ints,
    Layout,
    LineArrays,
    seats_of,
)
from malbp.kernels.compiler.jit import inlined, wide
from malbp.kernels.floor_rules import Tally, new_tally
from malbp.kernels.station import Station, new_station

TODAY, PRESENT = 0, 1  # the two schedules that each station has
COUNT, FAULTY, MOVED, SHIFTED, SIDES, STEPS = range(6)  # in `Trial.counts`
SPARE = 2 * TUNING.most_shifted  # this row of `Trial.order`, and the next, belong to no side
NEVER, FARTHEST = 2**62, 2**16 - 1  # a count that beats nothing, and the most distance in any


class Effort(NamedTuple):
    """How one run goes. A place that is lost costs 1."""

    steps: float
    to_beat: int  # only a plan with a lower `count_of` is of use
    enough: int  # the run ends at this count
    move: float  # what a move costs, besides the places that it loses
    distance: float  # and what each station of its length does; with 0, that is not counted
    heat: float  # as a cost
    scale: float  # the overrun that costs 1 at a weight of 1
    threshold: float  # what the least overrun counts as, on that scale
    patience: int  # changes tried for each faulty station, between changes of the weights
    polish: float  # exchanges between colleagues tried, for each task of a station that overruns
    reorder: float  # the odds of trying a task at another turn instead
    reschedule: float  # the odds of a change that only schedules a station anew
    restaff: float  # the odds of a change that takes a worker to another station
    lightest: float  # the least weight of a station's fault
    fading: float  # of a sound station's weight at each change, so that it may take a fault over


class Patched(NamedTuple):
    """A plan that keeps precedence, but whose stations may overrun or break other rules."""

    station: Ints  # [task]
    crew: Ints  # [station]: the workers it may use
    least_crew: int
    order: Indices  # [schedule, station, position]: tasks, in an order that can be worked
    size: Ints  # [schedule, station]
    worker: Indices  # [schedule, task * width + seat]; 0 for an unattended task
    width: int  # the largest team
    places: Ints  # [task]: today's, as far as losing them counts
    owns: Flags  # [task, worker]: who has those at the task's home
    strays: Ints  # [station]: the places of its own tasks that are here, but with a colleague
    work: Floats  # [station, product]
    fault: Floats  # [station]: 0 if it is valid
    weight: Floats  # [station]: what a unit of its fault costs
    faulty: Ints  # the stations that have a fault
    moved: Ints  # the tasks that are away from home, or with a colleague


class Trial(NamedTuple):
    """A change under test. Each station that it touches is one of its sides."""

    counts: np.ndarray
    task: Ints  # [entry]: the tasks shifted
    origin: Ints  # [entry]: and where from
    station: Ints  # [side]
    fault: Floats  # [side]: at least this, until the side is scheduled
    strays: Ints  # [side]: once it is scheduled
    order: Indices  # [side, position]
    size: Ints  # [side]
    worker: Indices  # [task * width + seat]
    team: Indices  # [seat]: the best found for the task being inserted
    listed: Flags  # [task]: in the order being built
    later: Flags  # [task]: must follow the task being inserted
    held_up: Flags  # [worker]: has such a task
    mean: Floats  # [0, product]: a station's times if its work were shared evenly
    model: Station
    tally: Tally


class Start(NamedTuple):
    """Where a run begins. The layouts number workers alike, and may leave tasks out."""

    today: Layout  # what can be kept of today's schedules
    owners: Layout  # today's places at each task's home, as far as losing them counts
    layout: Layout
    stations: Ints  # [task]


@inlined
def count_of(tasks: int, lost: int, moves: int, distance: int) -> int:
    """Return one number that ranks plans by places lost, then moves, then distance."""
    return (lost * (tasks + 1) + moves) * (FARTHEST + 1) + min(distance, FARTHEST)


@inlined
def strays_of(line: LineArrays, plan: Patched, workers: Indices, task: int, station: int) -> int:
    """Count a task's places that these workers lose, if this station is its home."""
    if plan.places[task] == 0 or line.home[task] != station:
        return 0
    strays = wide(plan.places[task])
    for seat in range(task * plan.width, task * plan.width + line.team[task]):
        strays -= plan.owns[task, workers[seat]]
    return strays


def new_state(
    line: LineArrays, start: Start, places: Ints, crews: Ints, weight: float
) -> tuple[Patched, Trial]:
    """Return tasks at the start's stations, yet to be scheduled."""
    today, owners, stations = start.today, start.owners, start.stations
    posts = max(line.largest_crew, owners[:, WORKER].max(initial=0) + 1)
    tasks, products = line.times.shape
    width, count = int(line.team.max()), len(crews)
    fullest = max(np.bincount(at).max(initial=0) for at in (stations, today[:, STATION]))
    room = min(tasks, TUNING.growth * int(fullest) + TUNING.headroom)
    plan = Patched(
        station=stations.astype(np.int32),
        crew=crews.astype(np.int32),
        least_crew=int(not line.has_unattended),
        order=np.zeros((2, count, room), dtype=np.uint32),
        size=np.zeros((2, count), dtype=np.int32),
        worker=np.zeros((2, tasks * width), dtype=np.uint32),
        width=width,
        places=places,
        owns=np.zeros((tasks, posts), dtype=np.bool_),
        strays=np.zeros(count, dtype=np.int32),
        work=np.zeros((count, products)),
        fault=np.zeros(count),
        weight=np.full(count, float(weight)),
        faulty=np.zeros(count, dtype=np.int32),
        moved=np.zeros(tasks, dtype=np.int32),
    )
    np.add.at(plan.work, stations, line.times * line.team[:, None])
    plan.owns[owners[:, TASK], owners[:, WORKER]] = True
    _enter(plan, TODAY, today)
    _enter(plan, PRESENT, _completed(line, start.layout, stations))
    trial = Trial(
        counts=np.zeros(STEPS + 1, dtype=np.int64),
        task=np.zeros(TUNING.most_shifted, dtype=np.int32),
        origin=np.zeros(TUNING.most_shifted, dtype=np.int32),
        station=np.zeros(SPARE, dtype=np.int32),
        fault=np.zeros(SPARE),
        strays=np.zeros(SPARE, dtype=np.int32),
        order=np.zeros((SPARE + 2, room), dtype=np.uint32),
        size=np.zeros(SPARE, dtype=np.int32),
        worker=np.zeros(tasks * width, dtype=np.uint32),
        team=np.zeros(width, dtype=np.uint32),
        listed=np.zeros(tasks, dtype=np.bool_),
        later=np.zeros(tasks, dtype=np.bool_),
        held_up=np.zeros(line.largest_crew, dtype=np.bool_),
        mean=np.zeros((1, products)),
        model=new_station(line),
        tally=new_tally(line),
    )
    return plan, trial


def _completed(line: LineArrays, start: Layout, stations: Ints) -> Layout:
    """Put each task that a layout lacks, or has elsewhere, on a worker whom no crew has."""
    kept = start[start[:, STATION] == stations[start[:, TASK]]]
    lacking = np.setdiff1d(np.arange(len(stations)), kept[:, TASK])
    nobody = np.full(len(lacking), line.crew_limits.max())
    rows = np.vstack([kept, np.column_stack([lacking, stations[lacking], nobody])])
    return rows[np.argsort(rows[:, STATION], kind="stable")].astype(np.int32)


def _enter(plan: Patched, schedule: int, layout: Layout) -> None:
    seats = seats_of(layout)
    plan.worker[schedule, layout[:, TASK] * plan.width + seats] = np.maximum(layout[:, WORKER], 0)
    tasks, at = layout[seats == 0, TASK], layout[seats == 0, STATION]
    plan.size[schedule] = sizes = np.bincount(at, minlength=len(plan.crew))
    plan.order[schedule, at, np.arange(len(tasks)) - (np.cumsum(sizes) - sizes)[at]] = tasks
