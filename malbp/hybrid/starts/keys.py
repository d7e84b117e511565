"""A few keys per task, which can express every plan, and always decode to a layout to repair.

A task's position key is its station plus a fraction that orders it there. Its worker keys, rounded
down, are its workers. Decoding an encoded plan gives the same plan back.
"""

import numpy as np

from malbp.kernels.arrays import (
    NOWHERE,
    STATION,
    TASK,
    WORKER,
    Floats,
    Ints,
    Layout,
    LineArrays,
    seats_of,
    unflatten,
)

POSITION, WORKERS = 0, 1  # the rows of the keys: a team has a worker key for each seat


def encode(layout: Layout) -> Floats:
    """Return the keys [row, task] of a layout."""
    stations, seats = layout[:, STATION], seats_of(layout)
    count = np.bincount(stations)
    place = np.arange(len(layout)) - (np.cumsum(count) - count)[stations] - seats
    keys = np.zeros((WORKERS + seats.max() + 1, layout[:, TASK].max() + 1))
    keys[POSITION, layout[:, TASK]] = stations + (place + 0.5) / count[stations]
    keys[WORKERS + seats, layout[:, TASK]] = layout[:, WORKER] + 0.5
    return keys


def new_keys(line: LineArrays) -> Floats:
    return np.zeros((WORKERS + line.seat_count.max(), len(line.team)))


def decode(line: LineArrays, keys: Floats, crews: Ints) -> Layout:
    """Return a layout that keeps precedence, with a task and up to `crews` workers at each station.

    A team may enlarge its crew. The layout may break other rules: the annealer mends those.
    """
    tasks, stations = line.allowed.shape
    position = keys[POSITION].tolist()
    for task, preds in enumerate(unflatten(line.pred_start, line.preds)):
        for before in preds:
            position[task] = max(position[task], position[before])
    order = np.argsort(position, kind="stable")
    # Each station starts at least a task after the one before, and leaves one for each later.
    number = np.arange(1, stations)
    slack = np.searchsorted(np.sort(position), number) - number
    starts = np.maximum.accumulate(slack.clip(0, tasks - stations)) + number
    station = np.searchsorted(starts, np.arange(tasks), side="right")
    crews, team = crews.copy(), line.seat_count[order]
    np.maximum.at(crews, station, team)
    workers = np.floor(keys[WORKERS:, order]).astype(np.int64) % crews[station]
    for seat in range(1, len(workers)):  # a worker who is in the team already makes way
        while np.any(taken := (workers[:seat] == workers[seat]).any(axis=0) & (team > seat)):
            workers[seat] = (workers[seat] + taken) % crews[station]
    workers[0, line.team[order] == 0] = NOWHERE
    seated = workers.T[np.arange(len(workers)) < team[:, None]]
    return np.column_stack([order.repeat(team), station.repeat(team), seated]).astype(np.int32)
