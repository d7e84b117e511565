"""Differential evolution of the beam's settings and priorities, which no one choice suits."""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats

Draws = np.random.Generator


class Tuning:
    remembered, parents = 40, 8  # the best few of the latest recipes breed
    random_first, random_later = 8, 0.15  # recipes, and the chance of one: they keep variety
    compared = 15  # beams grow wider, so only recent ones are a fair measure


class Recipe(NamedTuple):
    """Genes from 0 to 1, each a place in the range of the tuning number of that name."""

    buckets: float
    dives: float
    dive_steps: float
    skip: float
    waiting: float
    size_priority: float
    noise: float
    size_bonus: float
    urgency_bonus: float
    team_priority: float
    rule_priority: float
    rule_bonus: float


def random_recipe(draws: Draws) -> Recipe:
    return Recipe(*draws.random(len(Recipe._fields)).tolist())


def between(gene: float, limits: tuple[float, float]) -> float:
    """Return the number at this place in a range, on a logarithmic scale."""
    return float(limits[0] * (limits[1] / limits[0]) ** gene)


class Recipes:
    """A beam's outcome is noisy, so no recipe is kept for good, however well it did."""

    def __init__(self, scale: float, crossover_rate: float) -> None:
        self._scale, self._crossover_rate = scale, crossover_rate
        self._tried: deque[tuple[float, Floats]] = deque(maxlen=Tuning.remembered)
        self._reaches: dict[object, deque[float]] = defaultdict(
            lambda: deque(maxlen=Tuning.compared)
        )

    def trial(self, draws: Draws) -> Recipe:
        """Return a new recipe by (22) and (23)."""
        if len(self._tried) < Tuning.random_first or draws.random() < Tuning.random_later:
            return random_recipe(draws)
        best = sorted(self._tried, key=lambda tried: -tried[0])
        parents = best[: min(Tuning.parents, len(best) // 2)]
        target, base, plus, minus = (parents[i][1] for i in draws.permutation(len(parents))[:4])
        mutant = base + self._scale * (plus - minus)
        taken = draws.random(len(target)) < self._crossover_rate
        taken[draws.integers(len(target))] = True
        return Recipe(*np.where(taken, mutant, target).clip(0, 1).tolist())

    def judge(self, recipe: Recipe, task: object, reach: float) -> None:
        """Rank a recipe by how far its beam got, among the recent beams with the same task."""
        rivals = self._reaches[task]
        rivals.append(reach)
        beaten = sum((reach > rival) + (reach == rival) / 2 for rival in rivals)
        self._tried.append((beaten / len(rivals), np.array(recipe)))
