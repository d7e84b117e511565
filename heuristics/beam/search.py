"""One run of the beam."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from malbp.heuristics.beam.dive import Taste, new_dive
from malbp.heuristics.beam.fill import fill_station
from malbp.heuristics.beam.level import WORKER_BITS, Nodes, new_buckets, new_nodes
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.bits import words_for
from malbp.kernels.ready import new_frontier
from malbp.kernels.rng import new_rng
from malbp.search.bounds import worker_shares
from malbp.search.problem import trivial_problem
from malbp.search.sublines import select
from malbp.search.windows import last_stations

MOST_PLANS = 32
MOST_NUMBERS = 4e6  # held by the nodes of one station
LEVEL_OVERHEAD = 2000  # steps: the Python around one station


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The settings of one run. See `Taste` for those not explained here."""

    workers: int
    exactly: bool = False  # no fewer workers either
    steps: float = 0.0  # the beam is as wide as these allow, and at least one plan a bucket
    crew_spread: int = 5  # how many buckets are kept: one for each number of workers used
    guide: Floats | None = None  # [station]: crew sizes to keep pace with; by default, even
    dives: int = 2
    dive_steps: int = 100
    skip: float = 0.3
    patient: bool = False
    every_order: bool = False
    counts_on_waiting: bool = False
    twins: int = 1  # how many trade-offs are kept for one set of tasks and number of workers
    per_spread: float = 0.0
    per_deviation: float = 0.0
    per_move: float = 0.0


class Built(NamedTuple):
    layouts: list[Layout]  # fewest workers first, then best first
    stations: int  # how many were filled before the beam died out
    steps: float


def build(
    line: LineArrays, recipe: Recipe, priority: Floats, values: Floats, stop: np.ndarray, seed: int
) -> Built:
    """Search for plans, trying tasks by `priority` and earning `values` for those placed."""
    stations = len(line.crew_limits)
    ranked = select(line, np.argsort(-priority, kind="stable"), np.arange(stations))
    beam = _Beam(ranked.line, recipe, values[ranked.tasks], seed)
    for station in range(stations):
        beam.advance(station, stop)
        if stop[0] or not len(beam.nodes.score):
            return Built([], station, beam.steps)
    best = np.lexsort((beam.nodes.score, beam.nodes.workers))[:MOST_PLANS]
    return Built([ranked.restore(_trace(beam.trail, node)) for node in best], stations, beam.steps)


def warm_up() -> None:
    ones, stop = np.ones(1), np.zeros(1, dtype=np.uint8)
    build(trivial_problem().arrays, Recipe(workers=1), ones, ones, stop, 0)


class _Beam:
    def __init__(self, line: LineArrays, recipe: Recipe, values: Floats, seed: int) -> None:
        self.line, self.recipe, self.rng = line, recipe, new_rng(seed)
        self.taste = _taste(line, recipe, values, seed)
        room = line.crew_limits.max() * line.capacity * 1.000001
        self.most_tasks = int(np.searchsorted(np.cumsum(np.sort(line.loads)), room)) + 1
        self.space = new_frontier(line), new_dive(line, self.taste.sizes.shape[1], self.most_tasks)
        guide = line.crew_limits if recipe.guide is None else recipe.guide
        self.work = line.loads.sum()
        self.pace = np.cumsum(guide) / guide.sum() * self.work
        self.later_crews = line.crew_limits.sum() - np.cumsum(line.crew_limits)
        self.nodes = new_nodes(1, words_for(len(line.loads)), 0)
        self.trail: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.steps = 0.0
        self.node_steps = float(recipe.dives * recipe.dive_steps * line.crew_limits.max())

    def advance(self, station: int, stop: np.ndarray) -> None:
        """Replace the nodes by the best of their children."""
        line, recipe, parents = self.line, self.recipe, self.nodes
        later = len(line.crew_limits) - station - 1
        fewest = int(parents.workers.min()) + 1
        most = min(parents.workers.max() + line.crew_limits[station], recipe.workers - later)
        count = max(int(most) - fewest + 1, 1)
        width = self._width(later, count)
        buckets = new_buckets(fewest, count, width, recipe.twins)
        children = new_nodes(count * width, parents.done.shape[1], self.most_tasks)
        steps = fill_station(
            line, self.taste, station, parents, children, buckets, *self.space, stop, self.rng
        )
        self.steps += steps + LEVEL_OVERHEAD + count * width
        self.node_steps += (0.5 if station else 0.9) * (
            steps / len(parents.score) - self.node_steps
        )
        crews = self.later_crews[station]
        children.score[children.work < self.work - (crews + 1e-6) * line.capacity] = np.inf
        if recipe.exactly:
            children.score[children.workers + crews < recipe.workers] = np.inf
        if later and count > recipe.crew_spread:
            self._drop_strays(children, width, self.pace[station])
        alive = np.flatnonzero(np.isfinite(children.score))
        self.nodes = children.rows(
            alive[np.lexsort((children.code[alive], children.workers[alive]))]
        )
        self.trail.append((self.nodes.parent, self.nodes.held, self.nodes.steps))

    def _width(self, later: int, buckets: int) -> int:
        """Return how many nodes of each bucket the steps that are left can expand."""
        if not later:
            return MOST_PLANS
        steps = (self.recipe.steps - self.steps - self.node_steps * len(self.nodes.score)) / later
        nodes = min(steps, 2 * self.recipe.steps / len(self.pace)) / (self.node_steps + 1)
        most = MOST_NUMBERS / (self.most_tasks + self.nodes.done.shape[1] + 20) / buckets
        filled = min(len(np.unique(self.nodes.workers)) + 0.5, buckets, self.recipe.crew_spread)
        return max(int(min(nodes / filled, most)), 1)

    def _drop_strays(self, children: Nodes, width: int, pace: float) -> None:
        """Keep only the buckets that are most on pace, with the least idle time."""
        scores = children.score.reshape(-1, width)
        best = scores.argmin(axis=1) + width * np.arange(len(scores))
        idle = children.workers[best] * self.line.capacity - children.work[best]
        astray = np.abs(children.work[best] - pace) + 0.9 * idle
        astray[children.score[best] == np.inf] = np.inf
        scores[np.argsort(astray)[self.recipe.crew_spread :]] = np.inf


def _taste(line: LineArrays, recipe: Recipe, values: Floats, seed: int) -> Taste:
    return Taste(
        workers=int(recipe.workers),
        dives=int(recipe.dives),
        dive_steps=int(recipe.dive_steps),
        skip=float(recipe.skip),
        patient=bool(recipe.patient),
        every_order=bool(recipe.every_order),
        counts_on_waiting=bool(recipe.counts_on_waiting),
        per_spread=float(recipe.per_spread),
        per_deviation=float(recipe.per_deviation),
        per_move=float(recipe.per_move),
        mean_load=float(line.loads.sum() / recipe.workers),
        values=values,
        sizes=worker_shares(line),
        codes=np.random.default_rng(seed).integers(1, 2**62, len(values)),
        last_station=last_stations(line.allowed),
    )


def _trace(trail: list[tuple[np.ndarray, np.ndarray, np.ndarray]], node: int) -> Layout:
    parts = []
    for parent, count, steps in reversed(trail):
        parts.append(steps[node, : count[node]])
        node = parent[node]
    parts.reverse()
    steps = np.concatenate(parts)
    stations = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    columns = (steps >> WORKER_BITS, stations, steps & (1 << WORKER_BITS) - 1)
    return np.column_stack(columns).astype(np.int32)
