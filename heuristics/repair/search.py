"""Runs of the repair, each with settings of its own, for one number of workers."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from malbp.heuristics.repair.chain import run_repair
from malbp.heuristics.repair.state import STEPS, Effort, new_state
from malbp.heuristics.repair.today import crews_for, crews_of, nearest_stations, usable_rows
from malbp.kernels.arrays import STATION, TASK, Ints, Layout, LineArrays, as_declared
from malbp.kernels.rng import new_rng
from malbp.parallel.threads import Threads
from malbp.problem.plan import Plan
from malbp.search.budget import Budget
from malbp.search.problem import Problem, trivial_problem


class RunTuning:
    """Pairs are ranges to draw from: no value suits all lines."""

    batch = 2  # runs at a time when evaluations are counted, so that threads change nothing
    first_steps, growth, most_steps = 2e5, 1.15, 3e7  # many short runs find more than one long
    setup_steps = 30  # for each task: the Python around a run
    from_best, from_miss = 0.5, 0.4  # the odds of going on from the best plan, or with none a miss
    hinted_crews = 0.4  # and, from today's plan, of taking the crews of a placement handed in
    # These are the fields of `Effort`. Workers change station for free, so in a run that lets them,
    # they soon stray from crews that were right.
    heat, threshold, patience, polish = (0.06, 0.2), (0.05, 0.6), (30, 600), (1, 4)
    lightest, fade, restaff, restaffing = (1, 12), (0.001, 0.03), (0.001, 0.03), 0.5
    staffing_noise = (0.1, 2)  # in cycles: the busiest station does not always need the worker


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
        self._hints: list[tuple[Layout, Ints, Ints | None]] = []
        self._seen: set[Plan] = set()
        self._staffings: list[Ints] = []
        self._runs = 0

    def start_from(self, plan: Plan) -> None:
        """Take in a plan that is valid, though it may have too many workers."""
        if plan in self._seen:
            return
        self._seen.add(plan)
        layout = usable_rows(self.problem, plan)
        assert self.problem.current
        if plan.workers > self.workers:
            self._hints.append((layout, _stations_of(layout), None))
        elif (moves := len(plan.moves_from(self.problem.current))) < self.to_beat:
            self.to_beat, self.best = moves, layout

    def start_at(self, stations: Ints, crews: Sequence[int]) -> None:
        """Take in a placement that keeps precedence. Its crews serve later runs too."""
        self._staffings.append(np.array(crews, dtype=np.int32))
        self._hints.append((self.today, stations, self._staffings[-1]))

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
        kind, crews = draws.random(), None
        if self._hints:
            start, stations, crews = self._hints.pop()
        elif self.best is not None and kind < tuning.from_best:
            start, stations = self.best, _stations_of(self.best)
        elif self.best is None and self._miss and kind < tuning.from_miss:
            start, stations = self._miss.last, _stations_of(self._miss.last)
        else:
            start, stations = self.today, nearest_stations(line, draws)
            if self._staffings and draws.random() < tuning.hinted_crews:
                crews = self._staffings[draws.integers(len(self._staffings))]

        def drawn(span: tuple[float, float]) -> float:
            return math.exp(draws.uniform(*np.log(span)))

        noise = drawn(tuning.staffing_noise) * draws.random(len(line.crew_limits))
        crews = crews_for(
            line, crews_of(line, start) if crews is None else crews, stations, self.workers, noise
        )
        effort = Effort(
            steps=steps,
            to_beat=self.to_beat,
            enough=enough,
            heat=drawn(tuning.heat),
            scale=line.work / line.seats or line.cycle_time,
            threshold=drawn(tuning.threshold),
            patience=int(drawn(tuning.patience)),
            polish=drawn(tuning.polish),
            restaff=drawn(tuning.restaff) * (draws.random() < tuning.restaffing),
            lightest=drawn(tuning.lightest),
            fading=1 - drawn(tuning.fade),
        )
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
    plan, trial = new_state(line, today, start, stations, crews, effort.lightest)
    best, last = (np.zeros((line.seats, 3), dtype=np.int32) for _ in range(2))
    moves = run_repair(line, plan, trial, as_declared(effort), best, last, stop, new_rng(seed))
    return Run(moves, best, last, float(plan.fault.sum()), float(trial.counts[STEPS]))


def _stations_of(layout: Layout) -> Ints:
    return layout[np.unique(layout[:, TASK], return_index=True)[1], STATION]


def warm_up() -> None:
    line, layout = trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32)
    effort = Effort._make([0] * len(Effort._fields))
    _run(line, layout, layout, layout[:, STATION], line.crew_limits, effort, Budget().flag, 0)
