"""The DP for one number of workers, a station at a time."""

import math
from dataclasses import dataclass, field

import numpy as np

from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.bits import words_for
from malbp.models.dp.expansion import expand_states
from malbp.models.dp.schedules import Meter, new_workspace
from malbp.models.dp.stage import Stage, new_load
from malbp.models.dp.storage import (
    NEXT,
    NONE,
    OWNER,
    PARENT,
    SCHEDULE,
    SETS,
    Store,
    grown,
    new_store,
    rehash,
)
from malbp.problem.plan import Point
from malbp.search.sublines import mirror


class GaveUpError(Exception):
    """The search ended early, and so proves nothing."""


class OutOfMemoryError(GaveUpError):
    """The search reached its cap on memory."""


@dataclass
class Allowance:
    """The steps and bytes that searches may use between them, and the flag that stops them."""

    stop: np.ndarray
    steps: float = math.inf
    memory: float = 2e9
    meter: Meter = field(init=False)

    def __post_init__(self) -> None:
        self.steps = int(min(self.steps, 2**62))
        self.meter = Meter(np.array([self.steps], dtype=np.int64), self.stop)

    @property
    def steps_used(self) -> int:
        return int(self.steps - max(self.meter.steps_left[0], 0))


def plan_within(line: LineArrays, workers: int, allowance: Allowance) -> Layout | None:
    """Return a plan with at most this many workers, or `None` if it is proved that there is none.

    It works inward from both ends, taking turns by cost. The idle time that one end cannot avoid
    is not left for the other to spend, which prunes both.
    """
    image = mirror(line)
    ends = [_Pass(side, workers, allowance) for side in (line, image.line)]
    while True:
        side = int(ends[1].next_cost < ends[0].next_cost)
        ends[side].advance(ends[1 - side])
        if not ends[side].width:
            return None
        if ends[side].finished:
            layout = ends[side].plans()[0][1]
            return image.restore(layout) if side else layout


class FrontSearch:
    """Finds the front of a line for one number of workers after another, sharing schedules."""

    def __init__(self, line: LineArrays, allowance: Allowance) -> None:
        self.line, self.allowance = line, allowance
        self._loads = new_store(words_for(len(line.loads)), 1)

    def plans(self, workers: int, known: list[tuple[float, float]]) -> list[tuple[Point, Layout]]:
        """Return the non-dominated plans with exactly this many workers.

        Plans no better than a `known` pair of load_std and cycle_deviation may be left out.
        """
        cutoffs = np.array(sorted((workers * std**2, deviation) for std, deviation in known))
        search = _Pass(self.line, workers, self.allowance, cutoffs.reshape(-1, 2), self._loads)
        while search.width and not search.finished:
            search.advance()
        self._loads = search.loads
        return search.plans()


class _Pass:
    """The states reached from one end of the line. With no cutoffs it only counts workers."""

    def __init__(
        self,
        line: LineArrays,
        workers: int,
        allowance: Allowance,
        cutoffs: Floats | None = None,
        loads: Store | None = None,
    ) -> None:
        tasks, stations = line.allowed.shape
        self.line, self.allowance = line, allowance
        self.stage = Stage(
            station=0,
            workers=int(workers),
            count_only=cutoffs is None,
            mean_load=float(line.work / workers),
            later_crews=0,
            later_idle=0.0,
            cutoffs=np.empty((0, 2)) if cutoffs is None else cutoffs,
        )
        lists = 1 if cutoffs is None else max(workers - stations + 1, 1)
        self.states = _with_empty_set(new_store(words_for(tasks), lists))
        self.loads = loads or new_store(words_for(tasks), 1)
        self.first = 0  # the states from here on are those of the latest station
        self.least_idle = [0.0]  # in cycles, by the number of stations
        self.next_cost = 0.0
        self._load, self._space = new_load(line), new_workspace(line, allowance.meter)

    @property
    def width(self) -> int:
        return int(self.states.used[SETS]) - self.first

    @property
    def finished(self) -> bool:
        return len(self.least_idle) > len(self.line.crew_limits)

    def advance(self, other: "_Pass | None" = None) -> None:
        """Add a station. `other` is the pass from the other end."""
        station, limits = len(self.least_idle) - 1, self.line.crew_limits
        tail = other.least_idle if other else [0.0]
        stage = self.stage._replace(
            station=station,
            later_crews=int(limits[station + 1 :].sum()),
            later_idle=tail[min(len(limits) - station - 1, len(tail) - 1)],
        )
        state, end = self.first, int(self.states.used[SETS])
        steps, width = self.allowance.steps_used, self.width
        self._load.most_slack[0] = 0.0
        while state < end:
            memory = (self.states, self.loads, self._load, self._space)
            state = expand_states(self.line, stage, state, end, *memory)
            if state < end:
                self._make_room(other)
        self.first = end
        slack = stage.workers - self._load.unplaced.sizes[:, 0].sum()
        self.least_idle.append(max(float(slack - self._load.most_slack[0]), 0.0))
        self.next_cost = (self.allowance.steps_used - steps) / width * self.width

    def plans(self) -> list[tuple[Point, Layout]]:
        """Return the plans of a finished pass. Points mean nothing if it only counted."""
        found: list[tuple[Point, Layout]] = []
        workers = self.stage.workers
        for label in self.states.heads[self.first : self.first + self.width].ravel().tolist():
            while label != NONE:
                spread, deviation = self.states.costs[label].tolist()
                point = (workers, math.sqrt(max(spread, 0) / workers), deviation)
                found.append((point, self._layout(label)))
                label = self.states.links[label, NEXT]
        return found

    def _make_room(self, other: "_Pass | None") -> None:
        meter = self.allowance.meter
        if meter.steps_left[0] < 0 or meter.stop[0]:
            raise GaveUpError
        self.states, self.loads = grown(self.states), grown(self.loads)
        used = sum(side.states.nbytes + side.loads.nbytes for side in (self, other) if side)
        if 2 * used > self.allowance.memory:  # the next growth could double it
            raise OutOfMemoryError

    def _layout(self, label: int) -> Layout:
        links, keys, steps = self.states.links, self.states.keys, self.loads.steps
        stations = []
        for station in reversed(range(len(self.line.crew_limits))):
            parent, start = links[label, PARENT], links[label, SCHEDULE]
            if start == NONE:
                added = (keys[links[label, OWNER]] ^ keys[links[parent, OWNER]])[:-1]
                bits = np.unpackbits(added.astype("<i8").view(np.uint8), bitorder="little")
                pairs = [[task, 0] for task in np.flatnonzero(bits).tolist()]
            else:
                pairs = steps[start + 1 : start + 1 + 2 * steps[start]].reshape(-1, 2).tolist()
            stations.append([(task, station, worker) for task, worker in pairs])
            label = parent
        return np.array([row for rows in reversed(stations) for row in rows], dtype=np.int32)


def _with_empty_set(states: Store) -> Store:
    """Give a new store its first state: no task finished, at no cost."""
    states.used[SETS], states.keys[0], states.heads[0] = 1, 0, NONE
    states.heads[0, 0] = 0
    rehash(states)
    return states
