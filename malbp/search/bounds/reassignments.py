"""A quick lower bound on the places that must go to another person."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, LineArrays
from malbp.problem.assumptions import Assumption, assumes
from malbp.problem.plan import Plan
from malbp.search.bounds.measures import worker_sizes
from malbp.search.bounds.moves import most_within, move_bound
from malbp.search.bounds.stations import least_crews


class Places(NamedTuple):
    """Today's plan, as far as its tasks still exist and need a worker."""

    crews: list[list[list[int]]]  # [station, worker]: tasks, for each of the line's stations
    total: int  # with those that cannot be kept, such as at a station that has been closed
    tasks: list[int]  # those that have one


def places_of(ids: Sequence[str], today: Plan, line: LineArrays) -> Places:
    number = {task_id: i for i, task_id in enumerate(ids) if line.team[i]}
    stations = len(line.crew_limits)
    crews = [
        [[number[i] for i in dict.fromkeys(tasks) if i in number] for tasks in crew]
        for crew in [*today.stations, *[()] * stations][:stations]
    ]
    places = [number[i] for crew in today.stations for tasks in crew for i in tasks if i in number]
    return Places(crews, len(places), sorted(set(places)))


@assumes(Assumption.WORK_ADDS_UP, otherwise=lambda _: 0)
def reassignment_bound(
    line: LineArrays, windows: Flags, places: Places, workers: int, stuck: Collection[int] = ()
) -> int:
    """Return a number of reassignments that no plan with at most these workers is below.

    A worker keeps at most the tasks that one person can do, and only so many workers stay. The
    `stuck` stations are known not to keep all their places. A move is a reassignment too,
    if the task has a place.
    """
    lost, kept, least = places.total, [], least_crews(line, windows)
    for station, fitting in enumerate(most_kept(line, windows, places)):
        fitting.sort(reverse=True)
        if station in stuck and sum(fitting) == sum(map(len, places.crews[station])):
            fitting[np.count_nonzero(fitting) - 1] -= 1  # only if all who have a task stay
        lost -= sum(fitting[: least[station]])
        kept += fitting[least[station] : line.crew_limits[station]]
    lost -= sum(sorted(kept, reverse=True)[: max(workers - line.workers_in(least), 0)])
    home = np.full_like(line.home, NOWHERE)
    home[places.tasks] = line.home[places.tasks]
    return max(lost, move_bound(line._replace(home=home), windows, workers))


def most_kept(line: LineArrays, windows: Flags, places: Places) -> list[list[int]]:
    """Return [station, worker]: how many of today's tasks fit one worker and agree in traits."""
    sizes = worker_sizes(line)

    def most(station: int, tasks: np.ndarray) -> int:
        counts = [most_within(sizes[tasks], line.copies[station])]
        for values in line.needs[tasks].T:
            commonest = np.bincount(values[values != NOWHERE]).max(initial=0)
            counts.append(int((values == NOWHERE).sum() + commonest))
        return min(counts)

    return [
        [most(station, np.array(tasks, dtype=int)[windows[tasks, station]]) for tasks in crew]
        for station, crew in enumerate(places.crews)
    ]
