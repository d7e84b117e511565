"""A lower bound on workers from a MILP that places tasks at stations and never sequences them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, Ints
from malbp.models.posts import staffings
from malbp.models.structure import MOST_TASKS, Structure
from malbp.problem.assumptions import Assumption, assumes
from malbp.search.bounds.measures import station_amounts, things
from malbp.search.bounds.workers import worker_bound
from malbp.search.budget import Budget
from malbp.search.highs import Programme, whole_bound
from malbp.search.problem import Problem

Terms = list[tuple[int, float]]
Row = tuple[Terms, float]  # terms, and the most that they may add up to
Packing = Sequence[tuple[Sequence[float], float]]  # weights by task, and the most on one post


class RelaxationTuning:
    """Beyond these sizes, HiGHS does not finish the root node in any time worth giving it."""

    most_placements = 10_000
    most_rows = 150_000
    overrun = 4e-6  # of a cycle, so that HiGHS's tolerances cannot exclude a full station


class Relaxation(NamedTuple):
    """A bound on workers, and the best placement found, which may be impossible to sequence.

    The bound is `problem.most_workers + 1` if there is no plan. `stations` holds each task's
    station, counted from 0.
    """

    bound: int
    crews: tuple[int, ...] | None = None
    stations: Ints | None = None


@assumes(Assumption.WORK_ADDS_UP, otherwise=lambda _: Relaxation(0))
def relax(problem: Problem, budget: Budget) -> Relaxation:
    """Bound the workers of every plan within the rules, the move limit and the limit on workers.

    A line that is too big gets the quick bound at once. To ask only whether fewer than N workers
    are possible, which is faster, give the problem's goal a limit of N - 1.
    """
    impossible = problem.most_workers + 1
    windows = problem.windows
    if not (windows.any(axis=0).all() and windows.any(axis=1).all()):
        return Relaxation(impossible)
    known = min(worker_bound(problem.arrays, windows), impossible)
    too_big = windows.sum() > RelaxationTuning.most_placements or len(windows) > MOST_TASKS
    if known == impossible or too_big:
        return Relaxation(known)
    if not (structure := Structure(problem)).placeable:
        return Relaxation(impossible)
    model = StationModel(structure)
    for terms, most in model.rows():
        if budget.stopped or model.programme.rows > RelaxationTuning.most_rows:
            return Relaxation(known)
        model.programme.add_row(terms, upper=most)
    model.programme.add_row(model.workers, known, problem.most_workers)
    outcome = model.programme.minimise(model.workers, budget)
    if outcome.values is None and outcome.finished:
        return Relaxation(impossible)
    bound = max(known, whole_bound(outcome.bound)) if math.isfinite(outcome.bound) else known
    if outcome.values is None:
        return Relaxation(bound)
    return Relaxation(bound, *model.read(outcome.values))


class StationModel:
    """Column `done[i][j]` says that task i is at station j or before, which keeps rows short."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.programme = programme = Programme(mip_abs_gap=0.99)  # workers are whole
        ranges = zip(structure.least_crews, structure.crew_limits, strict=True)
        self.crews = [programme.add_column(least, most, True) for least, most in ranges]
        self.never = programme.add_column(0, 0, True)
        self.always = programme.add_column(1, 1, True)
        self._packings: dict[tuple[int, bool], Packing] = {}
        self.done: list[list[int]] = []
        for window in structure.windows:
            column, columns = self.never, []
            for j in structure.stations:
                if j in window:
                    column = self.always if j == window[-1] else programme.add_column(0, 1, True)
                columns.append(column)
            self.done.append([*columns, self.never])  # index -1 is before the first station

    def rows(self) -> Iterator[Row]:
        yield from self._precedence()
        yield from self._capacity()
        yield from self._plant_rules()
        yield from self._floor_rules()
        yield from self._things_and_amounts()

    @property
    def workers(self) -> Terms:
        return list(zip(self.crews, self.structure.copies, strict=True))

    def packing(self, j: int, one_worker: bool = True) -> Packing:
        """Return what limits a post of station j."""
        structure = self.structure
        if (key := (structure.copies[j], one_worker)) not in self._packings:
            sizes = (structure.worker_sizes if one_worker else structure.sizes).T.tolist()
            room = structure.copies[j] * (1 + RelaxationTuning.overrun)
            sums = [(size, room) for size in sizes]
            self._packings[key] = [*sums, *structure.counting_rows(j, one_worker)]
        return self._packings[key]

    def read(self, values: Floats) -> tuple[tuple[int, ...], Ints]:
        crews = tuple(round(values[crew]) for crew in self.crews)
        return crews, (values[np.array(self.done)] > 0.5).argmax(axis=1).astype(np.int32)

    def at(self, task: int, station: int, weight: float = 1.0) -> Terms:
        return [(self.done[task][station], weight), (self.done[task][station - 1], -weight)]

    def _not_before(self, h: int, i: int, gap: int) -> Iterator[Row]:
        """Task i is at least `gap` stations after task h."""
        for j in self.structure.windows[i]:
            if self.done[h][j - gap] != self.always:
                yield [(self.done[i][j], 1.0), (self.done[h][j - gap], -1.0)], 0

    def _precedence(self) -> Iterator[Row]:
        for i, window in enumerate(self.structure.windows):
            yield from ((self.at(i, j, -1.0), 0) for j in window[1:-1])
        for h, i in self.structure.arcs:
            yield from self._not_before(h, i, 0)
        for h, i in self.structure.separated:
            yield from self._not_before(h, i, 1)

    def _capacity(self) -> Iterator[Row]:
        team = self.structure.team
        for j, tasks in enumerate(self.structure.manned):
            yield from self._fit(j, team, [self.crews[j]], True)
            seats = [term for i in tasks for term in self.at(i, j, -team[i])]
            yield [*seats, (self.crews[j], 1.0)], 0  # every worker needs a task
            if unattended := self.structure.unattended[j]:  # and so does the station
                instead = [term for i in unattended for term in self.at(i, j, -1.0)]
                yield [*instead, (self.crews[j], -1.0)], -1

    def _floor_rules(self) -> Iterator[Row]:
        for heads, most, kinds, demands in staffings(self.structure.line):
            for j, limit in enumerate(self.structure.crew_limits):
                posts = [self.programme.add_column(0, limit // heads, True) for _ in range(kinds)]
                yield [*((post, heads) for post in posts), (self.crews[j], -1.0)], 0
                yield [(post, 1.0) for post in posts], most
                for demand in demands:
                    fitting = [posts[k] for k in demand.kinds]
                    yield from self._fit(j, demand.posts.tolist(), fitting, heads == 1)

    def _things_and_amounts(self) -> Iterator[Row]:
        taken = things(line := self.structure.line)
        for j, tasks in enumerate(self.structure.candidates):
            for thing in taken:
                yield from self._fit(j, thing.demand.tolist(), [self.always], False)
            for _, sizes, room in station_amounts(line):
                terms = [term for i in tasks if sizes[i] for term in self.at(i, j, sizes[i])]
                yield terms, room[j] + RelaxationTuning.overrun

    def _fit(self, j: int, needed: list[int], posts: list[int], one_worker: bool) -> Iterator[Row]:
        """Station j's tasks, each on as many posts as `needed`, fit the posts that it has."""
        tasks = [i for i in self.structure.candidates[j] if needed[i]]
        for weights, most in self.packing(j, one_worker):
            terms = [t for i in tasks if weights[i] for t in self.at(i, j, needed[i] * weights[i])]
            if terms:
                yield [*terms, *((post, -most) for post in posts)], 0
        for i in tasks:
            if needed[i] > self.structure.least_crews[j]:
                yield [*self.at(i, j, needed[i]), *((post, -1.0) for post in posts)], 0

    def _plant_rules(self) -> Iterator[Row]:
        for h, i in self.structure.together:
            yield from self._not_before(h, i, 0)
            yield from self._not_before(i, h, 0)
        for h, i in self.structure.apart:
            yield from ((self.at(h, j) + self.at(i, j), 1) for j in self.structure.windows[i])
        stays, needed = self.structure.stays
        if needed > 0:
            yield [term for i, j in stays for term in self.at(i, j, -1.0)], -needed
