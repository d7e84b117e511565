"""Whether a crew whose tasks are given can work them in some order within the cycle rule."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto

import numpy as np

from malbp.kernels.arrays import Floats, LineArrays
from malbp.search.cycle.lagging import times_fit

Teams = Mapping[int, tuple[int, ...]]  # the workers, if any, of each task of one station

_SAME_MOMENT = 12  # decimals of a cycle


class NoOrder(Enum):
    PROVED = auto()
    GAVE_UP = auto()


class OrderSearch:
    """Depth first, a task at a time. A task waits for its predecessors, workers and things.

    A crew with no order has none with more tasks either, as no task shortens a wait.
    """

    def __init__(
        self,
        line: LineArrays,
        preds: Sequence[list[int]],
        teams: Teams,
        rank: Sequence[float],
        copies: int,
    ) -> None:
        """Tasks are tried by rising `rank`, so the first order is the nearest to that."""
        self.line, self.copies = line, copies
        # A thing is held like one more worker of the team.
        numbers: dict[tuple[str, int], int] = {}
        self.holds: dict[int, list[int]] = {}
        for task, team in teams.items():
            things = line.things[line.thing_start[task] : line.thing_start[task + 1]].tolist()
            held = [*(("worker", k) for k in team), *(("thing", thing) for thing in things)]
            self.holds[task] = [numbers.setdefault(one, len(numbers)) for one in held]
        self._held = max(len(numbers), 1)
        self.tasks = sorted(teams, key=rank.__getitem__)
        self.preds = {task: [h for h in preds[task] if h in teams] for task in teams}
        self.succs: dict[int, list[int]] = {task: [] for task in teams}
        self.tails = {task: np.zeros_like(line.shares) for task in teams}  # the longest chain after
        for task in sorted(teams, reverse=True):
            for h in self.preds[task]:
                self.succs[h].append(task)
                self.tails[h] = np.maximum(self.tails[h], self.tails[task] + line.times[task])
        self.steps = 0

    def run(self, most_steps: int) -> list[int] | NoOrder:
        """Return the tasks in an order that fits, or why there is none."""
        times = self.line.times
        left = np.zeros((self._held, times.shape[1]))
        for task, held in self.holds.items():
            left[held] += times[task]
        chains = np.max([times[task] + self.tails[task] for task in self.tasks], axis=0)
        stack = [(dict[int, Floats](), np.zeros_like(left), left, chains)]
        seen = set()
        while stack:
            ends, free, left, least = stack.pop()
            least = np.maximum(least, (free + left).max(axis=0))
            if not times_fit(self.line, least / self.copies):
                continue
            if len(ends) == len(self.tasks):
                return list(ends)
            if (key := self._key(ends, free)) in seen:
                continue
            seen.add(key)
            if self.steps >= most_steps:
                return NoOrder.GAVE_UP
            for task in reversed(self.tasks):
                if task not in ends and all(h in ends for h in self.preds[task]):
                    self.steps += 1
                    seats, new_free, new_left = self.holds[task], free.copy(), left.copy()
                    waits = np.vstack([free[seats], *map(ends.__getitem__, self.preds[task])])
                    new_free[seats] = end = waits.max(axis=0, initial=0.0) + times[task]
                    new_left[seats] -= times[task]
                    reach = np.maximum(least, end + self.tails[task])
                    stack.append(({**ends, task: end}, new_free, new_left, reach))
        return NoOrder.PROVED

    def _key(self, ends: dict[int, Floats], free: Floats) -> tuple[frozenset[int], bytes]:
        """What is left depends only on when all is free, and when awaited tasks end."""
        awaited = (ends[h] for h in sorted(ends) if any(i not in ends for i in self.succs[h]))
        moments = np.vstack([free, *awaited]) / self.line.cycle_time
        return frozenset(ends), moments.round(_SAME_MOMENT).tobytes()
