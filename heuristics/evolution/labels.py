"""Carries fronts of partial plans over one station of a pool."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.compiler.jit import inlined, kernel, unsigned

WORKERS, SQUARES, DEVIATION, PARENT, ENTRY = range(5)  # a label; ENTRY is its latest station
SOURCE, TARGET, POOLED = range(3)  # a link: two cuts, and the station between them


class Labels(NamedTuple):
    starts: Ints  # [cut]: its first label
    values: Floats  # [label, column]


def carry(
    labels: Labels, links: Ints, scores: Floats, most_workers: Ints, width: int, grain: float
) -> Labels:
    """Return each target's labels: for each number of workers up to its most, a front of `width`.

    Links are in the order of their targets. Deviations within `grain` count as equal.
    """
    fewest = int(labels.values[:, WORKERS].min())
    fronts = np.empty((max(most_workers.max() - fewest, 0) + 1, width + 1, ENTRY + 1))
    offered = int(np.diff(labels.starts)[links[:, SOURCE]].sum())
    room = min(offered, len(most_workers) * len(fronts) * width)
    carried = Labels(np.zeros(len(most_workers) + 1, np.int32), np.empty((room, ENTRY + 1)))
    sizes = np.zeros(len(fronts), dtype=np.int32)
    _carry(labels, links, scores, most_workers, fewest, grain, fronts, sizes, carried)
    return carried._replace(values=carried.values[: carried.starts[-1]].copy())


@kernel
def _carry(
    labels: Labels,
    links: Ints,
    scores: Floats,
    most_workers: Ints,
    fewest: int,
    grain: float,
    fronts: Floats,
    sizes: Ints,
    carried: Labels,
) -> None:
    link, end = 0, 0
    for target in range(len(most_workers)):
        while link < len(links) and links[link, TARGET] == target:
            source, entry = links[link, SOURCE], unsigned(links[link, POOLED])
            for parent in range(
                unsigned(labels.starts[source]), unsigned(labels.starts[source + 1])
            ):
                workers = labels.values[parent, WORKERS] + scores[entry, WORKERS]
                if workers > most_workers[target]:
                    break
                squares = labels.values[parent, SQUARES] + scores[entry, SQUARES]
                deviation = labels.values[parent, DEVIATION] + scores[entry, DEVIATION]
                level = unsigned(workers - fewest)
                place = _make_room(fronts, sizes, level, squares, deviation, grain)
                if place >= 0:
                    fronts[level, place, WORKERS], fronts[level, place, SQUARES] = workers, squares
                    fronts[level, place, DEVIATION] = deviation
                    fronts[level, place, PARENT], fronts[level, place, ENTRY] = parent, entry
                    if sizes[level] == fronts.shape[1]:
                        _thin(fronts, sizes, level)
            link += 1
        for workers in range(len(sizes)):
            for place in range(sizes[workers]):
                for column in range(ENTRY + 1):
                    carried.values[end, column] = fronts[workers, place, column]
                end += 1
            sizes[workers] = 0
        carried.starts[target + 1] = end


@inlined
def _make_room(
    fronts: Floats, sizes: Ints, level: int, squares: float, deviation: float, grain: float
) -> int:
    """Return a point's place in a front sorted by squares, or -1 if the front covers it."""
    place, end = 0, sizes[level]
    while place < end:  # to the first label with a deviation that is no more
        middle = (place + end) >> 1
        if fronts[level, unsigned(middle), DEVIATION] > deviation + grain:
            place = middle + 1
        else:
            end = middle
    if place < sizes[level] and fronts[level, place, SQUARES] <= squares * (1 + 1e-14):
        return -1
    if place < sizes[level] and fronts[level, place, DEVIATION] >= deviation - grain:
        end += 1
    while place and fronts[level, place - 1, SQUARES] >= squares * (1 - 1e-14):
        place -= 1
    _shift(fronts, sizes, level, end, place + 1)
    return place


@inlined
def _thin(fronts: Floats, sizes: Ints, level: int) -> None:
    """Drop the inner label that adds least area."""
    chosen, least = 1, np.inf
    for place in range(1, sizes[level] - 1):
        wider = fronts[level, place + 1, SQUARES] - fronts[level, place, SQUARES]
        lower = fronts[level, place - 1, DEVIATION] - fronts[level, place, DEVIATION]
        if wider * lower < least:
            chosen, least = place, wider * lower
    _shift(fronts, sizes, level, chosen + 1, chosen)


@inlined
def _shift(fronts: Floats, sizes: Ints, level: int, first: int, to: int) -> None:
    """Move a front's labels from `first` on, so that they start at `to`."""
    count = sizes[level] - first
    for step in range(count if to != first else 0):
        offset = count - 1 - step if to > first else step
        for column in range(ENTRY + 1):
            fronts[level, to + offset, column] = fronts[level, first + offset, column]
    sizes[level] = to + count
