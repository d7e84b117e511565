"""Layouts for a repair to start from, with no more than so many workers. They need not be valid."""

import numpy as np

from malbp.hybrid.starts.keys import POSITION, WORKERS, decode, encode, new_keys
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import NOWHERE, STATION, TASK, WORKER, Floats, Layout, LineArrays
from malbp.kernels.scoring import crews_of, trimmed
from malbp.problem.limits import MAX_CREW
from malbp.problem.plan import Plan
from malbp.search.bounds.windows import last_stations


def anywhere(line: LineArrays, workers: int, draws: Draws) -> Layout:
    """Return a layout with each task in the middle of its window, and any worker."""
    keys = draws.uniform(0, MAX_CREW**2, new_keys(line).shape)
    keys[POSITION] = (line.allowed.argmax(axis=1) + last_stations(line.allowed) + 1) / 2
    return _staffed(line, keys, workers)


def adapted(state: SearchState, plan: Plan, workers: int) -> Layout:
    """Return the layout nearest to a plan made for other tasks, stations or times."""
    index = {task_id: task for task, task_id in enumerate(state.problem.ids)}
    keys = new_keys(state.line)  # a new task falls in behind its predecessors
    stretch = 1.0 if state.limits_moves else state.stations / max(len(plan.stations), 1)
    for station, crew in enumerate(plan.station_values):
        for worker, ids in ((NOWHERE, crew.turns), *enumerate(crew)):
            for place, task_id in enumerate(ids):
                if task_id in index:
                    position = (station + (place + 0.5) / len(ids)) * stretch
                    task = index[task_id]
                    keys[POSITION, task] = position
                    keys[WORKERS:, task] = [max(worker, 0), *keys[WORKERS:-1, task]]
    keys[POSITION] = np.maximum(keys[POSITION], state.line.allowed.argmax(axis=1))
    return _staffed(state.line, keys, workers)


def _staffed(line: LineArrays, keys: Floats, workers: int) -> Layout:
    """Decode keys with the crews that their stations' work calls for, up to `workers`."""
    layout = decode(line, keys, line.crew_limits)
    work = _station_work(line, layout)
    crews = np.minimum(np.floor(work) + 1, line.crew_limits).astype(np.int32)
    return decode(line, keys, trimmed(line, crews, work, workers))


def short_staffed(
    line: LineArrays, layout: Layout, workers: int, draws: Draws
) -> tuple[LineArrays, Layout]:
    """Hand the tasks of lightly loaded workers to colleagues, until `workers` are left.

    In the line returned, a team that no longer fits its crew breaks the crew limit.
    """
    crews = crews_of(layout)
    if line.workers_in(crews) <= workers or crews.max() == 1:
        return line, layout
    noise = draws.random(len(crews)) * Tuning.Repair.spare_noise
    crews = trimmed(line, crews, _station_work(line, layout) - noise, workers)
    stations, teams = layout[:, STATION], line.team[layout[:, TASK]]
    too_small = np.bincount(stations, teams > crews[stations]) > 0
    limits = np.where(too_small, crews, line.crew_limits)
    return line._replace(crew_limits=limits), decode(line, encode(layout), crews)


def _station_work(line: LineArrays, layout: Layout) -> Floats:
    """Return the load of each station's crew, in cycles."""
    loads = line.loads[layout[:, TASK]] * (layout[:, WORKER] != NOWHERE)
    return np.bincount(layout[:, STATION], loads) / line.capacity / line.copies
