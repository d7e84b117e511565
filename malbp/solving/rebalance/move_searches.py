"""The single searches that the goal fewest-moves is made of. Each reports to one table."""

import dataclasses
import math
import threading
from typing import TYPE_CHECKING

from malbp.problem.goal import GoalKind
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Settings, Status
from malbp.search.bounds.moves import move_bound
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import Session, quick_findings
from malbp.solving.effort import until_found
from malbp.solving.rebalance.move_table import NO_PLAN, MoveTable
from malbp.solving.rebalance.tuning import MoveTuning
from malbp.solving.stations.fewest import FewestStations
from malbp.solving.stations.given import GivenStations

if TYPE_CHECKING:
    from malbp.heuristics.repair.search import Repair


class MoveSearches:
    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        assert settings.current
        self.line, self.settings, self.session = line, settings, session
        self.table = MoveTable(line, settings.current)
        self.most_moves = len(line.tasks) if settings.max_moves is None else settings.max_moves
        self.notes: dict[GoalKind, tuple[str, ...]] = {}  # of the latest search for each goal
        self._running: GivenStations | FewestStations | None = None
        self._lock = threading.RLock()  # the result may be asked for while a solver is stuck
        self._problems: dict[int, Problem] = {}
        self._looked_at: set[tuple[int, int]] = set()
        self._repairs: dict[tuple[int, int], Repair] = {}

    @property
    def has_plan(self) -> bool:
        running = self._running
        return bool(self.table.rows or (running and running.has_plan))

    def result(self) -> Result:
        with self._lock:
            if (running := self._running) and running.has_plan:
                self.table.add(running.result().plans[0])
            return self.table.result()

    def problem(self, stations: int) -> Problem:
        """Return the line on these stations, with moves counted and only the limits asked for."""
        if stations not in self._problems:
            goal = dataclasses.replace(self.settings.goal, kind="workers")
            line = self.line.replace(stations=stations)
            self._problems[stations] = Problem(line, goal, self.table.current, self.most_moves)
        return self._problems[stations]

    def offer(self, plan: Plan) -> None:
        """Take a plan if the evaluator passes it, and let progress reports see the best."""
        if stations := self.line.stations or len(plan.stations):
            findings = Findings(self.problem(stations))
            findings.offer_plan(plan)
            with self._lock:
                for scored in findings.checked_plans():
                    self.table.add(scored)
        self._show()

    def may_hold(self, stations: int, workers: int, moves: int) -> bool:
        """Whether quick arguments, and all proved so far, leave a plan within these possible."""
        table, problem = self.table, self.problem(stations)
        if (stations, workers) not in self._looked_at:
            self._looked_at.add((stations, workers))
            quick = quick_findings(problem)
            ruled_out = quick.status is Status.INFEASIBLE or quick.bound > workers
            table.raise_bound(
                stations,
                workers,
                NO_PLAN if ruled_out else move_bound(problem.arrays, problem.windows, workers),
            )
        return table.bound_on(stations, workers) <= min(moves, self.most_moves)

    def seek_workers(self, budget: Budget, session: Session | None = None) -> None:
        """Run the method for the fewest workers, whatever they move."""
        own = session or Session(self.session.method, self.session.parameters, budget)
        kind = GivenStations if self.line.stations else FewestStations
        search = kind(self.line, self._asking("workers", self.settings.goal.workers), own)
        self.table.raise_workers_bound(self._run(search, budget, "workers"))
        self._show()

    def seek(
        self, kind: GoalKind, stations: int, workers: int, moves: int, budget: Budget
    ) -> Result:
        """Run the method within limits on workers and moves. For `workers`, any plan will do."""
        settings = dataclasses.replace(self._asking(kind, workers), max_moves=moves)
        own = Session(self.session.method, self.session.parameters, budget)
        search = GivenStations(self.problem(stations).line, settings, own)
        with until_found(budget, lambda: kind == "workers" and search.has_plan):
            result = self._run(search, budget, kind)
        too_few = min((result.workers_lower_bound or NO_PLAN) - 1, workers)
        self.table.raise_bound(stations, too_few, moves + 1)
        self._show()
        return result

    def relax(self, stations: int, workers: int, moves: int, budget: Budget) -> bool | None:
        """Whether the tasks can be placed within the limits, order aside. None if that is open."""
        from malbp.models.relaxation import relax

        problem = self.problem(stations)
        goal = dataclasses.replace(problem.goal, workers=workers)
        problem = dataclasses.replace(problem, goal=goal, max_moves=moves)
        root, node = (math.ceil(steps / len(self.line.tasks)) for steps in MoveTuning.node_steps)
        if budget.evaluations_left < root:
            return None
        nodes = budget.evaluations and (budget.evaluations - root) // node + 1
        with budget.part(evaluations=nodes) as part:
            relaxed = relax(problem, part)
        if budget.evaluations:
            budget.spend(root + max(part.spent - 1, 0) * node)
        if relaxed.bound > problem.most_workers:
            self.table.raise_bound(stations, workers, moves + 1)
            return False
        if relaxed.stations is None or relaxed.crews is None:
            return None
        self._repair(stations, workers).start_at(relaxed.stations, relaxed.crews)
        return True

    def repair(self, stations: int, workers: int, budget: Budget) -> None:
        """Repair today's plan for these workers: until it holds, if no plan does yet."""
        table, repair = self.table, self._repair(stations, workers)
        for plan, _ in table.rows:
            if len(plan.stations) == stations:
                repair.start_from(plan)
        repair.rule_out(table.moves(workers))
        enough = table.bound_on(stations, workers) if table.best(workers) else self.most_moves
        repair.search(budget, enough, self.offer)

    def _repair(self, stations: int, workers: int) -> "Repair":
        from malbp.heuristics.repair.search import Repair

        if (stations, workers) not in self._repairs:
            self._repairs[stations, workers] = Repair(self.problem(stations), workers)
        return self._repairs[stations, workers]

    def _asking(self, kind: GoalKind, workers: int | None) -> Settings:
        goal = dataclasses.replace(self.settings.goal, kind=kind, workers=workers)
        row = self.table.best(workers or NO_PLAN) if kind != "workers" else None
        starts = (row[0],) if row else tuple(plan for plan, _ in self.table.rows)
        return dataclasses.replace(
            self.settings, goal=goal, warm_start=starts or self.settings.warm_start
        )

    def _run(
        self, search: GivenStations | FewestStations, budget: Budget, kind: GoalKind
    ) -> Result:
        self._running = search
        search.run(budget)
        with self._lock:
            result, self._running = search.result(), None
            for plan in result.plans:
                self.table.add(plan)
        self.notes[kind] = result.notes
        return result

    def _show(self) -> None:
        plans = [plan for plan, _ in self.table.rows[:1]]
        stations = len(plans[0].stations) if plans else self.line.stations or 1
        findings = Findings(self.problem(stations))
        findings.raise_bound(self.table.workers_bound)
        for plan in plans:
            findings.offer(plan.objectives, findings.problem.to_layout(plan))
        self.session.findings = findings
