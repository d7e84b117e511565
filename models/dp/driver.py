"""`dp`: proves the fewest workers, then the front for each number of workers in turn."""

import math
from dataclasses import dataclass
from functools import partial

from malbp.models.dp.allowance import Allowance, GaveUpError, OutOfMemoryError
from malbp.models.dp.search import FrontSearch, plan_within, warm_up
from malbp.problem.errors import InputError, MethodError
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import offer_greedy_plans
from malbp.search.method import Method
from malbp.search.problem import Problem

FEW_TASKS = 20  # up to here it finishes at once
MOST_TASKS = 300


class CountTuning:
    """What is spent on learning whether a line has a small catalogue. Either way, proofs hold."""

    # Steps of counting, then of listing. Each count starts afresh, so there are few turns.
    turns = ((2e6, 3e7), (1e8, 3e8))
    listing_share = 0.25  # of the allowance, at most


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
        settle(problem, findings, allowance)
    except OutOfMemoryError:
        findings.notes.append(
            f"dp stopped at its memory cap of {parameters.memory_mb} MB; "
            "raise memory_mb, or use --method hybrid"
        )
    except GaveUpError:
        findings.notes.append("dp stopped before its proof was complete; try --method hybrid")
    budget.spend(math.ceil(allowance.steps_used / tasks))


def settle(problem: Problem, findings: Findings, allowance: Allowance) -> None:
    """Prove the goal, reporting plans and proofs on the way. Raises `GaveUpError`."""
    goal, fronts = problem.goal, FrontSearch(problem.narrowed, allowance)
    _count_workers_unless_listed(problem, findings, fronts)
    if findings.settled:
        return
    for workers in range(findings.bound, problem.most_workers + 1):
        best = min((goal.weighted(point) for point, _ in findings.entries()), default=math.inf)
        if goal.weighted((workers, 0, 0)) > best:
            break
        known = partial(_cutoffs, problem, findings, workers)
        for point, layout in fronts.discoveries(workers, known):
            if findings.offer(point, layout) and findings.settled:
                return
        if findings.fewest_workers == workers:
            findings.prove("recommended")
        elif workers == findings.bound:  # the limits on load_std or cycle_deviation rule it out
            findings.raise_bound(workers + 1)
        if findings.settled:
            return
    if len(findings):
        findings.prove("weighted" if goal.kind == "weighted" else "front")


def _count_workers_unless_listed(problem: Problem, findings: Findings, fronts: FrontSearch) -> None:
    """Settle the workers, unless that is slow and a catalogue is quick: its prices do it better."""
    allowance = fronts.allowance
    for counting, listing in CountTuning.turns:
        listing = min(listing, CountTuning.listing_share * allowance.steps)
        if listing <= counting or not fronts.may_list:
            break
        with allowance.turn(counting):
            settle_workers(problem, findings, allowance)
            return
        if fronts.lists(findings.bound, [], listing):
            return
    settle_workers(problem, findings, allowance)


def settle_workers(problem: Problem, findings: Findings, allowance: Allowance) -> None:
    """Raise the bound until a plan meets it, limits on quality aside. Raises `GaveUpError`."""
    line = problem.narrowed
    while (workers := findings.bound) <= problem.most_workers and not findings.proofs:
        if (layout := plan_within(line, workers, allowance)) is not None:
            findings.offer_plan(problem.to_plan(layout))
            return
        findings.raise_bound(workers + 1)


def _cutoffs(problem: Problem, findings: Findings, workers: int) -> list[tuple[float, float]]:
    """Return pairs of load_std and cycle_deviation that a wanted plan must beat in one."""
    known = [point[1:] for point, _ in findings.entries() if point[0] <= workers]
    _, load_std, deviation = problem.goal.limits
    if known and problem.goal.kind == "recommended":
        load_std = min(known)[0]
    margin = 2 * problem.tolerance
    return [*known, (load_std + margin, 0.0), (0.0, deviation + margin)]


def check(problem: Problem) -> None:
    if len(problem.ids) > MOST_TASKS:
        raise MethodError(
            f"{len(problem.ids)} tasks are too many for dp, which takes up to {MOST_TASKS}; "
            "use --method hybrid"
        )


METHOD = Method(search=search, parameters=Parameters, check=check, warm_up=warm_up, time_limit=300)
