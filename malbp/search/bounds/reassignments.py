"""A quick lower bound on the places that must go to another person."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Flags, LineArrays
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
def reassignment_bound(line: LineArrays, windows: Flags, places: Places, workers: int) -> int:
    """Return a number of reassignments that no plan with at most these workers is below.

    A worker keeps at most the tasks that fit a cycle, and only so many workers stay. Each move is
    a reassignment too.
    """
    sizes, lost, kept = task_sizes(line), places.total, []
    for station, (crew, limit) in enumerate(zip(places.crews, line.crew_limits, strict=True)):
        filled = (np.sort(sizes[tasks][windows[tasks, station]], axis=0) for tasks in crew)
        fitting = [int((own.cumsum(axis=0) <= 1 + ROUNDING).sum(axis=0).min()) for own in filled]
        lost -= max(fitting, default=0)  # every station has one worker
        kept += sorted(fitting, reverse=True)[1:limit]
    lost -= sum(sorted(kept, reverse=True)[: workers - len(places.crews)])
    return max(lost, move_bound(line, windows, workers))
