"""`hybrid` and `auto`."""

from functools import partial

from malbp.heuristics.anneal import search as annealer
from malbp.heuristics.evolution import paths, station_pool
from malbp.hybrid import opening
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


KERNELS = opening.warm_up, annealer.warm_up, dp.warm_up, station_pool.warm_up, paths.warm_up


def _method(milp_seeds: bool) -> Method:
    return Method(
        search=partial(search, milp_seeds=milp_seeds),
        parameters=Parameters,
        warm_up=partial(warm_up_together, *KERNELS),
        opening=opening.OPENING,
    )


HYBRID = _method(milp_seeds=True)
# Where the MILP could give seeds, the DP gives the whole front far sooner, so auto skips them.
AUTO = _method(milp_seeds=False)
