"""A line with no station count: the fewest workers, then the fewest stations, then the goal."""

import dataclasses
import threading

from malbp.heuristics.side_by_side import search as side_by_side
from malbp.heuristics.single_manned.search import SingleMannedSearch, suits
from malbp.models.packing import priced_work_bound
from malbp.problem.errors import SolverBugError
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Proof, Result, Settings, Status
from malbp.search.bounds.prices import worth_pricing
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.greedy import open_stations_plan, serial_plan
from malbp.search.problem import Problem
from malbp.search.session import Session, argue_quickly, given_plans, quick_findings, to_result
from malbp.solving.effort import IDLE, portion, until_found, used
from malbp.solving.stations.counting import Counting, can_count
from malbp.solving.stations.counts import StationCounts
from malbp.solving.stations.tuning import StationTuning


class FewestStations:
    """Searches one station count after another, and keeps the session's answer up to date."""

    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        self.line, self.settings, self.session = line, settings, session
        self.best: Plan | None = None
        self._goal_findings: Findings | None = None  # for the goal asked, on the best's stations
        self._notes: dict[str, None] = {}
        self._lock = threading.RLock()  # the result may be asked for while a solver is stuck
        self._running: Problem | None = None
        self._single_manned: SingleMannedSearch | None = None
        self._side_by_side: side_by_side.SideBySideSearch | None = None
        self._counting: list[Counting] = []  # for a worker fewer, and for fewer stations
        self._may_price = False
        self._turn = StationTuning.first_turn  # the share that those are owed
        self._narrowest = self._problem(max([1, *map(len, line.apart)]))
        self.counts = StationCounts(self._narrowest)
        self._greedy = serial_plan(self._narrowest)

    @property
    def has_plan(self) -> bool:
        return self.best is not None

    def run(self, budget: Budget) -> None:
        """Search until all is proved, the method gives up, or the budget ends."""
        method, settings = self.session.method, self.settings
        self.session.answer = self.result
        if self.counts.obstacle:
            return
        if method.free_stations:
            self.session.findings = Findings(self._problem(self.counts.floor))  # starts the clock
            self._adopt([method.free_stations(self.line, budget, self.session.parameters)])
            return
        if method.check:  # of the goal asked, whose own search comes last
            method.check(self._problem(self.counts.possible(self.counts.most_workers)[0]))
        self._adopt([settings.current, *settings.warm_start])
        if method is not IDLE:
            self._fill(budget)
        question = self.line, settings.goal, settings.max_moves
        if method.single_manned and side_by_side.suits(*question):
            self._side_by_side = side_by_side.SideBySideSearch(self._narrowest)
        if self._side_by_side or (method.single_manned and suits(*question)):
            self._single_manned = self._start_single_manned()
        if getattr(self.session.parameters, "exact", False) and can_count(self.line):
            self._counting = [Counting(budget, method.time_limit) for _ in range(2)]
            self._may_price = worth_pricing(self._narrowest.arrays.seats, self.counts.floor)
        if settings.goal.kind != "workers":
            self._lower_counts(budget, StationTuning.for_counts)
            self._pursue_goal(budget)
        self._lower_counts(budget, 1.0)
        self._pursue_goal(budget)

    def result(self) -> Result:
        """Return the best so far. It is optimal only if workers, stations and goal are proved."""
        with self._lock:
            live = self.session.findings
            if live is not None and live.problem is self._running:
                self._absorb(live)
            return self._result()

    def _result(self) -> Result:
        best, bound, notes = self.best, self.counts.workers_bound(), tuple(self._notes)
        if best is None:
            impossible = bound > self.counts.most_workers
            return Result(
                line=self.line,
                status=Status.INFEASIBLE if impossible else Status.UNKNOWN,
                workers_lower_bound=None if impossible else bound,
                reason=self.counts.obstacle,
                notes=notes,
            )
        stations, possible = len(best.stations), self.counts.possible(best.workers)
        if stations not in possible:
            raise SolverBugError(f"{best.workers} workers on {stations} stations were ruled out")
        findings = self._goal_findings or given_plans(self._problem(stations))
        findings.raise_bound(self.counts.bound(stations))
        result = to_result(findings)
        workers = result.plans[0].workers  # a weighted optimum may have more than the best
        if bound < best.workers or possible[0] < stations:
            proved: tuple[Proof, ...] = ("workers",) if workers == bound else ()
            result = dataclasses.replace(result, status=Status.FEASIBLE, proved=proved)
        return dataclasses.replace(
            result,
            workers_lower_bound=bound,
            stations_lower_bound=self.counts.possible(workers)[0],
            notes=notes,
        )

    def _fill(self, budget: Budget) -> None:
        """Take a plan at once, then better ones. A team needs a whole crew wherever it is."""
        self._adopt_fill(self._greedy)
        for large_crews in (True, False) if self.counts.teammates else (False,):
            with budget.part(StationTuning.for_fill * budget.seconds) as part:
                self._adopt_fill(open_stations_plan(self._narrowest, part, large_crews))

    def _adopt_fill(self, plan: Plan) -> None:
        self._greedy = min(plan, self._greedy, key=_size)
        if not self.session.method.baseline:  # whose result must be its own work
            self._adopt([plan])

    def _lower_counts(self, budget: Budget, until: float) -> None:
        while not budget.exhausted and (self.best is None or used(budget) < until):
            if self._single_manned and not self._single_manned.finished:
                self._run_single_manned(self._single_manned, budget, until)
                continue
            self._rule_out_short_lines(budget)
            if self.best and self._turn:
                self._take_turns(budget, until)
                continue
            aims = self._aims()
            if not aims:
                return
            stations, workers = aims[0 if used(budget) < StationTuning.for_workers * until else -1]
            failures = self.counts.failures[stations, workers]
            share = StationTuning.first_try * 2**failures
            if self.best:
                share = min(share, max(until - used(budget), StationTuning.first_try))
            with portion(budget, share, self.session.method.time_limit) as part:
                part.seed += failures  # or a try would begin by repeating the last
                self._try(stations, workers, part)
            self._turn = share

    def _take_turns(self, budget: Budget, until: float) -> None:
        """Give a turn to each search that goes on where it stopped, and more while it gains."""
        assert self.best
        share, self._turn, counts = self._turn, 0.0, self.counts

        def left(wanted: float) -> float:
            return 0.0 if budget.exhausted else max(min(wanted, until - used(budget)), 0.0)

        if self._may_price and self.best.workers > counts.workers_bound():
            self._may_price = False
            with portion(budget, StationTuning.first_try, self.session.method.time_limit) as part:
                floor = priced_work_bound(self._narrowest.arrays, counts.floor, part)
            with self._lock:
                counts.floor = max(counts.floor, floor)
        if self._side_by_side:
            gap = len(self.best.stations) - counts.possible(self.best.workers)[0]
            turn = share * min(gap, StationTuning.most_gap)
            while left(turn) and self._put_side_by_side(self._side_by_side, budget, left(turn)):
                turn = max(turn, min(2 * turn, StationTuning.first_try))
        share *= StationTuning.dp_turn
        for saved, counting in zip((1, 0), self._counting, strict=False):
            while self.best and left(share):
                workers, ceiling = self.best.workers - saved, len(self.best.stations)
                possible = [n for n in self.counts.possible(workers) if saved or n < ceiling]
                problem = self._problem(possible[0], workers) if possible else None
                if problem is None or (findings := counting.turn(problem, left(share))) is None:
                    break
                self._absorb(findings)

    def _put_side_by_side(
        self, search: side_by_side.SideBySideSearch, budget: Budget, share: float
    ) -> bool:
        """Return whether this share of the budget gave a better plan."""
        assert self.best
        start, least = self.best, self.counts.possible(self.best.workers)[0]
        with portion(budget, share, self.session.method.time_limit) as part:
            search.run(start, least, part, self._take)
        return self.best is not start

    def _start_single_manned(self) -> SingleMannedSearch:
        start = self._greedy if self._side_by_side else self.best or self._greedy
        bound, most = self.counts.workers_bound(), self.counts.most_workers
        problem = self._problem(len(start.stations), most)
        self._show(problem, start, bound)
        return SingleMannedSearch(problem, start, bound, most, self.session.parameters)

    def _run_single_manned(self, search: SingleMannedSearch, budget: Budget, until: float) -> None:
        share = max(until - used(budget), StationTuning.first_try)
        if self._side_by_side:
            share, self._single_manned = share * StationTuning.single_manned, None
        elif search.tasks.sizes.shape[1] > 1:
            share, self._single_manned = share * StationTuning.several_rows, None
        with portion(budget, share, self.session.method.time_limit) as part:
            search.run(part, lambda: self._take_single_manned(search))

    def _take_single_manned(self, search: SingleMannedSearch) -> None:
        if not self._side_by_side:  # larger crews may do with fewer workers
            with self._lock:
                self.counts.rule_out_below(search.bound)
        self._take(search.plan())

    def _take(self, plan: Plan) -> None:
        problem = self._problem(len(plan.stations), self.counts.most_workers)
        self._absorb(self._show(problem, plan, self.counts.workers_bound()))

    def _show(self, problem: Problem, plan: Plan, bound: int) -> Findings:
        """Make a plan, if it is valid, and a bound for any count the session's latest findings."""
        findings = Findings(problem)
        findings.raise_bound(bound)
        findings.offer_plan(plan)
        self.session.findings = findings
        return findings

    def _aims(self) -> list[tuple[int, int]]:
        """Return the next stations and workers to try: for fewer workers, then fewer stations."""
        counts, best = self.counts, self.best
        if best is None:
            guess = len((self.settings.current or self._greedy).stations)
            aims = [(counts.next_near(guess, counts.most_workers), counts.most_workers)]
        else:
            # Lone workers never wait, so they do best on many stations. Teams do best on few, as
            # each station that has one needs a whole crew. Unattended tasks may want any count.
            fewer = best.workers - 1
            if counts.teammates or counts.unattended:
                for_workers = counts.next_near(len(best.stations), fewer)
            else:
                for_workers = counts.next_below(best.workers, fewer, counts.floor)
            aims = [
                (for_workers, fewer),
                (counts.next_below(len(best.stations), best.workers), best.workers),
            ]
        return [(stations, workers) for stations, workers in aims if stations]

    def _rule_out_short_lines(self, budget: Budget) -> None:
        """Raise the bound on stations as far as quick arguments go, within one try's time."""
        if self.best is None:
            return
        workers = self.best.workers
        until = budget.elapsed + StationTuning.first_try * budget.seconds
        for stations in self.counts.possible(workers):
            if (
                budget.stopped
                or budget.elapsed > until
                or not self.counts.first_look(stations, workers)
            ):
                return
            findings = quick_findings(self._problem(stations, workers))
            self._absorb(findings)
            if findings.status is not Status.INFEASIBLE:
                return

    def _try(self, stations: int, workers: int, budget: Budget) -> None:
        """Look for a plan on these stations with at most these workers."""
        session, earlier = self.session, self.session.findings
        any_will_do = self.best is not None and workers == self.best.workers
        with until_found(
            budget,
            lambda: any_will_do and session.findings is not earlier and bool(session.findings),
        ):
            findings = self._search(self._problem(stations, workers), budget)
        if not findings.settled:
            sought = (stations, min(workers, (findings.fewest_workers or workers + 1) - 1))
            self.counts.failures[sought] += 1
            # The method stopped by itself, so more time would not help.
            if not budget.exhausted and used(budget) < StationTuning.given_up:
                self.counts.given_up.add(sought)
                self._notes |= dict.fromkeys(findings.notes)

    def _pursue_goal(self, budget: Budget) -> None:
        if self.best is None or self._goal_findings or self.settings.goal.kind == "workers":
            return
        if not budget.exhausted:
            with budget.remainder() as part:
                findings = self._search(self._problem(len(self.best.stations)), part)
            self._notes |= dict.fromkeys(findings.notes)

    def _search(self, problem: Problem, budget: Budget) -> Findings:
        self._running = problem
        findings = self.session.search(problem, budget)
        self._absorb(findings)
        return findings

    def _adopt(self, plans: list[Plan | None]) -> None:
        """Take the best of some plans that may be invalid, or on any number of stations."""
        given = tuple(plan for plan in plans if plan and plan.stations)
        for stations in sorted({len(plan.stations) for plan in given}):
            starts = tuple(plan for plan in given if len(plan.stations) == stations)
            problem = self._problem(stations, self.counts.most_workers)
            self._absorb(findings := given_plans(dataclasses.replace(problem, starts=starts)))
            argue_quickly(findings)
            self.counts.learn(findings)

    def _absorb(self, findings: Findings) -> None:
        problem, entries = findings.problem, findings.entries()
        for_goal = problem.goal.kind != "workers"
        with self._lock:
            self.counts.learn(findings)
            if entries:
                # The goal's own findings go through the evaluator when the result is made.
                plan = problem.to_plan(entries[0][1]) if for_goal else findings.checked_plans()[0]
                if self.best is None or _size(plan) < _size(self.best):
                    self.best, self._goal_findings = Plan(plan.stations), None
                    self.session.leading = findings
            if for_goal and self.best and len(self.best.stations) == problem.line.stations:
                self._goal_findings = findings

    def _problem(self, stations: int, workers: int | None = None) -> Problem:
        """Return the goal asked on these stations, or the fewest workers up to a limit."""
        settings, goal = self.settings, self.settings.goal
        if workers is not None:
            goal = dataclasses.replace(goal, kind="workers", weights=None, workers=workers)
        starts = (self.best, *settings.warm_start) if self.best else settings.warm_start
        line = self.line.replace(stations=stations)
        return Problem(line, goal, settings.current, settings.max_moves, starts)


def _size(plan: Plan) -> tuple[int, int]:
    return plan.workers, len(plan.stations)
