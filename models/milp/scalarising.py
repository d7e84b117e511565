"""From single solves to goals: fewest workers, the recommended plan, weights, and the front.

Every goal but the first is a sweep at a fixed number of workers. It minimises cycle_deviation
under a limit on load_std, and lowers that limit past all that the answer covers, until no plan is
left. Goals differ only in where their sweeps start and what else they rule out.
"""

import math
from collections import deque
from contextlib import closing, suppress
from functools import partial

from malbp.kernels.arrays import Layout
from malbp.models.milp.solver import Region, Solver, Unfinished
from malbp.models.milp.tuning import MilpTuning
from malbp.models.milp.variables import BuildStopped, Formulation
from malbp.parallel.threads import Threads
from malbp.problem.plan import Point
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.highs import whole_bound

NO_PLAN = "the MILP has no solution"
UNPROVABLE = "the task times span too wide a range for the MILP to prove anything; dp can"


def pursue_goal(f: Formulation, budget: Budget, findings: Findings, amended: bool = False) -> None:
    """Settle the goal, or get as far as the budget allows. A user may have `amended` the model."""
    if not f.provable:
        findings.notes.append(UNPROVABLE)
        findings = _PlansOnly(findings)
    with suppress(Unfinished, BuildStopped):
        _Scalariser(Solver(f, budget, findings, amended)).run()


