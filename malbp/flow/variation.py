"""Station times with random task times."""

import numpy as np
from numpy.typing import NDArray

from malbp.evaluation.schedule import Evaluation
from malbp.flow.passage import Floats
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.task import Task


class RandomTimes:
    """Draws each task's time from a gamma distribution, and works the plan in its given order.

    `variation` is every task's coefficient of variation, or `None` for the tasks' own `time_std`.
    """

    def __init__(
        self, line: Line, evaluation: Evaluation, variation: float | None, seed: int
    ) -> None:
        self._products = list(line.products)
        self._variation = variation
        self._rng = np.random.default_rng(seed)
        self._stations = [
            [(line.task(task_id), waits.tasks) for task_id, waits in station.waits.items()]
            for station in evaluation.stations
        ]
        self.most_tasks = max(map(len, self._stations))

    def draw(self, products: NDArray[np.int64]) -> Floats:
        """Return durations [row, station], for products [row, station] given by number."""
        durations = np.empty(products.shape)
        for station, steps in enumerate(self._stations):
            column = products[:, station]
            for number in np.flatnonzero(np.bincount(column)):
                rows = np.flatnonzero(column == number)
                durations[rows, station] = self._station(steps, self._products[number], len(rows))
        return durations

    def _station(self, steps: list[tuple[Task, list[str]]], product: str, units: int) -> Floats:
        ends: dict[str, Floats] = {}
        latest = zero = np.zeros(units)
        for task, waits in steps:
            start = ends[waits[0]] if waits else zero
            for other in waits[1:]:
                start = np.maximum(start, ends[other])
            ends[task.id] = start + self._task(task, product, units)
            latest = np.maximum(latest, ends[task.id])
        return latest

    def _task(self, task: Task, product: str, units: int) -> Floats | float:
        mean = task.times.get(product, 0.0)
        std = task.time_std.get(product, 0.0) if self._variation is None else self._variation * mean
        if mean == 0 or std <= mean * TOLERANCE:
            return mean
        shape = (mean / std) ** 2
        return self._rng.standard_gamma(shape, units) * (std / mean * std)
