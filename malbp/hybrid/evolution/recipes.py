"""Differential evolution of the beam's settings and priorities, which no one choice suits."""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import Floats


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
    rule_priority: float
    rule_bonus: float


def random_recipe(draws: Draws) -> Recipe:
    return Recipe(*draws.random(len(Recipe._fields)).tolist())


class Recipes:
    """A beam's outcome is noisy, so no recipe is kept for good, however well it did."""

    def __init__(self, scale: float, crossover_rate: float) -> None:
        self._scale, self._crossover_rate = scale, crossover_rate
        self._tried: deque[tuple[float, Floats]] = deque(maxlen=Tuning.Recipes.remembered)
        # Beams grow wider, so only recent ones are a fair measure.
        self._progress: dict[object, deque[float]] = defaultdict(
            lambda: deque(maxlen=2 * Tuning.Recipes.parents)
        )

    def trial(self, draws: Draws) -> Recipe:
        """Return a new recipe by (22) and (23)."""
        if len(self._tried) < Tuning.Recipes.parents or draws.random() < Tuning.Recipes.random:
            return random_recipe(draws)
        best = sorted(self._tried, key=lambda tried: -tried[0])
        parents = best[: min(Tuning.Recipes.parents, len(best) // 2)]
        target, base, plus, minus = (parents[i][1] for i in draws.permutation(len(parents))[:4])
        mutant = base + self._scale * (plus - minus)
        taken = draws.random(len(target)) < self._crossover_rate
        taken[draws.integers(len(target))] = True
        return Recipe(*np.where(taken, mutant, target).clip(0, 1).tolist())

    def judge(self, recipe: Recipe, task: object, progress: float) -> None:
        """Rank a recipe by how far its beam got, among the recent beams with the same task."""
        rivals = self._progress[task]
        rivals.append(progress)
        beaten = sum((progress > rival) + (progress == rival) / 2 for rival in rivals)
        self._tried.append((beaten / len(rivals), np.array(recipe)))
