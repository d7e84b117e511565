"""Jobs for the exact solvers: seeds, bounds, optimal windows, and proofs."""

import dataclasses
import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import ClassVar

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
    """What is worth trying, and for how long. None of it bears on whether a proof holds.

    Efforts are in seconds' worth of steps, and shares are of the whole search's effort.
    """

    milp_tasks = 12  # up to here the MILP proves a recommended plan in seconds
    milp_run, milp_share, milp_seconds = 3.0, 1 / 3, 5.0  # importing Pyomo would fill a shorter run
    likely_front = 42  # tasks: up to here the DP often finishes a front in seconds
    within_reach = 70  # and beyond this all but never
    front_share, far_front_share = 0.6, 0.02  # of the DP, up to each of those sizes
    patience = 6.0  # the first share halves after this much effort in vain
    stall = 0.25  # with no worker saved for so long, the plan may be the best, and needs a bound
    # For a gap in workers. Most proofs take one short turn, so the shares for later ones are small.
    gap_shares: ClassVar = {"dp": 0.02, "relaxation": 0.03, "cpsat": 0.04}
    only_workers = 5  # times these, if there is no front to work on
    first_turns: ClassVar = {"dp": 0.03, "relaxation": 0.4, "cpsat": 1.0}
    unearned = ("dp", "relaxation")  # their first turns come at once; OR-Tools is slow to import
    first_steps = 1e6  # of the DP, for a window
    growth = 3.0  # turns start afresh, so few long ones waste least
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
        self._in_vain: defaultdict[str, float] = defaultdict(float)  # seconds since it last helped
        self._retired: set[str] = set()
        self._fewest: int | None = None
        self._last_saving = 0.0  # the search's effort when it was first seen
        small, long = (
            state.tasks <= ExactTuning.milp_tasks,
            state.budget.seconds > ExactTuning.milp_run,
        )
        self._milp_due = milp_seeds and small and long

    @property
    def share(self) -> float:
        """The part of the effort that proofs deserve now. At 0, `prove` must not be called."""
        return 0.0 if self._busy else min(sum(self._due().values()), 1.0)

    @property
    def ready(self) -> bool:
        return self.share > 0

    def prove(self, draws: Draws) -> Job:
        """Return the turn of the solver that will have cost least for its share."""
        due = self._due()
        name = min(due, key=lambda name: self._cost(name) / due[name])
        solvers = {
            "milp": self._solver("milp", "recommended"),
            "dp": self._dp,
            "relaxation": self._relaxation,
            "cpsat": self._solver("cpsat", "workers"),
        }
        steps = self._next_turn(name) * Steps.second
        self._turns[name] += 1
        return self._turn(name, steps, solvers[name])

    def _due(self) -> dict[str, float]:
        """Return the solvers that should have a turn now, each with its share."""
        state, tuning = self.state, ExactTuning
        if self._milp_due and not self._turns["milp"]:
            return {"milp": tuning.front_share}
        effort = state.steps / Steps.second
        due = {
            name: share
            for name, share in self._long_shots(effort).items()
            if self._cost(name) <= share * effort
            or (name in tuning.unearned and not self._turns[name])
        }
        if state.tasks <= tuning.likely_front:
            due["dp"] = tuning.front_share / (1 + self._in_vain["dp"] / tuning.patience)
        return {name: share for name, share in due.items() if name not in self._retired}

    def _long_shots(self, effort: float) -> dict[str, float]:
        """Return the shares of solvers that must wait until the search has earned their turn."""
        state, tuning = self.state, ExactTuning
        findings, goal = state.findings, state.problem.goal
        if findings.proofs:
            return {"dp": tuning.far_front_share} if state.tasks <= tuning.within_reach else {}
        if findings.fewest_workers != self._fewest:
            self._fewest, self._last_saving = findings.fewest_workers, effort
        if effort < self._last_saving + tuning.stall:
            return {}
        factor = tuning.only_workers if goal.kind == "workers" or not len(findings) else 1
        return {name: share * factor for name, share in tuning.gap_shares.items()}

    def _next_turn(self, name: str) -> float:
        """Return the length of a solver's next turn, in seconds."""
        tuning = ExactTuning
        if name == "milp":
            return min(self.state.budget.seconds_left * tuning.milp_share, tuning.milp_seconds)
        growths = min(self._turns[name], tuning.most_growths)
        return tuning.first_turns[name] * tuning.growth**growths

    def _cost(self, name: str) -> float:
        return self._in_vain[name] + self._next_turn(name)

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
            return Outcome(taken + Steps.job, own.entries(), partial(then, taken))

        def give_up(error: Exception) -> None:
            self._busy = False
            self._retired.add(name)
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            state.findings.notes.append(
                f"{name} failed, so the search went on without its proofs ({cause})"
            )

        def then(taken: float) -> None:
            self._busy = False
            helped = own.bound > state.findings.bound
            self._in_vain[name] = 0.0 if helped else self._in_vain[name] + taken / Steps.second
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
