"""Prices of tasks, workers and stations, which bound what any plan or part of a plan costs.

A plan is a head, some entries of the catalogue, and a tail. Take any prices at which no such part
costs less than its tasks, its workers and one part of its kind. Every plan has each task once, and
as many workers and parts of each kind. So it costs exactly their prices, plus its parts' reduced
costs, none of which is negative.

The best prices are the duals of the linear programme that partitions the tasks into parts. They
are only advice: the kinds' prices are set here, so a wrong answer from HiGHS loses no plan.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.catalogue import Parts, as_flags, sums
from malbp.models.dp.storage import DEVIATION, SPREAD

if TYPE_CHECKING:
    from malbp.search.highs import LinearProgramme


ROUNDING = 1e-13  # of a sum's terms


class PriceTuning:
    """How the linear programme is solved. None of it bears on whether a bound holds."""

    entering = 3  # columns a round, for each task; a kind gets its share of them, and more
    most_rounds = 40
    close = 2e-3  # of the programme's value: a bound this near to it is good enough
    penalty = 4.0  # times the dearest part, for a row that is not met
    unit = 0.01  # of the mean part: HiGHS's tolerances are absolute, and good parts cost little
    round_steps, pivot_steps, part_steps = 20_000, 600, 0.4  # what the work counts as


class Prices(NamedTuple):
    """A bound on one weighted sum of spread and deviation."""

    weights: Floats  # [SPREAD or DEVIATION]
    tasks: Floats
    worker: float
    kinds: Floats
    least: float  # the bound on a whole plan
    rounding: float  # far more than arithmetic can have lost in it
    reduced: Floats  # [part], one kind after the other

    def gaps(self, corners: Floats) -> Floats:
        """Return the most that a plan within each corner's costs can have in reduced costs."""
        return _weighted(self.weights, corners) * (1 + ROUNDING) - self.least + self.rounding


class Pricer:
    """Prices the plans that have these numbers of tasks, workers and parts of each kind."""

    def __init__(
        self,
        kinds: Sequence[Parts],
        counts: Sequence[int],
        tasks: int,
        workers: int,
        allowance: Allowance,
    ) -> None:
        self._parts = Parts(*map(np.concatenate, zip(*kinds, strict=True)))
        self._sizes = [len(parts.workers) for parts in kinds]
        self._starts = np.cumsum([0, *self._sizes[:-1]])
        self._totals = np.append(np.ones(tasks), [workers, *counts])
        self._tasks, self._allowance = tasks, allowance
        self._pool = np.empty(0, dtype=np.intp)

    def at(self, weights: Floats, tasks: Floats, worker: float) -> Prices:
        """Complete any prices of tasks and of a worker with the highest valid ones of the kinds."""
        return self._completed(weights, _weighted(weights, self._parts.costs), tasks, worker)

    def best(self, weights: Floats, enough: float, start: Prices | None) -> Prices:
        """Return the prices with the highest bound, or the first whose bound is over `enough`."""
        costs, tuning, tasks = _weighted(weights, self._parts.costs), PriceTuning, self._tasks
        unit = float(costs.mean()) * tuning.unit or 1.0
        best = start or self._completed(weights, costs, np.zeros(tasks), 0.0)
        if start or not len(self._pool):
            self._enter(best.reduced, np.full(len(self._sizes), np.inf))
        misses = np.full(2 * len(self._totals), tuning.penalty * costs.max())
        for _ in range(tuning.most_rounds):
            optimum = self._programme.minimise(np.append(misses, costs[self._pool]) / unit)
            if optimum is None:
                break
            self._allowance.spend(tuning.round_steps + tuning.pivot_steps * optimum.pivots)
            value, duals = optimum.cost * unit, optimum.duals * unit
            prices = self._completed(weights, costs, duals[:tasks], duals[tasks])
            best = max(best, prices, key=lambda found: found.least)
            if best.least > enough or best.least >= value * (1 - tuning.close):
                break
            if not self._enter(prices.reduced, duals[tasks + 1 :] - prices.kinds):
                break
        return best

    @cached_property
    def _programme(self) -> "LinearProgramme":
        from malbp.search.highs import LinearProgramme  # most runs never get here

        programme = LinearProgramme(self._totals, self._totals, gains_columns=True)
        # Each row may be missed either way, at a penalty, so there is always a solution.
        each_row = np.eye(len(self._totals))
        programme.add_columns(np.vstack([each_row, -each_row]))
        return programme

    def _completed(self, weights: Floats, costs: Floats, tasks: Floats, worker: float) -> Prices:
        self._allowance.spend(PriceTuning.part_steps * len(costs))
        reduced = costs - sums(self._parts.tasks, tasks) - worker * self._parts.workers
        kinds = np.minimum.reduceat(reduced, self._starts)
        reduced -= kinds.repeat(self._sizes)
        terms = np.append(tasks, [worker, *kinds]) * self._totals
        rounding = ROUNDING * float(np.abs(terms).sum())
        return Prices(weights, tasks, worker, kinds, float(terms.sum()), rounding, reduced)

    def _enter(self, reduced: Floats, below: Floats) -> bool:
        """Add the parts whose reduced costs are furthest below their kind's value, if any is."""
        wanted = reduced < below.repeat(self._sizes)
        wanted[self._pool] = False
        new, counts = [], self._totals[self._tasks + 1 :]
        for start, size, count in zip(self._starts, self._sizes, counts, strict=True):
            parts = start + np.flatnonzero(wanted[start : start + size])
            most = math.ceil(PriceTuning.entering * self._tasks * math.sqrt(count / counts.sum()))
            if len(parts) > most:
                parts = np.sort(parts[np.argpartition(reduced[parts], most)[:most]])
            new.append(parts)
        parts = np.concatenate(new)
        kinds = np.eye(len(new)).repeat([len(some) for some in new], axis=0)
        flags = as_flags(self._parts.tasks[parts], self._tasks)
        columns = np.column_stack([flags, self._parts.workers[parts], kinds])
        self._programme.add_columns(columns)
        self._pool = np.append(self._pool, parts)
        return len(parts) > 0


def _weighted(weights: Floats, costs: Floats) -> Floats:
    return weights[SPREAD] * costs[:, SPREAD] + weights[DEVIATION] * costs[:, DEVIATION]
