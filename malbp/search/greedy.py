"""First plans, by giving each station the best ready task that fits until none does.

The station model runs as plain Python here, so these need nothing compiled.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, LineArrays, unflatten
from malbp.kernels.classes import averaged
from malbp.kernels.floor_rules import Tally, complete_team, count_task, new_tally
from malbp.kernels.station import (
    clear,
    free_at,
    list_awaited,
    new_station,
    place,
    remove,
    stand_at,
    time_team,
)
from malbp.kernels.station_rules import join, may_join
from malbp.problem.plan import Plan
from malbp.search.books import is_searched_by_classes
from malbp.search.bounds.windows import inherited
from malbp.search.budget import Budget
from malbp.search.cycle.lagging import times_fit
from malbp.search.findings import Findings
from malbp.search.problem import Problem

Crew = list[tuple[int, int]]  # tasks and their workers or NOWHERE, in working order


@dataclass(frozen=True)
class Tuning:
    # How busy a crew must be to be preferred to a smaller one. No one value suits all lines.
    fullness: tuple[float, ...] = (0.0, 0.7, 0.8, 0.85, 0.9, 0.95)
    most_misfits: int = 30  # in a row; trying every ready task would be slow on a long line
    blur: float = 10.0  # the most that chance adds to a task's weight, in its own loads


def offer_greedy_plans(problem: Problem, budget: Budget, findings: Findings) -> None:
    """Fill the stations by ranked positional weight. This may well find nothing."""
    weights = _positional_weights(problem.arrays)
    for paced, fullness in product((True, False), Tuning.fullness):
        if not findings.settled:
            _offer_fill(problem, budget, findings, weights, fullness, paced)


def search_greedily(problem: Problem, budget: Budget, findings: Findings, _: object) -> None:
    """`offer_greedy_plans`, then the same with blurred weights until there is a plan."""
    offer_greedy_plans(problem, budget, findings)
    weights, draws = _positional_weights(problem.arrays), np.random.default_rng(budget.seed)
    while not findings and not budget.stopped:
        blurred = weights + problem.arrays.loads * draws.uniform(0, Tuning.blur, len(weights))
        _offer_fill(problem, budget, findings, blurred, draws.choice(Tuning.fullness), False)


def _positional_weights(line: LineArrays) -> Floats:
    successors = unflatten(line.succ_start, line.succs)
    return inherited(range(len(successors))[::-1], successors, line.loads[:, None])[:, 0]


def _offer_fill(
    problem: Problem,
    budget: Budget,
    findings: Findings,
    weights: Floats,
    fullness: float,
    paced: bool,
) -> None:
    filler = _Filler(problem, problem.searched, weights, budget)
    for number in range(len(problem.arrays.crew_limits)):
        if budget.stopped:
            return
        filler.close(filler.best_fill(number, fullness, paced))
    if not filler.left.any():
        findings.offer_plan(_plan(problem, filler.crews))


def open_stations_plan(problem: Problem, budget: Budget, large_crews: bool = False) -> Plan:
    """Open as many stations as it takes, longest task first. Plant rules may be broken.

    Crews are the smallest that can go on, or else as large as the largest team left. Once the
    budget is stopped, the tasks left are placed as by `serial_plan`.
    """
    line = problem.arrays._replace(allowed=np.ones_like(problem.arrays.allowed))
    line = averaged(line) if is_searched_by_classes(problem.line) else line
    filler = _Filler(problem, line, line.loads, budget)
    while filler.left.any():
        ready = filler.left & (filler.unmet == 0)
        workers = line.team[filler.left].max() if large_crews else line.team[ready].min()
        if not (crew := filler.fill(0, max(int(workers), 1), len(line.loads))):
            break
        filler.close(crew)
    return _plan(problem, [*filler.crews, *_in_series(problem.arrays, filler.left)])


def serial_plan(problem: Problem) -> Plan:
    """Return a plan at once, with one task at a time at each station. Plant rules may be broken."""
    line = problem.arrays
    return _plan(problem, list(_in_series(line, np.ones(len(line.loads), dtype=np.bool_))))


def _in_series(line: LineArrays, tasks: Flags) -> Iterator[Crew]:
    """One task runs at a time, and the first worker is on all that are not unattended.

    So a station's time is at most a sum, and its zones are safe.
    """
    crew: Crew = []
    times, traits = np.zeros(len(line.shares)), np.full(line.needs.shape[1], NOWHERE)
    limits = np.minimum(line.worker_limits, line.station_limits[0])
    amounts = np.zeros_like(limits)
    for task in np.flatnonzero(tasks).tolist():
        needs = line.needs[task]
        clash = ((needs != traits) & (needs != NOWHERE) & (traits != NOWHERE)).any()
        clash = clash or (len(limits) and (amounts + line.amounts[task] > limits).any())
        if crew and (clash or not times_fit(line, times + line.times[task])):
            yield crew
            crew, times, traits = [], np.zeros_like(times), np.full_like(traits, NOWHERE)
            amounts = np.zeros_like(limits)
        crew += [(task, worker) for worker in range(line.team[task]) or [NOWHERE]]
        times, traits = times + line.times[task], np.maximum(traits, needs)
        amounts += line.amounts[task]
    if crew:
        yield crew


def _plan(problem: Problem, crews: list[Crew]) -> Plan:
    rows = [(task, j, worker) for j, crew in enumerate(crews) for task, worker in crew]
    return problem.to_plan(np.array(rows).reshape(-1, 3), len(crews))


class _Filler:
    def __init__(
        self, problem: Problem, line: LineArrays, priority: Floats, budget: Budget
    ) -> None:
        self.whole = problem.arrays  # with every kind of order, where `line` is averaged
        self.line, self.priority, self.station = line, priority, new_station(line)
        self.budget = budget
        self.successors = unflatten(line.succ_start, line.succs)
        self.unmet = np.diff(line.pred_start).astype(np.int32)
        self.left = np.ones(len(line.loads), dtype=np.bool_)
        self.crews: list[Crew] = []

    def best_fill(self, number: int, fullness: float, paced: bool) -> Crew:
        """If `paced`, a crew is no larger than its share of the work left calls for."""
        line, left = self.line, int(self.left.sum())
        later, limit = len(line.crew_limits) - number - 1, int(line.crew_limits[number])
        copies, least = line.copies[number:], int(line.least_crews[number])
        share = (line.loads * line.team)[self.left].sum() / line.cycle_time / copies.sum()
        ready = line.team[self.left & (self.unmet == 0)]
        largest = min(limit, max(math.ceil(share), ready.max(initial=1))) if paced else limit
        # The last station takes the smallest crew that can finish.
        for workers in range(largest, 0, -1) or [0] if later else range(least, limit + 1):
            crew = self.fill(number, workers, left - later)
            work = sum(line.loads[task] for task, k in crew if k != NOWHERE) / line.cycle_time
            finishes = len(crew) == line.seat_count[self.left].sum()
            if work >= fullness * workers * copies[0] if later else finishes:
                break
        return crew

    def fill(self, number: int, workers: int, most_tasks: int) -> Crew:
        line, station, unmet = self.line, self.station, self.unmet.copy()
        priority = np.where(line.team <= workers, self.priority, -np.inf)
        untried, tally = np.where(self.left & (unmet == 0), priority, -np.inf), new_tally(line)
        stand_at(line, station, number)
        tally.copies[0] = line.copies[number]
        loads = np.where(line.team, line.loads * station.pace[0], 0.0)
        steps, misfits, placed = 0, 0, list[int]()
        while len(placed) < most_tasks and misfits < Tuning.most_misfits:
            turn = np.array([free_at(station, worker) for worker in range(max(workers, 1))])
            untried[loads > line.capacity - turn.min()] = -np.inf
            if untried[task := int(untried.argmax())] == -np.inf or self.budget.stopped:
                break
            untried[task], misfits = -np.inf, misfits + 1
            if may_join(line, station, task, number) and self._place(steps, task, tally, turn):
                steps, misfits = steps + int(line.seat_count[task]), 0
                placed.append(task)
                join(line, station, task, 1)
                unmet[after := self.successors[task]] -= 1
                untried[after] = np.where(unmet[after], -np.inf, priority[after])
        clear(station, steps)
        for task in placed:
            join(line, station, task, -1)
        rows = zip(
            *(part[1 : steps + 1].tolist() for part in (station.task, station.worker)), strict=True
        )
        return [(task, worker if line.team[task] else NOWHERE) for task, worker in rows]

    def _place(self, steps: int, task: int, tally: Tally, turn: Floats) -> bool:
        """Give a task to the first workers free who may do it, if it then fits."""
        line, station = self.line, self.station
        for leader in np.argsort(turn, kind="stable"):
            if self.budget.stopped:  # a large team takes long to gather
                break
            station.worker[steps + 1] = leader
            if complete_team(line, tally, task, station.worker, steps + 1, turn, len(turn)):
                last, _ = time_team(line, station, steps, task)
                last = place(line, station, last, task, station.worker[last + 1])
                if times_fit(self.whole, self._times(steps + 1, last)):
                    count_task(line, tally, 0, task, station.worker, steps + 1, 1)
                    return True
                remove(station, last, steps)
                break
        return False

    def _times(self, first: int, last: int) -> Floats:
        """Return the station's times, now that a task has these steps.

        In Python, NumPy times all kinds of order sooner than a loop could find their classes.
        """
        line, station, ends = self.line, self.station, self.station.classes.ends
        if not line.is_averaged:
            return station.spans[last]
        awaited = station.classes.awaited[: list_awaited(line, station, first)]
        time = self.whole.times[station.task[first]] * station.pace[0]
        ends[first : last + 1] = ends[awaited].max(axis=0) + time
        return ends[: last + 1].max(axis=0)

    def close(self, crew: Crew) -> None:
        self.crews.append(crew)
        for task in {task for task, _ in crew}:
            self.left[task] = False
            self.unmet[self.successors[task]] -= 1
