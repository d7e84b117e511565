"""`--method milp`: the Pyomo model, solved by HiGHS."""

from contextlib import suppress

from malbp.budget import Budget
from malbp.findings import Findings
from malbp.methods import Method
from malbp.models.greedy import offer_greedy_plans
from malbp.models.milp.formulation import add_feasibility, check_size
from malbp.models.milp.scalarising import NO_PLAN, pursue_goal
from malbp.models.milp.variables import BuildStopped, Formulation
from malbp.models.structure import Structure
from malbp.problem import Problem


def search(problem: Problem, budget: Budget, findings: Findings, _: object = None) -> None:
    """Build the model, in the budget's time, and solve it for the problem's goal."""
    structure = Structure(problem)
    if not structure.placeable:
        findings.prove_infeasible(NO_PLAN)
    elif not len(findings):
        offer_greedy_plans(structure, budget, findings)
    if findings.settled:
        return
    with suppress(BuildStopped):
        f = Formulation(structure, stopped=lambda: budget.stopped)
        add_feasibility(f, break_symmetry=True)
        pursue_goal(f, budget, findings)


METHOD = Method(search=search, check=check_size, time_limit=300.0)
