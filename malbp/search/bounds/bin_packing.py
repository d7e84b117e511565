"""Lower bounds for bin packing: a worker's cycle is a bin, and so is a zone's."""

import math

import numpy as np

from malbp.kernels.arrays import Floats, Ints, LineArrays
from malbp.search.bounds.measures import ROUNDING, heaviest


class PackingTuning:
    """How much effort the bounds are worth. No value can make one untrue."""

    most_in_a_bin = 20  # counting tasks smaller than this part of a bin adds nothing to their sum
    most_items = 200_000  # over all the measures that are packed


def cycles_for(line: LineArrays, sizes: Floats, counts: Ints) -> int:
    """Like `bins_for`, on a line. A station with copies joins its bins, so then only sums count."""
    if line.copies.max() == 1:
        return bins_for(sizes, counts)
    work = np.einsum("tm,t->m", sizes, counts).max()
    return max(math.ceil(work - ROUNDING), int(counts.max(initial=0)))


def bins_for(sizes: Floats, counts: Ints) -> int:
    """Return a bound on the bins for `counts[task]` of each task, no two of which share a bin."""
    if not counts.any():
        return 0
    work = np.einsum("tm,t->m", sizes, counts)
    chosen = heaviest(work, max(PackingTuning.most_items // int(counts.sum()), 1))
    bins = int(counts.max())
    for measure in chosen:
        if 2 * work[measure] > bins:  # or a packing by this measure with no more bins exists
            bins = max(bins, packing_bound(np.repeat(sizes[:, measure], counts)))
    return bins


def packing_bound(sizes: Floats) -> int:
    """Return a bound on the bins of size 1 that hold `sizes`.

    It is the best of Martello and Toth's L2, Fekete and Schepers' dual feasible functions, and a
    count of how many of the largest tasks can share a bin.
    """
    sizes = np.sort(sizes[sizes > 0])
    if sizes.sum() <= 1:
        return min(len(sizes), 1)
    total = np.concatenate([[0.0], np.cumsum(sizes)])
    small = sizes[sizes <= 0.5]
    # L2: beside a task above 1 - s there is no room for a task of s or more.
    first, full = np.searchsorted(sizes, small), np.searchsorted(sizes, 1 - small, side="right")
    totals = [(len(sizes) - full + total[full] - total[first]).max(initial=total[-1])]
    counts = range(1, min(PackingTuning.most_in_a_bin + 1, len(sizes)))
    totals += [(np.ceil(sizes * (k + 1)) - 1).sum() / k for k in counts]
    # If the smallest k + 1 of the largest tasks overfill a bin, each bin holds at most k of them.
    for k in counts:
        overfull = np.flatnonzero(total[k + 1 :] - total[: -k - 1] > 1 + ROUNDING)
        if len(overfull):
            totals.append((len(sizes) - overfull[0]) / k)
    return math.ceil(max(totals) - ROUNDING)
