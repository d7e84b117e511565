"""Runs of the repair, each with settings of its own, for one number of workers."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from malbp.heuristics.repair import reordering
from malbp.heuristics.repair.chain import run_repair
from malbp.heuristics.repair.people import matched, shuffled
from malbp.heuristics.repair.state import STEPS, Effort, Start, count_of, new_state
from malbp.heuristics.repair.today import (
    all_rows,
    crews_for,
    crews_of,
    nearest_stations,
    usable_rows,
)
from malbp.kernels.arrays import NOWHERE, STATION, TASK, Ints, Layout, LineArrays, as_declared
from malbp.kernels.rng import new_rng
from malbp.parallel.threads import Threads
from malbp.problem.changes import reassignments
from malbp.problem.plan import Plan
from malbp.search.bounds.reassignments import places_of
from malbp.search.budget import Budget
from malbp.search.problem import Problem, trivial_problem

Report = Callable[[Plan], object]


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
    move, distance, reorder, reschedule = (1.0, 1.0), (0.0, 0.0), 0.0, (0.05, 0.05)


class PlaceTuning(RunTuning):
    """Where reassignments count."""

    move, distance, reorder, reschedule = (0.01, 0.1), (1e-4, 1e-2), 0.4, (0.05, 0.3)
    limited_move = (0.02, 3)  # under a limit on moves
    leaving_noise = (0.05, 1.5)  # of the logarithm of a worker's tasks: who has few is lost first


class TieTuning(PlaceTuning):
    """For fewer and shorter moves, with as many reassignments."""

    from_best, move, distance = 0.8, (0.1, 0.5), (0.005, 0.1)
    steps, idle_runs = 3e5, 12  # of a run; and so many in vain end it, as distance has no bound


class Aim(NamedTuple):
    """What some runs are for. The rest is as in `Effort`."""

    tuning: type[RunTuning]
    steps: float
    to_beat: int
    enough: int


class Run(NamedTuple):
    reached: int  # the count of the best
    best: Layout
    last: Layout
    fault: float  # of the last
    steps: float


class Repair:
    """Keeps what it has learnt between calls. `problem` must count moves from today's plan.

    It seeks the fewest moves; or `by_person`, the fewest reassignments.
    """

    def __init__(self, problem: Problem, workers: int, by_person: bool = False) -> None:
        assert problem.current
        self.problem, self.workers, self.line = problem, workers, problem.narrowed
        self.by_person = by_person
        today, owners = usable_rows(problem, problem.current), all_rows(problem, problem.current)
        owners = owners if by_person else owners[:0]
        self._today = Start(today, owners, today, self.line.home)
        self._places = np.bincount(owners[:, TASK], minlength=len(problem.ids)).astype(np.int32)
        total = places_of(problem.ids, problem.current, self.line).total
        self._gone = total - len(owners)  # whatever a run does, as at a station that has closed
        self._to_beat = self._least_with(1 + (total if by_person else self.line.max_moves))
        self._best: Start | None = None
        self._miss: Start | None = None
        self._least_fault = math.inf  # of the miss
        self._hints: list[tuple[Start, Ints | None]] = []
        self._seen: set[Plan] = set()
        self._staffings: list[Ints] = []
        self._runs = 0

    def start_from(self, plan: Plan) -> None:
        """Take in a plan that is valid, though it may have too many workers."""
        if plan in self._seen:
            return
        self._seen.add(plan)
        layout = usable_rows(self.problem, plan)
        if plan.workers > self.workers:
            self._hints.append((self._start(layout), None))
        else:
            self._take(plan, layout)

    def start_at(self, stations: Ints, crews: Sequence[int]) -> None:
        """Take in a placement that keeps precedence. Its crews serve later runs too."""
        self._staffings.append(np.array(crews, dtype=np.int32))
        self._hints.append((self._today._replace(stations=stations), self._staffings[-1]))

    def rule_out(self, changes: int) -> None:
        """Have no use for a plan with so many changes."""
        self._to_beat = min(self._to_beat, self._least_with(changes))

    def search(self, budget: Budget, enough: int, report: Report) -> None:
        """Report plans with ever fewer changes, until there are `enough` or the budget ends."""
        tuning, wanted = PlaceTuning if self.by_person else RunTuning, self._least_with(enough + 1)
        step = self._least_with(1) - self._least_with(0)
        with closing(Threads(budget.threads)) as pool:
            while self._to_beat >= wanted and not budget.exhausted:
                steps = tuning.first_steps * tuning.growth ** min(self._runs / _batch(budget), 100)
                aim = Aim(tuning, steps, self._to_beat // step * step, wanted - 1)
                self._run_batch(pool, budget, aim, report)

    def break_ties(self, budget: Budget, report: Report) -> None:
        """Report plans with fewer or shorter moves than the best, for as long as they come."""
        idle = 0
        with closing(Threads(budget.threads)) as pool:
            while self._best and idle < TieTuning.idle_runs and not budget.exhausted:
                before = self._to_beat
                if np.all((self._best.stations == self.line.home) | (self.line.home == NOWHERE)):
                    return
                self._run_batch(pool, budget, Aim(TieTuning, TieTuning.steps, before, 0), report)
                idle = idle + _batch(budget) if self._to_beat == before else 0

    def _run_batch(self, pool: Threads, budget: Budget, aim: Aim, report: Report) -> None:
        tasks, batch = len(self.line.loads), _batch(budget)
        steps = min(aim.steps, RunTuning.most_steps, budget.evaluations_left * tasks / batch)
        runs = [
            pool.submit(self._next_run(budget, aim._replace(steps=steps))) for _ in range(batch)
        ]
        for run in [future.result() for future in runs]:
            budget.spend(math.ceil(run.steps / tasks) + RunTuning.setup_steps)
            if run.reached < min(aim.to_beat, self._to_beat):
                self._take(plan := self.problem.to_plan(run.best), run.best)
                report(plan)
            if self._best is None and (self._miss is None or run.fault < self._least_fault):
                self._miss, self._least_fault = self._start(run.last), run.fault

    def _least_with(self, changes: int) -> int:
        """Return the lowest count of a plan with so many changes."""
        lost, moves = (changes - self._gone, 0) if self.by_person else (0, changes)
        return count_of(len(self.line.loads), lost, moves, 0)

    def _take(self, plan: Plan, layout: Layout) -> None:
        """Count a plan anew, as its people may match today's better than a run had them."""
        today = self.problem.current
        assert today
        moves, lost, distance = plan.moves_from(today), 0, 0
        if self.by_person:
            lost = reassignments(today, plan) - self._gone
            distance = sum(abs(move.after - move.before) for move in moves)
        if (count := count_of(len(self.line.loads), lost, len(moves), distance)) < self._to_beat:
            self._to_beat, self._best = count, self._start(layout)

    def _start(self, layout: Layout) -> Start:
        start = self._today._replace(layout=layout, stations=_stations_of(layout))
        return matched(start) if self.by_person else start

    def _next_run(self, budget: Budget, aim: Aim) -> Callable[[], Run]:
        line, tuning = self.line, aim.tuning
        draws = np.random.default_rng([budget.seed, self.workers, self._runs])
        self._runs += 1
        kind, crews = draws.random(), None
        if self._hints:
            start, crews = self._hints.pop()
        elif self._best and kind < tuning.from_best:
            start = self._best
        elif self._best is None and self._miss and kind < tuning.from_miss:
            start = self._miss
        else:
            start = self._today._replace(stations=nearest_stations(line, draws))
            if self._staffings and draws.random() < tuning.hinted_crews:
                crews = self._staffings[draws.integers(len(self._staffings))]

        def drawn(span: tuple[float, float]) -> float:
            return math.exp(draws.uniform(*np.log(span))) if span[0] < span[1] else span[0]

        if self.by_person:
            start = shuffled(start, drawn(PlaceTuning.leaving_noise), draws)
        limited = self.by_person and line.limits_moves
        noise = drawn(tuning.staffing_noise) * draws.random(len(line.crew_limits))
        crews = crews_of(line, start.layout) if crews is None else crews
        crews = crews_for(line, crews, start.stations, self.workers, noise)
        effort = Effort(
            steps=aim.steps,
            to_beat=aim.to_beat,
            enough=aim.enough,
            move=drawn(PlaceTuning.limited_move if limited else tuning.move),
            distance=drawn(tuning.distance),
            heat=drawn(tuning.heat),
            scale=line.work / line.seats or line.cycle_time,
            threshold=drawn(tuning.threshold),
            patience=int(drawn(tuning.patience)),
            polish=drawn(tuning.polish),
            reorder=tuning.reorder,
            reschedule=drawn(tuning.reschedule),
            restaff=drawn(tuning.restaff) * (draws.random() < tuning.restaffing),
            lightest=drawn(tuning.lightest),
            fading=1 - drawn(tuning.fade),
        )
        seed = int(draws.integers(2**62))
        return partial(_run, line, start, self._places, crews, effort, budget.flag, seed)


def _run(
    line: LineArrays,
    start: Start,
    places: Ints,
    crews: Ints,
    effort: Effort,
    stop: np.ndarray,
    seed: int,
) -> Run:
    plan, trial = new_state(line, start, places, crews, effort.lightest)
    best, last = (np.zeros((line.seats, 3), dtype=np.int32) for _ in range(2))
    count = run_repair(line, plan, trial, as_declared(effort), best, last, stop, new_rng(seed))
    return Run(count, best, last, float(plan.fault.sum()), float(trial.counts[STEPS]))


def _batch(budget: Budget) -> int:
    return budget.threads if budget.evaluations is None else RunTuning.batch


def _stations_of(layout: Layout) -> Ints:
    return layout[np.unique(layout[:, TASK], return_index=True)[1], STATION]


def warm_up() -> None:
    line, layout = trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32)
    effort = Effort._make([0] * len(Effort._fields))
    start = Start(layout, layout, layout, layout[:, STATION])
    _run(line, start, line.team, line.crew_limits, effort._replace(lightest=1), Budget().flag, 0)
    reordering.warm_up()
