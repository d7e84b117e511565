"""DEMO, differential evolution for several objectives, on the paper's decoder."""

from collections.abc import Sequence
from dataclasses import dataclass

from malbp.heuristics.baselines.decoder import upper_keys
from malbp.heuristics.baselines.decoder_pool import DecoderPool
from malbp.heuristics.baselines.operators import de_trials, draw_keys
from malbp.heuristics.baselines.ranking import Population, admit_trials
from malbp.heuristics.baselines.seeds import Seed
from malbp.heuristics.baselines.support import MOST_MEMBERS, baseline, check_seeds
from malbp.kernels.rng import new_rng
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import check_amount, check_count
from malbp.search.problem import Problem


@dataclass(frozen=True)
class Parameters:
    """The population, F, CR, and seeds as in ga-de. The defaults come from `scripts/tune.py`."""

    population: int = 50
    de_scale: float = 0.2
    de_crossover: float = 0.1
    seeds: str = "none"

    def __post_init__(self) -> None:
        check_seeds(self.seeds)
        check_count("population", self.population, 4, MOST_MEMBERS)
        check_amount("de_scale", self.de_scale, most=2)
        check_amount("de_crossover", self.de_crossover)


def search(
    problem: Problem,
    budget: Budget,
    findings: Findings,
    tuned: Parameters,
    seeds: Sequence[Seed] = (),
) -> None:
    """Give every member a trial, admit trials by dominance, and cut back by rank and crowding."""
    size, scale, rate = tuned.population, float(tuned.de_scale), float(tuned.de_crossover)
    upper, rng = upper_keys(problem.arrays), new_rng(budget.seed)
    population = Population(size, size, len(upper))
    keys, scores = population.keys, population.scores
    members, trials = population.members, population.spare

    with DecoderPool(problem, budget, findings) as pool:
        draw_keys(keys, upper, members, rng)
        if not pool.score_first(keys, scores, members, seeds):
            return
        while True:
            de_trials(keys, upper, members, trials, scale, rate, rng)
            if not pool.score(keys, scores, trials):
                return
            joined = admit_trials(scores, members, trials)
            population.rank(population.rows[: size + joined])


METHOD = baseline(search, warm_up_with=Parameters(population=8))
