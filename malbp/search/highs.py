"""HiGHS as the exact methods use it: silent, on one thread, and obedient to a budget."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np

from malbp.kernels.arrays import Floats
from malbp.search.budget import Budget

Terms = Iterable[tuple[int, float]]  # columns and their coefficients

_Status = highspy.HighsModelStatus
_LARGEST_INT = 2**31 - 1


class Outcome(NamedTuple):
    """How a run ended. If it `finished` with no `values`, the programme is infeasible."""

    finished: bool
    values: Floats | None
    bound: float
    failure: str = ""  # what went wrong, if the run neither finished nor ran out of budget


class Programme:
    """A minimising MILP that can be changed between runs."""

    def __init__(self, **options: Any) -> None:
        self._highs = highspy.Highs()
        # Presolve calls some feasible programmes infeasible, and here every verdict is a proof.
        self.configure(output_flag=False, threads=1, presolve="off", mip_rel_gap=0.0, **options)
        self.columns = self.rows = 0
        self._new_columns: list[tuple[float, float, bool]] = []
        self._new_rows: list[tuple[float, float, int]] = []
        self._indices: list[int] = []
        self._coefficients: list[float] = []

    def configure(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise ValueError(f"HiGHS does not take the option {name}={value!r}")

    def add_column(self, lower: float, upper: float, whole: bool) -> int:
        self._new_columns.append((lower, upper, whole))
        self.columns += 1
        return self.columns - 1

    def add_row(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> int:
        merged: dict[int, float] = {}
        for column, coefficient in terms:
            merged[column] = merged.get(column, 0.0) + coefficient
        self._new_rows.append((lower, upper, len(self._indices)))
        self._indices += merged
        self._coefficients += merged.values()
        self.rows += 1
        return self.rows - 1

    def bound_row(self, row: int, lower: float = -math.inf, upper: float = math.inf) -> None:
        self._flush()
        self._highs.changeRowBounds(row, lower, upper)

    def minimise(
        self,
        objective: Terms,
        budget: Budget,
        *,
        start: Mapping[int, float] | None = None,
        on_solution: Callable[[Floats], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
    ) -> Outcome:
        """Run HiGHS, from the values of some columns if given. A node is one evaluation."""
        highs = self._highs
        self._flush()
        costs = np.zeros(self.columns)
        for column, cost in objective:
            costs[column] += cost
        highs.changeColsCost(self.columns, np.arange(self.columns, dtype=np.int32), costs)
        first = self._completed(start, budget) if start else None
        return self._run(budget, first, on_solution, on_bound)

    def _completed(self, start: Mapping[int, float], budget: Budget) -> Floats | None:
        """Extend a start to all columns.

        HiGHS can do so itself, but then reports the bounds of that restricted run as its own.
        """
        columns = np.array(sorted(start), dtype=np.int32)
        values = np.array([start[column] for column in sorted(start)], dtype=float)
        lower, upper = self._highs.getCols(len(columns), columns)[3:5]
        self._highs.changeColsBounds(len(columns), columns, values, values)
        try:
            return self._run(budget, None, None, None).values
        finally:
            self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def _run(
        self,
        budget: Budget,
        first: Floats | None,
        on_solution: Callable[[Floats], object] | None,
        on_bound: Callable[[float], object] | None,
    ) -> Outcome:
        if budget.exhausted:
            return Outcome(False, None, -math.inf)
        highs = self._highs
        highs.clearSolver()
        if first is not None:
            highs.setSolution(self.columns, np.arange(self.columns, dtype=np.int32), first)
        self.configure(
            time_limit=budget.seconds_left,
            mip_max_nodes=int(min(budget.evaluations_left, _LARGEST_INT)),
            random_seed=budget.seed % _LARGEST_INT,
        )

        def poll(event: Any) -> None:
            event.interrupt(budget.stopped)
            if on_bound and math.isfinite(bound := event.data_out.mip_dual_bound):
                on_bound(bound)

        def found(event: Any) -> None:
            assert on_solution
            on_solution(np.array(event.data_out.mip_solution))

        highs.cbMipInterrupt.subscribe(poll)
        if on_solution:
            highs.cbMipSolution.subscribe(found)
        try:
            _run_alone(highs)
        finally:
            highs.clearCallbacks()
        budget.spend(max(highs.getInfo().mip_node_count, 1))
        return self._outcome()

    def _outcome(self) -> Outcome:
        highs = self._highs
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == _Status.kInfeasible:
            return Outcome(True, None, math.inf)
        solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if solved else None
        if status == _Status.kOptimal and solved:
            return Outcome(True, values, info.mip_dual_bound)
        if status in (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit):
            known = info.mip_node_count > 0 and math.isfinite(info.mip_dual_bound)
            return Outcome(False, values, info.mip_dual_bound if known else -math.inf)
        return Outcome(False, values, -math.inf, highs.modelStatusToString(status))

    def _flush(self) -> None:
        """Hand over what was added, in bulk: a call per row would take longer than many solves."""
        highs = self._highs
        if self._new_columns:
            lower, upper, whole = np.array(self._new_columns, dtype=float).T.copy()
            highs.addVars(len(lower), lower, upper)
            columns = np.arange(self.columns - len(lower), self.columns, dtype=np.int32)
            highs.changeColsIntegrality(len(columns), columns, whole.astype(np.uint8))
            self._new_columns = []
        if self._new_rows:
            lower, upper, starts = np.array(self._new_rows, dtype=float).T.copy()
            indices = np.array(self._indices, dtype=np.int32)
            matrix = (starts.astype(np.int32), indices, np.array(self._coefficients, dtype=float))
            status = highs.addRows(len(lower), lower, upper, len(indices), *matrix)
            if status == highspy.HighsStatus.kError:
                raise ValueError("HiGHS refused a constraint: a coefficient is out of its range")
            self._new_rows, self._indices, self._coefficients = [], [], []


class ColumnProgramme:
    """A linear programme of equations, to which columns are added between runs.

    Each row may be missed at a penalty, so there is always a solution.
    """

    def __init__(self, totals: Floats) -> None:
        self._highs, self._rows = highspy.Highs(), len(totals)
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("presolve", "off")
        # The primal simplex method goes on from its basis when columns or costs change.
        self._highs.setOptionValue("simplex_strategy", 4)
        nothing = np.zeros(len(totals), dtype=np.int32)
        self._highs.addRows(len(totals), totals, totals, 0, nothing, nothing[:0], totals[:0])
        misses = np.vstack([np.eye(len(totals)), -np.eye(len(totals))])
        self.add_columns(np.zeros(len(misses)), misses)

    def add_columns(self, costs: Floats, columns: Floats) -> None:
        """Add variables of 0 or more, with their coefficients [column, row]."""
        owners, rows = np.nonzero(columns)
        starts = np.searchsorted(owners, np.arange(len(costs))).astype(np.int32)
        lower, upper = np.zeros(len(costs)), np.full(len(costs), math.inf)
        matrix = starts, rows.astype(np.int32), columns[owners, rows]
        self._highs.addCols(len(costs), costs, lower, upper, len(rows), *matrix)

    def set_costs(self, costs: Floats, penalty: float) -> None:
        costs = np.append(np.full(2 * self._rows, penalty), costs)
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def solve(self) -> tuple[float, Floats, int]:
        """Return the least cost, the rows' duals and the pivots taken; zeros if HiGHS fails."""
        _run_alone(self._highs)
        info = self._highs.getInfo()
        if self._highs.getModelStatus() != _Status.kOptimal:
            return 0.0, np.zeros(self._rows), 0
        duals = np.array(self._highs.getSolution().row_dual)
        return info.objective_function_value, duals, info.simplex_iteration_count


def _run_alone(highs: highspy.Highs) -> None:
    """HiGHS keeps a pool of threads for its caller, and fails if asked for one of another size."""
    highspy.Highs.resetThreadScheduler(False)
    try:
        highs.run()
    finally:
        highspy.Highs.resetThreadScheduler(False)


def whole_bound(bound: float) -> int:
    """Round a solver's finite bound on a count up, with room for the solver's tolerances."""
    return math.ceil(bound - 1e-3)
