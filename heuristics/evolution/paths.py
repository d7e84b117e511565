"""The crossover of all the plans that a run has passed through: shortest paths in its trail.

Each stretch of a long line is at its best at another moment of a run, and for other weights.
"""

import numpy as np

from malbp.heuristics.anneal.trail import (
    AFTER,
    BEFORE,
    CUTS,
    DONE,
    LINKS,
    MADE,
    NUMBER,
    OVERRUN,
    Codes,
    Trail,
    new_trail,
)
from malbp.heuristics.evolution.stations import Stations, codes_of, runs
from malbp.kernels.arrays import NOWHERE, TASK, WORKER, Floats, Ints, Layout, LineArrays
from malbp.kernels.compiler.jit import inlined, kernel, unsigned
from malbp.search.problem import trivial_problem


class Paths:
    """The best paths for each number of workers, and each row of weights on a trail's scores."""

    def __init__(self, trail: Trail, weights: Floats) -> None:
        self._trail, self._weights = trail, weights
        links = trail.links[: trail.counts[LINKS]]
        self._links = links = links[np.argsort(links[:, NUMBER].astype(np.uint16), kind="stable")]
        self._ends = np.unique(links[links[:, NUMBER] == len(trail.code) - 1, AFTER])
        self._costs = np.full((trail.counts[CUTS], len(weights)), np.inf)
        self._via = np.empty(self._costs.shape, dtype=np.int32)
        self._costs[0] = 0
        _relax(links, False, trail.scores, weights, self._costs, self._via)

    def layouts(self) -> list[tuple[float, Layout]]:
        """Return the different best layouts, each with its overrun."""
        reached, rows = np.nonzero(np.isfinite(self._costs[self._ends]))
        cuts, paths = self._ends[reached], np.empty((len(rows), len(self._trail.code)), np.int32)
        for number in reversed(range(paths.shape[1])):
            link = self._links[self._via[cuts, rows]]
            cuts, paths[:, number] = link[:, BEFORE], link[:, MADE]
        return [
            (float(self._trail.scores[path, OVERRUN].sum()), self._rows(path)[0])
            for path in {path.tobytes(): path for path in paths}.values()
        ]

    def promising(self, line: LineArrays, most: int) -> Stations:
        """Return the stations on the paths that fall least short of the best ones."""
        regrets = self._regrets()
        links = self._links[np.argpartition(regrets, min(most, len(regrets) - 1))[:most]]
        rows, size = self._rows(links[:, MADE])
        firsts, mean = np.cumsum(size) - size, self._trail.mean_load
        spread, deviation, _ = self._trail.scores[links[:, MADE]].T
        number = links[:, NUMBER].astype(np.int32)
        crew = (np.maximum.reduceat(rows[:, WORKER], firsts) + 1) * line.copies[number]
        work = np.add.reduceat(line.loads[rows[:, TASK]] * (rows[:, WORKER] != NOWHERE), firsts)
        scores = np.column_stack([crew, spread + mean * (2 * work - crew * mean), deviation])
        return Stations(number, links[:, DONE], codes_of(line, rows, size), scores, size, rows)

    def _regrets(self) -> Floats:
        """Return how much the best path through each link loses, for the weights it suits best."""
        links, scores, best = self._links, self._trail.scores, self._costs[self._ends]
        to_come = np.full(self._costs.shape, np.inf)
        to_come[self._ends] = np.where(np.isfinite(best), -best, np.inf)
        _relax(links, True, scores, self._weights, to_come, np.empty_like(self._via))
        scale = np.nan_to_num(best.min(axis=0, initial=np.inf), posinf=1.0)
        regrets, scales = np.full(len(links), np.inf), 1 / np.maximum(scale, 1e-100)
        _compare(links, scores, self._weights, self._costs, to_come, scales, regrets)
        return regrets

    def _rows(self, made: np.ndarray) -> tuple[Layout, Ints]:
        starts = self._trail.starts
        size = starts[made + 1] - starts[made]
        return self._trail.rows[runs(starts[made], size)], size


def warm_up() -> None:
    trail = new_trail(trivial_problem().arrays, 0, 1.0, 0.0)
    Paths(trail, np.ones((1, 3)))._regrets()


@kernel
def _relax(
    links: Codes, backwards: bool, scores: Floats, weights: Floats, costs: Floats, via: Ints
) -> None:
    """Carry the least costs over links in the order of their stations."""
    for place in range(len(links)):
        link = len(links) - 1 - place if backwards else place
        source = unsigned(links[link, AFTER if backwards else BEFORE])
        target = unsigned(links[link, BEFORE if backwards else AFTER])
        for row in range(len(weights)):
            cost = costs[source, row] + _cost(links, link, scores, weights, row)
            if cost < costs[target, row]:
                costs[target, row], via[target, row] = cost, link


@kernel
def _compare(
    links: Codes,
    scores: Floats,
    weights: Floats,
    costs: Floats,
    to_come: Floats,
    scales: Floats,
    least: Floats,
) -> None:
    for link in range(len(links)):
        before, after = unsigned(links[link, BEFORE]), unsigned(links[link, AFTER])
        for row in range(len(weights)):
            cost = (
                costs[before, row] + _cost(links, link, scores, weights, row) + to_come[after, row]
            )
            least[link] = min(least[link], cost * scales[row])


@inlined
def _cost(links: Codes, link: int, scores: Floats, weights: Floats, row: int) -> float:
    cost = 0.0
    for score in range(OVERRUN + 1):
        cost += weights[row, score] * scores[unsigned(links[link, MADE]), score]
    return cost
