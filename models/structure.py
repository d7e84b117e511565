"""What every exact model needs to know about a line, worked out once and for no one solver."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import NOWHERE, Flags, Floats, unflatten
from malbp.search.bounds.clashes import clashes
from malbp.search.bounds.measures import amount_sizes, binding_rows, task_sizes
from malbp.search.bounds.stations import least_crews
from malbp.search.problem import Problem

MOST_TASKS = 1_500  # for any exact model: the pair relations take memory in its square
MOST_MEASURES = 12  # rows of the cycle rule that cuts are made from: drift can have hundreds
Pair = tuple[int, int]
Slot = tuple[int, int]  # a station, and a worker of that station or NOWHERE


class Structure:
    """Windows, precedence relations and packing rows. Everything counts from 0.

    A pair (h, i) always has h < i, so h is never a successor of i.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.line = line = problem.arrays
        self.tasks = range(len(line.loads))
        self.stations = range(len(line.crew_limits))
        self.preds = unflatten(line.pred_start, line.preds)
        self.arcs = [(h, i) for i in self.tasks for h in self.preds[i]]
        self.team: list[int] = line.team.tolist()
        self.copies: list[int] = line.copies.tolist()
        least = least_crews(line, problem.windows)
        self.least_crews: list[int] = least.tolist()
        spare = max(problem.most_workers - line.workers_in(least), 0)
        limits = np.minimum(line.crew_limits, least + spare // line.copies)
        windows = problem.windows & (line.team[:, None] <= limits)
        self.windows: list[list[int]] = [np.flatnonzero(row).tolist() for row in windows]
        self.candidates: list[list[int]] = [np.flatnonzero(c).tolist() for c in windows.T]
        # Each station's candidates once more, by whether they take a worker.
        self.manned = [[i for i in tasks if self.team[i]] for tasks in self.candidates]
        self.unattended = [[i for i in tasks if not self.team[i]] for tasks in self.candidates]
        crews = np.clip(line.team @ windows, least, limits)
        self.crew_limits: list[int] = crews.tolist()
        self.head_counts = range(max(line.workers_in(least), 1), line.workers_in(crews) + 1)
        # [task, measure], as shares of a cycle: tasks that follow one another add up to at most
        # the station's copies. So do one worker's, also by the limits on amounts.
        self.sizes: Floats = task_sizes(line, MOST_MEASURES)
        self.worker_sizes: Floats = np.hstack([self.sizes, amount_sizes(line)])

    @property
    def load_parts(self) -> int:
        """Squares of whole loads, shared among a station's copies, are multiples of 1 over this."""
        return math.lcm(*self.copies)

    @cached_property
    def rows(self) -> Floats:
        """The whole cycle rule, which a bound does without. Raises `MethodError` if too large."""
        return binding_rows(self.problem.all_rows)

    @cached_property
    def products(self) -> list[int]:
        """A product that no row weighs has no demand, and so changes no rule and no objective."""
        return np.flatnonzero(self.rows.any(axis=0)).tolist()

    @property
    def placeable(self) -> bool:
        """Whether every task has a station, and every station a task. If not, there is no plan."""
        return all(self.windows) and all(self.candidates)

    def horizon(self, product: int) -> float:
        """Return the most cycles that the cycle rule lets a product stay at a single station."""
        return 1 / float(self.rows[:, product].max())

    def traits_at(self, station: int) -> dict[str, dict[str, list[int]]]:
        """Return a station's candidates by trait and value, for traits on which they disagree."""
        traits: dict[str, dict[str, list[int]]] = {}
        for i in self.candidates[station]:
            for trait, value in self.problem.line.task(self.problem.ids[i]).needs.items():
                traits.setdefault(trait, {}).setdefault(value, []).append(i)
        return {trait: values for trait, values in traits.items() if len(values) > 1}

    def zones_at(self, station: int) -> dict[str, list[int]]:
        """Return a station's candidates by zone, for zones that two workers could want."""
        zones: dict[str, list[int]] = {}
        for i in self.candidates[station] if self.crew_limits[station] > 1 else ():
            for zone in self.problem.line.task(self.problem.ids[i]).uses:
                zones.setdefault(zone, []).append(i)
        return {zone: tasks for zone, tasks in zones.items() if len(tasks) > 1}

    @property
    def together(self) -> list[Pair]:
        """Each task of a `together` group, paired with the group's first."""
        return [(h, i) for i, h in enumerate(self.line.group.tolist()) if h not in (NOWHERE, i)]

    @property
    def apart(self) -> list[Pair]:
        others = unflatten(self.line.apart_start, self.line.apart)
        return [(h, i) for i in self.tasks for h in others[i] if h < i]

    @property
    def stays(self) -> tuple[list[Pair], int]:
        """The (task, station) placements that are no move, and how many of them must be used."""
        homes = [(i, j) for i, j in enumerate(self.line.home.tolist()) if j != NOWHERE]
        return [(i, j) for i, j in homes if j in self.windows[i]], len(homes) - self.line.max_moves

    @cached_property
    def separated(self) -> list[Pair]:
        """Pairs joined by a chain that spans stations, less those that the others imply."""
        _, spans = self._chains
        implied = np.zeros_like(spans)
        for h, i in self.arcs:
            implied[i] |= spans[h]
            implied[:, h] |= spans[:, i]
        return pairs(spans & ~implied)

    @cached_property
    def may_meet(self) -> Flags:
        """[i, h], for h < i: whether the two tasks can be at one station."""
        _, spans = self._chains
        meet = np.zeros_like(spans)
        for tasks in self.candidates:
            meet[np.ix_(tasks, tasks)] = True
        return np.tril(meet, -1) & ~self._clashes & ~spans

    @cached_property
    def may_share(self) -> Flags:
        """[i, h], for h < i: whether the two tasks can have a worker in common."""
        manned = self.line.team > 0
        share = self.may_meet & manned[:, None] & manned
        for size in self.worker_sizes.T:
            share &= size[:, None] <= self.common_room - size
        for value in self.line.needs.T:
            named = value != NOWHERE
            share &= (value[:, None] == value) | ~(named[:, None] & named)
        return share

    @cached_property
    def in_turn(self) -> Flags:
        """[i, h], for h < i: whether two tasks can take one thing at a station, in either order."""
        follows, _ = self._chains
        owners = np.repeat(self.tasks, np.diff(self.line.thing_start))
        common = np.zeros_like(follows)
        for thing in np.unique(self.line.things):
            holders = owners[self.line.things == thing]
            common[np.ix_(holders, holders)] = True
        return common & self.may_meet & ~follows

    @cached_property
    def unordered(self) -> Flags:
        """[i, h], for h < i: whether only a worker in common puts two tasks in some order."""
        follows, _ = self._chains
        return self.may_share & ~follows & ~self.in_turn

    @cached_property
    def common_room(self) -> NDArray[np.int8]:
        """[i, h]: the most copies of a station that both tasks can be at, and at least 1."""
        room = np.ones((len(self.tasks),) * 2, dtype=np.int8)
        for copies, tasks in sorted(zip(self.copies, self.candidates, strict=True)):
            if copies > 1:
                room[np.ix_(tasks, tasks)] = copies
        return room

    def counting_rows(self, station: int, one_worker: bool = True) -> list[tuple[list[int], int]]:
        """Return whole weights by task, and the most weight that a worker, or a team, can hold.

        These are Fekete and Schepers' dual feasible functions: no two tasks above half a cycle
        share a worker, nor three above a third.
        """
        rows = []
        for size in (self.worker_sizes if one_worker else self.sizes).T / self.copies[station]:
            for most in (1, 2):
                weights = np.maximum(np.ceil(size * (most + 1)) - 1, 0).astype(np.int64)
                if weights.sum() > most:
                    rows.append((weights.tolist(), most))
        return rows

    @cached_property
    def _clashes(self) -> Flags:
        """[i, h]: whether some rule keeps the two tasks at different stations."""
        count = len(self.tasks)
        packed = b"".join(bits.to_bytes(count // 8 + 1, "little") for bits in clashes(self.line))
        rows = np.frombuffer(packed, dtype=np.uint8).reshape(count, -1)
        return np.unpackbits(rows, axis=1, count=count, bitorder="little").astype(np.bool_)

    @cached_property
    def _chains(self) -> tuple[Flags, Flags]:
        """[i, h]: whether a chain leads from h to i, and whether one cannot be at one station.

        Such a chain is longer than their stations have, or holds two tasks that clash.
        """
        count = len(self.tasks)
        spans = np.zeros((count, count), dtype=np.bool_)
        for size in self.sizes.T:
            longest = np.full((count, count), -np.inf)
            for i, preds in enumerate(self.preds):
                longest[i] = longest[preds].max(axis=0, initial=-np.inf) + size[i]
                longest[i, i] = size[i]
            spans |= longest > self.common_room
        follows = np.tril(longest >= 0, -1)
        spans = follows & (spans | self._clashes)
        for h, i in self.arcs:
            spans[i] |= spans[h]
        for h, i in reversed(self.arcs):
            spans[:, h] |= spans[:, i]
        return follows, spans


def pairs(relation: Flags) -> list[Pair]:
    """Return the pairs (h, i) of a relation that is stored as [i, h]."""
    return [(h, i) for i, h in np.argwhere(relation).tolist()]
