"""Jobs for the exact solvers: seeds, bounds and proofs."""

import dataclasses
import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module

from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.proofs.turns import Turns
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Tuning
from malbp.models.dp.allowance import Allowance, GaveUpError
from malbp.models.dp.prover import Prover
from malbp.models.packing import priced_bound
from malbp.problem.errors import MethodError
from malbp.problem.goal import GoalKind
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem

Solver = Callable[[Budget, Findings], float | None]  # returns its steps, if it counts them


class ExactSolvers:
    """The solvers take turns. Each turn is longer than the solver's last, and starts from the best
    plans so far. Only one runs at a time, and it reports through findings of its own, so that a
    run with a budget of evaluations does not depend on timing.
    """

    def __init__(self, state: SearchState, milp_seeds: bool) -> None:
        self.state = state
        self._turns = Turns(state, milp_seeds)
        self._prover: Prover | None = None

    @property
    def share(self) -> float:
        """The part of the effort that proofs deserve now. At 0, `prove` must not be called."""
        return self._turns.share

    def prove(self, draws: Draws) -> Job:
        name, seconds = self._turns.take()
        solvers = {
            "dp": self._dp,
            "packing": self._packing,
            "relaxation": self._relaxation,
            "cpsat": self._solver("cpsat", "workers"),
            "milp": self._solver("milp", "recommended"),
        }
        return self._turn(name, seconds * Tuning.Steps.second, solvers[name])

    def _turn(self, name: str, steps: float, solver: Solver) -> Job:
        state = self.state
        steps = min(steps, state.budget.evaluations_left * state.tasks / 2 + 1)
        own = state.findings.copy()
        seconds, evaluations = steps / Tuning.Steps.second, None
        if state.budget.evaluations is not None:
            seconds, evaluations = math.inf, math.ceil(steps / state.tasks)

        def run() -> Outcome:
            started = time.perf_counter()
            budget = Budget(seconds, evaluations, state.budget.seed)
            try:
                with budget, state.budget.interrupting(budget.stop):
                    taken = solver(budget, own)
            except Exception as error:  # whatever went wrong, the plans of the other parts stand
                return Outcome(Tuning.Steps.job, then=partial(give_up, error))
            if taken is None:
                timed = (time.perf_counter() - started) * Tuning.Steps.second
                taken = steps if evaluations else timed
            return Outcome(taken + Tuning.Steps.job, own.entries(), partial(then, taken))

        def give_up(error: Exception) -> None:
            self._turns.retire(name)
            if not isinstance(error, MethodError):  # it may refuse a line
                missing = isinstance(error, ImportError)
                state.failures.report(name, error, "its proofs", warn=not missing)

        def then(taken: float) -> None:
            self._turns.note(name, taken / Tuning.Steps.second, own.bound > state.findings.bound)
            if self._prover and (count := self._prover.count):
                self._turns.next_station = count.next_cost * Tuning.Steps.dp / Tuning.Steps.second
            state.findings.absorb(own)

        return Job(steps, run)

    def _dp(self, budget: Budget, own: Findings) -> float:
        state = self.state
        prover = self._prover = self._prover or Prover(
            state.problem, Allowance(state.budget.flag, memory=Tuning.Exact.dp_memory)
        )
        steps = min(budget.seconds * Tuning.Steps.second, budget.evaluations_left * state.tasks)
        allowance, before = prover.allowance, prover.allowance.steps_used
        within_reach = state.tasks <= Tuning.Exact.within_reach
        settle = prover.settle if within_reach else prover.settle_workers
        with suppress(GaveUpError), allowance.turn(steps / Tuning.Steps.dp):
            settle(own)
        return (allowance.steps_used - before) * Tuning.Steps.dp

    def _packing(self, budget: Budget, own: Findings) -> None:
        own.raise_bound(priced_bound(_one_fewer(own), own.bound, budget))

    def _relaxation(self, budget: Budget, own: Findings) -> None:
        from malbp.models.relaxation import relax

        state, nodes = self.state, None
        if budget.evaluations is not None:  # HiGHS counts nodes, which take far longer
            a_node = Tuning.Steps.node * int(state.line.allowed.sum())
            nodes = math.ceil(budget.evaluations * state.tasks / a_node)
        with budget.part(evaluations=nodes) as part:
            own.raise_bound(relax(_one_fewer(own), part).bound)

    def _solver(self, name: str, kind: GoalKind) -> Solver:
        """Return a call of an exact method for a goal of its own, within the same limits."""
        problem = self.state.problem
        goal = dataclasses.replace(problem.goal, kind=kind, weights=None)

        def solve(budget: Budget, own: Findings) -> None:
            method = import_module(f"malbp.models.{name}.driver").METHOD
            asked = dataclasses.replace(problem, goal=goal)
            findings = own.copy(asked)
            method.run(asked, budget, findings, method.parameters())
            own.absorb(findings)

        return solve


def _one_fewer(findings: Findings) -> Problem:
    """Return the problem of saving a worker, which is far quicker to rule out than to bound."""
    problem, fewest = findings.problem, findings.fewest_workers
    if fewest is None:
        return problem
    return dataclasses.replace(problem, goal=dataclasses.replace(problem.goal, workers=fewest - 1))
