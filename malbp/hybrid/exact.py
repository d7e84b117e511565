"""Jobs for the exact solvers: seeds, bounds, optimal windows, and proofs."""

import dataclasses
import math
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module

import numpy as np

from malbp.hybrid.job import Job, Outcome, Steps
from malbp.hybrid.selection import draw_target, draw_window
from malbp.hybrid.state import Draws, SearchState
from malbp.kernels.arrays import STATION
from malbp.kernels.scoring import crews_of
from malbp.models.dp import driver as dp
from malbp.models.dp.search import Allowance, FrontSearch, GaveUpError
from malbp.problem.errors import MethodError
from malbp.problem.goal import GoalKind
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.sublines import splice, window


class ExactTuning:
    """What is worth trying, and for how long. None of it bears on whether a proof holds."""

    milp_tasks = 12  # up to here the MILP proves a recommended plan in seconds
    milp_run, milp_share, milp_seconds = 3.0, 1 / 3, 5.0  # importing Pyomo would fill a shorter run
    likely_front = 42  # tasks: up to here the DP often finishes a front in seconds
    within_reach = 70  # and beyond this all but never
    rivals_after, dp_lead = 2.0, 2  # seconds, and turns: the other solvers take a moment to import
    first_steps = 1e6  # of the DP, for its first turn or for a window; the others start at a second
    growth, steep_growth = 3.0, 10.0  # turns start afresh, so few long ones waste least
    most_growths = 30
    dp_memory, window_memory = 6e8, 7.5e7  # bytes
    window, window_tasks, window_plans = (2, 8), 22, 30  # larger ones seldom finish


Solver = Callable[[Budget, Findings], float | None]  # returns its steps, if it counts them


