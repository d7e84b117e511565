"""What a method has found and proved so far."""

import threading
import time
from math import inf

from malbp.evaluation.dominance import Front
from malbp.evaluation.evaluator import evaluate
from malbp.kernels.arrays import Layout
from malbp.problem.assumptions import Assumption
from malbp.problem.errors import SolverBugError
from malbp.problem.plan import Plan, Point, ScoredPlan
from malbp.problem.result import Proof, Status
from malbp.search.problem import Problem

# Where a line keeps these, a kernel's verdict and score can wait for the final check.
_SCORED_BY_KERNELS = Assumption.IN_KERNELS | Assumption.REVERSIBLE
TIMINGS = 2  # of the evaluator, at most: on the longest lines each takes half a second


class Findings:
    """Methods report here as they go, so that stopping one loses nothing. Safe across threads.

    The bound and the proofs speak of plans that keep the goal's limits and the move limit.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.bound = 0
        self.reason = ""  # why there is no plan, once that is proved
        self.notes: list[str] = []  # what else a user should know, such as why a method gave up
        self._proofs: set[Proof] = set()
        self._front: Front[Layout] = Front(problem.tolerance)
        self._lock = threading.Lock()
        self._seconds_a_plan: list[float] = []

    def offer(self, point: Point, layout: Layout) -> bool:
        """Report a valid plan. True if it keeps the limits and joins the front."""
        if _SCORED_BY_KERNELS in self.problem.line.keeps:
            return self._keep(point, layout.copy())
        scored = self._scored(self.problem.to_plan(layout))
        return isinstance(scored, ScoredPlan) and self._keep(scored.objectives, layout.copy())

    def offer_plan(self, plan: Plan) -> bool:
        """Report any plan; the evaluator scores it. True if it is valid, whether kept or not."""
        scored = self._scored(plan)
        if isinstance(scored, ScoredPlan):
            self._keep(scored.objectives, self.problem.to_layout(plan))
        return isinstance(scored, ScoredPlan)

    def _keep(self, point: Point, layout: Layout) -> bool:
        if not self.problem.goal.admits(point, self.problem.tolerance):
            return False
        with self._lock:
            return self._front.add(point, layout)

    def raise_bound(self, workers: int) -> None:
        """Report a proof that no plan has fewer workers."""
        with self._lock:
            self.bound = max(self.bound, int(workers))

    def prove(self, proof: Proof) -> None:
        """Report that the plans offered include the optimum of this kind (see `Proof`)."""
        self._proofs.add(proof)

    def prove_infeasible(self, reason: str = "") -> None:
        """Report a proof that there is no plan."""
        self.reason = self.reason or reason
        self.raise_bound(self.problem.most_workers + 1)

    def copy(self, problem: Problem | None = None) -> "Findings":
        """Return findings that start from these, for a problem with the same plans and limits."""
        copy = Findings(problem or self.problem)
        copy.absorb(self)
        return copy

    def absorb(self, other: "Findings") -> None:
        """Take in the plans, bound and proofs of findings made from a `copy`."""
        for point, layout in other.entries():
            self._keep(point, layout)
        self.raise_bound(other.bound)
        self.reason = self.reason or other.reason
        self._proofs |= other._proofs

    def thin(self, most: int) -> None:
        """Cut the front down to `most` plans, for a line so large that checking each takes time."""
        with self._lock:
            if "front" not in self._proofs:
                self._front.thin(most)

    def entries(self) -> list[tuple[Point, Layout]]:
        """Return the front so far, the recommended plan first."""
        with self._lock:
            return list(self._front)

    def __len__(self) -> int:
        return len(self._front)

    @property
    def fewest_workers(self) -> int | None:
        points = self._front.points
        return int(points[:, 0].min()) if len(points) else None

    @property
    def proofs(self) -> tuple[Proof, ...]:
        """All that is proved about the plans, with what each proof implies."""
        if not len(self):
            return ()
        ladder: tuple[Proof, ...] = ("workers", "load_std", "recommended", "front")
        rungs = [rung for rung, proof in enumerate(ladder, 1) if proof in self._proofs]
        height = max([int(self.bound == self.fewest_workers), *rungs])
        weighted = self.problem.goal.kind == "weighted" and {"weighted", "front"} & self._proofs
        return (*ladder[:height], "weighted") if weighted else ladder[:height]

    @property
    def status(self) -> Status:
        if len(self):
            return Status.OPTIMAL if self.problem.goal.kind in self.proofs else Status.FEASIBLE
        return Status.INFEASIBLE if self.bound > self.problem.most_workers else Status.UNKNOWN

    @property
    def settled(self) -> bool:
        """Whether the goal is proved, so that no more search is needed."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def takes_longer_to_check(self, seconds: float) -> bool:
        """Whether `checked_plans` is expected to take longer than this.

        The evaluator is timed on one plan. Collecting garbage can make that ten times too long, so
        before the answer is yes, it is timed again.
        """
        plans = len(self) if self.problem.goal.kind == "front" else 1
        timings = self._seconds_a_plan
        while len(self) and len(timings) < TIMINGS and plans * min(timings, default=inf) > seconds:
            started = time.thread_time()
            self._scored(self.problem.to_plan(self.entries()[0][1]))
            timings.append(time.thread_time() - started)
        return plans * min(timings, default=0.0) > seconds

    def checked_plans(self) -> tuple[ScoredPlan, ...]:
        """Return the plans that the goal asks for, each passed and re-scored by the evaluator."""
        goal, entries = self.problem.goal, self.entries()
        if entries and self.bound > entries[0][0][0]:
            raise SolverBugError(
                f"a plan has {entries[0][0][0]} workers, below {self.bound} proved"
            )
        if goal.kind != "front":
            entries = sorted(entries, key=lambda entry: goal.weighted(entry[0]))[:1]
        front: Front[ScoredPlan] = Front(self.problem.tolerance)
        for point, layout in entries:
            scored = self._scored(self.problem.to_plan(layout))
            if isinstance(scored, str):
                raise SolverBugError(f"a method returned an invalid plan: {scored}")
            errors = (abs(a - b) for a, b in zip(point, scored.objectives, strict=True))
            if point[0] != scored.workers or max(errors) > 1000 * self.problem.tolerance:
                raise SolverBugError(f"a plan reported as {point} scores {scored.objectives}")
            front.add(scored.objectives, scored)
        return tuple(plan for _, plan in front)

    def _scored(self, plan: Plan) -> ScoredPlan | str:
        """Return the plan with its objectives, or the first rule it breaks."""
        problem = self.problem
        evaluation = evaluate(problem.line, plan)
        if not evaluation.valid:
            return evaluation.violations[0].message
        if problem.current and problem.max_moves is not None:
            moves = len(plan.moves_from(problem.current))
            if moves > problem.max_moves:
                return f"{moves} tasks move, over the limit of {problem.max_moves}"
        return evaluation.scored(plan)
