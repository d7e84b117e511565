"""A pool of stations from many plans, and the best plans that can be made of them.

A station can follow any set of finished tasks that some plan had there, provided that it leads to
another such set. Objectives add up over stations, so labels carried through these links give the
front of all such plans, most of which no search has met.
"""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import STATION, TASK, Floats, Layout, LineArrays
from malbp.kernels.scoring import station_scores
from malbp.problem.plan import Point

MOST_TASKS = 62  # sets of tasks are single words


class PoolTuning:
    """Limits that keep one recombination to a fraction of a second."""

    sets_a_station = 400  # the ones met longest ago make way
    sets = 40_000  # in all, before the pool is started anew
    links = 2_000_000  # labels carried over one station
    new_plans = 20  # fewer seldom give a new point


class Station(NamedTuple):
    crew: int
    squares: float  # of its loads
    deviation: float
    rows: Layout


class StationPool:
    def __init__(self, line: LineArrays) -> None:
        self.line = line
        self._overflowed = False
        stations = range(len(line.crew_limits))
        self._finished: list[dict[int, None]] = [{} for _ in stations]  # sets, in order of use
        self._by_tasks: list[dict[int, list[Station]]] = [{} for _ in stations]

    @property
    def overgrown(self) -> bool:
        """Whether it is time to start a new pool, to bound the memory and the work."""
        return self._overflowed or sum(map(len, self._finished)) > PoolTuning.sets

    def add(self, layout: Layout) -> None:
        """Take in the stations of a valid plan."""
        starts = np.searchsorted(layout[:, STATION], np.arange(len(self._finished) + 1)).tolist()
        masks = np.bitwise_or.reduceat(1 << layout[:, TASK].astype(np.int64), starts[:-1]).tolist()
        scores = station_scores(self.line, layout, 0.0).tolist()
        finished = 0
        for number, (mask, (crew, squares, deviation)) in enumerate(
            zip(masks, scores, strict=True)
        ):
            finished += mask
            self._finished[number].pop(finished, None)
            self._finished[number][finished] = None
            known = self._by_tasks[number].setdefault(mask, [])
            if not any(
                old.crew == crew and old.squares <= squares and old.deviation <= deviation
                for old in known
            ):
                rows = layout[starts[number] : starts[number + 1]].copy()
                known.append(Station(int(crew), squares, deviation, rows))

    def recombined(self) -> tuple[list[tuple[Point, Layout]], int]:
        """Return the front for each number of workers, with rough points, and the links tried."""
        sets = at = np.zeros(1, dtype=np.int64)
        labels, history, tried = np.zeros((1, 3)), [], 0
        for finished, by_tasks in zip(self._finished, self._by_tasks, strict=True):
            reached = np.array(list(finished)[-PoolTuning.sets_a_station :], dtype=np.int64)
            sources, targets, stations = _links(sets, reached, by_tasks)
            first = np.searchsorted(at, sources)
            counts = np.searchsorted(at, sources, side="right") - first
            if not 0 < counts.sum() <= PoolTuning.links:
                self._overflowed = True
                return [], tried
            link = np.repeat(np.arange(len(counts)), counts)
            parent = np.arange(len(link)) - (np.cumsum(counts) - counts - first)[link]
            carried = labels[parent] + np.array([station[:3] for station in stations])[link]
            kept = _non_dominated(targets[link], carried)
            sets, at, labels = reached, targets[link[kept]], carried[kept]
            history.append((stations, link[kept], parent[kept]))
            tried += len(link)
        plans: list[tuple[Point, Layout]] = []
        for label, (workers, squares, deviation) in enumerate(labels.tolist()):
            variance = max(squares / workers - (self.line.work / workers) ** 2, 0.0)
            plans.append(((int(workers), variance**0.5, deviation), _trace(history, label)))
        return plans, tried


def _links(
    sets: np.ndarray, reached: np.ndarray, by_tasks: dict[int, list[Station]]
) -> tuple[np.ndarray, np.ndarray, list[Station]]:
    """Return each station in the pool that leads from one of `sets` to one of `reached`."""
    sources, targets = np.nonzero(sets[:, None] & ~reached == 0)
    added = reached[targets] - sets[sources]
    pooled = np.flatnonzero(np.isin(added, list(by_tasks)))
    options = [by_tasks[mask] for mask in added[pooled].tolist()]
    pairs = np.repeat(pooled, [len(stations) for stations in options]).astype(np.int64)
    return sources[pairs], targets[pairs], [station for stations in options for station in stations]


def _non_dominated(at: np.ndarray, labels: Floats) -> np.ndarray:
    """Return, by set, the labels that none with the same set and workers dominates."""
    group = at * (labels[:, 0].max() + 1) + labels[:, 0]
    deviation = np.unique(labels[:, 2].astype(np.float32), return_inverse=True)[1]
    order = np.lexsort((deviation, labels[:, 1], group))
    # Each group lies wholly below the one before, so one running minimum serves them all.
    height = (deviation - group * len(labels))[order]
    return order[height < np.concatenate([[np.inf], np.minimum.accumulate(height)[:-1]])]


def _trace(history: list[tuple[list[Station], np.ndarray, np.ndarray]], label: int) -> Layout:
    parts = []
    for stations, link, parent in reversed(history):
        parts.append(stations[link[label]].rows)
        label = parent[label]
    return np.vstack(parts[::-1])
