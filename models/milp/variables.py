"""The variables of the MILP, with domains (18) to (21), and the data that its rows share."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from malbp.kernels.arrays import NOWHERE
from malbp.models.milp.tuning import MilpTuning
from malbp.models.structure import Pair, Slot, Structure, pairs

# The model measures time in percent of the cycle time, so that a solver's absolute tolerances
# mean the same for every line.
CYCLE = 100.0

Expression = Any  # Pyomo has no type annotations
Rows = Iterable[tuple[Any, Expression]]  # each with its index


class BuildStopped(Exception):
    """The budget ended while the model was being built."""


class Formulation:
    """A Pyomo model, and its variables by number.

    The model is indexed for people: by task id and product name, with stations and workers counted
    from 1. The lower-case attributes hold the same variables counted from 0, and only those that
    the station windows leave. In `x`, an unattended task has its Z, for the worker NOWHERE.
    """

    def __init__(
        self,
        structure: Structure,
        margin: float = MilpTuning.overrun,
        stopped: Callable[[], bool] = bool,
    ) -> None:
        self.structure, self._stopped = structure, stopped
        problem, line = structure.problem, structure.line
        self.ids, self.names = problem.ids, list(problem.line.expanded.products)
        self.time_unit = line.cycle_time / CYCLE
        self.capacity = CYCLE * (1 + margin)
        self.times: list[list[float]] = (line.times / self.time_unit).tolist()
        self.loads: list[float] = (line.loads / self.time_unit).tolist()
        self.work = line.work / self.time_unit
        self.shares: list[float] = line.shares.tolist()
        self.products, self.copies = structure.products, structure.copies
        self.big_m = {p: self._longest_stay(p) for p in self.products}
        self.crews = [range(limit) for limit in structure.crew_limits]
        self.slots = [(j, k) for j, crew in enumerate(self.crews) for k in crew]
        self.unordered = pairs(structure.unordered)
        self.model = pyo.ConcreteModel(name="malbp")
        self.model.time_unit = pyo.Param(initialize=self.time_unit, doc="of the line, per unit")
        self._add_assignment()
        self._add_turns()
        self._add_timing()
        # Filled in with objective (3): whether two tasks have a worker in common, two, and so on.
        self.in_common: dict[Pair, list[Expression]] = {}
        self.shares_worker: dict[Pair, Expression] = {}  # the first of these
        self.deviations: list[Expression] = []  # by station, filled in with objective (4)

    @property
    def provable(self) -> bool:
        """Whether the times are in a range where HiGHS's verdicts can be trusted."""
        longest = max(CYCLE, *self.big_m.values())
        shortest = min((t for p in self.products for t in self.column(p) if t), default=CYCLE)
        return longest <= min(MilpTuning.longest_stay, shortest * MilpTuning.time_range)

    def at(self, i: int, j: int) -> Expression:
        """Return 1 if task i is at station j, else 0."""
        if (i, j) in self.z:
            return self.z[i, j]
        return pyo.quicksum(self.x[i][j, k] for k in self.crews[j] if (j, k) in self.x[i])

    def assigned(self, sizes: Iterable[float], j: int, k: int) -> Expression:
        """Return the sizes of a worker's tasks, added up. With the loads, this is (1)."""
        options = zip(sizes, self.x, strict=True)
        return pyo.quicksum(size * x[j, k] for size, x in options if size and (j, k) in x)

    def column(self, p: int) -> list[float]:
        """Return every task's time for one product."""
        return [times[p] for times in self.times]

    def common_slots(self, h: int, i: int) -> list[Slot]:
        return [slot for slot in self.x[h] if slot in self.x[i] and slot[1] != NOWHERE]

    def common_stations(self, h: int, i: int) -> list[int]:
        return sorted({*self.structure.windows[h]} & {*self.structure.windows[i]})

    def per_cycle(self, j: int, p: int) -> Expression:
        """Return a station's time as (4) sees it."""
        return self.t[j, p] / self.copies[j] if self.copies[j] > 1 else self.t[j, p]

    def in_task_order(self) -> Iterator[tuple[Pair, Expression]]:
        """Yield each pair (h, i) with h < i that has an order to choose, and whether h is first."""
        yield from self.y.items()
        yield from (((h, i), first) for (h, i), first in self.v.items() if h < i)

    def add(self, block: Any, name: str, doc: str, rows: Rows) -> None:
        """Add one family of constraints. A row that is true whatever the plan is left out."""
        family = pyo.Constraint(pyo.Any, doc=doc)
        block.add_component(name, family)
        for index, row in rows:
            if self._stopped():
                raise BuildStopped
            if row is not True:
                family[index] = row

    def _longest_stay(self, p: int) -> float:
        """Return B: no station takes longer for product p. It can be well above the cycle time."""
        times = np.array(self.column(p))
        return max(
            min(
                copies * self.capacity * self.structure.horizon(p),
                float(times[tasks].sum()) + self.capacity - CYCLE,
            )
            for copies, tasks in zip(self.copies, self.structure.candidates, strict=True)
        )

    def _add_assignment(self) -> None:
        model, ids, structure = self.model, self.ids, self.structure
        limits = structure.line.crew_limits.tolist()
        places = [(j + 1, k + 1) for j, limit in enumerate(limits) for k in range(limit)]
        orders = [(ids[i], ids[h]) for i, h in self.unordered]
        model.X = pyo.Var(ids, places, domain=pyo.Binary, doc="(19) task, station, worker")
        model.W = pyo.Var(places, domain=pyo.Binary, doc="(20) this worker exists")
        model.Y = pyo.Var(orders, domain=pyo.Binary, doc="(21) the first task comes first")
        self.x: list[dict[Slot, Expression]] = [
            {(j, k): model.X[ids[i], j + 1, k + 1] for j in window for k in self.crews[j]}
            for i, window in enumerate(structure.windows)
        ]
        self.w = {(j, k): model.W[j + 1, k + 1] for j, k in self.slots}
        self.y = {pair: model.Y[key] for pair, key in zip(self.unordered, orders, strict=True)}
        teams = [
            (i, j) for i, n in enumerate(structure.team) if n != 1 for j in structure.windows[i]
        ]
        visits = [(ids[i], j + 1) for i, j in teams]
        model.Z = pyo.Var(
            visits, domain=pyo.Binary, doc="ours: a task for a team or nobody, station"
        )
        self.z = {visit: model.Z[key] for visit, key in zip(teams, visits, strict=True)}
        for i in np.flatnonzero(structure.line.team == 0).tolist():
            self.x[i] = {(j, NOWHERE): self.z[i, j] for j in structure.windows[i]}

    def _add_turns(self) -> None:
        turns = [turn for h, i in pairs(self.structure.in_turn) for turn in ((h, i), (i, h))]
        named = [(self.ids[first], self.ids[second]) for first, second in turns]
        doc = "ours: at one station, the first task has a thing before the second"
        self.model.V = pyo.Var(named, domain=pyo.Binary, doc=doc)
        self.v = {turn: self.model.V[key] for turn, key in zip(turns, named, strict=True)}

    def _add_timing(self) -> None:
        model, ids, names = self.model, self.ids, [self.names[p] for p in self.products]
        stations = [j + 1 for j in self.structure.stations]
        model.S = pyo.Var(ids, names, domain=pyo.NonNegativeReals, doc="(18) start in the station")
        model.C = pyo.Var(ids, names, domain=pyo.NonNegativeReals, doc="end in the station")
        model.T = pyo.Var(stations, names, domain=pyo.NonNegativeReals, doc="station time")
        self.s, self.c, self.t = {}, {}, {}
        for p, name in zip(self.products, names, strict=True):
            for i, task in enumerate(ids):
                self.s[i, p], self.c[i, p] = model.S[task, name], model.C[task, name]
                self.s[i, p].setub(max(self.big_m[p] - self.times[i][p], 0))
                self.c[i, p].setub(self.big_m[p])
            for j in self.structure.stations:
                self.t[j, p] = model.T[j + 1, name]
                self.t[j, p].setub(self.big_m[p])
