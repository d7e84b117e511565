"""A line with no cycle time: the shortest that so many workers can hold, then the goal."""

import dataclasses
import math
from bisect import bisect_left
from fractions import Fraction

from malbp.evaluation.cycle import held_time
from malbp.evaluation.evaluator import evaluate
from malbp.problem.assumptions import Assumption, require
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.goal import REBALANCES
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Settings, Status
from malbp.search.books import is_searched_by_classes
from malbp.search.bounds.measures import ROUNDING
from malbp.search.budget import Budget
from malbp.search.cycle.rows import cycle_step
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import Session, least_workers
from malbp.solving.effort import portion, until_found, used
from malbp.solving.searches import Search, search_for, without_search


class CycleTuning:
    """The search for the shortest cycle time."""

    for_cycle_time = 0.9  # the rest is for the goal, if that needs a search of its own
    before_moves = 0.6  # or this, for the fewest moves, which take several
    for_quick_bounds = 0.2  # they are cheap, but on a large line there are many to try
    stride_growth = 8  # the quick bound is mostly near the work bound, but can be far above
    first_try = 1 / 128  # it doubles whenever the least step down finds nothing
    seconds_a_task = 4e-4  # a shorter try would end before it had built any plan
    with_classes = 3  # times that, for an order book
    first_slack = 1.05  # with no plan yet, try this far above the bound, where one is likely
    slack_growth = 3  # and, after each miss, further by this many times the distance so far
    effort_growth = 1.5  # after such a miss: the effort may be what was lacking
    hopeless = 64  # at this share the method is giving up by itself, so more would not help
    close = 1e-4  # relative: bisecting a smaller gap costs more than trying the least step down


def shortest_cycle_time(line: Line, settings: Settings, session: Session) -> None:
    """Search, and leave the outcome in the session."""
    needed = Assumption.WORK_ADDS_UP | Assumption.LONGER_CYCLE_HOLDS
    require(line, needed, "the search for the shortest cycle time")
    if settings.goal.max_cycle_deviation is not None:
        limit = Message(Option("max_cycle_deviation"), " needs a cycle time")
        raise InputError(Message(limit, ": give ", Option("cycle_time")))
    if not any(time for times in line._times_by_id.values() for time in times):
        raise InputError("every task takes no time, so no cycle time is shortest")
    if not cycle_step(line):
        raise InputError("no work is demanded: only products with a demand of 0 take any time")
    _Descent(line, settings, session).run(session.budget)


