"""Single solves of the MILP, whose answers the evaluator has passed.

Every limit is handed to HiGHS a little loose, so that its tolerances exclude no plan. A plan that
then gets through wrongly is cut off by its binary variables, which tolerances cannot blur.
"""

import math
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Literal, NamedTuple

from malbp.evaluation.schedule import Evaluation
from malbp.kernels.arrays import Floats, Layout
from malbp.models.milp.bridge import Bridge
from malbp.models.milp.formulation import add_deviation
from malbp.models.milp.norms import fanned
from malbp.models.milp.objectives import add_squared_loads, deviation_tangent, station_deviation
from malbp.models.milp.plans import (
    Setting,
    grouping_settings,
    read_layout,
    schedule_settings,
    start_settings,
)
from malbp.models.milp.tuning import HIGHS_OPTIONS, MilpTuning
from malbp.models.milp.variables import CYCLE, Expression, Formulation
from malbp.models.solutions import overrun_stations, submit
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.plan import Point
from malbp.search.bounds.lattice import common_unit, squares_at, whole_squares_at
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.highs import Programme

Aim = Literal["workers", "squares", "deviation"]


class Region(NamedTuple):
    """The plans that a solve looks at. A limit on load_std needs `fewest == most`."""

    fewest: int
    most: int
    load_std: float = math.inf
    deviation: float = math.inf

    def holds(self, point: Point) -> bool:
        workers, load_std, deviation = point
        fits = load_std <= self.load_std and deviation <= self.deviation
        return fits and self.fewest <= workers <= self.most


class Answer(NamedTuple):
    """The bound on an aim in the model's units, and the plan that HiGHS found best, if any.

    The bound covers the region's plans but for those that were forbidden.
    """

    bound: float
    point: Point | None = None
    layout: Layout | None = None


class Unfinished(Exception):
    """A solve ended with no proof. `bound` is what it did prove of its aim."""

    def __init__(self, bound: float) -> None:
        self.bound = bound


