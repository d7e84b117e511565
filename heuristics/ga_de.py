"""The GA/DE of Zhao, Zhang and Shi, kept as published. See docs/baselines.md."""

from dataclasses import dataclass

import numpy as np

from malbp.budget import Budget
from malbp.findings import Findings
from malbp.heuristics.decoder import upper_keys
from malbp.heuristics.decoder_pool import DecoderPool
from malbp.heuristics.ga_de_support import MOST_MEMBERS, check_amount, check_count, rehearse
from malbp.heuristics.operators import breed, differ, draw_keys
from malbp.heuristics.ranking import Population
from malbp.heuristics.rng import new_rng
from malbp.methods import Method
from malbp.problem import Problem


@dataclass(frozen=True)
class Parameters:
    """The paper's values are lost; these come from `scripts/tune.py`.

    Attributes
    ----------
    population
        P.
    children, targets
        m, the children of a GA step, and k, the targets of a DE step. Each is at most P/2, which
        is also what `None` means.
    crossover, mutation
        The chance that a pair of children is crossed, and that a child is mutated.
    de_scale, de_crossover
        F in (22) and CR in (23).
    """

    population: int = 100
    children: int | None = None
    targets: int | None = None
    crossover: float = 0.8
    mutation: float = 0.3
    de_scale: float = 0.5
    de_crossover: float = 0.3

    def __post_init__(self) -> None:
        check_count("population", self.population, 8, MOST_MEMBERS)
        for name, least in (("children", 2), ("targets", 4)):
            if (value := getattr(self, name)) is not None:
                check_count(name, value, least, self.population // 2, " (half the population)")
        for name in ("crossover", "mutation", "de_crossover"):
            check_amount(name, getattr(self, name))
        check_amount("de_scale", self.de_scale, most=2)


def search(problem: Problem, budget: Budget, findings: Findings, tuned: Parameters) -> None:
    """Alternate GA and DE steps. The goal's weights and limits only sift what is found."""
    size, tasks = tuned.population, len(problem.ids)
    m, k = tuned.children or size // 2, tuned.targets or size // 2
    crossover, mutation = float(tuned.crossover), float(tuned.mutation)
    scale, rate = float(tuned.de_scale), float(tuned.de_crossover)
    upper, rng = upper_keys(problem.arrays), new_rng(budget.seed)
    population = Population(size, max(m, k), len(upper))
    keys, scores, members = population.keys, population.scores, population.members
    children, trials = population.spare[:m], population.spare[:k]

    with DecoderPool(problem, budget, findings) as pool:
        draw_keys(keys, upper, members, rng)
        if not pool.score(keys, scores, members):
            return
        while True:
            population.rank(members)
            breed(keys, upper, tasks, members, children, crossover, mutation, rng)
            if not pool.score(keys, scores, children):
                return
            population.rank(population.rows[size - m : size + m])  # the worst m and the children

            population.rank(members)
            differ(keys, upper, members[:k], trials, scale, rate, rng)
            if not pool.score(keys, scores, trials):
                return
            rivals = np.concatenate([members[:k], trials])
            population.rank(rivals)
            members[:k], trials[:] = rivals[:k], rivals[k:]


METHOD = Method(
    search=search,
    parameters=Parameters,
    warm_up=lambda: rehearse(search, Parameters(population=8)),
    baseline=True,
)
