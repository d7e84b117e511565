"""The single searches that the goal least-change is made of. Each reports to one table."""

import dataclasses
import math
import threading
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING

from malbp.evaluation.evaluator import evaluate
from malbp.parallel.threads import Threads
from malbp.problem.changes import reassignments, reversals
from malbp.problem.goal import Goal
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Settings, Status
from malbp.search.bounds.moves import move_bound
from malbp.search.bounds.reassignments import most_kept, places_of, reassignment_bound
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import Session, to_result
from malbp.solving.effort import IDLE, stopping_when
from malbp.solving.methods import HYBRIDS
from malbp.solving.rebalance.change_table import ChangeTable, Row
from malbp.solving.rebalance.tuning import ChangeTuning
from malbp.solving.rebalance.untouched import with_untouched_stations

if TYPE_CHECKING:
    from malbp.heuristics.repair.reordering import Reordering
    from malbp.heuristics.repair.search import Repair
    from malbp.models.least_change.solver import ChangeSolver


class ChangeSearches:
    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        assert settings.current and line.stations
        self.settings, self.session, self.today = settings, session, settings.current
        most_moves = len(line.tasks) if settings.max_moves is None else settings.max_moves
        goal = Goal("workers", workers=settings.goal.workers)
        self.problem = Problem(line, goal, self.today, most_moves)
        self.places = places_of(self.problem.ids, self.today, self.problem.arrays)
        self.table = ChangeTable(line, self.today, goal.workers, self.problem.most_workers)
        self.repairs = settings.method in HYBRIDS and session.method is not IDLE
        self.is_exact = bool(settings.parameters.get("exact", True))
        self._lock = threading.RLock()  # the result may be asked for while a solver is stuck
        self._seeking: Session | None = None
        self._repairs: dict[int, Repair] = {}
        self._bounded: set[int] = set()
        self._stuck: set[int] = set()  # stations, from 0, that cannot keep all their places
        self._untied: set[tuple[int, ...]] = set()

    @property
    def has_plan(self) -> bool:
        return bool(self.table.rows or (self._seeking and self._seeking.findings))

    @cached_property
    def proves(self) -> bool:
        return self.is_exact and self._solver.is_worth_building

    @cached_property
    def suspects(self) -> list[int]:
        """Stations yet to be examined: they are at fault, though each worker's tasks fit."""
        problem = self.problem
        faulty = {fault.station for fault in evaluate(problem.line, self.today).violations}
        kept = most_kept(problem.arrays, problem.windows, self.places)
        crews = enumerate(self.places.crews)
        return [j for j, crew in crews if j + 1 in faulty and kept[j] == list(map(len, crew))]

    def result(self) -> Result:
        with self._lock:
            self._take_workers()
            return self.table.result()

    def offer(self, plan: Plan) -> bool:
        """Take a plan if the evaluator passes it, and let progress reports see the best."""
        findings, today = Findings(self.problem), self.today
        if not findings.offer_plan(plan := with_untouched_stations(self.problem.line, today, plan)):
            return False
        counts = reassignments(today, plan), plan.workers, len(plan.moves_from(today))
        if not self.table.may_take(*counts):
            return True
        if self.repairs and (near := self._reordering.nearest(plan)) != plan:
            reordered = Findings(self.problem)
            findings = reordered if reordered.offer_plan(near) else findings
        for scored in findings.checked_plans():
            row = Row(*counts, sum(map(len, reversals(today, scored).values())), scored)
            with self._lock:
                self.table.add(row)
                if self.table.best(self.table.head_count) is row:
                    findings.raise_bound(self.table.workers_bound)
                    self.session.findings = findings
        return True

    def learn(self, findings: Findings) -> None:
        result = to_result(findings)
        for plan in result.plans:
            self.offer(plan)
        if result.status is Status.INFEASIBLE:
            self.table.reason = self.table.reason or result.reason
            self.table.raise_workers_bound(self.table.most_workers + 1)
        self.table.raise_workers_bound(result.workers_lower_bound or 0)

    def bound_quickly(self) -> None:
        table, line = self.table, self.problem.arrays
        if table.impossible:
            return
        counts = {table.head_count, *(row.workers - less for row in table.rows for less in (0, 1))}
        for workers in counts:
            self._bound(workers)
        if (best := table.best(table.head_count)) and best.moves:
            table.raise_move_bound(best, move_bound(line, self.problem.windows, best.workers))

    def examine_suspects(self, budget: Budget) -> None:
        """Raise the bounds by one for each station that no order can mend."""
        while self.suspects and not budget.exhausted:
            if self._solver.is_stuck(station := self.suspects.pop(), budget):
                self._stuck.add(station)
                self._bounded.clear()

    def seek_workers(self, budget: Budget) -> None:
        """Run the method for the fewest workers, whatever they change."""
        starts = tuple(row.plan for row in self.table.rows) or self.settings.warm_start
        problem = dataclasses.replace(
            self.problem, max_moves=self.settings.max_moves, starts=starts
        )
        self._seeking = Session(self.session.method, self.session.parameters, budget)
        self._seeking.search(problem, budget)
        with self._lock:
            self._take_workers()
            self._seeking = None

    def repair(self, workers: int, budget: Budget) -> None:
        """Repair today's plan for these workers, until the bound is met."""
        self._bound(workers)
        if self.table.is_open(workers):
            self._repair(workers).search(budget, int(self.table.bound(workers)), self.offer)

    def is_near(self, workers: int) -> bool:
        """Whether these workers have a plan that is not far above its bound."""
        row = self.table.best(workers)
        return row is not None and row.reassignments <= self._near(workers)

    def descend(self, most: int, budget: Budget) -> None:
        """Repair today's plan for ever fewer workers, as a near plan is the best start for one."""
        fewest = self.table.asked or max(self.table.today, self.table.workers_bound)
        for workers in range(most, fewest - 1, -1):
            self._bound(workers)
            if self.table.is_open(workers) and not self.is_near(workers):
                self._repair(workers).search_afresh(budget, int(self._near(workers)), self.offer)
            if budget.exhausted:
                return

    def prove(self, workers: int, budget: Budget) -> None:
        """Have the model over posts find or rule out fewer reassignments."""
        table, never = self.table, self.places.total + 1
        self._bound(workers)
        if not table.is_open(workers) or not self._has_time_to_prove(budget):
            return
        below = row.reassignments if (row := table.best(workers)) else never
        known = int(table.bound(workers))
        bound = self._solver.fewest_reassignments(workers, known, below, budget, self.offer)
        with self._lock:
            table.raise_bound(workers, math.inf if bound == never else bound)

    def repair_and_prove(self, workers: int, budget: Budget) -> None:
        """Give HiGHS one thread and the repair the others, until they settle the count."""
        with budget.part(budget.seconds * ChangeTuning.head_start) as part:
            self.repair(workers, part)
        with (
            stopping_when(budget, lambda: not self.table.is_open(workers)),
            closing(Threads(1)) as beside,
            budget.part(threads=1) as proving,
        ):
            proof = beside.submit(lambda: self.prove(workers, proving))
            with budget.part(threads=budget.threads - 1) as part:
                proof.add_done_callback(lambda _: part.stop())
                self.repair(workers, part)
            if proof.done():
                self.repair(workers, budget)
            proof.result()

    def is_tied(self, workers: int) -> bool:
        """Whether the best plan for these workers has moves that nobody has tried to save."""
        row = self.table.best(workers)
        return bool(row and row.moves and row[:2] not in self._untied)

    def break_ties(self, workers: int, budget: Budget) -> None:
        row = self.table.best(workers)
        assert row
        self._repair(row.workers).break_ties(budget, self.offer)
        if not budget.exhausted:
            self._untied.add(row[:2])

    def prove_moves(self, budget: Budget) -> None:
        best = self.table.best(self.table.head_count)
        assert best
        limits = best.workers, best.reassignments, best.moves
        self.table.raise_move_bound(best, self._solver.fewest_moves(*limits, budget, self.offer))

    def _near(self, workers: int) -> float:
        return ChangeTuning.near_factor * self.table.bound(workers) + ChangeTuning.near_margin

    def _has_time_to_prove(self, budget: Budget) -> bool:
        """Without the repair, HiGHS is all that there is."""
        return not self.repairs or budget.seconds >= self._solver.root_seconds

    def _bound(self, workers: int) -> None:
        if workers >= self.table.workers_bound and workers not in self._bounded:
            self._bounded.add(workers)
            known = self.problem.arrays, self.problem.windows, self.places
            self.table.raise_bound(workers, reassignment_bound(*known, workers, self._stuck))

    def _take_workers(self) -> None:
        if self._seeking and self._seeking.findings is not None:
            self.learn(self._seeking.findings)

    def _repair(self, workers: int) -> "Repair":
        from malbp.heuristics.repair.search import Repair

        if workers not in self._repairs:
            self._repairs[workers] = Repair(self.problem, workers, by_person=True)
        above = [r for r in self.table.rows if r.workers > workers and self.is_near(r.workers)]
        for row in filter(None, (self.table.best(workers), *above[:1])):
            self._repairs[workers].start_from(row.plan)
        return self._repairs[workers]

    @cached_property
    def _reordering(self) -> "Reordering":
        from malbp.heuristics.repair.reordering import Reordering

        return Reordering(self.problem)

    @cached_property
    def _solver(self) -> "ChangeSolver":
        from malbp.models.least_change.solver import ChangeSolver  # it loads HiGHS

        return ChangeSolver(self.problem)
