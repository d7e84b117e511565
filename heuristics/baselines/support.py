"""What the baselines share: a cap on their populations, and a way to compile their kernels."""

from collections.abc import Callable
from functools import partial
from typing import Any

from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import Method
from malbp.search.problem import Problem, trivial_problem

Search = Callable[[Problem, Budget, Findings, Any], None]

# Ranking is quadratic in the population and cannot be interrupted.
MOST_MEMBERS = 2_000


def baseline(search: Search, warm_up_with: Any) -> Method:
    """Return a search as a method, whose parameters are of the class of `warm_up_with`."""
    warm_up = partial(run_briefly, search, warm_up_with)
    return Method(search=search, parameters=type(warm_up_with), warm_up=warm_up, baseline=True)


def run_briefly(search: Search, parameters: Any) -> None:
    """Run a search briefly on a toy line, which compiles or loads its kernels."""
    problem = trivial_problem()
    search(problem, Budget(evaluations=50), Findings(problem), parameters)
