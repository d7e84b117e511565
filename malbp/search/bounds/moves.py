"""A quick lower bound on the tasks that must change station."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, Ints, LineArrays, unflatten
from malbp.problem.assumptions import Assumption, assumes
from malbp.search.bounds.measures import ROUNDING, station_amounts
from malbp.search.bounds.stations import least_crews
from malbp.search.bounds.workers import worker_shares


@assumes(Assumption.WORK_ADDS_UP, otherwise=lambda _: 0)
def move_bound(line: LineArrays, windows: Flags, workers: int) -> int:
    """Return a number of moves that no plan with at most these workers is below.

    The line must have a move limit, or its tasks have no homes.
    """
    stations = len(line.crew_limits)
    may_stay = (windows & (np.arange(stations) == line.home[:, None])).any(axis=1)
    forced = int((~may_stay & (line.home != NOWHERE)).sum())
    unpaired, pairs = may_stay.copy(), 0
    for task, other in _cannot_both_stay(line):
        if unpaired[task] and unpaired[other]:
            unpaired[[task, other]], pairs = False, pairs + 1
    # One move of a pair may also be what relieves its station, so both leave for free.
    overflow = partial(_overflow, line, least_crews(line, windows), workers)
    leaving = max(overflow(may_stay), pairs + overflow(unpaired))
    vacant = stations - len(np.unique(line.home[may_stay])) - int((line.home == NOWHERE).sum())
    return max(forced + leaving, vacant)


def _cannot_both_stay(line: LineArrays) -> Iterator[tuple[int, int]]:
    home, group = line.home.tolist(), line.group.tolist()
    preds, apart = unflatten(line.pred_start, line.preds), unflatten(line.apart_start, line.apart)
    for task, at in enumerate(home):
        yield from ((task, h) for h in preds[task] if home[h] > at)
        yield from ((task, other) for other in apart[task] if home[other] == at)
        if group[task] != NOWHERE and home[group[task]] != at:
            yield task, group[task]


def _overflow(line: LineArrays, least: Ints, workers: int, tasks: Flags) -> int:
    """Return how many of these tasks must leave home, however the workers are shared out."""
    shares, amounts = worker_shares(line), list(station_amounts(line))
    spare = max(min(workers, line.workers_in(line.crew_limits)) - line.workers_in(least), 0)
    fewest = np.zeros(spare + 1, dtype=np.int64)  # by the most workers beyond the least
    stations = zip(least.tolist(), line.crew_limits.tolist(), line.copies.tolist(), strict=True)
    for station, (low, limit, copies) in enumerate(stations):
        here, before = tasks & (line.home == station), fewest.copy()
        held = [most_within(sizes[here, None], room[station]) for _, sizes, room in amounts]
        for crew in range(low, min(limit, low + spare // copies) + 1):
            staying = min([most_within(shares[here & (line.team <= crew)], crew * copies), *held])
            extra = (crew - low) * copies
            reached = before[: spare + 1 - extra] + here.sum() - staying
            fewest[extra:] = np.minimum(fewest[extra:], reached) if extra else reached
    return int(fewest[-1])


def most_within(sizes: Floats, room: float) -> int:
    """Return the most tasks that fit, smallest first, by the measure that lets in the fewest."""
    return int((np.sort(sizes, axis=0).cumsum(axis=0) <= room + ROUNDING).sum(axis=0).min())
