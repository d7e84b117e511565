"""The front for one number of workers, from a catalogue and its prices.

The plans known form a staircase in spread and deviation, and a better plan lies below one of its
corners. A pass finds all such plans whose weighted sum is within a gap of its bound. Gaps start
narrow, where passes are quick and find the best plans, and widen until they take in every corner.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from malbp.kernels.arrays import Floats, LineArrays
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.assembly import Assembly, NoPlan
from malbp.models.dp.catalogue import Catalogue
from malbp.models.dp.prices import Prices
from malbp.models.dp.storage import DEVIATION, SPREAD, non_dominated
from malbp.problem.line import TOLERANCE
from malbp.problem.plan import Point

Pairs = list[tuple[float, float]]  # of load_std and cycle_deviation


class GapTuning:
    """Which weighted sums are bounded, and how their gaps widen. Any choice is valid."""

    # Of spread over a squared cycle to deviation over a cycle: from one objective to the other.
    ratios = (0.0, *(3.0**power for power in range(-2, 7)), math.inf)
    first_entries, first_gap = 20, 0.02  # for each task, and of the bound: the first gap has both
    finest = 1e-6  # of the widest gap, for a bound of 0
    cheap_steps = 150_000  # a pass below this is mostly overhead
    steep = 1.5  # times the last pass's work: from here on, work grows like a high power of the gap
    growth, steep_growth = 1.6, 1.15


@dataclass
class _Sum:
    """One weighted sum of spread and deviation, and how far above its bound all is known."""

    prices: Prices
    optimised: bool = False
    searched: float = -math.inf
    work: list[int] = field(default_factory=list)  # the steps of each pass


class PricedFronts:
    """Searches one number of workers after another. Each starts from the prices of the last."""

    def __init__(self, line: LineArrays, allowance: Allowance) -> None:
        self.line, self.allowance = line, allowance
        self._units = np.array([line.cycle_time**2, line.cycle_time])
        ratios = [(1.0, 0.0) if math.isinf(ratio) else (ratio, 1.0) for ratio in GapTuning.ratios]
        self._weights = np.array(ratios) / self._units
        self._sums: dict[int, _Sum] = {}
        self._mean_load = 0.0

    def plans(
        self, workers: int, catalogue: Catalogue, known: Callable[[], Pairs]
    ) -> Iterator[tuple[Point, list[int]]]:
        """Yield points and their stations' schedules, until they and those `known` cover all."""
        if not len(catalogue.crews):
            return
        try:
            assembly = Assembly(self.line, workers, catalogue, self.allowance)
        except NoPlan:
            return
        self._carry_prices(assembly, self.line.work / workers)
        ceiling = catalogue.costs.max(axis=0) * len(self.line.crew_limits) + self._units
        found: Pairs = []
        while True:
            corners = staircase_corners(known() + found, workers, self.line.cycle_time)
            if not len(corners := self._open(assembly, np.minimum(corners, ceiling))):
                return
            if self._optimise_prices(assembly, corners):
                continue
            for costs, schedules in self._widen(assembly, corners):
                if (costs <= corners).all(axis=1).any():
                    found.append((math.sqrt(costs[SPREAD] / workers), float(costs[DEVIATION])))
                    yield (workers, *found[-1]), schedules

    def _carry_prices(self, assembly: Assembly, mean_load: float) -> None:
        """Shift the prices by what another mean load adds to a worker's squared distance."""
        shift, work = mean_load - self._mean_load, self.line.loads * self.line.team
        for number, old in self._sums.items():
            weights, tasks, worker = old.prices[:3]
            tasks = tasks - 2 * weights[SPREAD] * shift * work
            worker += weights[SPREAD] * shift * (mean_load + self._mean_load)
            self._sums[number] = _Sum(assembly.pricer.at(weights, tasks, worker))
        self._mean_load = mean_load

    def _open(self, assembly: Assembly, corners: Floats) -> Floats:
        """Return the corners below which there may be a plan that no pass has looked for."""
        for prices in assembly.capacities:
            corners = corners[prices.gaps(corners) >= 0]
        for weighted in self._sums.values():
            gaps = weighted.prices.gaps(corners)
            corners = corners[(gaps >= 0) & (gaps > weighted.searched)]
        return corners

    def _nearest(self, corners: Floats) -> np.ndarray:
        """Return, for each corner, the number of the sum whose bound is the largest part of it."""
        numbers = sorted(self._sums)
        bounds = np.array([self._sums[number].prices.least for number in numbers])
        values = np.einsum("co,no->cn", corners, self._weights[numbers])
        return np.array(numbers)[np.argmax(bounds / np.maximum(values, 1e-100), axis=1)]

    def _optimise_prices(self, assembly: Assembly, corners: Floats) -> bool:
        """Optimise the prices of one more sum that is nearest to a corner, or next to such."""
        nearest = set(self._nearest(corners).tolist()) if self._sums else {0}
        beside = {number + side for number in nearest for side in (-1, 1)}
        done = {number for number, weighted in self._sums.items() if weighted.optimised}
        wanted = nearest - done or beside.intersection(range(len(self._weights))) - done
        if wanted:
            number = min(wanted)
            weights, old = self._weights[number], self._sums.get(number)
            enough = float((corners * weights).sum(axis=1).max())
            prices = assembly.pricer.best(weights, enough, old.prices if old else None)
            self._sums[number] = _Sum(prices, optimised=True)
            self.allowance.hold(len(self._sums) * prices.reduced.nbytes)
        return bool(wanted)

    def _widen(self, assembly: Assembly, corners: Floats) -> list[tuple[Floats, list[int]]]:
        """Run one more pass, for the sum nearest to some corner that has cost the least."""
        nearest = self._nearest(corners)
        number = min(nearest.tolist(), key=lambda number: sum(self._sums[number].work))
        main, steps = self._sums[number], self.allowance.steps_used
        gap = self._next_gap(main, float(main.prices.gaps(corners)[nearest == number].max()))
        others = (other.prices for other in self._sums.values() if other is not main)
        bounding = [main.prices, *others, *assembly.capacities]
        gaps = np.column_stack([prices.gaps(corners) for prices in bounding])
        gaps[:, 0] = np.minimum(gaps[:, 0], gap)
        chains = assembly.chains(bounding, gaps)
        main.searched = gap
        main.work.append(self.allowance.steps_used - steps)
        return chains

    def _next_gap(self, weighted: _Sum, widest: float) -> float:
        prices, work, tuning = weighted.prices, weighted.work, GapTuning
        if work:
            steep = work[-1] > tuning.steep * max([tuning.cheap_steps, *work[-2:-1]])
            gap = weighted.searched * (tuning.steep_growth if steep else tuning.growth)
        else:
            entries = min(tuning.first_entries * len(self.line.loads), len(prices.reduced) - 1)
            gap = float(np.partition(prices.reduced, entries)[entries])
        gap = max(gap, tuning.first_gap * prices.least, tuning.finest * widest)
        return widest if gap * tuning.steep_growth >= widest else gap


def staircase_corners(known: Pairs, workers: int, cycle_time: float) -> Floats:
    """Return the costs [corner, SPREAD or DEVIATION] within one row of which a better plan lies.

    Better by half the tolerance is still a tie.
    """
    pairs = np.array(known).reshape(-1, 2) - TOLERANCE * cycle_time / 2
    pairs = pairs[non_dominated(pairs[:, 0], pairs[:, 1])]
    stds, deviations = np.append(pairs[:, 0], math.inf), np.append(math.inf, pairs[:, 1])
    return np.column_stack([workers * stds**2, deviations])[(stds >= 0) & (deviations >= 0)]