class _Descent:
    """Cycle times are whole numbers of `step`. A plan that holds one holds every longer one.

    That is so under the drift rule too, since no lag grows with the cycle time, and the drift is
    a fixed time or a share of it.
    """

    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        self.line, self.settings, self.session = line, settings, session
        longest = [max(task.times.values(), default=0) for task in line.tasks]
        copies = max(map(line.copies_at, range(1, (line.stations or 1) + 1)))
        least = max(line.work / (settings.goal.workers or 1), max(line.loads.values()) / copies)
        # Ruling out a cycle time rules out all within its tolerance, so also a step this fine.
        finest = Fraction(10) ** math.floor(math.log10((least or max(longest)) * TOLERANCE))
        self.step = max(cycle_step(line), finest)
        self.ample = math.ceil(sum(longest) / self.step)  # any plan at all holds this
        # No plan holds fewer steps.
        self.low = max(math.ceil(least * (1 - 2 * TOLERANCE) / self.step), 1)
        self.high = self.ample + 1  # the fewest that the best plan holds
        self.shown = self.high  # its own time, which leans on the tolerance by less than a step
        self.best: Plan | None = None
        self.reason = ""
        self._trying: Search | None = None
        self._final: Search | None = None

    def run(self, budget: Budget) -> None:
        self.session.answer = self.result
        self._show(self.ample)
        self._rule_out_quickly(budget)
        self._adopt(without_search(*self._question(self.ample)).recommended)
        # With a worker for each station, the workers are as few as can be from the start.
        goal = self.settings.goal
        only_aim = goal.kind == "workers" and bool(self.line.stations)
        only_aim &= goal.workers == least_workers(self.line)
        share = CycleTuning.before_moves if goal.kind in REBALANCES else CycleTuning.for_cycle_time
        self._descend(budget, 1.0 if only_aim else share)
        if self.best and not budget.exhausted:
            line = self._line_at(self.shown)
            starts = (self.best, *self.settings.warm_start)
            settings = dataclasses.replace(self.settings, warm_start=starts)
            self._final = search_for(line, settings, self.session)
            self.session.findings = Findings(
                Problem(line.replace(stations=len(self.best.stations)))
            )
            with budget.remainder() as part:
                self._final.run(part)
            self.session.answer = self.result

    def result(self) -> Result:
        if self._trying and self._trying.has_plan:  # stopped before that try could hand in
            self._adopt(self._trying.result().recommended)
        if self.best is None:
            impossible = self.low > self.ample
            return Result(
                line=self.line,
                status=Status.INFEASIBLE if impossible else Status.UNKNOWN,
                workers_lower_bound=None if impossible else least_workers(self.line),
                cycle_time_lower_bound=None if impossible else self._time(self.low),
                reason=self.reason if impossible else "",
            )
        if self.low > self.high:
            raise SolverBugError(f"a plan holds {self._time(self.high)}, which was ruled out")
        if self._final and self._final.has_plan:
            result = self._final.result()
        else:
            settings = dataclasses.replace(self.settings, warm_start=(self.best,))
            result = without_search(self._line_at(self.shown), settings)
        status = result.status if self.low == self.high else Status.FEASIBLE
        bound = self._time(self.shown if self.low == self.high else self.low)
        notes = result.notes
        if (share := self.line.drift_share) is not None:
            notes += (f"The drift is {share * 100:.10g}% of each cycle time that was tried.",)
        return dataclasses.replace(result, status=status, cycle_time_lower_bound=bound, notes=notes)

    def _rule_out_quickly(self, budget: Budget) -> None:
        """Raise the bound, in growing strides and then by bisection, as far as is quick."""
        open_from, stride = self.ample + 1, 0
        while self.low < open_from and not budget.stopped:
            if used(budget) > CycleTuning.for_quick_bounds:
                return
            steps = min(self.low + stride, (self.low + open_from - 1) // 2)
            stride = CycleTuning.stride_growth * stride + 1
            if not self._learn(steps, without_search(*self._question(steps))):
                open_from = steps

    def _descend(self, budget: Budget, until: float) -> None:
        shortest_try = CycleTuning.seconds_a_task * len(self.line.tasks)
        shortest_try *= CycleTuning.with_classes if is_searched_by_classes(self.line) else 1
        least_share = max(CycleTuning.first_try, shortest_try / budget.seconds)
        share, missed = least_share, 0  # the most steps that this effort found no plan for
        while self.low < self.high and not budget.exhausted:
            if self.best and used(budget) >= until:
                return
            floor = max(self.low, missed + 1)
            if floor >= self.high:
                share, missed = 2 * share, 0
                steps = self.high - 1
            elif self.best:
                gap = self.high - 1 - floor
                steps = self.high - 1 - (gap // 2 if gap > CycleTuning.close * floor else 0)
            else:
                steps = math.ceil(floor * CycleTuning.first_slack)
                steps = min(steps + CycleTuning.slack_growth * (floor - self.low), self.ample)
            effort = min(share, until - used(budget)) if self.best else share
            with portion(budget, max(effort, least_share), self.session.method.time_limit) as part:
                if not self._attempt(steps, part):
                    missed = steps
                    share *= 1 if self.best else CycleTuning.effort_growth
                    if share > CycleTuning.hopeless:
                        return

    def _attempt(self, steps: int, budget: Budget) -> bool:
        """Search at one cycle time. True if that gave a plan, or a proof that there is none."""
        session = Session(self.session.method, self.session.parameters, budget)
        self._trying = search = search_for(*self._question(steps), session)
        with until_found(budget, lambda: search.has_plan):
            search.run(budget)
        result, self._trying = search.result(), None
        self._adopt(result.recommended)
        return self._learn(steps, result) or bool(result.plans)

    def _learn(self, steps: int, result: Result) -> bool:
        if result.status is Status.INFEASIBLE:
            self.low, self.reason = max(self.low, steps + 1), result.reason
        return result.status is Status.INFEASIBLE

    def _adopt(self, plan: Plan | None) -> None:
        if plan is None:
            return
        line = self._line_at(self.ample)
        held = max(held_time(self.line, station) for station in evaluate(line, plan).stations)
        # The evaluator decides, or a plan that only the tolerance lets pass is found for ever.
        near = range(max(math.floor(held * (1 - 2 * TOLERANCE) / self.step), 1), self.high)
        near = near[: math.ceil(3 * TOLERANCE * held / self.step) + 2]
        fewest = bisect_left(near, True, key=lambda s: evaluate(self._line_at(s), plan).valid)
        if fewest < len(near):
            self.best, self.high = Plan(plan.stations), near[fewest]
            self.shown = max(self.high, math.floor(held * (1 + ROUNDING) / self.step))
            self._show(self.shown)

    def _show(self, steps: int) -> None:
        """Let progress reports see the best plan so far."""
        stations = len(self.best.stations) if self.best else self.line.stations or 1
        findings = Findings(Problem(self._line_at(steps).replace(stations=stations)))
        if self.best:
            findings.offer_plan(self.best)
        self.session.findings = findings

    def _question(self, steps: int) -> tuple[Line, Settings]:
        """Return the line at a cycle time, and settings that ask for any plan within the limits."""
        goal = dataclasses.replace(self.settings.goal, kind="workers", weights=None)
        starts = (self.best,) if self.best else self.settings.warm_start
        return self._line_at(steps), dataclasses.replace(
            self.settings, goal=goal, warm_start=starts
        )

    def _line_at(self, steps: int) -> Line:
        return self.line.replace(cycle_time=self._time(steps))

    def _time(self, steps: int) -> float:
        time = steps * self.step
        return int(time) if time.denominator == 1 else float(time)
