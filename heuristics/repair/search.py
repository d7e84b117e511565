"""Runs of the repair, each with settings of its own, for one number of workers."""

import math
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from malbp.heuristics.repair.chain import run_repair
from malbp.heuristics.repair.state import STEPS, Effort, new_state
from malbp.heuristics.repair.today import crews_for, nearest_stations, usable_rows
from malbp.kernels.arrays import STATION, TASK, Ints, Layout, LineArrays, as_declared
from malbp.kernels.rng import new_rng
from malbp.problem.plan import Plan
from malbp.search.budget import Budget
from malbp.search.problem import Problem, trivial_problem
from malbp.search.threads import Threads


class RunTuning:
    """Pairs are ranges to draw from: no value suits all lines."""

    batch = 2  # runs at a time when evaluations are counted, so that threads change nothing
    first_steps, growth, most_steps = 2e5, 1.15, 3e7  # many short runs find more than one long
    setup_steps = 30  # for each task: the Python around a run
    from_best, from_miss = 0.5, 0.4  # the odds of going on from the best plan, or with none a miss
    heat, threshold, patience, polish = (0.08, 0.25), (0.03, 0.5), (30, 1000), (1, 6)


class Run(NamedTuple):
    moves: int
    best: Layout
    last: Layout
    fault: float  # of the last
    steps: float


class Repair:
    """Keeps what it has learnt between calls. `problem` must count moves from today's plan."""

    def __init__(self, problem: Problem, workers: int) -> None:
        assert problem.current
        self.problem, self.workers, self.line = problem, workers, problem.narrowed
        self.today = usable_rows(problem, problem.current)
        self.to_beat = self.line.max_moves + 1
        self.best: Layout | None = None
        self._miss: Run | None = None
        self._hints: list[tuple[Layout, Ints]] = []
        self._seen: set[Plan] = set()
        self._runs = 0

    def start_from(self, plan: Plan) -> None:
        """Take in a plan that is valid, though it may have too many workers."""
        if plan in self._seen:
            return
        self._seen.add(plan)
        layout = usable_rows(self.problem, plan)
        assert self.problem.current
        if plan.workers > self.workers:
            self._hints.append((layout, _stations_of(layout)))
        elif (moves := len(plan.moves_from(self.problem.current))) < self.to_beat:
            self.to_beat, self.best = moves, layout

    def start_at(self, stations: Ints) -> None:
        """Have the next run start with the tasks at these stations, which keep precedence."""
        self._hints.append((self.today, stations))

    def search(self, budget: Budget, enough: int, report: Callable[[Plan], object]) -> None:
        """Report plans with ever fewer moves, until there are only `enough` or the budget ends."""
        tasks = len(self.line.loads)
        batch = budget.threads if budget.evaluations is None else RunTuning.batch
        with closing(Threads(budget.threads)) as pool:
            while self.to_beat > enough and not budget.exhausted:
                steps = RunTuning.first_steps * RunTuning.growth ** min(self._runs / batch, 100)
                steps = min(steps, RunTuning.most_steps, budget.evaluations_left * tasks / batch)
                runs = [pool.submit(self._next_run(budget, steps, enough)) for _ in range(batch)]
                for run in [future.result() for future in runs]:
                    budget.spend(math.ceil(run.steps / tasks) + RunTuning.setup_steps)
                    if run.moves < self.to_beat:
                        self.to_beat, self.best = run.moves, run.best
                        report(self.problem.to_plan(run.best))
                    if self._miss is None or run.fault < self._miss.fault:
                        self._miss = run

    def _next_run(self, budget: Budget, steps: float, enough: int) -> Callable[[], Run]:
        line, tuning = self.line, RunTuning
        draws = np.random.default_rng([budget.seed, self.workers, self._runs])
        self._runs += 1
        kind = draws.random()
        if self._hints:
            start, stations = self._hints.pop()
        elif self.best is not None and kind < tuning.from_best:
            start, stations = self.best, _stations_of(self.best)
        elif self.best is None and self._miss and kind < tuning.from_miss:
            start, stations = self._miss.last, _stations_of(self._miss.last)
        else:
            start, stations = self.today, nearest_stations(line, draws)
        crews = crews_for(line, start, stations, self.workers, draws)
        ranges = (tuning.heat, tuning.threshold, tuning.patience, tuning.polish)
        heat, threshold, patience, polish = np.exp(draws.uniform(*np.log(ranges).T)).tolist()
        scale = line.work / line.seats or line.cycle_time
        effort = Effort(steps, self.to_beat, enough, heat, scale, threshold, int(patience), polish)
        seed = int(draws.integers(2**62))
        return partial(_run, line, self.today, start, stations, crews, effort, budget.flag, seed)


def _run(
    line: LineArrays,
    today: Layout,
    start: Layout,
    stations: Ints,
    crews: Ints,
    effort: Effort,
    stop: np.ndarray,
    seed: int,
) -> Run:
    plan, trial = new_state(line, today, start, stations, crews)
    best, last = (np.zeros((line.seats, 3), dtype=np.int32) for _ in range(2))
    moves = run_repair(line, plan, trial, as_declared(effort), best, last, stop, new_rng(seed))
    return Run(moves, best, last, float(plan.fault.sum()), float(trial.count[STEPS]))


def _stations_of(layout: Layout) -> Ints:
    return layout[np.unique(layout[:, TASK], return_index=True)[1], STATION]


def warm_up() -> None:
    line, layout = trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32)
    effort = Effort(0, 1, 0, 1, 1, 1, 1, 1)
    _run(line, layout, layout, layout[:, STATION], line.crew_limits, effort, Budget().flag, 0)
