"""A beam over workers, in which those who can work side by side share a station."""

import math
from typing import NamedTuple

import numpy as np

from malbp.heuristics.side_by_side.loads import Aim, Crews, Timing, add_worker, new_crews
from malbp.heuristics.single_manned.beam import LEVEL_STEPS
from malbp.heuristics.single_manned.level import new_level
from malbp.heuristics.single_manned.loads import STEPS, Guidance, new_load
from malbp.heuristics.single_manned.tasks import Tasks
from malbp.kernels.arrays import Floats, Ints, Layout, unflatten
from malbp.kernels.bits import as_words, words_for
from malbp.search.bounds.prices import SLACK
from malbp.search.bounds.windows import inherited

_TRACED = ("stations", "crew", "size", "tasks")


class Outcome(NamedTuple):
    layout: Layout | None  # in the numbers of `Tasks`, if a plan was found
    steps: int


def beam(
    tasks: Tasks, aim: Aim, guidance: Guidance, width: int, workers: int, stop: np.ndarray
) -> Outcome:
    """Look for a plan with at most these workers."""
    sizes = tasks.sizes[:, 0]
    count, places = len(sizes), most_tasks(sizes, aim.crew)
    parents, children = (new_level(width, words_for(count), 1) for _ in range(2))
    before, after = (new_crews(width, places) for _ in range(2))
    parents.used[0], parents.left[0] = 1, sizes.sum()
    parents.ready[0], before.crew[0] = as_words(np.diff(tasks.pred_start) == 0), aim.crew
    load, timing = (
        new_load(tasks, 1),
        Timing(np.zeros(count), np.zeros(count), np.zeros(count, np.int32)),
    )
    history: list[tuple[Ints, Crews]] = []
    layout = None
    for later in reversed(range(workers)):
        order = np.argsort(-parents.score[: parents.used[0]], kind="stable")
        children.used[0] = 0
        add_worker(
            tasks, aim, guidance, load, timing, parents, before, order, children, after, later, stop
        )
        parents, children, before, after = children, parents, after, before
        kept = parents.used[0]
        past = before._replace(**{name: getattr(before, name)[:kept].copy() for name in _TRACED})
        history.append((parents.parent[:kept].copy(), past))
        if len(finished := np.flatnonzero(~parents.ready[:kept].any(axis=1))):
            layout = _trace(history, int(finished[before.stations[finished].argmin()]))
        if layout is not None or not kept:
            break
    return Outcome(layout, int(load.tally[STEPS]) + LEVEL_STEPS * len(history))


def _trace(history: list[tuple[Ints, Crews]], slot: int) -> Layout:
    path = []
    for parent, crews in reversed(history):
        path.append((crews, slot))
        slot = parent[slot]
    rows, known = [], 0
    for crews, slot in reversed(path):
        station, worker = crews.stations[slot] - 1, crews.crew[slot] - 1
        own = crews.tasks[slot, known * (worker > 0) : crews.size[slot]]
        rows += [(task, station, worker) for task in own]
        known = crews.size[slot]
    return np.array(rows, dtype=np.int32)


def most_tasks(sizes: Floats, crew: int) -> int:
    """Return how many tasks a station can have, at most."""
    return int(np.searchsorted(np.cumsum(np.sort(sizes)), crew + SLACK, side="right"))


def tails_of(tasks: Tasks, crew: int) -> Floats:
    """Return the least cycles from each task's start to the end, by its chains and by work."""
    succs, sizes = unflatten(tasks.succ_start, tasks.succs), tasks.sizes[:, 0].tolist()
    last_first = np.argsort(-tasks.numbers).tolist()
    behind = inherited(last_first, succs, tasks.sizes[:, :1])[:, 0].tolist()
    tails = [0.0] * len(sizes)
    for task in last_first:
        after = max([(behind[task] - sizes[task]) / crew, *map(tails.__getitem__, succs[task])])
        whole = math.ceil(after - SLACK)  # a task cannot straddle two stations
        tails[task] = sizes[task] + (after if after + sizes[task] <= whole + SLACK else whole)
    return np.array(tails)
