"""The one module that calls HiGHS: silent, on one thread, and obedient to a budget."""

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
_PRIMAL_SIMPLEX = 4


class Outcome(NamedTuple):
    """How a run ended. If it `finished` with no `values`, the programme is infeasible."""

    finished: bool
    values: Floats | None
    bound: float
    failure: str = ""  # what went wrong, if the run neither finished nor ran out of budget


class Optimum(NamedTuple):
    """Of a linear programme."""

    cost: float
    values: Floats
    duals: Floats  # [row]
    pivots: int


class _Model:
    def __init__(self, **options: Any) -> None:
        self._highs = highspy.Highs()
        # Presolve calls some feasible programmes infeasible, and here every verdict is a proof.
        self.configure(output_flag=False, threads=1, presolve="off", **options)

    def configure(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise ValueError(f"HiGHS does not take the option {name}={value!r}")

    def _set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def _run_alone(self) -> None:
        """HiGHS keeps a pool of threads for its caller, and fails if asked for another size."""
        highspy.Highs.resetThreadScheduler(False)
        try:
            self._highs.run()
        finally:
            highspy.Highs.resetThreadScheduler(False)


class Programme(_Model):
    """A minimising MILP that can be changed between runs."""

    def __init__(self, **options: Any) -> None:
        super().__init__(mip_rel_gap=0.0, **options)
        self.columns = self.rows = 0
        self._has_whole = False
        self._new_columns: list[tuple[float, float, bool]] = []
        self._new_rows: list[tuple[float, float, int]] = []
        self._indices: list[int] = []
        self._coefficients: list[float] = []

    def add_column(self, lower: float, upper: float, whole: bool) -> int:
        self._new_columns.append((lower, upper, whole))
        self.columns += 1
        self._has_whole |= whole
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
        self._flush()
        costs = np.zeros(self.columns)
        for column, cost in objective:
            costs[column] += cost
        self._set_costs(costs)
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
        # HiGHS times a MILP from the start of its run, but an LP over all the runs so far.
        earlier = 0.0 if self._has_whole else highs.getRunTime()
        self.configure(
            time_limit=earlier + budget.seconds_left,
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
            self._run_alone()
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


class LinearProgramme(_Model):
    """A small minimising LP, given as arrays. Each run goes on from the basis of the last."""

    def __init__(self, lower: Floats, upper: Floats, gains_columns: bool = False) -> None:
        """Start with empty rows within these limits."""
        # The primal simplex method keeps its basis when columns or costs change.
        super().__init__(**({"simplex_strategy": _PRIMAL_SIMPLEX} if gains_columns else {}))
        starts = np.zeros(len(lower), dtype=np.int32)
        self._highs.addRows(len(lower), lower, upper, 0, starts, starts[:0], lower[:0])

    def add_columns(self, columns: Floats, lower: float = 0.0, upper: float = math.inf) -> None:
        """Add variables, with their coefficients [column, row]."""
        owners, rows = np.nonzero(columns)
        self.add_sparse_columns(len(columns), (owners, rows, columns[owners, rows]), lower, upper)

    def add_sparse_columns(
        self,
        count: int,
        entries: tuple[np.ndarray, np.ndarray, Floats],
        lower: float = 0.0,
        upper: float = math.inf,
    ) -> None:
        """Likewise, from each coefficient's column (in rising order), row and value."""
        owners, rows, values = entries
        starts = np.searchsorted(owners, np.arange(count)).astype(np.int32)
        limits = np.full(count, lower), np.full(count, upper)
        indices = rows.astype(np.int32)
        self._highs.addCols(count, np.zeros(count), *limits, len(rows), starts, indices, values)

    def add_row(self, row: Floats, upper: float) -> None:
        self._highs.addRow(-math.inf, upper, len(row), np.arange(len(row), dtype=np.int32), row)

    def minimise(self, costs: Floats) -> Optimum | None:
        """Return `None` if there is no optimum, or HiGHS fails to find it."""
        self._set_costs(costs)
        self._run_alone()
        if self._highs.getModelStatus() != _Status.kOptimal:
            return None
        info, solution = self._highs.getInfo(), self._highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return Optimum(info.objective_function_value, values, duals, info.simplex_iteration_count)


def whole_bound(bound: float) -> int:
    """Round a solver's finite bound on a count up, with room for the solver's tolerances."""
    return math.ceil(bound - 1e-3)
