"""How many stations some tasks need, whatever the crews."""

import math
from collections.abc import Iterator

import numpy as np

from malbp.kernels.arrays import Flags, Floats, Ints, LineArrays, unflatten
from malbp.search.bounds.bin_packing import bins_for, cycles_for
from malbp.search.bounds.clashes import clashes
from malbp.search.bounds.measures import ROUNDING, resources, station_amounts, things


def least_crews(line: LineArrays, windows: Flags) -> Ints:
    """Return 1 for each station that needs a worker, as no unattended task can be there."""
    return (~windows[line.team == 0].any(axis=0)).astype(np.int32)


def stations_for(line: LineArrays, sizes: Floats, chosen: Ints) -> int:
    """Return how many stations have a chosen task: by chains, zones, things and amounts."""
    single = [zone for zone in resources(line) if zone.kind == "zone"] + things(line)
    cycles = max((cycles_for(line, sizes, chosen * one.demand) for one in single), default=0)
    return max(
        math.ceil(cycles / line.copies.max()),
        _along_a_chain(line, sizes, chosen),
        *(stations for _, stations in stations_by_amount(line, chosen)),
    )


def stations_by_amount(line: LineArrays, chosen: Ints) -> Iterator[tuple[int, int]]:
    """Yield each amount that stations limit, with how many it takes to hold the chosen tasks."""
    for number, sizes, room in station_amounts(line):
        roomiest_first = np.cumsum([0, *np.sort(room)[::-1]])
        by_sum = int(np.searchsorted(roomiest_first, (sizes * chosen).sum() - ROUNDING))
        yield number, max(by_sum, bins_for(sizes[:, None], chosen))


def _along_a_chain(line: LineArrays, sizes: Floats, chosen: Ints) -> int:
    """Return how many chosen tasks of one precedence chain are at different stations.

    Two are, if the chain between them holds tasks that clash, or takes longer than any station has.
    Unattended time counts, and so parts the work before a long cure from the work after it.
    """
    reached: list[tuple[int, float, int]] = []  # how many, and the time and tasks since the last
    preds, clashing = unflatten(line.pred_start, line.preds), clashes(line)
    longest = int(line.copies.max())
    for task, size in enumerate(sizes.mean(axis=1).tolist()):
        count, since, between = max((reached[h] for h in preds[task]), default=(0, math.inf, 0))
        since = math.inf if between & clashing[task] else since + size
        if chosen[task] and since > longest:
            count, since, between = count + 1, size, 0
        reached.append((count, since, between | 1 << task))
    return max(reached)[0]
