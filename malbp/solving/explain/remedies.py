"""The nearest settings for which a plan can really be found, one setting at a time."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from malbp.evaluation.cycle import held_time, worst_lag
from malbp.evaluation.evaluator import evaluate
from malbp.problem.errors import MethodError
from malbp.problem.limits import MAX_CREW, MAX_NUMBER
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Plan
from malbp.problem.remedies import Setting, Value, remedied_line
from malbp.problem.result import Remedy, Settings
from malbp.problem.sides import has_sides
from malbp.search.budget import Budget
from malbp.search.session import Session
from malbp.solving.explain.long_tasks import copies, may_gain_copies, splits, to_split
from malbp.solving.explain.probe import for_workers, probe, scored_if_valid
from malbp.solving.explain.tuning import ExplanationTuning
from malbp.solving.searches import search_for

_TIMES = ("cycle_time", "drift")
_LIMITS: tuple[Setting, ...] = ("worker_limits", "station_limits")
_SIDES = 2

Search = Callable[[Line, Settings, Session, Budget], Iterable[Remedy]]  # ever nearer remedies


def remedy_searches(line: Line, settings: Settings) -> list[Search]:
    """Return a search for each thing that could change. Those that give up output come last."""
    by_station = (line.max_workers, line.copies, *line.station_limits.values())

    def raising(setting: Setting, name: str = "") -> Search:
        return partial(RemedySearch, setting=setting, name=name)

    applies: list[tuple[Search, bool]] = [
        (raising("max_moves"), settings.max_moves is not None),
        (raising("workers"), settings.goal.workers is not None),
        (splits, bool(to_split(line))),
        (raising("max_workers"), True),
        *((raising(limits, name), True) for limits in _LIMITS for name in getattr(line, limits)),
        # Settings by station say nothing about a line of another length.
        (raising("stations"), bool(line.stations) and tuple not in map(type, by_station)),
        (copies, may_gain_copies(line)),
        (raising("drift"), line.drift is not None),
        (raising("cycle_time"), True),
    ]
    return [search for search, wanted in applies if wanted]


def round_up(time: float) -> float:
    """Return the next time that is easy to type: three digits, or a whole number of up to four."""
    if not time:
        return 0
    digits = math.floor(math.log10(time))
    step = Decimal(10) ** (digits - 2 if digits < 3 else digits - 3)
    rounded = float(math.ceil(Decimal(time * (1 - 1e-12)) / step) * step)
    return int(rounded) if rounded.is_integer() else rounded


class RemedySearch:
    """Changes one setting in growing steps until there is a plan, then narrows the gap.

    For a limit on an amount, `name` says which.
    """

    def __init__(
        self,
        line: Line,
        settings: Settings,
        session: Session,
        budget: Budget,
        setting: Setting,
        name: str,
    ) -> None:
        self.setting, self.name, self.line, self.settings = setting, name, line, settings
        self.session, self.budget = session, budget
        self.is_count = setting not in (*_TIMES, *_LIMITS)
        self.snap: Callable[[float], float] = math.ceil if self.is_count else round_up
        self.best: Remedy | None = None
        self.reached = math.inf  # its number

    def __iter__(self) -> Iterator[Remedy]:
        """Yield ever nearer remedies."""
        given, most = self._range()
        scale = self.line.cycle_time if self.setting in _TIMES else given
        failed, step = (
            given,
            1 if self.is_count else (scale or most) * ExplanationTuning.first_stretch,
        )
        while self.best is None and failed < most and not self.budget.stopped:
            value = min(self.snap(given + step), most)
            if not self._attempt(value):
                failed, step = value, step * ExplanationTuning.step_growth
        while self.best:
            yield self.best
            middle = self._between(failed, self.reached)
            if middle is None or self.budget.stopped:
                return
            if not self._attempt(middle):
                failed = middle
        if self.setting == "stations":  # there may be too many to man
            fewer = range(int(min(given - 1, most)), 0, -1)
            for stations in fewer[: ExplanationTuning.shorter_lines]:
                if not self.budget.stopped and (remedy := self._attempt(stations)):
                    yield remedy
                    return

    def _range(self) -> tuple[float, float]:
        """Return the setting's value, and one beyond which raising it cannot help."""
        line, settings, tasks = self.line, self.settings, len(self.line.tasks)
        seats = sum(task.workers for task in line.tasks)
        work = sum(max(task.times.values(), default=0) for task in line.tasks)
        match self.setting:
            case "cycle_time":
                return line.cycle_time or 0, min(round_up(work), MAX_NUMBER)
            case "drift":  # a crew that keeps up over a round is never a whole round late
                a_round = (line.cycle_time or 0) * len(line.expanded.sequence)
                return line.drift or 0, min(round_up(a_round), MAX_NUMBER)
            case "stations":
                return line.stations or 0, min(tasks, settings.goal.workers or tasks)
            case "max_workers":  # one limit for all stations, and so none that is lower
                limits = {line.crew_limit(j + 1) for j in range(line.stations or 1)}
                two_sided = max(limits) <= _SIDES and has_sides(line.tasks)
                most = _SIDES if two_sided else min(max(seats, *limits), MAX_CREW)
                return max(limits) - (len(limits) > 1), most
            case "workers":
                return settings.goal.workers or 0, seats * int(np.max(line.copies))
            case "worker_limits" | "station_limits":  # of a list, the lowest are raised first
                total = line.amounts_of([task.id for task in line.tasks])[self.name]
                given = float(np.min(getattr(line, self.setting)[self.name]))
                return given, min(round_up(total), MAX_NUMBER)
        return settings.max_moves or 0, tasks

    def _between(self, low: float, high: float) -> float | None:
        """Return a round value strictly between these: near the middle, or else the lowest."""
        values = (self.snap((low + high) / 2), self.snap(low * (1 + TOLERANCE) + TOLERANCE))
        return next((value for value in values if low < value < high), None)

    def _attempt(self, value: float) -> Remedy | None:
        line, settings = self._changed(value)
        if self.best:
            settings = dataclasses.replace(settings, warm_start=(Plan(self.best.plan.stations),))
        plan = probe(line, settings, self.session, self.budget).recommended
        if plan is None:
            return None
        least = self._least_for(plan, line)
        # A shorter cycle changes cycle_deviation, which may have a limit of its own.
        if 0 <= least < value and (tighter := scored_if_valid(*self._changed(least), plan)):
            value, plan = least, tighter
        self.best = Remedy(setting=self.setting, value=self._as_value(value), plan=plan)
        self.reached = value
        return self.best

    def _least_for(self, plan: Plan, line: Line) -> float:
        """Return the least value of the setting that a plan keeps."""
        stations = evaluate(line, plan).stations
        match self.setting:
            case "cycle_time":
                held = max(held_time(line, station) for station in stations)
                return round_up(max(held, self.line.cycle_time or 0))
            case "drift":
                sequence = line.expanded.sequence
                lags = (worst_lag(sequence, s.times, line.cycle_time or 0) for s in stations)
                return round_up(max(self.line.drift or 0, *(lag for lag, _ in lags)))
            case "max_workers":
                return max(self._range()[0] + 1, *map(len, plan.stations))
            case "worker_limits":
                held = max(w.amounts[self.name] for station in stations for w in station.workers)
                return round_up(max(held, self._range()[0]))
            case "station_limits":
                own = (self.line.station_limits_at(j + 1)[self.name] for j in range(len(stations)))
                sums = zip((station.amounts[self.name] for station in stations), own, strict=True)
                over = (held for held, limit in sums if held > limit)
                return round_up(max(over, default=self._range()[0]))
            case "max_moves":
                return len(plan.moves_from(self.settings.current or plan))
        return plan.workers if self.setting == "workers" else len(plan.stations)

    def _changed(self, value: float) -> tuple[Line, Settings]:
        return _changed(self.line, self.settings, self.setting, self._as_value(value))

    def _as_value(self, value: float) -> Value:
        if self.setting not in _LIMITS:
            return value
        own = getattr(self.line, self.setting)[self.name]
        return {self.name: tuple(max(n, value) for n in own) if isinstance(own, tuple) else value}


def with_fewest_workers(
    remedy: Remedy, line: Line, settings: Settings, session: Session, budget: Budget
) -> Remedy:
    """Search on with a remedy's setting, as a first plan is apt to waste workers."""
    line, settings = _changed(line, settings, remedy.setting, remedy.value)
    settings = dataclasses.replace(for_workers(settings), warm_start=(remedy.plan,))
    search = search_for(line, settings, Session(session.method, session.parameters, budget))
    with suppress(MethodError):  # the change made the line too big for the method
        search.run(budget)
    found = search.result()
    plan = min((*found.plans, remedy.plan), key=lambda plan: plan.workers)
    return dataclasses.replace(remedy, plan=plan, workers_lower_bound=found.workers_lower_bound)


def _changed(line: Line, settings: Settings, setting: Setting, value: Any) -> tuple[Line, Settings]:
    if setting == "max_moves":
        return line, dataclasses.replace(settings, max_moves=int(value))
    if setting == "workers":
        goal = dataclasses.replace(settings.goal, workers=int(value))
        return line, dataclasses.replace(settings, goal=goal)
    return remedied_line(line, setting, value), settings
