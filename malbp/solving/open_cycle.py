"""A line with no cycle time: the shortest that so many workers can hold, then the goal."""

import dataclasses
import math
from fractions import Fraction

from malbp.evaluation.evaluator import evaluate, held_time
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Settings, Status
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.problem import Problem
from malbp.search.session import Session
from malbp.solving.effort import portion, until_found, used
from malbp.solving.open_stations import FewestStations
from malbp.solving.probe import without_search
from malbp.solving.searches import GivenStations, search_for

FIRST_TRY = 1 / 128  # of the budget; it doubles whenever the least step down finds nothing
SECONDS_A_TASK = 4e-4  # a shorter try would end before it had built any plan
FOR_CYCLE_TIME = 0.9  # of the budget, if the goal needs a search of its own
RESOLUTION = 1e-8  # relative: just above the tolerance of the cycle rule


def shortest_cycle_time(line: Line, settings: Settings, session: Session) -> None:
    """Search, and leave the outcome in the session."""
    if settings.goal.max_cycle_deviation is not None:
        raise InputError("a limit on cycle_deviation needs a cycle time: give --cycle-time")
    if not any(time for task in line.tasks for time in task.times.values()):
        raise InputError("every task takes no time, so no cycle time is shortest")
    _Descent(line, settings, session).run(session.budget)


class _Descent:
    """Cycle times are whole numbers of `step`. A plan that holds one holds every longer one."""

    def __init__(self, line: Line, settings: Settings, session: Session) -> None:
        self.line, self.settings, self.session = line, settings, session
        longest = [max(task.times.values(), default=0) for task in line.tasks]
        sizes = longest if line.cycle_rule == "every-product" else list(line.loads.values())
        least = max(sum(line.loads.values()) / (settings.goal.workers or 1), *sizes)
        scale = least or max(longest)
        self.step = _common_step(line)
        if self.step < scale * RESOLUTION:
            self.step = Fraction(10) ** math.ceil(math.log10(scale * RESOLUTION))
        self.ample = math.ceil(sum(longest) / self.step)  # any plan at all holds this
        # No plan holds fewer steps.
        self.low = max(math.ceil(least * (1 - 2 * TOLERANCE) / self.step), 1)
        self.high = self.ample + 1  # the best plan's
        self.best: Plan | None = None
        self.reason = ""
        self._trying: GivenStations | FewestStations | None = None
        self._final: GivenStations | FewestStations | None = None

    def run(self, budget: Budget) -> None:
        self.session.answer = self.result
        self._show(self.ample)
        self._rule_out_quickly(budget)
        self._adopt(without_search(*self._question(self.ample)).recommended)
        # With a worker for each station, the workers are as few as can be from the start.
        goal = self.settings.goal
        only_aim = goal.kind == "workers" and goal.workers == self.line.stations
        self._descend(budget, 1.0 if only_aim else FOR_CYCLE_TIME)
        if self.best and not budget.exhausted:
            line = self._line_at(self.high)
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
                workers_lower_bound=None if impossible else self.line.stations or 1,
                cycle_time_lower_bound=None if impossible else self._time(self.low),
                reason=self.reason if impossible else "",
            )
        if self.low > self.high:
            raise SolverBugError(f"a plan holds {self._time(self.high)}, which was ruled out")
        if self._final and self._final.has_plan:
            result = self._final.result()
        else:
            settings = dataclasses.replace(self.settings, warm_start=(self.best,))
            result = without_search(self._line_at(self.high), settings)
        status = result.status if self.low == self.high else Status.FEASIBLE
        return dataclasses.replace(
            result, status=status, cycle_time_lower_bound=self._time(self.low)
        )

    def _rule_out_quickly(self, budget: Budget) -> None:
        """Raise the bound, in growing strides and then by bisection, as far as is quick."""
        open_from, stride = self.ample + 1, 0
        while self.low < open_from and not budget.stopped and used(budget) < 0.2:
            steps = min(self.low + stride, (self.low + open_from - 1) // 2)
            stride = 8 * stride + 1
            if not self._learn(steps, without_search(*self._question(steps))):
                open_from = steps

    def _descend(self, budget: Budget, until: float) -> None:
        least_share = max(FIRST_TRY, SECONDS_A_TASK * len(self.line.tasks) / budget.seconds)
        share, missed = least_share, 0  # the most steps that this effort found no plan for
        while self.low < self.high and not budget.exhausted:
            if self.best and used(budget) >= until:
                return
            floor = max(self.low, missed + 1)
            if floor >= self.high:
                share, missed = 2 * share, 0
                steps = self.high - 1
            elif self.best:
                steps = self.high - 1 - (self.high - 1 - floor) // 2
            else:
                steps = min(math.ceil(floor * 1.05) + 3 * (floor - self.low), self.ample)
            effort = min(share, until - used(budget)) if self.best else share
            with portion(budget, max(effort, least_share), self.session.method.time_limit) as part:
                if not self._attempt(steps, part):
                    missed = steps
                    share *= 1 if self.best else 1.5  # the effort may be what is lacking
                    if share > 64:  # the method gives up by itself, so more time would not help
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
        held = max(held_time(line, station) for station in evaluate(line, plan).stations)
        steps = max(math.ceil(held * (1 - 1e-12) / self.step), 1)
        if steps < self.high:
            self.best, self.high = Plan(plan.stations), steps
            self._show(steps)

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


def _common_step(line: Line) -> Fraction:
    """Return the greatest time that divides all that the cycle rule can compare, as typed."""
    demands = {name: Fraction(str(demand)) for name, demand in line.products.items()}
    total, average = sum(demands.values()), line.cycle_rule == "average"
    times = {(name, time) for task in line.tasks for name, time in task.times.items()}
    terms = [
        Fraction(str(time)) * (demands[name] / total if average else 1) for name, time in times
    ]
    numerator = math.gcd(*(term.numerator for term in terms))
    return Fraction(numerator, math.lcm(*(term.denominator for term in terms)))
