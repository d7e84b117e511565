"""What is known about workers against reassignments: the best plans, and the bounds on both."""

import math
from typing import NamedTuple

from malbp.problem.errors import SolverBugError
from malbp.problem.line import Line
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Proof, Rebalance, Result, Status
from malbp.search.session import least_workers


class Row(NamedTuple):
    """A valid plan. Rows with as many workers compare as the goal does, then by reversals."""

    reassignments: int
    workers: int
    moves: int
    reversals: int
    plan: ScoredPlan


class ChangeTable:
    """`asked` is the planner's head count, if one was given."""

    def __init__(self, line: Line, today: Plan, asked: int | None, most_workers: int) -> None:
        self.line, self.asked, self.most_workers = line, asked, most_workers
        self.today = sum(
            sum(map(bool, crew)) * line.copies_at(j) for j, crew in enumerate(today.stations, 1)
        )
        self.rows: list[Row] = []  # with ever more workers and fewer reassignments
        self.workers_bound = least_workers(line)
        self.reason = ""
        self.changes = 0
        self._bounds: dict[int, float] = {}  # by the most workers
        self._move_bounds: dict[tuple[int, int], int] = {}  # by reassignments and workers

    @property
    def impossible(self) -> bool:
        return self.workers_bound > self.most_workers

    @property
    def fewest_workers(self) -> int | None:
        return self.rows[0].workers if self.rows else None

    @property
    def head_count(self) -> int:
        """The planner's, or else today's, or the fewest that are known to do if that is more."""
        return self.asked or max(self.today, self.fewest_workers or self.workers_bound)

    @property
    def head_count_may_fall(self) -> bool:
        return not self.asked and self.head_count > max(self.today, self.workers_bound)

    def may_take(self, reassignments: int, workers: int, moves: int) -> bool:
        rival = self.best(workers)
        return rival is None or (reassignments, workers, moves) <= rival[:3]

    def best(self, workers: int) -> Row | None:
        return next((row for row in reversed(self.rows) if row.workers <= workers), None)

    def add(self, new: Row) -> None:
        rival = self.best(new.workers)
        if rival is None or new[:4] < rival[:4]:
            kept = (r for r in self.rows if r.workers < new.workers or r[0] < new.reassignments)
            self.rows = sorted([*kept, new], key=lambda row: row.workers)
            self.changes += 1

    def bound(self, workers: int) -> float:
        """Return the fewest reassignments that these workers may need; infinite with no plan."""
        known = (bound for most, bound in self._bounds.items() if most >= workers)
        return math.inf if workers < self.workers_bound else max(known, default=0)

    def raise_bound(self, workers: int, reassignments: float) -> None:
        if reassignments == math.inf:
            self.raise_workers_bound(workers + 1)
        elif reassignments > self.bound(workers):
            self._bounds[workers] = reassignments
            self.changes += 1

    def raise_workers_bound(self, workers: int) -> None:
        self.changes += workers > self.workers_bound
        self.workers_bound = max(self.workers_bound, workers)

    def move_bound(self, row: Row) -> int:
        """Return the fewest moves of plans with no more workers and reassignments than a row."""
        return self._move_bounds.get(row[:2], 0)

    def raise_move_bound(self, row: Row, moves: int) -> None:
        self._move_bounds[row[:2]] = max(self.move_bound(row), moves)

    def is_open(self, workers: int) -> bool:
        """Whether a plan with at most these workers may beat the best one that is known."""
        row = self.best(workers)
        return self.bound(workers) < (row.reassignments if row else math.inf)

    def result(self) -> Result:
        best = self.best(self.head_count)
        if best is None:
            return Result(
                line=self.line,
                status=Status.INFEASIBLE if self.impossible else Status.UNKNOWN,
                workers_lower_bound=None if self.impossible else self.workers_bound,
                reason=self.reason,
            )
        for row in self.rows:
            if row.reassignments < self.bound(row.workers) or row.moves < self.move_bound(row):
                raise SolverBugError(f"{row.workers} workers and {row[0]} changes were ruled out")
        proved = self._proofs(best)
        return Result(
            line=self.line,
            status=Status.OPTIMAL if "least-change" in proved else Status.FEASIBLE,
            plans=(best.plan,),
            workers_lower_bound=self.workers_bound,
            proved=proved,
            head_count=self.head_count,
            reassignments_lower_bound=int(self.bound(self.head_count)),
            rebalances=tuple(map(self._rebalance, self.rows)),
        )

    def _proofs(self, best: Row) -> tuple[Proof, ...]:
        least = not self.is_open(self.head_count)
        ties = self.bound(best.workers - 1) > best.reassignments
        ties &= best.moves == self.move_bound(best)
        met: dict[Proof, bool] = {
            "workers": best.workers == self.workers_bound,
            "reassignments": least,
            "least-change": least and ties and not self.head_count_may_fall,
        }
        return tuple(proof for proof, holds in met.items() if holds)

    def _rebalance(self, row: Row) -> Rebalance:
        """Moves are bounded only among plans with as few reassignments, so the row claims none."""
        least = int(self.bound(row.workers))
        return Rebalance(
            plan=row.plan, moves=row.moves, moves_lower_bound=0, reassignments_lower_bound=least
        )
