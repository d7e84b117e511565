"""pymoo's NSGA-II on the paper's decoder, so that one rival is not our own code."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np

from malbp.heuristics.baselines.decoder import COLUMNS, DEVIATION, UNPLACED, WORKERS, upper_keys
from malbp.heuristics.baselines.decoder_pool import DecoderPool
from malbp.heuristics.baselines.seeds import Seed
from malbp.heuristics.baselines.support import MOST_MEMBERS, baseline, check_seeds
from malbp.kernels.arrays import Floats
from malbp.problem.errors import MethodError
from malbp.problem.messages import Message, Option
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import check_amount, check_count
from malbp.search.problem import Problem


@dataclass(frozen=True)
class Parameters:
    """The defaults come from `scripts/tune.py`.

    Attributes
    ----------
    crossover, mutation
        The chance that a pair is crossed (simulated binary), and that a child is mutated
        (polynomial).
    crossover_eta, mutation_eta
        Their distribution indices: the larger, the nearer a child stays to its parents.
    seeds
        `milp` puts the MILP's plans in the first population.
    """

    population: int = 200
    crossover: float = 0.8
    crossover_eta: float = 30.0
    mutation: float = 0.3
    mutation_eta: float = 2.0
    seeds: str = "none"

    def __post_init__(self) -> None:
        check_seeds(self.seeds)
        check_count("population", self.population, 4, MOST_MEMBERS)
        for name in ("crossover", "mutation"):
            check_amount(name, getattr(self, name))
            check_amount(f"{name}_eta", getattr(self, f"{name}_eta"), most=100)


def search(
    problem: Problem,
    budget: Budget,
    findings: Findings,
    tuned: Parameters,
    seeds: Sequence[Seed] = (),
) -> None:
    """Let pymoo propose chromosomes. The count of unplaced tasks is its one constraint."""
    algorithm = _algorithm(upper_keys(problem.arrays), tuned, budget.seed)
    with DecoderPool(problem, budget, findings) as pool:
        while not budget.stopped:
            offspring = algorithm.ask()
            keys = np.ascontiguousarray(offspring.get("X"), dtype=np.float64)
            scores = np.zeros((len(keys), COLUMNS))
            if not pool.score_first(keys, scores, np.arange(len(keys), dtype=np.int32), seeds):
                return
            if seeds:
                offspring.set("X", keys)
                seeds = ()
            offspring.set("F", scores[:, WORKERS : DEVIATION + 1], "G", scores[:, [UNPLACED]])
            algorithm.tell(infills=offspring)


def _algorithm(upper: Floats, tuned: Parameters, seed: int) -> Any:
    if find_spec("pymoo") is None:
        raise MethodError(
            Message(
                "nsga2 needs pymoo: install the study extra, with `pip install '.[study]'` "
                "in malbp's source folder, or use ",
                Option("method", "ga-de"),
            )
        )
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.config import Config
    from pymoo.core.problem import Problem as Space
    from pymoo.core.termination import NoTermination
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM

    Config.warnings["not_compiled"] = False  # it would be printed among JSON on standard output
    algorithm = NSGA2(
        pop_size=tuned.population,
        crossover=SBX(prob=float(tuned.crossover), eta=float(tuned.crossover_eta)),
        mutation=PM(prob=float(tuned.mutation), eta=float(tuned.mutation_eta)),
        eliminate_duplicates=False,  # as in the other baselines, and as NSGA-II was published
    )
    space = Space(n_var=len(upper), n_obj=3, n_ieq_constr=1, xl=np.zeros(len(upper)), xu=upper)
    return algorithm.setup(space, termination=NoTermination(), seed=seed)


METHOD = baseline(search, warm_up_with=Parameters(population=16))
