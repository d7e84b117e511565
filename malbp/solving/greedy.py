"""A first plan for a line with no station count, which shows where to start looking."""

from bisect import bisect_right, insort

import numpy as np

from malbp.kernels.arrays import unflatten
from malbp.problem.plan import Plan
from malbp.search.problem import Problem
from malbp.search.windows import measures

MOST_TRIED = 30  # under every-product, a task that fits on average may still not fit


def single_manned_plan(problem: Problem) -> Plan:
    """Give one worker after another the longest ready task that fits. Plant rules are ignored."""
    line = problem.arrays
    sizes = measures(line)
    means = sizes.mean(axis=1).tolist()
    successors = unflatten(line.succ_start, line.succs)
    unmet = np.diff(line.pred_start).tolist()
    ready = sorted((means[task], task) for task, count in enumerate(unmet) if not count)
    stations: list[list[str]] = []
    room = np.full(sizes.shape[1], -1.0)
    while ready:
        end = bisect_right(ready, (room.mean(), len(means)))
        tried = reversed(range(max(end - MOST_TRIED, 0), end))
        place = next((i for i in tried if (sizes[ready[i][1]] <= room).all()), None)
        if place is None:
            stations.append([])
            room[:], place = line.cycle_time, -1
        _, task = ready.pop(place)
        stations[-1].append(problem.ids[task])
        room -= sizes[task]
        for later in successors[task]:
            unmet[later] -= 1
            if not unmet[later]:
                insort(ready, (means[later], later))
    return Plan([[tasks] for tasks in stations])
