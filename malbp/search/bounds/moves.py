"""A quick lower bound on the tasks that must change station."""

from collections.abc import Iterator

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, LineArrays, unflatten
from malbp.problem.assumptions import PACKING, assumes
from malbp.search.bounds.measures import ROUNDING
from malbp.search.bounds.workers import worker_shares


@assumes(PACKING, otherwise=lambda _: 0)
def move_bound(line: LineArrays, windows: Flags, workers: int) -> int:
    """Return a number of moves that no plan with at most these workers is below.

    The line must have a move limit, or its tasks have no homes; and a worker for each station.
    """
    stations = len(line.crew_limits)
    may_stay = (windows & (np.arange(stations) == line.home[:, None])).any(axis=1)
    forced = int((~may_stay & (line.home != NOWHERE)).sum())
    unpaired, pairs = may_stay.copy(), 0
    for task, other in _cannot_both_stay(line):
        if unpaired[task] and unpaired[other]:
            unpaired[[task, other]], pairs = False, pairs + 1
    # One move of a pair may also be what relieves its station, so both leave for free.
    leaving = max(_overflow(line, may_stay, workers), pairs + _overflow(line, unpaired, workers))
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


def _overflow(line: LineArrays, tasks: Flags, workers: int) -> int:
    """Return how many of these tasks must leave home, however the workers are shared out."""
    shares = worker_shares(line)
    spare = min(workers, int(line.crew_limits.sum())) - len(line.crew_limits)
    fewest = np.zeros(spare + 1, dtype=np.int64)  # by the most workers beyond one a station
    for station, limit in enumerate(line.crew_limits.tolist()):
        here, before = tasks & (line.home == station), fewest.copy()
        for extra in range(min(limit - 1, spare) + 1):
            # The most tasks that fit, by the measure that lets in the fewest, smallest first.
            filled = np.cumsum(np.sort(shares[here & (line.team <= extra + 1)], axis=0), axis=0)
            leaving = here.sum() - (filled <= extra + 1 + ROUNDING).sum(axis=0).min()
            reached = before[: spare + 1 - extra] + leaving
            fewest[extra:] = np.minimum(fewest[extra:], reached) if extra else reached
    return int(fewest[-1])
