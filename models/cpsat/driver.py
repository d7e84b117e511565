"""`cpsat`: the fewest workers with a proved bound, then the most even loads."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from malbp.evaluation.schedule import Evaluation
from malbp.models.cpsat.objectives import Spread
from malbp.models.cpsat.plan_rules import add_plan_rules, forbid_assignment, forbid_station
from malbp.models.cpsat.runner import Outcome, complete_hint, run, search_workers
from malbp.models.cpsat.station_rules import add_station_rules
from malbp.models.cpsat.tuning import CpSatTuning
from malbp.models.cpsat.variables import PlanVariables, StationVariables
from malbp.models.solutions import overrun_stations, submit
from malbp.models.structure import MOST_TASKS, Structure
from malbp.problem.assumptions import Assumption
from malbp.problem.errors import MethodError, SolverBugError
from malbp.problem.messages import Message, Option
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import offer_greedy_plans
from malbp.search.method import Method, check_amount, try_the_hybrid
from malbp.search.problem import Problem

NO_PLAN = "CP-SAT ruled out every way to assign and order the tasks"


@dataclass(frozen=True)
class Parameters:
    """`bound_share` is the most of the budget that the station-level bound may take."""

    bound_share: float = 0.4

    def __post_init__(self) -> None:
        check_amount("bound_share", self.bound_share)


def check(problem: Problem) -> None:
    """Refuse what needs cycle_deviation, which the model lacks, and lines that are too big."""
    goal = problem.goal
    if goal.kind == "weighted" or goal.max_cycle_deviation is not None:
        what = "weights" if goal.kind == "weighted" else "a limit on cycle_deviation"
        cause = f"cpsat does not model cycle_deviation, so it cannot take {what}; use "
        raise MethodError(Message(cause, Option("method", "milp"), ", dp or hybrid"))
    if _too_big(Structure(problem)):
        cause = f"this line of {len(problem.ids)} tasks is too big for cpsat"
        raise MethodError(try_the_hybrid(cause))


def search(
    problem: Problem, budget: Budget, findings: Findings, parameters: Parameters | None = None
) -> None:
    """Raise the bound, find the fewest workers, and then even out their loads.

    Whatever the goal, all that is reported is true of it. A line that is too big is left alone.
    """
    structure = Structure(problem)
    if not structure.placeable:
        findings.prove_infeasible(NO_PLAN)
    if findings.settled or _too_big(structure):
        return
    if not len(findings):
        offer_greedy_plans(problem, budget, findings)
    share = (parameters or Parameters()).bound_share
    if share and "workers" not in findings.proofs:
        left = None if budget.evaluations is None else math.ceil(budget.evaluations_left * share)
        with budget.part(budget.seconds_left * share, left, threads=1) as part:
            _bound_by_stations(structure, part, findings)
    if problem.goal.max_load_std is None:
        _fewest_workers(structure, budget, findings)
    _even_loads(structure, budget, findings)


def _too_big(structure: Structure) -> bool:
    limits = structure.crew_limits
    placements = sum(len(tasks) * m for tasks, m in zip(structure.candidates, limits, strict=True))
    if len(structure.tasks) > MOST_TASKS or placements > CpSatTuning.most_placements:
        return True
    if structure.load_parts > CpSatTuning.most_load_parts:
        return True
    may_wait = max(limits) > 1 or structure.line.has_unattended
    turns = int((structure.unordered | structure.in_turn).sum()) if may_wait else 0
    if len(limits) * len(structure.rows) > CpSatTuning.most_rows:
        return True
    return (turns + placements // max(*limits, 1)) * len(
        structure.products
    ) > CpSatTuning.most_turns


def _ask_for_fewer(v: StationVariables, findings: Findings, margin: int) -> int:
    """Minimise workers from the bound to `margin` below the best plan, and return that limit."""
    fewest = findings.fewest_workers
    most = findings.problem.most_workers if fewest is None else fewest - margin
    v.model.add(v.workers >= findings.bound)
    v.model.add(v.workers <= most)
    v.model.minimize(v.workers)
    if fewest is not None:
        v.hint(findings.entries()[0][1])
    return most


def _bounder(findings: Findings, most: int) -> Callable[[float], None]:
    """Return what reports a bound of a model that has no plans of more than `most` workers."""

    def report(bound: float) -> None:
        if bound > findings.problem.most_workers and most >= findings.problem.most_workers:
            findings.prove_infeasible(NO_PLAN)
        elif bound > 0:
            findings.raise_bound(math.ceil(min(bound, most + 1) - 1e-6))

    return report


def _least_workers(v: StationVariables, outcome: Outcome) -> float:
    return math.inf if outcome.values is None else outcome.values[v.workers.index]


def _bound_by_stations(structure: Structure, budget: Budget, findings: Findings) -> None:
    v = StationVariables(structure)
    if add_station_rules(v, budget):
        report = _bounder(findings, _ask_for_fewer(v, findings, 1))
        if (outcome := run(v.model, budget, on_bound=report)).finished:
            report(_least_workers(v, outcome))


def _fewest_workers(structure: Structure, budget: Budget, findings: Findings) -> None:
    if findings.settled or "workers" in findings.proofs or budget.exhausted:
        return
    v = PlanVariables(structure)
    if not add_plan_rules(v, budget):
        return
    # Further threads search around a first solution, so they need the best plan to be one.
    keep_best = len(findings) > 0 and search_workers(budget) > 1
    report = _bounder(findings, _ask_for_fewer(v, findings, 0 if keep_best else 1))
    if keep_best:
        complete_hint(v.model, budget)
    if (outcome := _solve_checked(v, budget, findings, report)).finished:
        report(_least_workers(v, outcome))


def _even_loads(structure: Structure, budget: Budget, findings: Findings) -> None:
    """Minimise load_std at the bound on workers, and raise the bound while no plan is there."""
    problem, goal = findings.problem, findings.problem.goal
    while not (findings.settled or "load_std" in findings.proofs or budget.exhausted):
        workers = max(findings.bound, structure.head_counts.start)
        v = PlanVariables(structure)
        if workers > problem.most_workers or not add_plan_rules(v, budget):
            return
        spread = Spread(v, workers)
        v.model.add(v.workers == workers)
        if goal.kind != "workers":
            v.model.minimize(spread.value)
        if goal.max_load_std is not None:
            v.model.add(spread.value <= spread.most_at(goal.max_load_std + problem.tolerance))
        if findings.fewest_workers == workers:
            (_, load_std, _), layout = findings.entries()[0]
            v.model.add(spread.value <= spread.most_at(load_std + problem.tolerance))
            v.hint(layout)
            complete_hint(v.model, budget)
        outcome = _solve_checked(v, budget, findings)
        if not outcome.finished:
            return
        if outcome.values is not None:
            if goal.kind != "workers":
                _claim_even_loads(v, findings, submit(findings, v.read(outcome.values)))
            return
        _bounder(findings, workers)(math.inf)


def _claim_even_loads(v: PlanVariables, findings: Findings, least: Evaluation) -> None:
    """Claim the proof if the least load_std was exact, and a plan within the limits has it."""
    problem = findings.problem
    if findings.fewest_workers != least.workers:
        return
    best = findings.entries()[0][0][1]
    if best <= (least.load_std if v.loads.exact else 0) + problem.tolerance:
        findings.prove("load_std")
    elif not v.loads.exact:
        findings.notes.append(
            "cpsat had to round the loads, so it does not prove that they are the most even; "
            "milp and dp can"
        )


def _solve_checked(
    v: PlanVariables,
    budget: Budget,
    findings: Findings,
    on_bound: Callable[[float], None] | None = None,
) -> Outcome:
    """Solve until the optimum passes the evaluator, cutting off what only rounding let through."""
    problem = findings.problem
    most_load_std = problem.goal.limits[1] + problem.tolerance
    while True:
        outcome = run(v.model, budget, lambda values: submit(findings, v.read(values)), on_bound)
        if outcome.values is None or not outcome.finished:
            return outcome
        layout = v.read(outcome.values)
        evaluation = submit(findings, layout)
        if overruns := overrun_stations(evaluation):
            for station in overruns:
                forbid_station(v, layout, station)
        elif not evaluation.valid:
            raise SolverBugError(f"CP-SAT's plan is invalid: {evaluation.violations[0].message}")
        elif evaluation.load_std > most_load_std:
            forbid_assignment(v, layout)
        else:
            return outcome


METHOD = Method(
    search=search,
    assumes=Assumption.WORK_ADDS_UP | Assumption.IN_CPSAT,
    parameters=Parameters,
    check=check,
    time_limit=60.0,
)
