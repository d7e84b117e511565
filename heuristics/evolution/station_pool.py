"""A pool of stations from many runs, and the best plans that can be made of them.

Objectives add up over stations, so labels carried through the pool's links give the front of all
such plans, most of which no search has met.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from malbp.heuristics.evolution.labels import ENTRY, PARENT, SOURCE, WORKERS, Labels, carry
from malbp.heuristics.evolution.links import linked, worker_limits
from malbp.heuristics.evolution.stations import Stations, joined, kinds_of, stations_of
from malbp.kernels.arrays import STATION, Floats, Layout, LineArrays
from malbp.problem.line import TOLERANCE
from malbp.search.problem import trivial_problem


class PoolTuning:
    least_width = 6  # of a front of partial plans
    sums_a_step, labels_a_step = 14, 4
    entry_steps, number_steps = 6, 4000  # the sorting, and the Python around one station number


class Recombined(NamedTuple):
    layouts: list[Layout]
    steps: float


class StationPool:
    def __init__(self, line: LineArrays) -> None:
        self.line = line
        self._stations: list[Stations] = []  # none, or all as one: the newest first

    def add(self, stations: Stations, most: int) -> None:
        """Take in stations, the newest first, and keep the newest `most` for each number."""
        pooled = joined([stations, *self._stations])
        keys = 3 * pooled.before + kinds_of(self.line, pooled) + pooled.number
        entries = np.sort(np.unique(keys, return_index=True)[1])
        entries = entries[np.argsort(pooled.number[entries], kind="stable")]
        numbers = pooled.number[entries]
        rank = np.arange(len(numbers)) - np.searchsorted(numbers, numbers)
        self._stations = [pooled.chosen(np.sort(entries[rank < most]))]

    def recombined(
        self, most_workers: int, width: int, labels: float, wanted: Callable[[Floats], np.ndarray]
    ) -> Recombined:
        """Return the `wanted` plans of the fronts for each number of workers.

        A front holds at most `width`, and fewer if more than so many `labels` would be carried.
        `wanted` is given rough points, and returns a flag for each.
        """
        line, (pooled,) = self.line, self._stations
        links, sums = linked(line, pooled)
        steps = sums / PoolTuning.sums_a_step + PoolTuning.entry_steps * len(pooled.code)
        steps += PoolTuning.number_steps * len(links)
        if not len(links[-1]):
            return Recombined([], steps)
        history = [Labels(np.array([0, 1], dtype=np.int32), np.zeros((1, ENTRY + 1)))]
        links_left, grain = sum(map(len, links)), TOLERANCE * line.cycle_time
        for own, limits in zip(
            links, worker_limits(links, pooled.scores, most_workers), strict=True
        ):
            if not len(history[-1].values):
                return Recombined([], steps)
            carried = int(np.diff(history[-1].starts)[own[:, SOURCE]].sum())
            labels, links_left = labels - carried, links_left - len(own)
            steps += carried / PoolTuning.labels_a_step
            affordable = labels / links_left / _fronts_a_cut(history[-1]) if links_left else width
            own_width = int(min(max(affordable, PoolTuning.least_width), width))
            history.append(carry(history[-1], own, pooled.scores, limits, own_width, grain))
        workers, squares, deviation = history[-1].values[:, :PARENT].T
        load_std = np.sqrt(np.maximum(squares / workers - (line.work / workers) ** 2, 0.0))
        chosen = np.flatnonzero(wanted(np.column_stack([workers, load_std, deviation])))
        return Recombined(self._layouts(history[1:], chosen), steps)

    def _layouts(self, history: list[Labels], chosen: np.ndarray) -> list[Layout]:
        paths = np.empty((len(chosen), len(history)), dtype=np.int64)
        for number in reversed(range(len(history))):
            chosen, paths[:, number] = history[number].values[chosen, PARENT:].astype(int).T
        taken = self._stations[0].chosen(paths.ravel())
        taken.rows[:, STATION] = np.tile(np.arange(len(history)), len(paths)).repeat(taken.size)
        return [layout.copy() for layout in taken.rows.reshape(len(paths), self.line.seats, 3)]


def warm_up() -> None:
    line = trivial_problem().arrays
    pool = StationPool(line)
    pool.add(stations_of(line, [np.zeros((1, 3), dtype=np.int32)]), 1)
    pool.recombined(1, PoolTuning.least_width, 1, lambda points: points[:, WORKERS] > 0)


def _fronts_a_cut(labels: Labels) -> float:
    """Return about how many numbers of workers a cut is reached with."""
    changes = np.count_nonzero(np.diff(labels.values[:, WORKERS]))
    return 1 + changes / np.count_nonzero(np.diff(labels.starts))
