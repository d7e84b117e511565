"""The goal least-change: for a head count, the fewest reassignments, then workers, then moves."""

import dataclasses
import math
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cached_property, partial
from typing import TYPE_CHECKING

from malbp.problem.changes import reassignments
from malbp.problem.goal import Goal
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Settings, Status
from malbp.search.bounds.moves import move_bound
from malbp.search.bounds.reassignments import places_of, reassignment_bound
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import Session, quick_findings, to_result
from malbp.solving.effort import IDLE, portion, used
from malbp.solving.methods import HYBRIDS
from malbp.solving.rebalance.change_table import ChangeTable, Row
from malbp.solving.rebalance.tuning import ChangeTuning
from malbp.solving.rebalance.untouched import with_untouched_stations

if TYPE_CHECKING:
    from malbp.heuristics.repair.search import Repair
    from malbp.models.least_change.solver import ChangeSolver

Stage = tuple[float, Callable[[], bool], Callable[[Budget], None]]  # weight, whether open, the work


class LeastChange:
    """Gives every open part of the question a turn, in ever longer rounds.

    The session's method seeks the fewest workers. For each head count, the hybrids repair today's
    plan, and the model over posts finds or rules out fewer reassignments.
    """

    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        assert settings.current and line.stations
        self.settings, self.session, self.today = settings, session, settings.current
        most_moves = len(line.tasks) if settings.max_moves is None else settings.max_moves
        goal = Goal("workers", workers=settings.goal.workers)
        self.problem = Problem(line, goal, self.today, most_moves)
        self.places = places_of(self.problem.ids, self.today, self.problem.arrays)
        self.table = ChangeTable(line, self.today, goal.workers, self.problem.most_workers)
        self._lock = threading.RLock()  # the result may be asked for while a solver is stuck
        self._seeking: Session | None = None
        self._repairs: dict[int, Repair] = {}
        self._bounded: set[int] = set()

    @property
    def has_plan(self) -> bool:
        return bool(self.table.rows or (self._seeking and self._seeking.findings))

    def result(self) -> Result:
        with self._lock:
            self._take_workers()
            return self.table.result()

    def run(self, budget: Budget) -> None:
        """Search until all is proved, nothing more can be tried, or the budget ends."""
        self.session.answer, table = self.result, self.table
        self.session.findings = Findings(self.problem)
        for plan in (self.today, *self.settings.warm_start):
            self.offer(plan)
        self._learn(quick_findings(self.problem))
        endless = budget.seconds == math.inf and budget.evaluations is None
        share = ChangeTuning.first_share
        while not table.impossible and self.session.method is not IDLE and not budget.exhausted:
            if not endless and share * ChangeTuning.last_round > 1 - used(budget):
                share = 1 - used(budget)
            if not self._round(budget, share):
                break
            share *= ChangeTuning.growth
        self._bound_quickly()

    def offer(self, plan: Plan) -> bool:
        """Take a plan if the evaluator passes it, and let progress reports see the best."""
        findings = Findings(self.problem)
        valid = findings.offer_plan(with_untouched_stations(self.problem.line, self.today, plan))
        with self._lock:
            for scored in findings.checked_plans():
                changed, moves = reassignments(self.today, scored), scored.moves_from(self.today)
                self.table.add(Row(changed, scored.workers, len(moves), scored))
                if (best := self.table.best(self.table.head_count)) and best.plan is scored:
                    findings.raise_bound(self.table.workers_bound)
                    self.session.findings = findings
        return valid

    def _round(self, budget: Budget, share: float) -> bool:
        """Share out so much of the budget. False if more would be no use."""
        self._bound_quickly()
        changes, hungry = self.table.changes, False
        stages = [stage for stage in self._stages() if stage[0] and stage[1]()]
        for turn, (weight, is_open, run) in enumerate(stages):
            if is_open() and not budget.exhausted and not self.table.impossible:
                own = share * weight / sum(later[0] for later in stages[turn:] if later[1]())
                before = used(budget)
                with self._portion(budget, own) as part:
                    run(part)
                    hungry |= used(part) > ChangeTuning.given_up or part.exhausted
                share = max(share - (used(budget) - before), share - own)
                self._bound_quickly()
        return hungry or self.table.changes > changes

    def _stages(self) -> list[Stage]:
        """The head count asked for comes first, and gets most."""
        table, tuning, others = self.table, ChangeTuning, self._other_counts()
        repairs = self.settings.method in HYBRIDS
        proves = self.settings.parameters.get("exact", True) and self._solver.is_worth_building

        def for_count(workers: int, weight: float) -> list[Stage]:
            is_open = partial(table.is_open, workers)
            return [
                (weight * tuning.repair * repairs, is_open, partial(self._repair, workers)),
                (weight * tuning.prove * proves, is_open, partial(self._prove, workers)),
            ]

        seek = tuning.workers if table.rows else tuning.first_plan
        return [
            *for_count(table.head_count, 1.0),
            (seek, lambda: table.fewest_workers != table.workers_bound, self._seek_workers),
            *(stage for count in others for stage in for_count(count, tuning.table / len(others))),
            (tuning.moves * proves, self._moves_are_open, self._prove_moves),
        ]

    def _other_counts(self) -> list[int]:
        """Return the head counts of the table: from one below the fewest found, upward."""
        table, asked = self.table, self.table.head_count
        fewest = max((table.fewest_workers or asked + 1) - 1, table.workers_bound)
        counts = range(fewest, min(asked + ChangeTuning.more_workers, table.most_workers) + 1)
        others = [count for count in counts if count != asked and table.is_open(count)]
        return sorted(others, key=lambda count: abs(count - asked + 0.5))[: ChangeTuning.counts]

    def _bound_quickly(self) -> None:
        table, line = self.table, self.problem.arrays
        if table.impossible:
            return
        counts = {table.head_count, *(row.workers - less for row in table.rows for less in (0, 1))}
        for workers in sorted(counts - self._bounded):
            if workers >= table.workers_bound:
                self._bounded.add(workers)
                bound = reassignment_bound(line, self.problem.windows, self.places, workers)
                table.raise_bound(workers, bound)
        if (best := table.best(table.head_count)) and best.moves:
            table.raise_move_bound(best, move_bound(line, self.problem.windows, best.workers))

    def _seek_workers(self, budget: Budget) -> None:
        starts = tuple(row.plan for row in self.table.rows) or self.settings.warm_start
        problem = dataclasses.replace(
            self.problem, max_moves=self.settings.max_moves, starts=starts
        )
        self._seeking = Session(self.session.method, self.session.parameters, budget)
        self._seeking.search(problem, budget)
        with self._lock:
            self._take_workers()
            self._seeking = None

    def _take_workers(self) -> None:
        if self._seeking and self._seeking.findings is not None:
            self._learn(self._seeking.findings)

    def _learn(self, findings: Findings) -> None:
        result = to_result(findings)
        for plan in result.plans:
            self.offer(plan)
        if result.status is Status.INFEASIBLE:
            self.table.reason = self.table.reason or result.reason
            self.table.raise_workers_bound(self.table.most_workers + 1)
        self.table.raise_workers_bound(result.workers_lower_bound or 0)

    def _repair(self, workers: int, budget: Budget) -> None:
        from malbp.heuristics.repair.search import Repair

        if workers not in self._repairs:
            self._repairs[workers] = Repair(self.problem, workers)
        repair = self._repairs[workers]
        for row in self.table.rows:
            repair.start_from(row.plan)
        repair.search(budget, 0, self.offer)

    def _prove(self, workers: int, budget: Budget) -> None:
        table, never = self.table, self.places.total + 1
        below = row.reassignments if (row := table.best(workers)) else never
        known = int(table.bound(workers))
        bound = self._solver.fewest_reassignments(workers, known, below, budget, self.offer)
        with self._lock:
            table.raise_bound(workers, math.inf if bound == never else bound)

    def _moves_are_open(self) -> bool:
        table = self.table
        best = table.best(table.head_count)
        return bool(
            best and best.moves > table.move_bound(best) and not table.is_open(table.head_count)
        )

    def _prove_moves(self, budget: Budget) -> None:
        best = self.table.best(self.table.head_count)
        assert best
        limits = best.workers, best.reassignments, best.moves
        self.table.raise_move_bound(best, self._solver.fewest_moves(*limits, budget, self.offer))

    @cached_property
    def _solver(self) -> "ChangeSolver":
        from malbp.models.least_change.solver import ChangeSolver  # it loads HiGHS

        return ChangeSolver(self.problem)

    def _portion(self, budget: Budget, share: float) -> AbstractContextManager[Budget]:
        return portion(budget, share, self.session.method.time_limit)
