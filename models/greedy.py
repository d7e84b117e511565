"""A first plan, for lines on which a solver can take minutes to find any."""

import math
from itertools import product

import numpy as np

from malbp.kernels.arrays import Layout, invert
from malbp.models.solutions import submit
from malbp.models.structure import Structure
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.windows import inherited

# How full a station's workers must be for the fill to prefer that crew to a smaller one.
FULLNESS = (0.0, 0.7, 0.8, 0.85, 0.9, 0.95)


def offer_greedy_plans(structure: Structure, budget: Budget, findings: Findings) -> None:
    """Fill the stations by ranked positional weight. This may well find nothing."""
    if structure.problem.line.has_rules or structure.stays[1] > 0:
        return
    filler = _Filler(structure)
    for paced, fullness in product((True, False), FULLNESS):
        if (layout := filler.fill_line(fullness, paced, budget)) is not None:
            submit(findings, layout)


class _Filler:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.line = structure, structure.line
        self.succs = invert(structure.preds)
        self.weights = inherited(structure.tasks[::-1], self.succs, self.line.loads[:, None])[:, 0]

    def fill_line(self, fullness: float, paced: bool, budget: Budget) -> Layout | None:
        """If `paced`, a crew is no larger than its share of the work left calls for."""
        line, limits = self.line, self.structure.crew_limits
        left, rows = set(self.structure.tasks), []
        for j, limit in enumerate(limits):
            later = len(limits) - j - 1
            share = line.loads[sorted(left)].sum() / line.cycle_time / (later + 1)
            largest = min(limit, max(math.ceil(share), 1)) if paced else limit
            # The last station takes the smallest crew that can finish.
            for crew in range(largest, 0, -1) if later else range(1, limit + 1):
                if budget.stopped:
                    return None
                fill = self._fill_station(left, crew, len(left) - later)
                work = sum(line.loads[task] for task, _ in fill) / line.cycle_time
                if work >= fullness * crew if later else len(fill) == len(left):
                    break
            rows += [(task, j, worker) for task, worker in fill]
            left -= {task for task, _ in fill}
        return None if left else np.array(rows, dtype=np.int32)

    def _fill_station(self, left: set[int], crew: int, most_tasks: int) -> list[tuple[int, int]]:
        """Give the weightiest task that fits to the worker who ends it first, while any fits."""
        line, preds = self.line, self.structure.preds
        left, fill = set(left), list[tuple[int, int]]()
        free = np.zeros((crew, len(line.shares)))
        ends = np.zeros_like(line.times)
        ready = sorted(i for i in left if left.isdisjoint(preds[i]))
        while ready and len(fill) < most_tasks:
            ready.remove(task := max(ready, key=self.weights.__getitem__))
            end = np.maximum(free, ends[preds[task]].max(axis=0, initial=0.0)) + line.times[task]
            worker = int((end * line.shares).sum(axis=1).argmin())
            times = np.maximum(free.max(axis=0), end[worker])
            if (times.max() if line.every_product else times @ line.shares) <= line.capacity:
                free[worker] = ends[task] = end[worker]
                fill.append((task, worker))
                left.remove(task)
                ready += [i for i in self.succs[task] if left.isdisjoint(preds[i])]
        return fill
