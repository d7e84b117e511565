"""A beam over stations. One that never has to drop a partial plan is a complete search."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.single_manned.level import new_level
from malbp.heuristics.single_manned.loads import CUTS, STEPS, Guidance, extend, new_load
from malbp.heuristics.single_manned.pruning import Pruning
from malbp.heuristics.single_manned.tasks import Tasks
from malbp.kernels.arrays import Ints
from malbp.kernels.bits import Words, as_words, words_for

LEVEL_STEPS = 2000  # what the Python around each station counts as


class Outcome(NamedTuple):
    stations: Ints | None  # [task], counted from 0, if a plan was found
    steps: int
    complete: bool = False  # if so, no plan has fewer stations than this one, or than were allowed


def beam(
    tasks: Tasks, pruning: Pruning, guidance: Guidance, width: int, most: int, stop: np.ndarray
) -> Outcome:
    """Look for a plan with at most `most` stations."""
    count, measures = pruning.weights.shape
    parents, children = (new_level(width, words_for(count), measures) for _ in range(2))
    parents.used[0], parents.left[0] = 1, pruning.weights.sum(axis=0)
    parents.ready[0] = as_words(np.diff(tasks.pred_start) == 0)
    load, complete, plan = new_load(tasks, measures), True, None
    history: list[tuple[Words, Ints]] = []
    for later in reversed(range(most)):
        order = np.argsort(-parents.score[: parents.used[0]], kind="stable")
        due = as_words(pruning.tails > later)
        children.used[0] = 0
        extend(tasks, pruning, guidance, load, parents, order, children, later, due, stop)
        parents, children = children, parents
        kept = parents.used[0]
        history.append((parents.done[:kept].copy(), parents.parent[:kept].copy()))
        if len(finished := np.flatnonzero(~parents.ready[:kept].any(axis=1))):
            plan = _trace(history, int(finished[0]), count)
        if plan is not None or not kept:
            break
        complete &= kept < width
    steps = int(load.tally[STEPS]) + LEVEL_STEPS * len(history)
    return Outcome(plan, steps, bool(complete and not load.tally[CUTS]))


def _trace(history: list[tuple[Words, Ints]], slot: int, count: int) -> Ints:
    """Return each task's station: the number of stations after which it is not yet done."""
    stations = np.full(count, len(history), dtype=np.int32)
    for done, parent in reversed(history):
        stations -= np.unpackbits(done[slot].view(np.uint8), count=count, bitorder="little")
        slot = parent[slot]
    return stations