class ExactSolvers:
    """The solvers take turns. Each turn is longer than the solver's last, and starts from the best
    plans so far. Only one runs at a time, and it reports through findings of its own, so that a
    run with a budget of evaluations does not depend on timing.
    """

    def __init__(self, state: SearchState, milp_seeds: bool) -> None:
        self.state = state
        self._busy = False
        self._crews: tuple[int, ...] = ()
        self._turns: Counter[str] = Counter()
        self._failed: set[str] = set()
        small, long = (
            state.tasks <= ExactTuning.milp_tasks,
            state.budget.seconds > ExactTuning.milp_run,
        )
        self._milp_due = milp_seeds and small and long

    @property
    def ready(self) -> bool:
        """Whether a solver is free, and there is something left that it might prove."""
        useful = not self.state.findings.proofs or self.state.tasks <= ExactTuning.within_reach
        return useful and not self._busy and self._next() is not None

    def prove(self, draws: Draws) -> Job:
        state, tuning, name = self.state, ExactTuning, self._next()
        assert name is not None
        turn = min(self._turns[name], tuning.most_growths)
        self._turns[name] += 1
        if name == "milp":
            seconds = min(state.budget.seconds_left * tuning.milp_share, tuning.milp_seconds)
            return self._turn(name, seconds * Steps.second, self._solver(name, "recommended"))
        if name != "dp":
            solver = self._solver(name, "workers") if name == "cpsat" else self._relaxation
            return self._turn(name, Steps.second * tuning.growth**turn, solver)
        # Long turns need a thread to spare; a run that must repeat cannot depend on the threads.
        spare = state.budget.threads > 1 and state.budget.evaluations is None
        growth = (
            tuning.steep_growth if spare and state.tasks <= tuning.likely_front else tuning.growth
        )
        return self._turn(name, tuning.first_steps * growth**turn, self._dp)

    def _next(self) -> str | None:
        """Return the solver whose turn it is: the DP, unless it is well ahead of a rival."""
        state, turns = self.state, self._turns
        if self._milp_due and not turns["milp"]:
            return "milp"
        names = ["dp"]
        if state.steps > ExactTuning.rivals_after * Steps.second and not state.findings.proofs:
            names += ["cpsat", "relaxation"]
        lead = Counter(dp=ExactTuning.dp_lead)
        working = [name for name in names if name not in self._failed]
        return min(working, key=lambda name: turns[name] - lead[name], default=None)

    def solve_window(self, draws: Draws) -> Job:
        """Replace a few stations of a plan by every non-dominated way to do their tasks."""
        state, target = self.state, draw_target(self.state, draws, may_restaff=True)
        first, end = draw_window(state, draws, *ExactTuning.window)
        counts = np.bincount(target.layout[:, STATION])
        while end - first > 1 and counts[first:end].sum() > ExactTuning.window_tasks:
            end -= 1
        workers = (
            int(crews_of(target.layout)[first:end].sum())
            + target.objective.workers
            - target.workers
        )
        steps = min(state.job_steps, ExactTuning.first_steps)

        def run() -> Outcome:
            part = window(state.line, target.layout, first, end)
            allowance = Allowance(state.budget.flag, steps / Steps.dp, ExactTuning.window_memory)
            plans = []
            if workers >= end - first:
                with suppress(GaveUpError, MemoryError):
                    front = FrontSearch(part.line, allowance).plans(workers, [])
                    for _, rows in front[: ExactTuning.window_plans]:
                        plans += state.scored(splice(target.layout, part.restore(rows)))
            overhead = Steps.job + state.scoring_steps * (1 + len(plans))
            return Outcome(allowance.steps_used * Steps.dp + overhead, plans)

        return Job(steps, run)

    def _turn(self, name: str, steps: float, solver: Solver) -> Job:
        state, self._busy = self.state, True
        steps = min(steps, state.budget.evaluations_left * state.tasks / 2 + 1)
        own = state.findings.copy()
        seconds, evaluations = steps / Steps.second, None
        if state.budget.evaluations is not None:
            seconds, evaluations = math.inf, math.ceil(steps / state.tasks)

        def run() -> Outcome:
            started = time.monotonic()
            budget = Budget(seconds, evaluations, state.budget.seed)
            try:
                with budget, state.budget.interrupting(budget.stop):
                    taken = solver(budget, own)
            except Exception as error:  # whatever went wrong, the plans of the other parts stand
                return Outcome(Steps.job, then=partial(give_up, error))
            if taken is None:
                taken = steps if evaluations else (time.monotonic() - started) * Steps.second
            return Outcome(taken + Steps.job, own.entries(), then)

        def give_up(error: Exception) -> None:
            self._busy = False
            self._failed.add(name)
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            state.findings.notes.append(
                f"{name} failed, so the search went on without its proofs ({cause})"
            )

        def then() -> None:
            self._busy = False
            state.findings.absorb(own)
            if self._crews:
                state.guide = np.array(self._crews, dtype=float)

        return Job(steps, run)

    def _dp(self, budget: Budget, own: Findings) -> float:
        state = self.state
        steps = min(budget.seconds * Steps.second, budget.evaluations_left * state.tasks)
        allowance = Allowance(state.budget.flag, steps / Steps.dp, ExactTuning.dp_memory)
        with suppress(GaveUpError):
            settle = dp.settle if state.tasks <= ExactTuning.within_reach else dp.settle_workers
            settle(state.problem, own, allowance)
        return allowance.steps_used * Steps.dp

    def _relaxation(self, budget: Budget, own: Findings) -> None:
        from malbp.models.relaxation import relax

        problem, fewest = self.state.problem, own.fewest_workers
        if fewest is not None:  # only a saving is of interest, which is far quicker to rule out
            goal = dataclasses.replace(problem.goal, workers=fewest - 1)
            problem = dataclasses.replace(problem, goal=goal)
        relaxed = relax(problem, budget)
        own.raise_bound(relaxed.bound)
        if relaxed.crews:
            self._crews = relaxed.crews

    def _solver(self, name: str, kind: GoalKind) -> Solver:
        """Return a call of an exact method for a goal of its own, within the same limits."""
        problem = self.state.problem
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
