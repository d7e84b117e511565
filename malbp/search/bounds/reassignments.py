"""A quick lower bound on the places that must go to another person."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, LineArrays
from malbp.problem.assumptions import PACKING, assumes
from malbp.problem.plan import Plan
from malbp.search.bounds.measures import ROUNDING, task_sizes
from malbp.search.bounds.moves import move_bound


class Places(NamedTuple):
    """Today's plan, as far as its tasks still exist."""

    crews: list[list[list[int]]]  # [station, worker]: tasks, for each of the line's stations
    total: int  # with those that cannot be kept, such as at a station that has been closed


def places_of(ids: Sequence[str], today: Plan, line: LineArrays) -> Places:
    number, stations = {task_id: i for i, task_id in enumerate(ids)}, len(line.crew_limits)
    crews = [
        [[number[i] for i in dict.fromkeys(tasks) if i in number] for tasks in crew]
        for crew in [*today.stations, *[()] * stations][:stations]
    ]
    count = sum(i in number for crew in today.stations for tasks in crew for i in tasks)
    return Places(crews, count)


@assumes(PACKING, otherwise=lambda _: 0)
def reassignment_bound(
    line: LineArrays, windows: Flags, places: Places, workers: int, stuck: Collection[int] = ()
) -> int:
    """Return a number of reassignments that no plan with at most these workers is below.

    A worker keeps at most the tasks that one person can do, and only so many workers stay. The
    `stuck` stations are known not to keep all their places. Each move is a reassignment too.
    """
    lost, kept = places.total, []
    for station, fitting in enumerate(most_kept(line, windows, places)):
        fitting.sort(reverse=True)
        if station in stuck and sum(fitting) == sum(map(len, places.crews[station])):
            fitting[np.count_nonzero(fitting) - 1] -= 1  # only if all who have a task stay
        lost -= max(fitting, default=0)  # every station has one worker
        kept += fitting[1 : line.crew_limits[station]]
    lost -= sum(sorted(kept, reverse=True)[: workers - len(places.crews)])
    return max(lost, move_bound(line, windows, workers))


def most_kept(line: LineArrays, windows: Flags, places: Places) -> list[list[int]]:
    """Return [station, worker]: how many of today's tasks can fit a cycle and agree in traits."""
    sizes = task_sizes(line)

    def most(tasks: np.ndarray) -> int:
        counts = (np.sort(sizes[tasks], axis=0).cumsum(axis=0) <= 1 + ROUNDING).sum(axis=0).tolist()
        for values in line.needs[tasks].T:
            commonest = np.bincount(values[values != NOWHERE]).max(initial=0)
            counts.append(int((values == NOWHERE).sum() + commonest))
        return min(counts)

    return [
        [most(np.array(tasks, dtype=int)[windows[tasks, station]]) for tasks in crew]
        for station, crew in enumerate(places.crews)
    ]
