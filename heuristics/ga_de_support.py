"""What the baselines share: checks on their parameters, and a way to compile their kernels."""

from collections.abc import Callable
from typing import Any

from malbp.budget import Budget
from malbp.errors import InputError
from malbp.findings import Findings
from malbp.line import Line, Task
from malbp.problem import Problem
from malbp.validation import is_amount, is_count

# Ranking is quadratic in the population and cannot be interrupted.
MOST_MEMBERS = 2_000


def check_count(name: str, value: object, least: int, most: int) -> None:
    if not (isinstance(value, int) and is_count(value, least) and value <= most):
        raise InputError(
            f"parameter {name} must be a whole number from {least} to {most}, not {value!r}"
        )


def check_amount(name: str, value: float, most: float = 1, least: float = 0) -> None:
    if not (is_amount(value) and least <= value <= most):
        raise InputError(f"parameter {name} must be from {least:g} to {most:g}, not {value!r}")


def rehearse(search: Callable[[Problem, Budget, Findings, Any], None], parameters: Any) -> None:
    """Run a search briefly on a toy line, which compiles or loads its kernels."""
    tasks = [Task("a", {"A": 1}), Task("b", {"A": 1})]
    problem = Problem(Line(tasks=tasks, products={"A": 1}, cycle_time=1, stations=2))
    search(problem, Budget(evaluations=50), Findings(problem), parameters)
