"""What the baselines share: a cap on their populations, and a way to compile their kernels."""

from collections.abc import Callable
from functools import partial
from typing import Any

from malbp.problem.errors import InputError
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import Method
from malbp.search.problem import trivial_problem

Search = Callable[..., None]  # as `Method.search`; an evolutionary one also takes seeds

# Ranking is quadratic in the population and cannot be interrupted.
MOST_MEMBERS = 2_000


def baseline(search: Search, warm_up_with: Any) -> Method:
    """Return an evolutionary search as a method, with parameters of the class of `warm_up_with`."""
    warm_up = partial(run_briefly, search, warm_up_with)
    return Method(
        search=search,
        parameters=type(warm_up_with),
        warm_up=warm_up,
        baseline=True,
        search_from=search,
    )


def check_seeds(source: str) -> None:
    if source not in ("none", "milp"):
        raise InputError(f"parameter seeds must be none or milp, not {source!r}")


def run_briefly(search: Search, parameters: Any) -> None:
    """Run a search briefly on a toy line, which compiles or loads its kernels."""
    problem = trivial_problem()
    search(problem, Budget(evaluations=50), Findings(problem), parameters)
