"""`milp`: the Pyomo model, solved by HiGHS."""

import dataclasses
from contextlib import suppress

from malbp.models.milp.formulation import ASSUMES, add_feasibility, check_size
from malbp.models.milp.scalarising import NO_PLAN, pursue_goal
from malbp.models.milp.tuning import MilpTuning
from malbp.models.milp.variables import BuildStopped, Formulation
from malbp.models.relaxation import relax
from malbp.models.structure import Structure
from malbp.problem.goal import Goal
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import offer_greedy_plans
from malbp.search.method import Method
from malbp.search.problem import Problem


def search(problem: Problem, budget: Budget, findings: Findings, _: object = None) -> None:
    """Build the model, in the budget's time, and solve it for the problem's goal."""
    structure = Structure(problem)
    if not structure.placeable:
        findings.prove_infeasible(NO_PLAN)
    elif not len(findings):
        offer_greedy_plans(problem, budget, findings)
    if len(problem.ids) > MilpTuning.few_tasks and not (findings.proofs or findings.settled):
        _bound_by_relaxation(problem, budget, findings)
    if findings.settled:
        return
    with suppress(BuildStopped):
        f = Formulation(structure, stopped=lambda: budget.stopped)
        add_feasibility(f, break_symmetry=True)
        pursue_goal(f, budget, findings)


def _bound_by_relaxation(problem: Problem, budget: Budget, findings: Findings) -> None:
    """Ask the far smaller station-level MILP whether fewer workers than so far are possible."""
    fewest, share = findings.fewest_workers, MilpTuning.bound_share
    most = problem.most_workers if fewest is None else fewest - 1
    left = None if budget.evaluations is None else int(budget.evaluations_left * share)
    with budget.part(budget.seconds_left * share, left) as part:
        bound = relax(dataclasses.replace(problem, goal=Goal(workers=most)), part).bound
    if bound > problem.most_workers:
        findings.prove_infeasible(NO_PLAN)
    findings.raise_bound(bound)


METHOD = Method(search=search, assumes=ASSUMES, check=check_size, time_limit=300.0)
