"""One call of `solve`: a method, its budget, and the searches made with them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from malbp.problem.assumptions import Assumption
from malbp.problem.line import Line
from malbp.problem.result import Result, Status
from malbp.search.bounds.workers import worker_bound
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import Method
from malbp.search.obstacles.checks import obstacle
from malbp.search.problem import Problem


@dataclass
class Session:
    """What a running solve shares with the thread that watches it.

    A question that takes several searches keeps `answer` up to date, so that there is something
    to return at any moment: a result, or a call that makes one once the search has stopped. While
    that is `None`, the answer is what `findings` holds. `first` is a result made while the
    method was being compiled, which stands in for a search that ends before it has a plan.
    """

    method: Method
    parameters: Any
    budget: Budget
    phase: Literal["compiling", "searching", "explaining"] = "searching"
    findings: Findings | None = field(default=None, init=False)  # of the latest search
    leading: Findings | None = field(default=None, init=False)  # to show while that has no plan
    answer: Result | Callable[[], Result] | None = field(default=None, init=False)
    first: Result | None = field(default=None, init=False)

    def result(self) -> Result | None:
        """Return the answer, once the search has stopped; `None` if it never began."""
        if self.answer is not None:
            return self.answer() if callable(self.answer) else self.answer
        return None if self.findings is None else to_result(self.findings)

    def search(self, problem: Problem, budget: Budget) -> Findings:
        """Run the method on one problem, unless quick arguments settle it."""
        self.findings = findings = given_plans(problem)  # first, as bounds can take seconds
        argue_quickly(findings)
        if not findings.settled:
            self.method.run(problem, budget, findings, self.parameters)
        return findings


def least_workers(line: Line) -> int:
    """Return the bound that takes no work: a worker for each station, or else for the line."""
    if Assumption.WORK_ADDS_UP not in line.keeps:
        return 0
    if Assumption.STATIONS_MANNED not in line.keeps:
        return 1
    return sum(map(line.copies_at, range(1, (line.stations or 1) + 1)))


def given_plans(problem: Problem) -> Findings:
    """Return the starts that are valid."""
    findings = Findings(problem)
    findings.raise_bound(min(least_workers(problem.line), problem.most_workers))
    for plan in filter(None, (problem.current, *problem.starts)):
        findings.offer_plan(plan)
    return findings


def quick_findings(problem: Problem) -> Findings:
    """Return what is known without search: the starts that are valid, obstacles and bounds."""
    argue_quickly(findings := given_plans(problem))
    return findings


def argue_quickly(findings: Findings) -> None:
    """Add the obstacle, or else the quick bound."""
    problem = findings.problem
    if reason := obstacle(problem):
        findings.prove_infeasible(reason)
    else:
        findings.raise_bound(worker_bound(problem.arrays, problem.windows))


def to_result(findings: Findings) -> Result:
    """Pass the findings through the evaluator."""
    # Proofs are read first: a plan offered later can only be one that they already cover.
    status, proved, bound = findings.status, findings.proofs, findings.bound
    plans = findings.checked_plans()
    if "workers" in proved:
        bound = findings.fewest_workers or bound
    if plans and plans[0].workers > bound:  # a weighted optimum need not have the fewest workers
        proved = tuple(proof for proof in proved if proof == "weighted")
    elif findings.problem.goal.kind == "weighted":
        proved = tuple(proof for proof in proved if proof in ("workers", "weighted"))
    elif findings.problem.goal.kind != "front":
        proved = tuple(proof for proof in proved if proof != "front")
    return Result(
        line=findings.problem.line,
        status=Status.FEASIBLE if plans and status is Status.UNKNOWN else status,
        plans=plans,
        workers_lower_bound=None if status is Status.INFEASIBLE else bound,
        proved=proved,
        reason=findings.reason,
        notes=tuple(findings.notes),
    )