class Solver:
    """Minimises one aim at a time, and offers every valid plan that it meets to the findings."""

    def __init__(self, f: Formulation, budget: Budget, findings: Findings, amended: bool) -> None:
        self.f, self.budget, self.findings, self._amended = f, budget, findings, amended
        # By each station and its times in every plan met.
        self._has_tangent: dict[tuple[int, tuple[float, ...]], bool] = {}
        line = f.structure.line
        self._load_unit = common_unit(line.loads[line.team > 0], MilpTuning.load_steps)
        self._hand_over()

    def twin(self, budget: Budget) -> "Solver":
        """Return a solver of the same model for another thread. No part may be left to build."""
        self._confine("deviation", Region(0, 0))
        twin = Solver(self.f, budget, self.findings, self._amended)
        twin._has_tangent = dict.fromkeys(self._has_tangent, False)
        return twin

    def _hand_over(self) -> None:
        """Give HiGHS the model afresh."""
        f, self.programme = self.f, Programme(**HIGHS_OPTIONS)
        self.bridge = Bridge(f.model, self.programme)
        self.bridge.update(self.budget)
        for variable in chain(f.y.values(), f.v.values(), *(options.values() for options in f.x)):
            self.bridge.column(variable)  # a fixed variable, or one in no row, has none so far
        self._limit_rows: dict[Aim, int] = {}
        self._grouping_rows: list[int] = []

    def minimise(
        self, aim: Aim, region: Region, on_bound: Callable[[float], object] | None = None
    ) -> Answer:
        """Solve to optimality, starting from the best plan known in the region."""
        self._confine(aim, region)
        while True:
            if aim == "deviation" or math.isfinite(region.deviation):
                self._add_tangents()
            outcome = self.programme.minimise(
                self.bridge.terms(self._expression(aim)),
                self.budget,
                start=self._start(aim, region),
                on_solution=lambda values: self._submit(self._read(values)),
                on_bound=on_bound,
            )
            if outcome.failure:
                self.findings.notes.append(f"HiGHS gave up: {outcome.failure}")
            if not outcome.finished:
                raise Unfinished(outcome.bound)
            if outcome.values is None:
                return Answer(math.inf)
            layout = self._read(outcome.values)
            if (point := self._accept_or_forbid(layout, region)) is None:
                continue
            short = point[2] / self.f.time_unit > outcome.bound + MilpTuning.resolution
            if not (aim == "deviation" and short and not all(self._has_tangent.values())):
                return Answer(outcome.bound, point, layout)

    def squares_limit(self, workers: int, load_std: float) -> float:
        """Return a limit on `squares` that every plan within this load_std keeps with ease."""
        f, unit = self.f, self._load_unit
        if load_std >= f.structure.line.cycle_time:
            return math.inf
        if unit is None:
            squares = squares_at(load_std / f.time_unit, workers, f.work)
            return squares / CYCLE + MilpTuning.margin
        # Whole loads have whole squares, so half a step parts this limit from the next value up.
        total = round(f.structure.line.work / unit)
        step = (unit / f.time_unit) ** 2 / CYCLE / f.structure.load_parts
        steps = whole_squares_at(load_std / unit, workers, total, f.structure.load_parts)
        return steps * step + max(step / 2, MilpTuning.margin)

    def forbid_plan(self, layout: Layout) -> None:
        """Cut off one plan for good."""
        self._forbid(schedule_settings(self.f, layout, set(self.f.structure.stations)))

    def forbid_grouping(self, layout: Layout) -> None:
        """Cut off the plans whose workers have these tasks, at any stations and in any order.

        With the number of workers fixed, no such plan has more even loads than this one.
        """
        self._grouping_rows.append(self._forbid(grouping_settings(self.f, layout)))

    def allow_groupings(self) -> None:
        """Undo every `forbid_grouping`."""
        while self._grouping_rows:
            self.programme.bound_row(self._grouping_rows.pop())

    def _expression(self, aim: Aim) -> Expression:
        if aim == "squares":
            return self.f.model.spread.squares
        return self.f.model.deviation.total if aim == "deviation" else self.f.model.workers

    def _confine(self, aim: Aim, region: Region) -> None:
        """Build the parts of the model that this solve is the first to need, and set its limits."""
        limits: dict[Aim, tuple[float, float]] = {"workers": (region.fewest, region.most)}
        if aim != "workers" or math.isfinite(min(region.load_std, region.deviation)):
            self._add_spread()
        if aim == "squares" or math.isfinite(region.load_std):
            limits["squares"] = (-math.inf, self.squares_limit(region.most, region.load_std))
        if aim == "deviation" or math.isfinite(region.deviation):
            add_deviation(self.f, fanned)
            most = region.deviation / self.f.time_unit + MilpTuning.margin
            limits["deviation"] = (-math.inf, most)
        self.bridge.update(self.budget)
        for name in limits:
            if name not in self._limit_rows:
                terms = self.bridge.terms(self._expression(name))
                self._limit_rows[name] = self.programme.add_row(terms)
        for name, row in self._limit_rows.items():
            self.programme.bound_row(row, *limits.get(name, ()))

    def _add_spread(self) -> None:
        """Add objective (3), whose rows `turns` do the work of the many more of (10) and (11)."""
        model = self.f.model
        if model.component("spread") is None:  # a user's model has it, and is left as it is
            add_squared_loads(self.f)
            model.c10_first_before.deactivate()
            model.c11_second_before.deactivate()
            self._hand_over()

    def _start(self, aim: Aim, region: Region) -> dict[int, float] | None:
        """Return X, Y and V of the region's best known plan, as symmetry breaking numbers it."""
        known = [entry for entry in self.findings.entries() if region.holds(entry[0])]
        if not known:
            return None
        layout = known[0][1] if aim != "deviation" else min(known, key=lambda e: e[0][2])[1]
        return {self.bridge.column(x): float(value) for x, value in start_settings(self.f, layout)}

    def _read(self, values: Floats) -> Layout:
        chosen = (values > 0.5).tolist()
        return read_layout(self.f, lambda variable: chosen[self.bridge.column(variable)])

    def _submit(self, layout: Layout) -> Evaluation:
        evaluation = submit(self.findings, layout)
        for j, station in enumerate(evaluation.stations):
            times = (round(time / self.f.time_unit, 9) for time in station.times_per_cycle.values())
            self._has_tangent.setdefault((j, tuple(times)), False)
        return evaluation

    def _add_tangents(self) -> None:
        """Make (4) exact at the station times of every plan met. Later solves keep the cuts."""
        for (j, times), has_tangent in self._has_tangent.items():
            if not has_tangent and station_deviation(self.f, times):
                self.bridge.add_cut(deviation_tangent(self.f, j, times) - self.f.deviations[j])
            self._has_tangent[j, times] = True

    def _accept_or_forbid(self, layout: Layout, region: Region) -> Point | None:
        """Return the plan's objectives if it is valid and in the region; else cut it off."""
        evaluation = self._submit(layout)
        if overruns := overrun_stations(evaluation):
            for station in overruns:  # more tasks at that station could not mend it
                self._forbid(schedule_settings(self.f, layout, {station}))
        elif not evaluation.valid:
            error = InputError if self._amended else SolverBugError
            raise error(f"the MILP allows an invalid plan: {evaluation.violations[0].message}")
        elif evaluation.load_std > region.load_std:
            self.forbid_grouping(layout)
        elif evaluation.cycle_deviation > region.deviation:
            self.forbid_plan(layout)
        else:
            return evaluation.objectives
        return None

    def _forbid(self, settings: Iterable[Setting]) -> int:
        """Add a row that keeps binary variables from all having these values."""
        signs = {self.bridge.column(x): 1.0 if value else -1.0 for x, value in settings}
        return self.programme.add_row(signs.items(), upper=sum(s > 0 for s in signs.values()) - 1)
