"""The non-dominated plans that one run of the annealer passes through."""

import math
from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.solution import Solution, crew_spread, write_layout
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, Ints, Layout, LineArrays
from malbp.kernels.compiler.jit import inlined
from malbp.problem.plan import Point


class Archive(NamedTuple):
    """Points with a layout are for new plans, and infinite while vacant; the rest are known."""

    points: Floats  # [entry, objective]
    layouts: Ints  # [entry, row, column]
    last_cover: Ints  # one value: the entry that covered the latest point, and likely the next


def new_archive(line: LineArrays, known: Floats) -> Archive:
    return Archive(
        points=np.vstack([np.full((TUNING.archive_size, 3), np.inf), known]),
        layouts=np.empty((TUNING.archive_size, line.seats, 3), dtype=np.int32),
        last_cover=np.zeros(1, dtype=np.int32),
    )


def new_plans(archive: Archive) -> list[tuple[Point, Layout]]:
    return [
        ((int(workers), load_std, deviation), archive.layouts[entry].copy())
        for entry, (workers, load_std, deviation) in enumerate(
            archive.points[: TUNING.archive_size].tolist()
        )
        if workers < math.inf
    ]


@inlined
def is_covered(archive: Archive, workers: float, load_std: float, deviation: float) -> bool:
    entry = archive.last_cover[0]
    for _ in range(len(archive.points)):
        if (
            archive.points[entry, 0] <= workers
            and archive.points[entry, 1] <= load_std
            and archive.points[entry, 2] <= deviation
        ):
            archive.last_cover[0] = entry
            return True
        entry = entry + 1 if entry + 1 < len(archive.points) else 0
    return False


@inlined
def keep(line: LineArrays, plan: Solution, archive: Archive, workers: int, mean: float) -> None:
    """Store a valid plan, scored afresh, in place of the plans it dominates or of the nearest."""
    spread, deviation = 0.0, 0.0
    for station in range(len(plan.size)):
        spread += crew_spread(line, plan, station, mean)[1]
        deviation += plan.deviation[station]
    load_std = math.sqrt(spread / workers)
    chosen, least = 0, math.inf
    for entry in range(TUNING.archive_size):
        more_workers = archive.points[entry, 0] - workers
        more_std = archive.points[entry, 1] - load_std
        more_deviation = archive.points[entry, 2] - deviation
        distance = abs(more_workers) * line.cycle_time + abs(more_std) + abs(more_deviation)
        if min(more_workers, more_std, more_deviation) >= 0:
            distance = -1.0
            for objective in range(3):
                archive.points[entry, objective] = math.inf
        if distance < least:
            chosen, least = entry, distance
    archive.points[chosen, 0] = workers
    archive.points[chosen, 1], archive.points[chosen, 2] = load_std, deviation
    write_layout(line, plan, archive.layouts[chosen])
