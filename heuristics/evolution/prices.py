"""What each task, worker and station is worth in a set-partitioning problem.

These are the duals of its linear programme, smoothed by entropy: a column is used in proportion to
exp(-reduced cost / temperature). A task is then dear if few good columns hold it, even where the
plain programme could cover it with one that no whole plan has room for.
"""

import math
from typing import NamedTuple

import numpy as np

from malbp.heuristics.evolution.columns import Columns
from malbp.kernels.arrays import Floats, Indices
from malbp.kernels.compiler.jit import inlined, kernel, unsigned

WORKER, STATION = -2, -1  # their prices follow the tasks'


class PriceTuning:
    cooling = (9.0, 4.0, 2.0, 1.0, 1.0)  # times the temperature: Newton's method needs a near start
    working = 30  # columns for each task: the cheapest at the latest prices
    most_rounds, close = 6, 0.3  # at each temperature, until the dual could gain so little
    ridge = 2e-3  # pulls prices to 0, or a task that no cheap column holds would cost no end
    longest_stride = 6.0  # in temperatures, for any price in one round
    negligible = 1e-6  # a column used so little is left out of the Hessian
    seat_steps, pair_steps, solving_steps, round_steps = 0.03, 0.015, 0.003, 600


class Priced(NamedTuple):
    reduced: Floats  # [column]: its cost, less the prices of its tasks, its crew and a station
    steps: float


def priced(columns: Columns, costs: Floats, demand: Floats, temperature: float) -> Priced:
    """Price the seats of each task, the workers and the stations, which are the `demand`."""
    prices, reduced, steps = np.zeros(len(demand)), costs.copy(), 0.0
    count = min(PriceTuning.working * len(demand), len(costs))
    for stage, heat in enumerate(PriceTuning.cooling):
        if stage:
            working = np.sort(np.argpartition(reduced, count - 1)[:count])
        else:  # the cheapest would hold only the easy tasks
            working = np.arange(count) * len(costs) // count
        own = _Dual(columns.chosen(working), costs[working] / (heat * temperature), demand)
        prices = own.maximised(prices / (heat * temperature)) * heat * temperature
        _reduce(columns, costs, prices, reduced)
        steps += own.steps + 3 * PriceTuning.seat_steps * len(columns.tasks)
    return Priced(reduced, steps)


class _Dual:
    """Costs and prices are in temperatures."""

    def __init__(self, columns: Columns, costs: Floats, demand: Floats) -> None:
        self.columns, self.costs, self.demand = columns, costs, demand
        self.steps = 0.0

    def maximised(self, prices: Floats) -> Floats:
        reduced = self._reduced(prices)
        used = np.exp(reduced.min() - reduced).sum()
        prices[STATION] += reduced.min() + math.log(self.demand[STATION] / used)
        value, use = self._value(prices)
        for _ in range(PriceTuning.most_rounds):
            slope, stride = self._newton(prices, use)
            if (slope * stride).sum() < PriceTuning.close:
                break
            stride *= min(PriceTuning.longest_stride / np.abs(stride).max(), 1.0)
            for _ in range(PriceTuning.most_rounds):
                tried = self._value(prices + stride)
                if tried[0] > value:
                    prices, (value, use) = prices + stride, tried
                    break
                stride /= 3
        return prices

    def _reduced(self, prices: Floats) -> Floats:
        reduced = np.empty(len(self.costs))
        _reduce(self.columns, self.costs, prices, reduced)
        self.steps += PriceTuning.round_steps + PriceTuning.seat_steps * len(self.columns.tasks)
        return reduced

    def _value(self, prices: Floats) -> tuple[float, Floats]:
        use = np.exp(np.minimum(-self._reduced(prices), 100))
        pull = PriceTuning.ridge * (prices[:WORKER] ** 2).sum() / 2
        return float((prices * self.demand).sum() - use.sum() - pull), use

    def _newton(self, prices: Floats, use: Floats) -> tuple[Floats, Floats]:
        size = len(prices)
        hessian, slope = np.diag(np.full(size, PriceTuning.ridge)), self.demand.copy()
        slope[:WORKER] -= PriceTuning.ridge * prices[:WORKER]
        stride, used = np.empty(size), np.flatnonzero(use > PriceTuning.negligible)
        pairs = _newton(self.columns, used.astype(np.uint32), use, hessian, slope, stride)
        self.steps += PriceTuning.pair_steps * pairs + PriceTuning.solving_steps * size**3
        return slope, stride


@kernel
def _reduce(columns: Columns, costs: Floats, prices: Floats, reduced: Floats) -> None:
    for column in range(len(costs)):
        cost = costs[column] - prices[WORKER] * columns.crew[column] - prices[STATION]
        for seat in range(columns.starts[column], columns.starts[column + 1]):
            cost -= prices[columns.tasks[seat]]
        reduced[column] = cost


@kernel
def _newton(
    columns: Columns, used: Indices, use: Floats, hessian: Floats, slope: Floats, stride: Floats
) -> int:
    """Add the columns to the slope and the Hessian, and solve. Return the pairs of seats met."""
    worker, station, pairs = unsigned(len(slope) + WORKER), unsigned(len(slope) + STATION), 0
    for column in used:
        first, end = columns.starts[column], columns.starts[unsigned(column + 1)]
        own, crew = use[column], columns.crew[column]
        for seat in range(first, end):
            task = columns.tasks[seat]
            slope[task] -= own
            hessian[worker, task] += own * crew
            hessian[station, task] += own
            for other in range(first, end):
                hessian[task, columns.tasks[other]] += own
        slope[worker] -= own * crew
        slope[station] -= own
        hessian[worker, worker] += own * crew * crew
        hessian[station, worker] += own * crew
        hessian[station, station] += own
        pairs += (end - first) ** 2
    _solve(hessian, slope, stride)
    return pairs


@inlined
def _solve(lower: Floats, wanted: Floats, solution: Floats) -> None:
    """Solve by Cholesky's factors, in place. LAPACK would start threads beyond the user's limit."""
    for row in range(unsigned(len(wanted))):
        rest = wanted[row]
        for column in range(row + unsigned(1)):
            entry = lower[row, column]
            for before in range(column):
                entry -= lower[row, before] * lower[column, before]
            if column < row:
                lower[row, column] = entry / lower[column, column]
                rest -= lower[row, column] * solution[column]
            else:
                lower[row, row] = math.sqrt(max(entry, 1e-9))
        solution[row] = rest / lower[row, row]
    for back in range(len(wanted)):
        row = unsigned(len(wanted) - 1 - back)
        solution[row] /= lower[row, row]
        for before in range(row):
            solution[before] -= lower[row, before] * solution[row]
