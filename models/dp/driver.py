"""`dp`: the dynamic programme as a method of its own."""

import math
from dataclasses import dataclass

from malbp.models.dp.allowance import Allowance, GaveUpError, OutOfMemoryError
from malbp.models.dp.prover import ASSUMES, Prover
from malbp.models.dp.search import warm_up
from malbp.problem.errors import InputError, MethodError
from malbp.problem.messages import Message, Option
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import offer_greedy_plans
from malbp.search.method import Method, try_the_hybrid
from malbp.search.problem import Problem

FEW_TASKS = 20  # up to here it finishes at once
MOST_TASKS = 300


@dataclass(frozen=True)
class Parameters:
    """`memory_mb` caps the DP's tables. At the cap it stops, and keeps what it has proved."""

    memory_mb: int = 2000

    def __post_init__(self) -> None:
        if self.memory_mb < 1:
            raise InputError(f"memory_mb must be 1 or more, not {self.memory_mb}")


def search(problem: Problem, budget: Budget, findings: Findings, parameters: Parameters) -> None:
    tasks = len(problem.ids)
    if tasks > FEW_TASKS and not len(findings):  # the DP has no plan until it has a proof
        offer_greedy_plans(problem, budget, findings)
    allowance = Allowance(budget.flag, budget.evaluations_left * tasks, parameters.memory_mb * 1e6)
    try:
        Prover(problem, allowance).settle(findings)
    except OutOfMemoryError:
        findings.notes.append(
            Message(
                f"dp stopped at its memory cap of {parameters.memory_mb} MB; ",
                "raise memory_mb, or use ",
                Option("method", "hybrid"),
            )
        )
    except GaveUpError:
        findings.notes.append(try_the_hybrid("dp stopped before its proof was complete"))
    budget.spend(math.ceil(allowance.steps_used / tasks))


def check(problem: Problem) -> None:
    if len(problem.ids) > MOST_TASKS:
        cause = f"{len(problem.ids)} tasks are too many for dp, which takes up to {MOST_TASKS}"
        raise MethodError(try_the_hybrid(cause))


METHOD = Method(
    search=search,
    parameters=Parameters,
    assumes=ASSUMES,
    check=check,
    warm_up=warm_up,
    time_limit=300,
)
