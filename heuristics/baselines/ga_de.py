"""The GA/DE of Zhao, Zhang and Shi, kept as published. See docs/baselines.md."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from malbp.heuristics.baselines.decoder import upper_keys
from malbp.heuristics.baselines.decoder_pool import DecoderPool
from malbp.heuristics.baselines.operators import breed, de_trials, draw_keys
from malbp.heuristics.baselines.ranking import Population
from malbp.heuristics.baselines.seeds import Seed
from malbp.heuristics.baselines.support import MOST_MEMBERS, baseline, check_seeds
from malbp.kernels.rng import new_rng
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import check_amount, check_count
from malbp.search.problem import Problem


@dataclass(frozen=True)
class Parameters:
    """The paper's values are lost; these come from `scripts/tune.py`.

    Attributes
    ----------
    population
        P.
    ga_share, de_share
        m/P and k/P, at most 0.5: the children of a GA step and the targets of a DE step.
    crossover, mutation
        The chance that a pair of children is crossed, and that a child is mutated.
    de_scale, de_crossover
        F in (22) and CR in (23).
    seeds
        `milp` puts the MILP's plans in the first population.
    """

    population: int = 200
    ga_share: float = 0.2
    de_share: float = 0.2
    crossover: float = 1.0
    mutation: float = 0.9
    de_scale: float = 0.8
    de_crossover: float = 0.3
    seeds: str = "none"

    def __post_init__(self) -> None:
        check_seeds(self.seeds)
        check_count("population", self.population, 8, MOST_MEMBERS)
        for name in ("ga_share", "de_share"):
            check_amount(name, getattr(self, name), most=0.5)
        for name in ("crossover", "mutation", "de_crossover"):
            check_amount(name, getattr(self, name))
        check_amount("de_scale", self.de_scale, most=2)

    @property
    def children(self) -> int:
        """m, rounded down, but at least the pair that crossover needs."""
        return max(int(self.population * self.ga_share + 1e-9), 2)

    @property
    def targets(self) -> int:
        """k, rounded down, but at least the four distinct members that (22) needs."""
        return max(int(self.population * self.de_share + 1e-9), 4)


def search(
    problem: Problem,
    budget: Budget,
    findings: Findings,
    tuned: Parameters,
    seeds: Sequence[Seed] = (),
) -> None:
    """Alternate GA and DE steps. The goal's weights and limits only sift what is found."""
    size, tasks = tuned.population, len(problem.ids)
    m, k = tuned.children, tuned.targets
    crossover, mutation = float(tuned.crossover), float(tuned.mutation)
    scale, rate = float(tuned.de_scale), float(tuned.de_crossover)
    upper, rng = upper_keys(problem.arrays), new_rng(budget.seed)
    population = Population(size, max(m, k), len(upper))
    keys, scores, members = population.keys, population.scores, population.members
    children, trials = population.spare[:m], population.spare[:k]

    with DecoderPool(problem, budget, findings) as pool:
        draw_keys(keys, upper, members, rng)
        if not pool.score_first(keys, scores, members, seeds):
            return
        while True:
            population.rank(members)
            breed(keys, upper, tasks, members, children, crossover, mutation, rng)
            if not pool.score(keys, scores, children):
                return
            population.rank(population.rows[size - m : size + m])  # the worst m and the children

            population.rank(members)
            de_trials(keys, upper, members[:k], trials, scale, rate, rng)
            if not pool.score(keys, scores, trials):
                return
            rivals = np.concatenate([members[:k], trials])
            population.rank(rivals)
            members[:k], trials[:] = rivals[:k], rivals[k:]


METHOD = baseline(search, warm_up_with=Parameters(population=8))
