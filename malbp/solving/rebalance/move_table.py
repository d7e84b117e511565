"""What is known about workers against moves: the best plans, and the bounds on both."""

import math
from collections import defaultdict

from malbp.problem.errors import SolverBugError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Proof, Rebalance, Result, Status
from malbp.search.session import least_workers

NO_PLAN = 2**31  # a bound on moves that says so


class MoveTable:
    """Every plan and bound is within the limits asked for. The station count may be open."""

    def __init__(self, line: Line, current: Plan) -> None:
        self.line, self.current = line, current
        self.rows: list[tuple[ScoredPlan, int]] = []  # with ever more workers and fewer moves
        self.workers_bound = least_workers(line)
        self.impossible = False
        self.reason = ""
        self.balanced: set[tuple[int, int, int]] = (
            set()
        )  # stations, workers and moves, searched out
        self.changes = 0
        self._bounds: dict[int, dict[int, int]] = defaultdict(dict)  # by stations, then workers
        self._unattended = sum(not task.workers for task in line.tasks)
        homes = current.station_by_task()
        self._homes = [homes[task.id] for task in line.tasks if task.id in homes]

    @property
    def fewest_workers(self) -> int | None:
        return self.rows[0][0].workers if self.rows else None

    def best(self, workers: int) -> tuple[ScoredPlan, int] | None:
        """Return the plan with the fewest moves for at most these workers, and its moves."""
        return next((row for row in reversed(self.rows) if row[0].workers <= workers), None)

    def moves(self, workers: int) -> int:
        return row[1] if (row := self.best(workers)) else NO_PLAN

    def add(self, plan: ScoredPlan) -> None:
        moves = len(plan.moves_from(self.current))
        rival, rival_moves = self.best(plan.workers) or (plan, NO_PLAN)
        tied = (rival.workers, rival_moves) == (plan.workers, moves)
        if moves < rival_moves or (tied and self._better_balanced(plan, rival)):
            kept = [row for row in self.rows if row[0].workers < plan.workers or row[1] < moves]
            self.rows = sorted([*kept, (plan, moves)], key=lambda row: row[0].workers)
            self.changes += 1

    def _better_balanced(self, plan: ScoredPlan, rival: ScoredPlan) -> bool:
        if abs(plan.load_std - rival.load_std) > TOLERANCE * (self.line.cycle_time or 0):
            return plan.load_std < rival.load_std
        return plan.cycle_deviation < rival.cycle_deviation

    def raise_bound(self, stations: int, workers: int, moves: int) -> None:
        """Record that no plan on these stations, with at most these workers, has fewer moves."""
        if moves > self.bound_on(stations, workers):
            self._bounds[stations][workers] = moves
            self.changes += 1

    def raise_workers_bound(self, result: Result) -> None:
        """Take in the bound of a search that had only the limits asked for."""
        bound = max(result.workers_lower_bound or 0, self.workers_bound)
        self.changes += bound > self.workers_bound
        self.workers_bound = bound
        if result.status is Status.INFEASIBLE:
            self.impossible, self.reason = True, result.reason

    def bound_on(self, stations: int, workers: int) -> int:
        known = (moves for most, moves in self._bounds[stations].items() if most >= workers)
        closed = sum(home > stations for home in self._homes)
        new_tasks = len(self.line.tasks) - len(self._homes)
        return max(0, closed, stations - len(self.current.stations) - new_tasks, *known)

    def counts(self, workers: int, moves: int) -> list[int]:
        """Return the station counts that may have a plan within both, nearest today's first."""
        line, today = self.line, len(self.current.stations)
        least = line.stations or math.ceil(self.workers_bound / line.crew_limit(1))
        most = min(line.stations or len(line.tasks), workers + self._unattended)
        possible = (s for s in range(least, most + 1) if self.bound_on(s, workers) <= moves)
        return sorted(possible, key=lambda stations: (abs(stations - today), -stations))

    def result(self) -> Result:
        if not self.rows:
            return Result(
                line=self.line,
                status=Status.INFEASIBLE if self.impossible else Status.UNKNOWN,
                workers_lower_bound=None if self.impossible else self.workers_bound,
                reason=self.reason,
            )
        rows = tuple(self._rebalance(plan, moves) for plan, moves in self.rows)
        plan, moves = rows[0].plan, rows[0].moves
        if self.impossible or plan.workers < self.workers_bound:
            raise SolverBugError(f"a plan has {plan.workers} workers, which was ruled out")
        met = [plan.workers == self.workers_bound, moves == rows[0].moves_lower_bound]
        met += [not self.unbalanced(), False]
        ladder: tuple[Proof, ...] = ("workers", "moves", "fewest-moves")
        proved = ladder[: met.index(False)]
        return Result(
            line=self.line.replace(stations=len(plan.stations)),
            status=Status.OPTIMAL if proved == ladder else Status.FEASIBLE,
            plans=(plan,),
            workers_lower_bound=self.workers_bound,
            proved=proved,
            moves_lower_bound=rows[0].moves_lower_bound,
            rebalances=rows,
        )

    def unbalanced(self) -> list[int]:
        """Return the station counts on which the first plan's balance may still be beaten."""
        plan, moves = self.rows[0]
        counts = sorted(self.counts(plan.workers, moves), key=lambda s: s != len(plan.stations))
        return [s for s in counts if (s, plan.workers, moves) not in self.balanced]

    def _rebalance(self, plan: ScoredPlan, moves: int) -> Rebalance:
        counts = self.counts(plan.workers, moves)
        if len(plan.stations) not in counts:
            raise SolverBugError(f"{plan.workers} workers and {moves} moves were ruled out")
        bound = min(self.bound_on(stations, plan.workers) for stations in counts)
        return Rebalance(plan=plan, moves=moves, moves_lower_bound=bound)
