"""Rounds of a beam from each end of the line and an anneal, each round longer than the last."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from malbp.heuristics.single_manned.annealer import anneal
from malbp.heuristics.single_manned.beam import Outcome, beam
from malbp.heuristics.single_manned.loads import Guidance
from malbp.heuristics.single_manned.pruning import (
    Pruning,
    load_prices,
    packing_weights,
    pruning_for,
    stations_for,
)
from malbp.heuristics.single_manned.tasks import Tasks, tasks_of
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.bits import words_for
from malbp.kernels.rng import new_rng
from malbp.parallel.threads import Threads
from malbp.problem.assumptions import PACKING, Assumption
from malbp.problem.goal import REBALANCES, Goal
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.search.bounds.prices import worth_pricing
from malbp.search.budget import SHORTEST, Budget
from malbp.search.cycle.rows import has_few_rows
from malbp.search.problem import Problem, trivial_problem

ASSUMES = PACKING | Assumption.TIME_IS_A_SUM | Assumption.STATIONS_ALIKE
_ENDLESS = 2.0**62  # steps


class SearchTuning:
    """Pairs are ranges to draw from: no value suits all lines."""

    second = 25e6  # steps
    first_steps, growth = 300, 2.0  # for each task; jobs start afresh, so the last ones count most
    longest_anneal = 1 / 6  # of the time, unless the annealer leads
    # On a long line no beam is complete, so anneals grow faster while they make the gains.
    long_line, lead_growth = 300, 2.5  # tasks; and times the growth
    last_anneal, time_to_spare = 0.25, 0.98  # one of over this share of the time left takes it all
    counted_job = 1 / 4  # of the evaluations left, at most
    prices_round = 3  # most lines are proved before it, and never load HiGHS
    first_width, widening = 2, 4  # at most, from one beam to the next
    memory = 3e8  # bytes for a beam's history
    slot_bytes = 600  # and what a slot takes in its two levels, beyond that
    per_first, first_tasks = 4, 16  # loads a first task, times the root of the width; such tasks
    idle = (0.001, 0.04)  # the share that a station may have; the next three are in units of it
    for_large, for_ready, for_square = (1.0, 6.0), (0.0, 1.0), (0.0, 2.0)
    # Tasks over half a cycle never share a station, so value rises steeply there, within this.
    steep, small = 0.1, 0.3  # below the second size, value stays in proportion


@dataclass
class _End:
    tasks: Tasks
    pruning: Pruning
    mirrored: bool
    width: int = SearchTuning.first_width


class Parts(Protocol):
    """The hybrid's parameters that apply here."""

    exact: bool  # without it, nothing is claimed beyond the quick bounds
    local_search: bool


def suits(line: Line, goal: Goal, max_moves: int | None) -> bool:
    """Whether nothing but precedence and sums of times limits a plan."""
    crews = (line.crew_limit(station + 1) for station in range(line.stations or 1))
    if max(crews) > 1 or ASSUMES not in line.keeps or not has_few_rows(line):
        return False
    return max_moves is None and goal.kind not in REBALANCES and not goal.limits_quality


