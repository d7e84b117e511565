"""The crossover of all stations that were ever good: set partitioning, solved by a priced beam."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.moves import Objective
from malbp.heuristics.anneal.trail import task_codes
from malbp.heuristics.evolution.catalogue import Catalogue, Entries
from malbp.heuristics.evolution.chaining import Chains, ChainSettings
from malbp.heuristics.evolution.columns import Columns
from malbp.heuristics.evolution.prices import priced
from malbp.heuristics.evolution.stations import rows_of, stations_of
from malbp.kernels.arrays import NOWHERE, Ints, Layout, LineArrays
from malbp.search.problem import trivial_problem
from malbp.search.sublines import Subline, window


class PartitionTuning:
    shift = 2  # a station may come so much earlier or later than it has stood
    most_columns = 60_000
    entry_steps, column_steps = 0.5, 1.5  # of choosing and sorting them


class Partitioned(NamedTuple):
    layouts: list[Layout]  # the best first
    steps: float


def partitioned(
    line: LineArrays,
    part: Subline,
    entries: Entries,
    known: Ints,
    objective: Objective,
    temperature: float,
    settings: ChainSettings,
    stop: np.ndarray,
) -> Partitioned:
    """Return the rows of plans for a window of the line, with exactly the objective's workers.

    `known` holds the entries [plan, station] of some such plans.
    """
    columns = _columns(line, part, entries, objective.mean_load)
    costs = objective.per_spread * columns.spread + objective.per_deviation * columns.deviation
    demand = np.append(part.line.team, [objective.workers, len(part.stations)]).astype(float)
    reduced, steps = priced(columns, costs, demand, temperature)
    parents, order = np.searchsorted(columns.entry, known), np.argsort(reduced)
    wanted = np.zeros(len(order), dtype=np.bool_)
    wanted[order[: PartitionTuning.most_columns]] = wanted[parents] = True
    order = order[wanted[order]]
    rank = np.empty(len(wanted), dtype=np.int32)
    rank[order] = np.arange(len(order))
    columns, whole = columns.chosen(order), (task_codes(line)[part.tasks] * part.line.team).sum()
    chains = Chains(part.line, columns, reduced[order], objective, whole)
    paths, taken = chains.best(rank[parents], settings, stop)
    steps += taken + PartitionTuning.entry_steps * len(entries.code)
    steps += PartitionTuning.column_steps * len(order)
    return Partitioned([_rows(entries, columns.entry[path], part) for path in paths], steps)


def warm_up() -> None:
    line, layout = trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32)
    catalogue, stop = Catalogue(line, 1), np.zeros(1, dtype=np.uint8)
    known, part = catalogue.add(stations_of(line, [layout]))[None], window(line, layout, 0, 1)
    settings = ChainSettings(width=1, blocks=1, reach=1, labels=1, passes=1, backwards=False)
    partitioned(line, part, catalogue.entries(), known, Objective(1, 1, 1), 1.0, settings, stop)


def _columns(line: LineArrays, part: Subline, entries: Entries, mean: float) -> Columns:
    """Return the entries that lie within a window, in its numbers."""
    columns = Columns(
        entry=np.arange(len(entries.code), dtype=np.int32),
        starts=entries.starts,
        tasks=entries.tasks,
        code=entries.code,
        crew=entries.crew,
        load=entries.load,
        spread=entries.squares + mean * (entries.crew * mean - 2 * entries.load),
        deviation=entries.deviation,
        first=entries.first - PartitionTuning.shift - part.stations[0],
        last=entries.last + PartitionTuning.shift - part.stations[0],
    )
    if len(part.tasks) == len(line.loads):
        return columns
    near = (columns.last >= 0) & (columns.first < len(part.stations))
    columns = columns.chosen(np.flatnonzero(near))
    number = np.full(len(line.loads), NOWHERE, dtype=np.int32)
    number[part.tasks] = np.arange(len(part.tasks))
    tasks = number[columns.tasks]
    inside = np.minimum.reduceat(tasks, columns.starts[:-1]) != NOWHERE
    return columns._replace(tasks=tasks.view(np.uint32)).chosen(np.flatnonzero(inside))


def _rows(entries: Entries, path: Ints, part: Subline) -> Layout:
    seats, sizes = rows_of(entries.starts, path)
    columns = entries.tasks[seats], part.stations.repeat(sizes), entries.workers[seats]
    return np.column_stack(columns).astype(np.int32)
