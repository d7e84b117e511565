"""Numbers the workers of a start, where it matters who does a task."""

from collections import Counter, defaultdict

import numpy as np

from malbp.heuristics.repair.state import Start
from malbp.kernels.arrays import NOWHERE, STATION, WORKER, Ints, Layout
from malbp.problem.matching import best_pairs


def matched(start: Start) -> Start:
    """Give today's workers the numbers of those in the layout who keep the most of their places."""
    doers, shared = defaultdict(list), defaultdict[int, Counter[tuple[int, int]]](Counter)
    for task, station, worker in start.layout.tolist():
        doers[task, station].append(worker)  # no unattended task has an owner
    for task, station, owner in start.owners.tolist():
        shared[station].update((owner, worker) for worker in doers[task, station])
    numbers = np.indices(_shape(start), dtype=np.int32)[1]
    for station, kept in shared.items():
        posts = range(1 + max(map(max, kept), default=0))
        for owner, worker in best_pairs([[kept[old, new] for new in posts] for old in posts]):
            numbers[station, owner] = worker
    return start._replace(
        today=_renumbered(start.today, numbers), owners=_renumbered(start.owners, numbers)
    )


def shuffled(start: Start, noise: float, draws: np.random.Generator) -> Start:
    """Number workers by falling count of tasks, give or take: a smaller crew loses the last."""
    tasks = np.zeros(_shape(start))
    manned = start.layout[start.layout[:, WORKER] != NOWHERE]
    np.add.at(tasks, (manned[:, STATION], manned[:, WORKER]), 1)
    order = np.argsort(-tasks * draws.lognormal(0, noise, tasks.shape), axis=1, kind="stable")
    numbers = np.argsort(order, axis=1).astype(np.int32)
    today, owners, layout = (
        _renumbered(rows, numbers) for rows in (start.today, start.owners, start.layout)
    )
    return Start(today, owners, layout, start.stations)


def _shape(start: Start) -> tuple[int, int]:
    """Return room for all stations and workers."""
    largest = np.vstack([start.today, start.owners, start.layout]).max(axis=0, initial=0)
    return largest[STATION] + 1, largest[WORKER] + 1


def _renumbered(layout: Layout, numbers: Ints) -> Layout:
    rows = layout.copy()
    manned = layout[:, WORKER] != NOWHERE
    rows[manned, WORKER] = numbers[layout[manned, STATION], layout[manned, WORKER]]
    return rows
