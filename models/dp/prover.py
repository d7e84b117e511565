"""Proves the fewest workers, then the front for each number of workers in turn."""

import math
from functools import partial

from malbp.models.dp.allowance import Allowance, OutOfMemoryError
from malbp.models.dp.counting import Count
from malbp.models.dp.search import FrontSearch
from malbp.problem.assumptions import Assumption, require
from malbp.search.findings import Findings
from malbp.search.problem import Problem

# It lists each station's loads with the station model, from both ends of the line.
ASSUMES = Assumption.WORK_ADDS_UP | Assumption.IN_KERNELS | Assumption.REVERSIBLE


class ListingTuning:
    """What is spent on learning whether a line has a small catalogue. Either way, proofs hold."""

    # Steps of counting, then of listing. Each listing starts afresh, so there are few turns.
    turns = ((2e6, 3e7), (1e8, 3e8))
    listing_share = 0.25  # of the allowance, at most


class Prover:
    """Reports plans and proofs on the way, and raises `GaveUpError` if it cannot finish.

    Given more steps, it goes on with a count of workers where that stopped.
    """

    def __init__(self, problem: Problem, allowance: Allowance) -> None:
        require(problem.line, ASSUMES, "dp")
        self.problem, self.allowance = problem, allowance
        self.count: Count | None = None

    def settle(self, findings: Findings) -> None:
        """Prove the goal."""
        problem = self.problem
        goal, fronts = problem.goal, FrontSearch(problem.narrowed, self.allowance)
        self._count_unless_listed(findings, fronts)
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

    def settle_workers(self, findings: Findings) -> None:
        """Raise the bound until a plan meets it, limits on quality aside."""
        problem = self.problem
        while (workers := findings.bound) <= problem.most_workers and not findings.proofs:
            if self.count is None or self.count.workers != workers:
                self.count = Count(problem.narrowed, workers, self.allowance)
            try:
                layout = self.count.plan()
            except OutOfMemoryError:
                self.count = None
                raise
            if layout is not None:
                findings.offer_plan(problem.to_plan(layout))
                break
            findings.raise_bound(workers + 1)
        self.count = None

    def _count_unless_listed(self, findings: Findings, fronts: FrontSearch) -> None:
        """Settle the workers, unless that is slow and a catalogue is quick: prices do it better."""
        allowance = self.allowance
        for counting, listing in ListingTuning.turns:
            listing = min(listing, ListingTuning.listing_share * allowance.steps_left)
            if listing <= counting or not fronts.may_list:
                break
            with allowance.turn(counting):
                self.settle_workers(findings)
                return
            if fronts.lists(findings.bound, [], listing):
                return
        self.settle_workers(findings)


def _cutoffs(problem: Problem, findings: Findings, workers: int) -> list[tuple[float, float]]:
    """Return pairs of load_std and cycle_deviation that a wanted plan must beat in one."""
    known = [point[1:] for point, _ in findings.entries() if point[0] <= workers]
    _, load_std, deviation = problem.goal.limits
    if known and problem.goal.kind == "recommended":
        load_std = min(known)[0]
    margin = 2 * problem.tolerance
    return [*known, (load_std + margin, 0.0), (0.0, deviation + margin)]