class SingleMannedSearch:
    """`fewest` stations are in the best plan. No plan of interest has fewer than `bound`."""

    def __init__(self, problem: Problem, start: Plan, bound: int, most: int, parts: Parts) -> None:
        """`start` is a valid plan. Plans with more than `most` stations are not of interest."""
        self.problem, self.bound, self.most = problem, bound, most
        self.exact, self.annealing = parts.exact, parts.local_search
        self.tasks = tasks = tasks_of(problem.arrays)
        self._best = _stations_of(problem, start)[tasks.numbers]
        self._weights = packing_weights(tasks)
        self._prices: Floats | None = None
        self._ends = [
            _End(side, pruning_for(side, self._weights), side is not tasks)
            for side in (tasks, tasks.mirrored)
        ]
        self._rounds, self._exhausted, self._annealer_leads = 0, False, False
        self._lead = 1.0  # the annealer's steps, to a beam's

    @property
    def fewest(self) -> int:
        return int(self._best.max()) + 1

    @property
    def finished(self) -> bool:
        return self._exhausted or self.bound > self._target

    @property
    def _target(self) -> int:
        return min(self.fewest - 1, self.most)

    def plan(self) -> Plan:
        stations: list[list[str]] = [[] for _ in range(self.fewest)]
        by_number = self._best[np.argsort(self.tasks.numbers)].tolist()
        for task_id, station in zip(self.problem.ids, by_number, strict=True):
            stations[station].append(task_id)
        return Plan([[tasks] for tasks in stations])

    def run(self, budget: Budget, report: Callable[[], None]) -> None:
        """Search on until all is proved or the budget ends. `report` hears of each gain."""
        with closing(Threads(budget.threads)) as pool, budget.remainder() as own:
            try:
                while not self.finished and not own.exhausted:
                    known = self.fewest, self.bound
                    for _ in self._round(own, pool):
                        if (self.fewest, self.bound) != known:
                            known = self.fewest, self.bound
                            report()
                        if self.finished:
                            return
            finally:
                own.stop()

    def _round(self, budget: Budget, pool: Threads) -> Iterator[None]:
        """Yield after each job. All start from what was known before, whatever the threads."""
        tuning, count = SearchTuning, len(self._best)
        self._rounds += 1
        if self._rounds == tuning.prices_round and self.exact and worth_pricing(count, self.bound):
            self._add_prices(budget)
            yield
        draws, target = np.random.default_rng([budget.seed, self._rounds]), self._target
        self._lead *= tuning.lead_growth if self._annealer_leads else 1
        steps = tuning.first_steps * count * tuning.growth ** min(self._rounds, 40)
        most = min(budget.evaluations_left * count * tuning.counted_job, _ENDLESS)
        jobs: list[tuple[_End | None, Callable[[np.ndarray], Outcome]]] = []
        for end in self._ends:
            guidance = self._guidance(end.width, draws)
            jobs.append((end, partial(beam, end.tasks, end.pruning, guidance, end.width, target)))
        jobs += [(None, job) for job in self._anneals(min(steps * self._lead, most), budget)]
        for side, future in [(side, pool.submit(partial(job, budget.flag))) for side, job in jobs]:
            outcome, before = future.result(), self.fewest
            budget.spend(math.ceil(outcome.steps / count))
            self._learn(outcome, target, side is not None and side.mirrored)
            if self.fewest < before:
                self._annealer_leads = side is None and count > tuning.long_line
            if side:
                widening = min(steps, most) * tuning.growth / max(outcome.steps, 1)
                width = math.ceil(side.width * min(widening, tuning.widening))
                side.width = min(width, self._widest())
            yield

    def _anneals(self, steps: float, budget: Budget) -> Iterator[Callable[[np.ndarray], Outcome]]:
        tuning, start, bound = SearchTuning, self._best, self.bound
        if not self._annealer_leads:
            steps = min(steps, budget.seconds * tuning.second * tuning.longest_anneal)
        elif steps > budget.seconds_left * tuning.second * tuning.last_anneal:
            steps = min(_ENDLESS, budget.evaluations_left * len(start))

        def run(number: int, stop: np.ndarray) -> Outcome:
            seconds = max(budget.seconds_left * tuning.time_to_spare, SHORTEST)
            rng = new_rng(budget.seed, self._rounds, number)
            return anneal(self.tasks, start, bound, int(steps), seconds, rng, stop)

        # A counted run must not depend on the threads.
        at_once = budget.threads if self._annealer_leads and budget.evaluations is None else 1
        return (partial(run, number) for number in range(at_once if self.annealing else 0))

    def _learn(self, outcome: Outcome, target: int, mirrored: bool) -> None:
        found = target + 1
        if (stations := outcome.stations) is not None:
            found = int(stations.max()) + 1
            if found < self.fewest:
                self._best = found - 1 - stations if mirrored else stations
        if outcome.complete and self.exact:
            self.bound = max(self.bound, found)
        elif outcome.complete:  # no use searching on, but only an exact solver may say why
            self._exhausted = True

    def _add_prices(self, budget: Budget) -> None:
        self._prices = prices = load_prices(self.tasks, budget)
        self.bound = max(self.bound, int(stations_for(prices.sum(keepdims=True))[0]))
        weights = np.column_stack([prices, self._weights])
        for end in self._ends:
            end.pruning = pruning_for(end.tasks, weights)

    def _guidance(self, width: int, draws: np.random.Generator) -> Guidance:
        tuning, sizes = SearchTuning, self.tasks.sizes[:, 0]
        idle = float(np.clip(1 - sizes.sum() / max(self._target, 1), *tuning.idle))
        large = np.tanh((sizes - 0.5) / tuning.steep) * np.minimum(sizes / tuning.small, 1)
        bonus = draws.uniform(*tuning.for_large) * large
        values = sizes + idle * (bonus + draws.uniform(*tuning.for_square) * sizes**2)
        if self._prices is not None:
            values += draws.random() * (self._prices - values)
        per_first = math.ceil(tuning.per_first * math.sqrt(width))
        per_ready = idle * draws.uniform(*tuning.for_ready)
        return Guidance(values, per_ready, per_first, per_first * tuning.first_tasks)

    def _widest(self) -> int:
        a_level = 8 * words_for(len(self._best)) + 4
        return max(int(SearchTuning.memory / (self.fewest * a_level + SearchTuning.slot_bytes)), 1)


def _stations_of(problem: Problem, plan: Plan) -> Ints:
    """Return each task's station, counted from 0."""
    by_id = plan.station_by_task()
    return np.array([by_id[task_id] - 1 for task_id in problem.ids], dtype=np.int32)


def warm_up() -> None:
    tasks, stop = tasks_of(trivial_problem().arrays), Budget().flag
    guidance = Guidance(np.ones(1), 0.0, 1, 1)
    beam(tasks, pruning_for(tasks, packing_weights(tasks)), guidance, 1, 1, stop)
    anneal(tasks, np.zeros(1, dtype=np.int32), 0, 1, math.inf, new_rng(0), stop)
