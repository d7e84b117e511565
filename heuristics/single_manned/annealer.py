"""Anneals a valid plan toward full stations and empty ones, until a station is saved.

Stations stand in a row of places, half of which are empty. A task or a whole station can so move
in between two others, and the number of stations is free to rise and fall.
"""

import math
from typing import NamedTuple

import numpy as np

from malbp.heuristics.single_manned.beam import Outcome
from malbp.heuristics.single_manned.tasks import Tasks, fits, fits_instead
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.compiler.jit import inlined, kernel, wide
from malbp.kernels.rng import Rng, below, uniform


class AnnealerTuning(NamedTuple):
    hottest: float = 0.04  # or the idle share that a station may have, if that is less
    coolest_start: float = 0.002  # so that a line with no idle time to spare still moves
    cooling: float = 8.0  # from first to last: below that, nothing moves any more
    stage: int = 1024  # moves at one temperature
    move_steps: int = 2  # a move takes about as long as this many steps of the beam
    hopeless: float = 12.0  # temperatures: a rise this large is not worth drawing a number for
    split_odds: int = 8  # one move in so many to an empty place takes the task alone
    growth: int = 2  # a station has room for this many times the tasks of the fullest at first


TUNING = AnnealerTuning()


class Places(NamedTuple):
    of_task: Ints
    members: Ints  # [place, seat]
    held: Ints  # [place]: how many tasks
    filled: Floats  # [place, row]
    best: Ints  # `of_task` when the fewest places were last in use


def anneal(
    tasks: Tasks, start: Ints, bound: int, steps: int, rng: Rng, stop: np.ndarray
) -> Outcome:
    """Return a plan with no more stations than `start`. It ends early at `bound` stations."""
    stations, of_task = int(start.max()) + 1, 2 * start
    count = np.bincount(of_task, minlength=2 * stations).astype(np.int32)
    members = np.zeros((len(count), TUNING.growth * count.max() + 1), dtype=np.int32)
    by_place = np.argsort(of_task, kind="stable")
    members[np.arange(members.shape[1]) < count[:, None]] = by_place
    filled = np.zeros((len(count), tasks.sizes.shape[1]))
    np.add.at(filled, of_task, tasks.sizes)
    places = Places(of_task, members, count, filled, of_task.copy())
    idle = 1 - tasks.sizes[:, 0].sum() / max(stations - 1, 1)
    heat = float(np.clip(idle, TUNING.coolest_start, TUNING.hottest))
    stages = steps // (TUNING.stage * TUNING.move_steps) + 1
    made = _run(tasks, places, stations, bound, stages, heat, rng, stop) * TUNING.move_steps
    return Outcome(np.unique(places.best, return_inverse=True)[1].astype(np.int32), made)


@kernel
def _run(
    tasks: Tasks,
    places: Places,
    stations: int,
    bound: int,
    stages: int,
    heat: float,
    rng: Rng,
    stop: np.ndarray,
) -> int:
    fewest = stations
    for stage in range(stages):
        if stop[0] or fewest <= bound:
            return stage * TUNING.stage
        temperature = heat * math.exp(-math.log(TUNING.cooling) * stage / stages)
        for _ in range(TUNING.stage):
            stations += _try_move(tasks, places, temperature, rng)
            if stations < fewest:
                fewest = stations
                for task in range(len(places.best)):
                    places.best[task] = places.of_task[task]
    return stages * TUNING.stage


@inlined
def _try_move(tasks: Tasks, places: Places, temperature: float, rng: Rng) -> int:
    """Move a task, swap it, or move its station. Return the change in the number of stations."""
    task = below(rng, len(places.of_task))
    first, last = _window(tasks, places, task, -1)
    source, target = wide(places.of_task[task]), first + below(rng, last - first + 1)
    if source == target:
        return 0
    if not places.held[target] and below(rng, TUNING.split_odds):
        _move_station(tasks, places, source, target)
        return 0
    other, shift = wide(-1), tasks.sizes[task, 0]
    full = places.held[target] == places.members.shape[1]
    if full or not fits(tasks, places.filled, target, task):
        other = wide(places.members[target, below(rng, places.held[target])])
        shift -= tasks.sizes[other, 0]
        if not (
            fits_instead(tasks, places.filled, target, task, other)
            and fits_instead(tasks, places.filled, source, other, task)
        ):
            return 0
    here, there = places.filled[source, 0], places.filled[target, 0]
    loss = _worth(here) + _worth(there) - _worth(here - shift) - _worth(there + shift)
    if loss > TUNING.hopeless * temperature:
        return 0
    if loss > 0 and uniform(rng) > math.exp(-loss / temperature):
        return 0
    if other >= 0:
        places.of_task[task] = target  # as the other's window must see it
        first, last = _window(tasks, places, other, -1)
        places.of_task[task] = source
        if not first <= source <= last:
            return 0
        _leave(tasks, places, other)
    opened = other < 0 and places.held[target] == 0
    _leave(tasks, places, task)
    _join(tasks, places, task, target)
    if other >= 0:
        _join(tasks, places, other, source)
    return int(opened) - int(places.held[source] == 0)


@inlined
def _worth(filled: float) -> float:
    """A convex reward, so that work flows from light stations to heavy ones."""
    return (filled * filled) * (filled * filled)


@inlined
def _window(tasks: Tasks, places: Places, task: int, ignored: int) -> tuple[int, int]:
    """Return the first and last place that precedence allows, but for tasks at one place."""
    first, last = wide(0), len(places.held) - 1
    for arc in range(tasks.pred_start[task], tasks.pred_start[task + 1]):
        if places.of_task[tasks.preds[arc]] != ignored:
            first = max(first, places.of_task[tasks.preds[arc]])
    for arc in range(tasks.succ_start[task], tasks.succ_start[task + 1]):
        if places.of_task[tasks.succs[arc]] != ignored:
            last = min(last, places.of_task[tasks.succs[arc]])
    return first, last


@inlined
def _move_station(tasks: Tasks, places: Places, source: int, target: int) -> None:
    for seat in range(places.held[source]):
        first, last = _window(tasks, places, places.members[source, seat], source)
        if not first <= target <= last:
            return
    while places.held[source]:
        task = places.members[source, 0]
        _leave(tasks, places, task)
        _join(tasks, places, task, target)


@inlined
def _leave(tasks: Tasks, places: Places, task: int) -> None:
    place, seat = places.of_task[task], 0
    while places.members[place, seat] != task:
        seat += 1
    places.held[place] -= 1
    places.members[place, seat] = places.members[place, places.held[place]]
    for row in range(tasks.sizes.shape[1]):
        rest = places.filled[place, row] - tasks.sizes[task, row]
        places.filled[place, row] = rest if places.held[place] else 0.0


@inlined
def _join(tasks: Tasks, places: Places, task: int, place: int) -> None:
    places.of_task[task] = place
    places.members[place, places.held[place]] = task
    places.held[place] += 1
    for row in range(tasks.sizes.shape[1]):
        places.filled[place, row] += tasks.sizes[task, row]
