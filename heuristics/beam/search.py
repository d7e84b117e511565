"""One run of the beam."""

import math
from typing import NamedTuple

import numpy as np

from malbp.heuristics.beam.dive import SLACK, TUNING, BeamSettings, after_each, new_dive
from malbp.heuristics.beam.fill import fill_station
from malbp.heuristics.beam.level import WORKER_BITS, Level, Nodes, new_buckets, new_nodes
from malbp.kernels.arrays import NOWHERE, Floats, Layout, LineArrays, as_declared
from malbp.kernels.bits import words_for
from malbp.search.problem import trivial_problem
from malbp.search.sublines import select


class Guidance(NamedTuple):
    priority: Floats  # [task]: the highest is tried first
    values: Floats  # [task]: the reward for having placed it
    crews: Floats  # [station]: workers to keep pace with


class Built(NamedTuple):
    layouts: list[Layout]  # fewest workers first, then best first
    progress: float  # the share of the work that was placed before the beam died out
    steps: float


def build(
    line: LineArrays, settings: BeamSettings, guidance: Guidance, stop: np.ndarray, seed: int
) -> Built:
    """Return plans for the line, or none if the beam dies out or is stopped."""
    stations = len(line.crew_limits)
    ranked = select(line, np.argsort(-guidance.priority, kind="stable"), np.arange(stations))
    beam = _Beam(ranked.line, as_declared(settings), guidance.values[ranked.tasks], seed)
    for station, pace in enumerate(np.cumsum(guidance.crews) / guidance.crews.sum() * beam.work):
        placed = float(beam.nodes.work.max())
        beam.advance(station, pace, stop)
        if stop[0] or not len(beam.nodes.score):
            return Built([], placed / (beam.work or 1.0), beam.steps)
    best = np.lexsort((beam.nodes.score, beam.nodes.workers))[: TUNING.most_plans]
    return Built([ranked.restore(beam.layout(node)) for node in best], 1.0, beam.steps)


def warm_up() -> None:
    guidance, stop = Guidance(*np.ones((3, 1))), np.zeros(1, dtype=np.uint8)
    build(trivial_problem().arrays, BeamSettings(workers=1), guidance, stop, 0)


class _Beam:
    def __init__(self, line: LineArrays, settings: BeamSettings, values: Floats, seed: int) -> None:
        self.line, self.settings, self.work = line, settings, line.work
        # Very large crews get fewer buckets, as they get fewer sizes and dives: each dive is long.
        gap = math.ceil(min(line.crew_limits.max(), line.seats) / TUNING.crew_sizes)
        self.buckets = math.ceil(settings.buckets / gap)
        self.most_workers = line.crew_limits * line.copies
        room = self.most_workers.max() * (1 + SLACK) * line.capacity
        fitting = np.searchsorted(np.cumsum(np.sort(line.loads.repeat(line.team))), room)
        self.most_steps = int(fitting + np.count_nonzero(line.team == 0)) + 1
        self.dive = new_dive(line, settings, values, self.most_steps, seed)
        self.later_crews = after_each(self.most_workers)
        self.nodes = new_nodes(1, words_for(len(line.loads)), 0)
        self.history: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.steps = 0.0
        self.node_steps = float(settings.dives * settings.dive_steps * line.crew_limits.max())

    def advance(self, station: int, pace: float, stop: np.ndarray) -> None:
        """Replace the nodes by the best of their children. `pace` is the work due by then."""
        line, settings, parents = self.line, self.settings, self.nodes
        later = len(line.crew_limits) - station - 1
        fewest = int(parents.workers.min() + self.dive.least_crew * line.copies[station])
        affordable = settings.workers - self.dive.later_workers[station]
        most = min(parents.workers.max() + self.most_workers[station], affordable)
        count = max(int(most) - fewest + 1, 1)
        width = self._width(later, count)
        children = new_nodes(count * width, parents.done.shape[1], self.most_steps)
        level = Level(parents, children, new_buckets(fewest, count, width, settings.labels))
        steps = fill_station(line, station, level, self.dive, stop)
        self.steps += steps + TUNING.level_steps + count * width
        memory = TUNING.memory if station else TUNING.first_memory
        self.node_steps = memory * self.node_steps + (1 - memory) * steps / len(parents.score)
        crews = self.later_crews[station]
        children.score[children.work < self.work * (1 - SLACK) - crews * line.capacity] = np.inf
        if settings.exactly:
            children.score[children.workers + crews < settings.workers] = np.inf
        if later and count > self.buckets:
            self._drop_buckets(children, width, pace)
        alive = np.flatnonzero(np.isfinite(children.score))
        # Of equal children the first is kept, so plans end with what idle time they can gather.
        idle = (children.workers[alive] - children.work[alive] / line.capacity).astype(np.float32)
        self.nodes = children.rows(alive[np.lexsort((children.code[alive], idle))])
        self.history.append((self.nodes.parent, self.nodes.size, self.nodes.steps))

    def layout(self, node: int) -> Layout:
        parts: list[np.ndarray] = []
        for parent, size, steps in reversed(self.history):
            parts.insert(0, steps[node, : size[node]])
            node = parent[node]
        steps = np.concatenate(parts)
        stations = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        tasks, workers = np.divmod(steps, 1 << WORKER_BITS)
        workers[self.line.team[tasks] == 0] = NOWHERE
        return np.column_stack([tasks, stations, workers]).astype(np.int32)

    def _width(self, later: int, buckets: int) -> int:
        """Return how many nodes of each bucket the steps that are left can expand."""
        if not later:
            return TUNING.most_plans
        allowed, nodes = self.settings.steps, self.nodes
        steps = (allowed - self.steps - self.node_steps * len(nodes.score)) / later
        steps = min(steps, TUNING.most_for_a_station * allowed / len(self.later_crews))
        numbers = self.most_steps + nodes.done.shape[1] + TUNING.node_numbers
        filled = len(np.unique(nodes.workers)) + TUNING.spare_buckets
        width = steps / (self.node_steps + 1) / min(filled, buckets, self.buckets)
        return max(int(min(width, TUNING.most_numbers / numbers / buckets)), 1)

    def _drop_buckets(self, children: Nodes, width: int, pace: float) -> None:
        """Keep only the buckets that are most on pace, with the least idle time."""
        scores = children.score.reshape(-1, width)
        best = scores.argmin(axis=1) + width * np.arange(len(scores))
        idle = children.workers[best] * self.line.capacity - children.work[best]
        astray = np.abs(children.work[best] - pace) + TUNING.idle_weight * idle
        astray[children.score[best] == np.inf] = np.inf
        scores[np.argsort(astray)[self.buckets :]] = np.inf
