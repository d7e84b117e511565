"""Station times with random task times."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.evaluation.schedule import Evaluation
from malbp.flow.passage import Floats
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.orders.expansion import in_order
from malbp.problem.task import Task


class RandomTimes:
    """Draws each task's time from a gamma distribution, and works the plan in its given order.

    `variation` is every task's coefficient of variation, or `None` for the tasks' own `time_std`.
    """

    def __init__(
        self, line: Line, evaluation: Evaluation, variation: float | None, seed: int
    ) -> None:
        self._rng = np.random.default_rng(seed)
        self._stations = [
            [
                (task_id, waits.tasks, _Gamma.of(line, line.task(task_id), variation))
                for task_id, waits in station.waits.items()
            ]
            for station in evaluation.stations
        ]
        self.most_tasks = max(map(len, self._stations))

    def draw(self, products: NDArray[np.int64]) -> Floats:
        """Return durations [row, station], for products [row, station] given by number."""
        durations, zero = np.zeros(products.shape), np.zeros(len(products))
        for steps, column, latest in zip(self._stations, products.T, durations.T, strict=True):
            ends: dict[str, Floats] = {}
            for task_id, waits, times in steps:
                start = reduce(np.maximum, map(ends.__getitem__, waits)) if waits else zero
                ends[task_id] = start + times.draw(self._rng, column)
                np.maximum(latest, ends[task_id], out=latest)
        return durations


class _Gamma(NamedTuple):
    """A task's time by product: one that is `fixed`, or else a draw."""

    fixed: Floats
    shape: Floats
    scale: Floats

    @classmethod
    def of(cls, line: Line, task: Task, variation: float | None) -> "_Gamma":
        mean, std = (
            np.array(in_order(t, line.products), float) for t in (task.times, task.time_std)
        )
        std = std if variation is None else variation * mean
        varies = (mean > 0) & (std > mean * TOLERANCE)
        ratio = np.divide(mean, std, out=np.ones_like(mean), where=varies)
        return cls(mean * ~varies, ratio**2 * varies, std / ratio)

    def draw(self, rng: np.random.Generator, products: NDArray[np.int64]) -> Floats:
        if not self.shape.any():
            return self.fixed[products]
        drawn = rng.standard_gamma(self.shape[products])  # 0 for a shape of 0
        return self.fixed[products] + drawn * self.scale[products]