class _PlansOnly(Findings):
    """Passes plans on, and keeps its bounds and proofs to itself."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings.problem)
        self._findings = findings
        self.absorb(findings)

    def offer(self, point: Point, layout: Layout) -> bool:
        self._findings.offer(point, layout)
        return super().offer(point, layout)


class _Scalariser:
    def __init__(self, solver: Solver) -> None:
        self.solver, self.findings = solver, solver.findings
        problem = self.findings.problem
        self.goal, self.tolerance = problem.goal, problem.tolerance
        self.most_workers = min(problem.most_workers, solver.f.structure.head_counts.stop - 1)
        self.resolution = MilpTuning.resolution * solver.f.time_unit
        self.most_std, self.most_deviation = (x + self.tolerance for x in self.goal.limits[1:])

    def run(self) -> None:
        workers = self._fewest_workers()
        if workers is None or self.goal.kind == "workers":
            return
        weights = self.goal.weights
        if weights and any(weights[1:]):
            self._weighted(workers)
            return
        self._recommended(workers)
        if weights:
            self.findings.prove("weighted")
        elif self.goal.kind == "front":
            self._front(workers)

    def _region(self, workers: int) -> Region:
        return Region(workers, workers, self.most_std, self.most_deviation)

    def _fewest_workers(self) -> int | None:
        """Return the fewest workers within the limits, or None if there is no plan."""
        findings = self.findings
        findings.raise_bound(self.solver.f.structure.head_counts.start)
        if "workers" not in findings.proofs:
            self._raise_bound()
        while "workers" not in findings.proofs and findings.bound <= self.most_workers:
            # The limits on (3) and (4) have ruled out the plan with the fewest workers.
            self.solver.allow_groupings()
            if self.solver.minimise("workers", self._region(findings.bound)).point is None:
                findings.raise_bound(findings.bound + 1)
        if findings.bound > self.most_workers:
            limited = any(map(math.isfinite, self.goal.limits))
            findings.prove_infeasible(NO_PLAN + " within the limits" * limited)
        return findings.fewest_workers

    def _raise_bound(self) -> None:
        def report(bound: float) -> None:
            if bound > 0:
                self.findings.raise_bound(whole_bound(min(bound, self.most_workers + 1)))

        try:
            region = Region(self.findings.bound, self.most_workers)
            report(self.solver.minimise("workers", region, report).bound)
        except Unfinished as stop:
            report(stop.bound)
            raise

    def _recommended(self, workers: int) -> None:
        if "recommended" in self.findings.proofs:
            return
        floor = self._least_squares(self._region(workers))
        least = self.findings.entries()[0][0][1]
        if self._is_empty(workers, least - self.tolerance, floor):
            self.findings.prove("load_std")
        most_std = min(least + self.tolerance, self.most_std)
        self._sweep(self._region(workers)._replace(load_std=most_std), floor)
        self.findings.prove("recommended")

    def _front(self, fewest: int) -> None:
        # The recommended plan has settled everything at its load_std and below.
        sweeps = deque([(fewest, self.findings.entries()[0][0][1] + self.tolerance)])
        sweeps += ((workers, -1.0) for workers in range(fewest + 1, self.most_workers + 1))
        budget = self.solver.budget
        # A sweep only saves work by knowing the others' plans, so they can run side by side.
        helpers = min(budget.threads, len(sweeps)) - 1 if budget.evaluations is None else 0
        with closing(Threads(helpers)) as threads, budget.remainder() as lent:
            try:
                twins = (_Scalariser(self.solver.twin(lent)) for _ in range(helpers) if sweeps)
                others = [threads.submit(partial(twin._take_sweeps, sweeps)) for twin in twins]
                self._take_sweeps(sweeps)
                for other in others:
                    other.result()
            finally:
                lent.stop()
        self.findings.prove("front")

    def _take_sweeps(self, sweeps: deque[tuple[int, float]]) -> None:
        """Sweep numbers of workers, each above a load_std, until none is left to take."""
        while True:
            try:
                workers, settled = sweeps.popleft()
            except IndexError:
                return
            self._sweep(self._region(workers), settled_up_to=settled)

    def _weighted(self, fewest: int) -> None:
        assert self.goal.weights
        for workers in range(fewest, self.most_workers + 1):
            region = self._promising(self._region(workers), 0.0)
            if min(region.load_std, region.deviation) < 0:
                break
            floor = self._least_squares(region) if self.goal.weights[1] else -math.inf
            self._sweep(region, floor)
        self.findings.prove("weighted")

    def _promising(self, region: Region, least_deviation: float) -> Region:
        """Narrow a region to the plans that could match the best weighted sum so far."""
        if not self.goal.weights or not any(self.goal.weights[1:]):
            return region
        per_worker, per_std, per_deviation = self.goal.weights
        best = min(self.goal.weighted(point) for point, _ in self.findings.entries())
        spare = best * (1 + 1e-12) + (per_std + per_deviation) * self.tolerance
        spare -= per_worker * region.most
        if per_std:
            most_std = (spare - per_deviation * least_deviation) / per_std
            region = region._replace(load_std=min(region.load_std, most_std))
        if per_deviation:
            region = region._replace(deviation=min(region.deviation, spare / per_deviation))
        return region

    def _least_squares(self, region: Region) -> float:
        self.solver.allow_groupings()
        return self.solver.minimise("squares", region).bound - MilpTuning.margin

    def _is_empty(self, workers: int, most_std: float, floor: float) -> bool:
        """Whether a bound on the sum of squares leaves no plan within a load_std."""
        if most_std < 0 or floor == math.inf:
            return True
        return self.solver.squares_limit(workers, most_std) < floor

    def _sweep(self, region: Region, floor: float = -math.inf, settled_up_to: float = -1) -> None:
        """Find plans until they cover the region. No plan of it has `squares` below `floor`."""
        solver, workers, least_deviation = self.solver, region.most, 0.0
        solver.allow_groupings()
        while True:
            region = self._promising(region, least_deviation)
            if region.load_std <= settled_up_to or self._is_empty(workers, region.load_std, floor):
                return
            answer = solver.minimise("deviation", region)
            if answer.point is None or answer.layout is None:
                return
            bound = answer.bound * solver.f.time_unit
            least_deviation = max(bound - self.resolution, 0.0)
            known = [answer.point, *(point for point, _ in self.findings.entries())]
            best = [p for p in known if p[0] <= workers and p[2] <= bound + self.resolution]
            if answer.point in best:
                solver.forbid_grouping(answer.layout)
            else:  # HiGHS's tolerances undervalued this plan, so another may be better
                solver.forbid_plan(answer.layout)
            below = min((load_std - self.tolerance for _, load_std, _ in best), default=math.inf)
            region = region._replace(load_std=min(region.load_std, below))
