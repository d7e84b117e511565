"""One run of the beam."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from malbp.arrays import Floats, Layout, LineArrays
from malbp.bits import words_for
from malbp.bounds import worker_shares
from malbp.frontier import new_frontier
from malbp.heuristics.beam.fill import Taste, fill_station, new_dive
from malbp.heuristics.beam.level import WORKER_BITS, Nodes, new_buckets, new_nodes
from malbp.heuristics.rng import new_rng
from malbp.sublines import select


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The settings of one run. See `Taste` for those not explained here."""

    workers: int
    exactly: bool = False  # no fewer workers either
    width: int = 1  # partial plans kept for each number of workers used
    crew_spread: int = 5  # how many such numbers are kept
    guide: Floats | None = None  # [station]: crew sizes to keep pace with; by default, even
    dives: int = 2
    dive_steps: int = 100
    skip: float = 0.3
    most_load: float = np.inf
    per_spread: float = 0.0
    per_deviation: float = 0.0
    per_move: float = 0.0


class Built(NamedTuple):
    layouts: list[Layout]  # the best plan for each number of workers, fewest first
    stations: int  # how many were filled before the beam died out
    steps: float


def build(
    line: LineArrays, recipe: Recipe, priority: Floats, values: Floats, stop: np.ndarray, seed: int
) -> Built:
    """Search for plans, trying tasks by `priority` and earning `values` for those placed."""
    stations = len(line.crew_limits)
    ranked = select(line, np.argsort(-priority, kind="stable"), np.arange(stations))
    line, rng = ranked.line, new_rng(seed)
    taste = _taste(line, recipe, values[ranked.tasks], seed)
    room = line.crew_limits.max() * line.capacity
    most_tasks = int(np.searchsorted(np.cumsum(np.sort(line.loads)), room * 1.000001)) + 1
    frontier, dive = new_frontier(line), new_dive(line, taste.sizes.shape[1], most_tasks)
    guide = line.crew_limits if recipe.guide is None else recipe.guide
    pace = np.cumsum(guide) / guide.sum() * line.loads.sum()
    later_crews = line.crew_limits.sum() - np.cumsum(line.crew_limits)
    words = words_for(len(line.loads))
    parents, trail, steps = new_nodes(1, words, 0), [], 0.0
    for station in range(stations):
        fewest = int(parents.workers.min()) + 1
        most = int(parents.workers.max() + line.crew_limits[station])
        buckets = new_buckets(fewest, most - fewest + 1, recipe.width)
        children = new_nodes(buckets.heap.size, words, most_tasks)
        steps += 1500 + fill_station(
            line, taste, station, parents, children, buckets, frontier, dive, stop, rng
        )
        least_work = line.loads.sum() - (later_crews[station] + 1e-6) * line.capacity
        children.score[children.work < least_work] = np.inf
        if recipe.exactly:
            children.score[children.workers + later_crews[station] < recipe.workers] = np.inf
        kept = recipe.crew_spread if station + 1 < stations else len(buckets.heap)
        parents = children.rows(_survivors(children, recipe.width, kept, pace[station], line))
        if stop[0] or not len(parents.cost):
            return Built([], station, steps)
        trail.append((parents.parent, parents.count, parents.steps))
    _, best = np.unique(parents.workers, return_index=True)
    return Built([ranked.restore(_trace(trail, node)) for node in best], stations, steps)


def _taste(line: LineArrays, recipe: Recipe, values: Floats, seed: int) -> Taste:
    stations = len(line.crew_limits)
    return Taste(
        workers=int(recipe.workers),
        dives=int(recipe.dives),
        dive_steps=int(recipe.dive_steps),
        skip=float(recipe.skip),
        most_load=float(recipe.most_load),
        per_spread=float(recipe.per_spread),
        per_deviation=float(recipe.per_deviation),
        per_move=float(recipe.per_move),
        mean_load=float(line.loads.sum() / recipe.workers),
        values=values,
        sizes=worker_shares(line),
        codes=np.random.default_rng(seed).integers(1, 2**62, len(values)),
        last_station=(stations - 1 - line.allowed[:, ::-1].argmax(axis=1)).astype(np.int32),
    )


def _survivors(children: Nodes, width: int, kept: int, pace: float, line: LineArrays) -> np.ndarray:
    """Return the nodes, best first, of the buckets that are most on pace with least idle time."""
    scores = children.score.reshape(-1, width)
    if len(scores) > kept:
        best = scores.argmin(axis=1) + width * np.arange(len(scores))
        idle = children.workers[best] * line.capacity - children.work[best]
        astray = np.abs(children.work[best] - pace) + 0.9 * idle
        astray[children.score[best] == np.inf] = np.inf
        scores[np.argsort(astray)[kept:]] = np.inf
    return np.argsort(children.score, kind="stable")[: np.isfinite(children.score).sum()]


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
