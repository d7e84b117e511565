"""`hybrid` and `auto`."""

from functools import partial

from malbp.heuristics.anneal import search as annealer
from malbp.heuristics.beam import search as beam
from malbp.heuristics.evolution import paths, station_pool
from malbp.hybrid.engine import Engine
from malbp.hybrid.state import Parameters, SearchState
from malbp.kernels.compiler.jit import warm_up_together
from malbp.models.dp import driver as dp
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import Method
from malbp.search.problem import Problem


def search(
    problem: Problem, budget: Budget, findings: Findings, parameters: Parameters, milp_seeds: bool
) -> None:
    with budget.remainder() as own:
        Engine(SearchState(problem, own, findings, parameters), milp_seeds).run()


def warm_up() -> None:
    warm_up_together(_warm_up_here, beam.warm_up, dp.warm_up)


def _warm_up_here() -> None:
    annealer.warm_up()
    paths.warm_up()
    station_pool.warm_up()


HYBRID = Method(search=partial(search, milp_seeds=True), parameters=Parameters, warm_up=warm_up)
# Where the MILP could give seeds, the DP gives the whole front far sooner, so auto skips them.
AUTO = Method(search=partial(search, milp_seeds=False), parameters=Parameters, warm_up=warm_up)
