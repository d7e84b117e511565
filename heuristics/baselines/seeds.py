"""From a plan to a chromosome: the way back through the paper's decoder, where there is one.

Falling keys give any order of the tasks. But the decoder chooses each task's worker, and closes a
station only when the next task does not fit. So an order is sought in which it does as the plan.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import TASK, Floats, Layout, LineArrays, unflatten
from malbp.kernels.station import (
    clear,
    find_release,
    mean_with,
    new_station,
    place,
    remove,
    time_on,
)
from malbp.problem.line import TOLERANCE
from malbp.problem.plan import Point
from malbp.search.budget import Budget

MOST_STATES = 5_000  # of one station: crews of 5 with 4 tasks each have 3,125


class Seed(NamedTuple):
    """A chromosome, and its plan's objectives if it decodes to that plan when ties fall so."""

    keys: Floats
    point: Point | None


def encode(line: LineArrays, layout: Layout, point: Point, budget: Budget) -> Seed:
    """Return keys for a valid plan. If none are found, they have only its order and its crews.

    A worker who is alone may get the tasks in another order, which changes no station time.
    """
    crews: list[dict[int, int]] = [{} for _ in line.crew_limits]  # each task's worker, in order
    for task, station, worker in layout.tolist():
        crews[station][task] = worker
    order, tasks = _Orders(line, budget).of(crews), len(layout)
    keys = np.empty(tasks + len(crews))
    keys[order or layout[:, TASK]] = np.linspace(1, 0, tasks + 2)[1:-1]
    keys[tasks:] = [_size(crew) - 0.5 for crew in crews]
    return Seed(keys, point if order else None)


class _Orders:
    def __init__(self, line: LineArrays, budget: Budget) -> None:
        self.line, self.budget, self.station = line, budget, new_station(line)
        self.preds = unflatten(line.pred_start, line.preds)

    def of(self, crews: Sequence[dict[int, int]]) -> list[int] | None:
        """Return an order of all the tasks in which the decoder makes these stations."""
        order: list[int] = []
        openers = list(crews[0])
        for crew, following in zip(crews, [*crews[1:], {}], strict=True):
            if (here := self._fill(crew, openers)) is None:
                return None
            order += here
            steps, size = len(here), _size(crew)
            openers = [task for task in following if not self._choices(steps, task, size)]
            clear(self.station, steps)
        return order

    def _fill(self, crew: dict[int, int], openers: list[int]) -> list[int] | None:
        """Interleave the workers' tasks, depth first, and leave them placed in the station."""
        line, station, size, waits = self.line, self.station, _size(crew), self._waits(crew)
        order: list[int] = []
        untried, done, seen = [iter(openers)], 0, set[int]()
        while len(order) < len(crew):
            steps, task = len(order), next(untried[-1], None)
            if task is None:
                if not order or len(seen) > MOST_STATES or self.budget.stopped:
                    return None
                remove(station, steps, steps - 1)
                done ^= 1 << order.pop()
                untried.pop()
                continue
            after = done | 1 << task
            if after in seen or waits[task] & ~done:  # the same tasks always give the same times
                continue
            if crew[task] in self._choices(steps, task, size):
                time_on(line, station, steps, task, crew[task])
                place(line, station, steps, task, crew[task])
                order.append(task)
                seen.add(done := after)
                untried.append(iter(crew))
        return order

    def _waits(self, crew: dict[int, int]) -> dict[int, int]:
        """Return, as bits, the station's tasks that must be placed before each."""
        waits, latest, alone = {}, dict[int, int](), _size(crew) == 1
        for task, worker in crew.items():
            preds = sum(1 << before for before in self.preds[task] if before in crew)
            waits[task] = preds if alone else preds | latest.get(worker, 0)
            latest[worker] = 1 << task
        return waits

    def _choices(self, steps: int, task: int, size: int) -> list[int]:
        """Return the workers among whom the decoder would draw: none if the task does not fit."""
        line, station = self.line, self.station
        find_release(line, station, task)
        offers = [mean_with(line, station, steps, task, worker) for worker in range(size)]
        level = min(offers) + TOLERANCE * line.cycle_time
        return [worker for worker, offer in enumerate(offers) if offer <= level < math.inf]


def _size(crew: dict[int, int]) -> int:
    return max(crew.values()) + 1
