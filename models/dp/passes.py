"""The DP for one number of workers, a station at a time, with loads built as it meets them."""

import math

import numpy as np

from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.bits import words_for
from malbp.models.dp.allowance import Allowance, GaveUpError
from malbp.models.dp.catalogue import as_flags
from malbp.models.dp.dominance import lesser_tasks
from malbp.models.dp.expansion import expand_states
from malbp.models.dp.schedules import new_workspace
from malbp.models.dp.stage import SLACK, TUNING, Load, Stage, new_load
from malbp.models.dp.storage import (
    NEXT,
    NONE,
    OWNER,
    PARENT,
    SCHEDULE,
    SETS,
    grown,
    new_states,
    new_store,
)
from malbp.models.dp.waiting import look_ahead
from malbp.problem.assumptions import Assumption
from malbp.problem.plan import Point
from malbp.search.bounds.stations import least_crews
from malbp.search.bounds.workers import worker_shares


class Loads:
    """The schedules worked out so far, which passes share."""

    def __init__(self, line: LineArrays) -> None:
        self.store = new_store(words_for(len(line.loads)), 1)

    def seats(self, start: int) -> list[list[int]]:
        """Return the tasks and workers of a schedule, in order."""
        steps = self.store.steps
        return steps[start + 1 : start + 1 + 2 * steps[start]].reshape(-1, 2).tolist()


def as_layout(stations: list[list[list[int]]]) -> Layout:
    """Return the layout of each station's `seats`."""
    rows = [(task, j, worker) for j, seats in enumerate(stations) for task, worker in seats]
    return np.array(rows, dtype=np.int32)


