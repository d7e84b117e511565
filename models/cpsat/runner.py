"""CP-SAT as the driver uses it: silent, obedient to a budget, and repeatable on request."""

import math
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from malbp.models.cpsat.tuning import CpSatTuning
from malbp.problem.errors import SolverBugError
from malbp.search.budget import Budget


class Outcome(NamedTuple):
    """How a run ended. If it `finished` with no `values`, the model is infeasible."""

    finished: bool
    values: Sequence[int] | None


def run(
    model: cp_model.CpModel,
    budget: Budget,
    on_solution: Callable[[Sequence[int]], object] | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> Outcome:
    """Solve a model, reporting solutions and bounds as they come.

    Further workers presolve the parts that they search, and such a part can be the whole. So only
    a lone worker's bounds and verdicts count, and it confirms the others' verdict.
    """
    listener = _Listener(on_solution) if on_solution else None
    if (workers := search_workers(budget)) > 1:
        found = _solve(_solver(budget, workers), model, budget, listener)
        if not found.finished:
            return found
        _hint(model, found.values)
    solver = _solver(budget, 1)
    solver.best_bound_callback = on_bound
    return _solve(solver, model, budget, listener)


def search_workers(budget: Budget) -> int:
    """Return how many threads CP-SAT may use: one if the run must repeat, and one on macOS.

    There, several deadlock once another copy of Abseil is loaded, as pandas does through pyarrow.
    """
    return 1 if budget.evaluations is not None or sys.platform == "darwin" else budget.threads


def complete_hint(model: cp_model.CpModel, budget: Budget) -> None:
    """Extend the hint to every variable: only then does CP-SAT take it as its first solution."""
    solver = _solver(budget, 1)
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.stop_after_first_solution = True
    solver.parameters.cp_model_presolve = True  # this run proves nothing
    _hint(model, _solve(solver, model, budget, None).values)


def _hint(model: cp_model.CpModel, values: Sequence[int] | None) -> None:
    if values:
        model.clear_hints()
        model.proto.solution_hint.vars.extend(range(len(values)))
        model.proto.solution_hint.values.extend(values)


def _solver(budget: Budget, workers: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.catch_sigint_signal = False
    # Presolve has been reported to call feasible models infeasible, and it can lose the hint.
    parameters.cp_model_presolve = False
    # The sums of idle time prune as well as the linear relaxation does, and far more cheaply.
    parameters.linearization_level = 0
    parameters.absolute_gap_limit = 0
    parameters.random_seed = budget.seed % (2**31 - 1)
    parameters.num_workers = workers
    if math.isfinite(budget.seconds):
        parameters.max_time_in_seconds = budget.seconds_left
    if budget.evaluations is not None:
        parameters.max_deterministic_time = budget.evaluations_left / CpSatTuning.evaluations
    return solver


def _solve(
    solver: cp_model.CpSolver, model: cp_model.CpModel, budget: Budget, listener: "_Listener | None"
) -> Outcome:
    if budget.exhausted:
        return Outcome(False, None)
    with budget.interrupting(solver.stop_search):
        status = solver.solve(model, listener)
    if status == cp_model.MODEL_INVALID:
        raise SolverBugError(f"CP-SAT refused the model: {model.validate():.200}")
    budget.spend(math.ceil(solver.response_proto.deterministic_time * CpSatTuning.evaluations))
    solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = list(solver.response_proto.solution) if solved else None
    return Outcome(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), values)


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Sequence[int]], object]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(list(self.response_proto.solution))
