"""Whether a crew whose tasks are given can work them in some order within the cycle rule."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto

import numpy as np

from malbp.kernels.arrays import Floats, LineArrays
from malbp.search.cycle.lagging import times_fit

Teams = Mapping[int, tuple[int, ...]]  # the workers of each task of one station

_SAME_MOMENT = 12  # decimals of a cycle


class NoOrder(Enum):
    PROVED = auto()
    GAVE_UP = auto()


class OrderSearch:
    """Depth first, a task at a time. Only workers and predecessors make a task wait here.

    A crew with no order has none with more tasks either, as no task shortens a wait.
    """

    def __init__(
        self, line: LineArrays, preds: Sequence[list[int]], teams: Teams, rank: Sequence[float]
    ) -> None:
        """Tasks are tried by rising `rank`, so the first order is the nearest to that."""
        self.line, self.teams = line, teams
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
        left = np.zeros((1 + max(map(max, self.teams.values())), times.shape[1]))  # [worker]
        for task, team in self.teams.items():
            left[list(team)] += times[task]
        chains = np.max([times[task] + self.tails[task] for task in self.tasks], axis=0)
        stack = [(dict[int, Floats](), np.zeros_like(left), left, chains)]
        seen = set()
        while stack:
            ends, free, left, least = stack.pop()
            least = np.maximum(least, (free + left).max(axis=0))
            if not times_fit(self.line, least):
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
                    seats, new_free, new_left = list(self.teams[task]), free.copy(), left.copy()
                    end = np.max([*free[seats], *map(ends.__getitem__, self.preds[task])], axis=0)
                    new_free[seats] = end = end + times[task]
                    new_left[seats] -= times[task]
                    reach = np.maximum(least, end + self.tails[task])
                    stack.append(({**ends, task: end}, new_free, new_left, reach))
        return NoOrder.PROVED

    def _key(self, ends: dict[int, Floats], free: Floats) -> tuple[frozenset[int], bytes]:
        """What is left depends only on when workers are free, and when awaited tasks end."""
        awaited = (ends[h] for h in sorted(ends) if any(i not in ends for i in self.succs[h]))
        moments = np.vstack([free, *awaited]) / self.line.cycle_time
        return frozenset(ends), moments.round(_SAME_MOMENT).tobytes()
