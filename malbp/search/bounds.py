"""Quick lower bounds on workers, valid for multi-manned stations under any cycle rule."""

import math

import numpy as np

from malbp.kernels.arrays import Flags, Floats, LineArrays
from malbp.search.windows import ROUNDING, last_stations, measures


class BoundTuning:
    """How much effort the bounds are worth. No value can make one untrue."""

    most_in_a_bin = 20  # counting tasks smaller than this part of a bin adds nothing to their sum
    worth_counting = 0.7  # a count below this share of the load would rarely decide anything


def worker_bound(line: LineArrays, windows: Flags) -> int:
    """Return a number of workers that no valid plan is below."""
    sizes = measures(line) / (line.capacity * (1 + ROUNDING))
    packing = max(packing_bound(column) for column in sizes.T)
    return max(packing, stretch_bound(sizes, windows))


def worker_shares(line: LineArrays) -> Floats:
    """Return the share of a worker that each task takes [task, measure]; the load comes first.

    By every measure, one worker's tasks add up to at most 1. Two measures count tasks of over a
    half and over a third of the cycle time, where the line has enough of them to matter.
    """
    capacity = line.capacity * (1 + ROUNDING)
    loads = line.loads / capacity
    counted = [np.maximum(np.ceil(loads * (k + 1)) - 1, 0) / k for k in (1, 2)]
    columns = [loads, *(c for c in counted if c.sum() > BoundTuning.worth_counting * loads.sum())]
    if len(line.rows) > 1:
        columns += list(measures(line).T / capacity)
    return np.ascontiguousarray(np.column_stack(columns))


def packing_bound(sizes: Floats) -> int:
    """Return a bound on the bins of size 1 that hold `sizes`: each worker is such a bin.

    It is the best of Martello and Toth's L2, Fekete and Schepers' dual feasible functions, and a
    count of how many of the largest tasks can share a bin.
    """
    sizes = np.sort(sizes[sizes > 0])
    if not len(sizes):
        return 0
    total = np.concatenate([[0.0], np.cumsum(sizes)])
    small = sizes[sizes <= 0.5]
    # L2: beside a task above 1 - s there is no room for a task of s or more.
    first, full = np.searchsorted(sizes, small), np.searchsorted(sizes, 1 - small, side="right")
    totals = [total[-1], *(len(sizes) - full + total[full] - total[first])]
    counts = range(1, BoundTuning.most_in_a_bin + 1)
    totals += [(np.ceil(sizes * (k + 1)) - 1).sum() / k for k in counts]
    # If the smallest k + 1 of the largest tasks overfill a bin, each bin holds at most k of them.
    for k in counts[: len(sizes) - 1]:
        overfull = np.flatnonzero(total[k + 1 :] - total[: -k - 1] > 1 + ROUNDING)
        if len(overfull):
            totals.append((len(sizes) - overfull[0]) / k)
    return math.ceil(max(totals) - ROUNDING)


def stretch_bound(sizes: Floats, windows: Flags) -> int:
    """Return the best sum of needs over stretches of stations that do not overlap.

    A stretch needs a worker per station, and enough for the tasks that cannot be outside it.
    """
    stations = windows.shape[1]
    first = windows.argmax(axis=1)
    last = last_stations(windows)
    work = np.zeros((stations, sizes.shape[1]))  # of tasks that end by now, by their first station
    needed = np.zeros(stations + 1)
    for end in range(stations):
        needed[end + 1] = needed[end] + 1
        ending = np.flatnonzero(last == end)
        if len(ending):
            np.add.at(work, first[ending], sizes[ending])
            within = np.cumsum(work[end::-1], axis=0)[::-1].max(axis=1)
            stretch = needed[: end + 1] + np.ceil(within - ROUNDING)
            needed[end + 1] = max(needed[end + 1], stretch.max())
    return int(needed[-1])
