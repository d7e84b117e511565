"""Runs of the repair, each with settings of its own, for one number of workers."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple, TypeGuard

import numpy as np

from malbp.heuristics.repair import reordering
from malbp.heuristics.repair.chain import run_repair
from malbp.heuristics.repair.people import matched, shuffled
from malbp.heuristics.repair.state import COUNT, STEPS, Effort, Start, count_of, new_state
from malbp.heuristics.repair.today import (
    all_rows,
    crews_for,
    crews_of,
    nearest_stations,
    usable_rows,
)
from malbp.heuristics.repair.tuning import FreshTuning, PlaceTuning, RunTuning, TieTuning
from malbp.kernels.arrays import NOWHERE, STATION, TASK, Ints, Layout, LineArrays, as_declared
from malbp.kernels.rng import new_rng
from malbp.parallel.threads import Threads
from malbp.problem.changes import reassignments
from malbp.problem.plan import Plan
from malbp.search.bounds.reassignments import places_of
from malbp.search.budget import Budget
from malbp.search.problem import Problem, trivial_problem

Report = Callable[[Plan], object]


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
    ended: int  # the count of the last
    fault: float  # and its fault
    steps: float


class Repair:
    """Keeps what it has learnt between calls. `problem` must count moves from today's plan.

    It seeks the fewest moves; or `by_person`, the fewest reassignments.
    """

    def __init__(self, problem: Problem, workers: int, by_person: bool = False) -> None:
        assert problem.current
        self.problem, self.workers, self.line = problem, workers, problem.searched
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
        self._missed: Run | None = None  # the run that ended there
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
        if plan.on(self.problem.line).workers > self.workers:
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
        self._search(PlaceTuning if self.by_person else RunTuning, budget, enough, report)

    def search_afresh(self, budget: Budget, enough: int, report: Report) -> None:
        """Likewise by person, but without going on from the best plan."""
        self._search(FreshTuning, budget, enough, report)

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

    def _search(self, tuning: type[RunTuning], budget: Budget, enough: int, report: Report) -> None:
        wanted, step = self._least_with(enough + 1), self._least_with(1) - self._least_with(0)
        with closing(Threads(budget.threads)) as pool:
            while self._to_beat >= wanted and not budget.exhausted:
                steps = max(tuning.first_steps, tuning.change_steps * enough)
                steps *= tuning.growth ** min(self._runs / _batch(budget), 100)
                aim = Aim(tuning, steps, self._to_beat // step * step, wanted - 1)
                self._run_batch(pool, budget, aim, report)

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
            old = self._missed
            if self._is_ahead(run, aim) and not (
                self._is_ahead(old, aim) and old.fault <= run.fault
            ):
                self._miss, self._missed = self._start(run.last), run

    def _is_ahead(self, miss: Run | None, aim: Aim) -> TypeGuard[Run]:
        """Whether a run ended so near today's plan that mending it beats improving the best."""
        if miss is None or self._best is None:
            return miss is not None
        return miss.ended < aim.tuning.far_ahead * self._to_beat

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
        kind, crews, steps = draws.random(), None, aim.steps
        from_best = tuning.from_best if self._best else 0
        from_miss = (1 - from_best) * tuning.from_miss * self._is_ahead(self._missed, aim)
        if self._hints:
            start, crews = self._hints.pop()
        elif self._best and kind < from_best:
            start, steps = self._best, steps * tuning.best_steps
        elif self._miss and kind < from_best + from_miss:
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
            steps=steps,
            to_beat=aim.to_beat,
            enough=aim.enough,
            move=drawn(PlaceTuning.limited_move if limited else tuning.move),
            distance=drawn(tuning.distance),
            heat=drawn(tuning.heat),
            scale=line.work / line.seats or line.cycle_time,
            threshold=drawn(tuning.threshold),
            patience=int(drawn(tuning.patience)),
            polish=drawn(tuning.polish),
            reorder=PlaceTuning.reorder if line.has_turns else tuning.reorder,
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
    ended, steps = trial.counts[[COUNT, STEPS]].tolist()
    return Run(count, best, last, ended, float(plan.fault.sum()), float(steps))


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
