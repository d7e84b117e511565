"""Jobs for the exact solvers: seeds, bounds, optimal windows, and proofs."""

import dataclasses
import math
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

import numpy as np

from malbp.heuristics.evolution.chromosome import crews_of
from malbp.hybrid.focus import draw_focus, draw_stretch
from malbp.hybrid.job import STEPS_PER_SECOND, Job, Outcome
from malbp.hybrid.workshop import Draws, Workshop
from malbp.kernels.arrays import STATION
from malbp.models.dp import driver as dp
from malbp.models.dp.search import Allowance, FrontSearch, GaveUpError
from malbp.problem.errors import MethodError
from malbp.problem.goal import GoalKind
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.sublines import splice, window

DP_STEPS_PER_STEP = 2  # the DP's steps are smaller than the beam's and the annealer's
DP_MEMORY = 6e8
SMALL_LINE = 12  # tasks: the MILP proves a recommended plan in seconds
LIKELY_FRONT = 42  # tasks: up to here the DP often finishes a front in seconds
WITHIN_REACH = 70  # tasks: beyond this the DP all but never finishes a front
WINDOW_TASKS = 22

Solver = Callable[[Budget, Findings], float | None]  # returns its steps, if it counts them


class Proving:
    """The solvers take turns. Each turn is longer than the solver's last, and starts from the best
    plans so far. Only one runs at a time, and it reports through findings of its own, so that a
    run with a budget of evaluations does not depend on timing.
    """

    def __init__(self, shop: Workshop, milp_seeds: bool) -> None:
        self.shop = shop
        self.busy = False
        self._crews: tuple[int, ...] = ()
        self._turns: Counter[str] = Counter()
        # Importing Pyomo alone would take much of a very short run.
        self._milp_due = milp_seeds and shop.tasks <= SMALL_LINE and shop.budget.seconds > 3

    @property
    def useful(self) -> bool:
        """Whether there is something left that a solver might prove."""
        return not self.shop.findings.proofs or self.shop.tasks <= WITHIN_REACH

    def prove(self, draws: Draws) -> Job:
        shop = self.shop
        if self._milp_due:
            self._milp_due = False
            seconds = min(shop.budget.seconds_left / 3, 5.0)
            return self._turn(seconds * STEPS_PER_SECOND, self._solver("milp", "recommended"))
        turns = self._turns
        solver: Solver
        # The other solvers take a moment to import, so they wait until the run has lasted.
        rivals = shop.steps > 2 * STEPS_PER_SECOND and not shop.findings.proofs
        if rivals and turns["cpsat"] < turns["dp"] - 2 and turns["cpsat"] <= turns["relaxation"]:
            name, solver, steps = "cpsat", self._solver("cpsat", "workers"), STEPS_PER_SECOND
        elif rivals and turns["relaxation"] < turns["cpsat"]:
            name, solver, steps = "relaxation", self._relaxation, STEPS_PER_SECOND
        else:
            name, solver, steps = "dp", self._dp, 1e6
        turns[name] += 1
        # Each turn starts afresh. Where a front is likely and a thread is to spare, few long turns
        # waste least; a run that must repeat cannot depend on the threads.
        spare = shop.budget.threads > 1 and shop.budget.evaluations is None
        growth = 10.0 if name == "dp" and spare and shop.tasks <= LIKELY_FRONT else 3.0
        return self._turn(steps * growth ** min(turns[name] - 1, 30), solver)

    def solve_window(self, draws: Draws) -> Job:
        """Replace a few stations of a plan by every non-dominated way to do their tasks."""
        shop, focus = self.shop, draw_focus(self.shop, draws, may_restaff=True)
        first, end = draw_stretch(shop, draws, 2, 8)
        counts = np.bincount(focus.layout[:, STATION])
        while end - first > 1 and counts[first:end].sum() > WINDOW_TASKS:
            end -= 1
        workers = int(crews_of(focus.layout)[first:end].sum()) + focus.aim.workers - focus.workers
        steps = min(shop.job_steps, 1e6)

        def run() -> Outcome:
            part = window(shop.line, focus.layout, first, end)
            allowance = Allowance(shop.budget.flag, steps * DP_STEPS_PER_STEP, DP_MEMORY / 8)
            plans = []
            if workers >= end - first:
                with suppress(GaveUpError):
                    for _, rows in FrontSearch(part.line, allowance).plans(workers, [])[:30]:
                        plans += shop.score(splice(focus.layout, part.restore(rows)), draws).plans
            return Outcome(
                allowance.steps_used / DP_STEPS_PER_STEP + 5000 * (3 + len(plans)), plans
            )

        return Job(steps, run)

    def _turn(self, steps: float, solver: Solver) -> Job:
        shop, self.busy = self.shop, True
        steps = min(steps, shop.budget.evaluations_left * shop.tasks / 2 + 1)
        own = shop.findings.copy()
        seconds, evaluations = steps / STEPS_PER_SECOND, None
        if shop.budget.evaluations is not None:
            seconds, evaluations = math.inf, math.ceil(steps / shop.tasks)

        def run() -> Outcome:
            started = time.monotonic()
            budget = Budget(seconds, evaluations, shop.budget.seed)
            with budget, shop.budget.interrupting(budget.stop):
                taken = solver(budget, own)
            if taken is None:
                taken = steps if evaluations else (time.monotonic() - started) * STEPS_PER_SECOND
            return Outcome(taken + 5000, own.entries(), then)

        def then() -> None:
            self.busy = False
            shop.findings.absorb(own)
            if self._crews:
                shop.guide = np.array(self._crews, dtype=float)

        return Job(steps, run)

    def _dp(self, budget: Budget, own: Findings) -> float:
        shop = self.shop
        steps = min(budget.seconds * STEPS_PER_SECOND, budget.evaluations_left * shop.tasks)
        allowance = Allowance(shop.budget.flag, steps * DP_STEPS_PER_STEP, DP_MEMORY)
        with suppress(GaveUpError):
            settle = dp.settle if shop.tasks <= WITHIN_REACH else dp.settle_workers
            settle(shop.problem, own, allowance)
        return allowance.steps_used / DP_STEPS_PER_STEP

    def _relaxation(self, budget: Budget, own: Findings) -> None:
        from malbp.models.relaxation import relax

        problem, fewest = self.shop.problem, own.fewest_workers
        if fewest is not None:  # only a saving is of interest, which is far quicker to rule out
            goal = dataclasses.replace(problem.goal, workers=fewest - 1)
            problem = dataclasses.replace(problem, goal=goal)
        relaxed = relax(problem, budget)
        own.raise_bound(relaxed.bound)
        if relaxed.crews:
            self._crews = relaxed.crews

    def _solver(self, name: str, kind: GoalKind) -> Solver:
        """Return a call of an exact method for a goal of its own, within the same limits."""
        problem = self.shop.problem
        goal = dataclasses.replace(problem.goal, kind=kind, weights=None)

        def solve(budget: Budget, own: Findings) -> None:
            method = import_module(f"malbp.models.{name}.driver").METHOD
            asked = dataclasses.replace(problem, goal=goal)
            findings = own.copy(asked)
            with suppress(MethodError):  # too big for it
                if method.check:
                    method.check(asked)
                method.search(asked, budget, findings, method.parameters())
            own.absorb(findings)

        return solve