class Pass:
    """The states reached from one end of the line. With no cutoffs it only counts workers.

    A pass that runs out of steps can go on where it stopped.
    """

    def __init__(
        self,
        line: LineArrays,
        workers: int,
        allowance: Allowance,
        cutoffs: Floats | None = None,
        loads: Loads | None = None,
        none_shorter: bool = False,
        sizes: Floats | None = None,
    ) -> None:
        """Passes from both ends need the same `sizes`: the `worker_shares` of one of them."""
        tasks, sizes = len(line.loads), worker_shares(line) if sizes is None else sizes
        self.line, self.allowance = line, allowance
        # The workers that each station needs, and that it can hold.
        self._least = least_crews(line, line.allowed) * line.copies
        self._most = line.crew_limits * line.copies
        # By the number of stations: the most [workers, measure] that at most so many do there.
        self.most_done = [np.zeros((workers + 1, sizes.shape[1]))]
        drops = cutoffs is None and Assumption.TASKS_CAN_LEAVE in line.keeps
        self.stage = Stage(
            station=0,
            copies=1,
            workers=int(workers),
            count_only=cutoffs is None,
            listing=False,
            drops=drops,
            none_shorter=none_shorter and Assumption.STATIONS_ALIKE in line.keeps,
            lesser=lesser_tasks(line) if drops else np.zeros((tasks, 0), dtype=np.int64),
            mean_load=float(line.work / workers),
            most_copies=int(line.copies.max()),
            least_so_far=0,
            later_least=0,
            later_most=0,
            later_room=self.most_done[0] + np.arange(workers + 1)[:, None],
            cutoffs=np.empty((0, 2)) if cutoffs is None else cutoffs,
        )
        spare = 0 if cutoffs is None else max(workers - int(self._least.sum()), 0)
        self.states = new_states(tasks, spare + 1)
        self.loads = loads or Loads(line)
        self.stations_done = 0
        self.latest = range(1)  # the states of the latest station
        self.next_cost = 0.0  # the steps that the next station is expected to take
        self._spent = 0  # on it so far
        self._next = 0
        self._load = new_load(line, sizes, workers)
        self._space = new_workspace(line, allowance.meter)

    @property
    def finished(self) -> bool:
        return not self.latest or self.stations_done == len(self.line.crew_limits)

    @property
    def nbytes(self) -> int:
        return self.states.nbytes + self.loads.store.nbytes

    def advance(self, other: "Pass | None" = None) -> None:
        """Add a station. `other` is the pass from the other end."""
        steps, width = self.allowance.steps_used, len(self.latest)
        try:
            self._expand(self._next_stage(other), self.latest.stop, other.nbytes if other else 0)
        finally:
            self._spent += self.allowance.steps_used - steps
            self.next_cost = max(self.next_cost, self._spent)
        self.latest = range(self.latest.stop, int(self.states.used[SETS]))
        self.stations_done += 1
        self.most_done[self.stations_done :] = [self._most_done(self._load)]
        self.next_cost, self._spent = self._spent / width * len(self.latest), 0

    def look_ahead(self, other: "Pass") -> None:
        """Bound what the next station adds to `most_done`, without listing its loads."""
        load = self._load._replace(least_left=np.full_like(self._load.least_left, np.inf))
        first, end = self.latest.start, self.latest.stop
        look_ahead(self.line, self._next_stage(other), first, end, self.states, load)
        self.most_done[self.stations_done + 1 :] = [self._most_done(load)]
        self.allowance.count(len(self.latest) * len(self.line.loads) / TUNING.opened_a_step)

    def can_meet(self, other: "Pass") -> bool:
        """Whether the two ends and the stations between them have room for all the work."""
        room = self.most_done[-1] + self._room(len(self.most_done) - 1, other.most_done)[::-1]
        return bool((room >= self._load.unplaced.sizes.sum(axis=0) - SLACK).all(axis=1).any())

    def plans(self) -> list[tuple[Point, Layout]]:
        """Return the plans of a finished pass. Points mean nothing if it only counted."""
        found: list[tuple[Point, Layout]] = []
        workers = self.stage.workers
        for label in self.states.heads[self.latest.start : self.latest.stop].ravel().tolist():
            while label != NONE:
                spread, deviation = self.states.costs[label].tolist()
                point = (workers, math.sqrt(max(spread, 0) / workers), deviation)
                found.append((point, self._layout(label)))
                label = self.states.links[label, NEXT]
        return found

    def _next_stage(self, other: "Pass | None") -> Stage:
        station = self.stations_done
        return self.stage._replace(
            station=station,
            copies=int(self.line.copies[station]),
            least_so_far=int(self._least[: station + 1].sum()),
            later_least=int(self._least[station + 1 :].sum()),
            later_most=int(self._most[station + 1 :].sum()),
            later_room=self._room(station + 1, other.most_done if other else self.most_done[:1]),
        )

    @staticmethod
    def _most_done(load: Load) -> Floats:
        done = load.unplaced.sizes.sum(axis=0) - load.least_left
        load.least_left[:] = np.inf
        return np.maximum.accumulate(done)

    def _room(self, first: int, tails: list[Floats]) -> Floats:
        """Return the most [workers, measure] that so many can do at the stations from `first`.

        The last ones do no better than the other end has found. At those before, it takes both a
        worker and a place in a crew to do a cycle's work.
        """
        stations = len(self._most)
        known = min(stations - first, len(tails) - 1)
        between, tail = slice(first, stations - known), tails[known]
        least, most = self._least[between].sum(), self._most[between].sum()
        room = np.full_like(tail, -np.inf)
        does_more = np.append(True, (tail[1:] > tail[:-1]).any(axis=1))
        for workers in np.flatnonzero(does_more).tolist():
            others, rows = np.arange(least, len(tail) - workers)[:, None], room[workers + least :]
            np.maximum(rows, tail[workers] + np.minimum(others, most), out=rows)
        return room

    def _layout(self, label: int) -> Layout:
        links, keys, stations = self.states.links, self.states.keys, []
        while label:
            parent, start = links[label, PARENT], links[label, SCHEDULE]
            if start == NONE:
                added = (keys[links[label, OWNER]] ^ keys[links[parent, OWNER]])[None, :-1]
                tasks = np.flatnonzero(as_flags(added, len(self.line.loads)))
                stations.append([[task, 0] for task in tasks.tolist()])
            else:
                stations.append(self.loads.seats(start))
            label = parent
        return as_layout(stations[::-1])

    def _expand(self, stage: Stage, end: int, other_bytes: int) -> None:
        self._load.chains.pace[0] = self._space.station.pace[0] = 1 / stage.copies
        self._load.alone.copies[0] = self._space.tally.copies[0] = stage.copies
        while self._next < end:
            memory = (self.states, self.loads.store, self._load, self._space)
            self._next = expand_states(self.line, stage, self._next, end, *memory)
            if self._next < end:
                if self._load.too_large[0]:
                    raise GaveUpError
                self.allowance.spend()
                self.states, self.loads.store = grown(self.states), grown(self.loads.store)
                self.allowance.hold(self.nbytes + other_bytes)


class Listing(Pass):
    """Schedules every load that a wanted plan might have at any station, for a catalogue."""

    def __init__(
        self, line: LineArrays, workers: int, allowance: Allowance, cutoffs: Floats, loads: Loads
    ) -> None:
        anywhere = line._replace(
            allowed=np.ones_like(line.allowed),
            crew_limits=np.full_like(line.crew_limits, line.crew_limits.max()),
            station_limits=np.full_like(line.station_limits, line.station_limits.max(axis=0)),
        )
        super().__init__(anywhere, workers, allowance, cutoffs, loads)
        least, most = self._least, line.crew_limits * line.copies
        self.stage = self.stage._replace(
            listing=True,
            later_least=int(least.sum() - least.max()),
            later_most=int(most.sum() - most.min()),
        )

    def complete(self, memory: float) -> None:
        """List the loads, within this share of the memory."""
        withheld = int((1 - memory) * self.allowance.memory / 2)
        for copies in np.unique(self.line.copies).tolist():
            self._next = 0
            self._expand(self.stage._replace(copies=copies), len(self.line.loads), withheld)
