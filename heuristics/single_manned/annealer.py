"""Anneals a valid plan toward full stations and empty ones, until a station is saved.

The reward is the sum of the stations' values squared, so work flows from light stations to heavy
ones. Stations stand in a row of places, half of which are empty. A task or a whole station can so
move in between two others, and the number of stations is free to rise and fall.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from malbp.heuristics.single_manned.beam import Outcome
from malbp.heuristics.single_manned.tasks import Tasks, first_candidate, fits, fits_instead
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.compiler.jit import inlined, kernel, unsigned, wide
from malbp.kernels.rng import Rng, below, uniform


class AnnealerTuning(NamedTuple):
    heat: float = 0.3  # times the idle share that a station may have,
    idle: tuple[float, float] = (0.002, 0.04)  # taken to lie within these
    cooling: float = 3.0  # from first to last: below that, nothing moves any more
    stage: int = 20_000  # moves at one temperature, at most,
    fewest_stages: int = 8  # and the temperatures of a short run
    move_steps: int = 3  # a move takes about as long as this many steps of the beam
    swaps: float = 0.35  # shares of the moves; the rest take a task to another place
    shifts: float = 0.35  # of a whole station
    shift_draws: int = 4  # for an empty place
    most_partners: int = 200  # tasks that are looked over for a swap,
    most_places: int = 64  # and places for a task
    # Tasks over half a cycle never share a station, so this part of a value rises steeply there.
    for_large: tuple[float, float] = (0.08, 0.25)
    with_large: tuple[float, float] = (0.92, 1.0)  # it is more, the more stations have such a task
    steep: float = 0.05
    spacing: int = 2  # places for each station
    growth: int = 2  # a station has room for this many times the tasks of the fullest at first


TUNING = AnnealerTuning()
NOW, FEWEST = range(2)  # in `Places.stations`


class Places(NamedTuple):
    of_task: Ints
    members: Ints  # [place, seat]
    held: Ints  # [place]: how many tasks
    filled: Floats  # [place, row]
    values: Floats  # [task]
    value: Floats  # [place]: their sum
    stations: Ints  # the places in use
    best: Ints  # `of_task` when the fewest were last in use
    listed: Ints  # the candidates for one move


def anneal(
    tasks: Tasks, start: Ints, bound: int, steps: int, seconds: float, rng: Rng, stop: np.ndarray
) -> Outcome:
    """Return a plan with no more stations than `start`. It ends early at `bound` stations.

    A run that is cut short while hot gains nothing, so it cools within the `seconds` too.
    """
    places, started = _new_places(tasks, start), time.monotonic()
    idle = 1 - tasks.sizes[:, 0].sum() / max(places.stations[NOW] - 1, 1)
    heat, moves = TUNING.heat * np.clip(idle, *TUNING.idle), steps // TUNING.move_steps + 1
    stage, made, progress = min(moves // TUNING.fewest_stages + 1, TUNING.stage), 0, 0.0
    while progress < 1 and places.stations[FEWEST] > bound and not stop[0]:
        _run(tasks, places, stage, float(heat / TUNING.cooling**progress), rng)
        made += stage
        progress = max(made / moves, (time.monotonic() - started) / seconds)
    stations = np.unique(places.best, return_inverse=True)[1].astype(np.int32)
    return Outcome(stations, made * TUNING.move_steps)


def _new_places(tasks: Tasks, start: Ints) -> Places:
    stations, of_task, sizes = int(start.max()) + 1, TUNING.spacing * start, tasks.sizes[:, 0]
    count = np.bincount(of_task, minlength=TUNING.spacing * stations).astype(np.int32)
    members = np.zeros((len(count), TUNING.growth * count.max() + 1), dtype=np.int32)
    members[np.arange(members.shape[1]) < count[:, None]] = np.argsort(of_task, kind="stable")
    filled = np.zeros((len(count), tasks.sizes.shape[1]))
    np.add.at(filled, of_task, tasks.sizes)
    large = (1 + np.tanh((sizes - 0.5) / TUNING.steep)) / 2
    weight = np.interp((sizes > 0.5).sum() / stations, TUNING.with_large, TUNING.for_large)
    values = sizes + weight * (large - sizes)
    value = np.bincount(of_task, values, len(count)).astype(np.float64)
    in_use = np.full(2, stations, dtype=np.int32)
    listed = np.zeros(max(TUNING.most_partners, TUNING.most_places) + 1, dtype=np.int32)
    return Places(of_task, members, count, filled, values, value, in_use, of_task.copy(), listed)


@kernel
def _run(tasks: Tasks, places: Places, moves: int, temperature: float, rng: Rng) -> None:
    for _ in range(moves):
        task, kind = below(rng, len(places.of_task)), uniform(rng)
        if kind < TUNING.shifts:
            _shift_station(tasks, places, wide(places.of_task[task]), rng)
            continue
        allowance = -temperature * math.log(1 - uniform(rng)) / 2
        if kind < TUNING.shifts + TUNING.swaps:
            _swap(tasks, places, task, allowance, rng)
        else:
            _move(tasks, places, task, allowance, rng)
        if places.stations[NOW] < places.stations[FEWEST]:
            places.stations[FEWEST] = places.stations[NOW]
            for other in range(len(places.best)):
                places.best[other] = places.of_task[other]


@inlined
def _loss(places: Places, giver: int, taker: int, value: float) -> float:
    """Return half of what the reward falls by."""
    return value * (places.value[giver] - places.value[taker] - value)


@inlined
def _some_of(first: int, end: int, most: int, rng: Rng) -> tuple[int, int]:
    if end - first > most:
        first += below(rng, end - first - most + 1)
    return first, min(end, first + most)


@inlined
def _swap(tasks: Tasks, places: Places, task: int, allowance: float, rng: Rng) -> None:
    """Exchange a task for a larger one. Those that fit in its stead have adjacent numbers."""
    source, count = wide(places.of_task[task]), wide(0)
    first, last = _window(tasks, places, task, -1)
    largest = first_candidate(tasks, 1 - places.filled[source, 0] + tasks.sizes[task, 0])
    start, end = _some_of(wide(largest), task, TUNING.most_partners, rng)
    for other in range(start, end):
        places.listed[unsigned(count)] = other
        count += unsigned(places.of_task[unsigned(other)] - first) <= unsigned(last - first)
    entry = below(rng, count)
    for _ in range(count):
        entry = entry + 1 if entry + 1 < count else 0
        other = wide(places.listed[entry])
        target = wide(places.of_task[other])
        if (
            _loss(places, target, source, places.values[other] - places.values[task]) <= allowance
            and target != source
            and fits_instead(tasks, places.filled, source, other, task)
            and fits_instead(tasks, places.filled, target, task, other)
        ):
            places.of_task[task] = target  # as the other's window must see it
            first, last = _window(tasks, places, other, -1)
            places.of_task[task] = source
            if first <= source <= last:
                _leave(tasks, places, other)
                _leave(tasks, places, task)
                _join(tasks, places, task, target)
                _join(tasks, places, other, source)
                return


@inlined
def _move(tasks: Tasks, places: Places, task: int, allowance: float, rng: Rng) -> None:
    source, count = wide(places.of_task[task]), wide(0)
    first, last = _window(tasks, places, task, -1)
    start, end = _some_of(first, last + 1, TUNING.most_places, rng)
    room, value = 1 - tasks.sizes[task, 0], places.values[task]
    for place in range(start, end):
        places.listed[unsigned(count)] = place
        pays = _loss(places, source, unsigned(place), value) <= allowance
        count += pays & (places.filled[unsigned(place), 0] <= room)
    target = wide(places.listed[below(rng, count)]) if count else source
    has_seat = places.held[target] < places.members.shape[1]
    if target != source and has_seat and fits(tasks, places.filled, target, task):
        places.stations[NOW] += int(places.held[target] == 0) - int(places.held[source] == 1)
        _leave(tasks, places, task)
        _join(tasks, places, task, target)


@inlined
def _shift_station(tasks: Tasks, places: Places, source: int, rng: Rng) -> None:
    first, last = wide(0), len(places.held) - 1
    for seat in range(places.held[source]):
        earliest, latest = _window(tasks, places, places.members[source, seat], source)
        first, last = max(first, earliest), min(last, latest)
    for _ in range(TUNING.shift_draws):
        target = first + below(rng, last - first + 1)
        if not places.held[target]:
            while places.held[source]:
                task = places.members[source, 0]
                _leave(tasks, places, task)
                _join(tasks, places, task, target)
            return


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
def _leave(tasks: Tasks, places: Places, task: int) -> None:
    place, seat = places.of_task[task], 0
    while places.members[place, seat] != task:
        seat += 1
    places.held[place] -= 1
    places.members[place, seat] = places.members[place, places.held[place]]
    for row in range(tasks.sizes.shape[1]):
        rest = places.filled[place, row] - tasks.sizes[task, row]
        places.filled[place, row] = rest if places.held[place] else 0.0
    places.value[place] -= places.values[task]


@inlined
def _join(tasks: Tasks, places: Places, task: int, place: int) -> None:
    places.of_task[task] = place
    places.members[place, places.held[place]] = task
    places.held[place] += 1
    for row in range(tasks.sizes.shape[1]):
        places.filled[place, row] += tasks.sizes[task, row]
    places.value[place] += places.values[task]
