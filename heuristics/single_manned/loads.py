"""Extends partial plans by one station, with each load that no other load dominates."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.single_manned.level import Level, has_room, holds, take_slot
from malbp.heuristics.single_manned.pruning import Pruning
from malbp.heuristics.single_manned.tasks import Tasks, first_candidate, fits, fits_instead
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.bits import Words, flip, has, next_member, trailing_zeros, words_for
from malbp.kernels.compiler.jit import inlined, kernel, wide
from malbp.search.bounds.prices import SLACK

STEPS, CUTS = 0, 1


class Guidance(NamedTuple):
    """How partial plans are ranked, and how many loads are tried for each."""

    values: Floats  # [task]: for being done
    per_ready: float  # for each task that could come next
    per_first: int  # loads with the same first task
    per_plan: int


class Load(NamedTuple):
    """The station being filled, by a depth-first search. Arrays by depth hold what is above it."""

    done: Words
    ready: Words
    untried: Words  # the ready tasks, less those whose loads have been listed
    tried: Ints  # a stack of those
    tried_from: Ints  # [depth]: where that depth's part of the stack starts
    chosen: Ints  # [depth]
    filled: Floats  # [depth, row]
    score: Floats  # [depth]
    left: Floats  # [measure]
    keys: Words  # [task]: random bits, for hashing sets
    tally: Words  # the steps taken, and the partial plans whose loads were not all listed


def new_load(tasks: Tasks, measures: int) -> Load:
    count, rows = tasks.sizes.shape
    return Load(
        np.zeros(words_for(count), dtype=np.int64),
        np.zeros(words_for(count), dtype=np.int64),
        np.zeros(words_for(count), dtype=np.int64),
        np.zeros(count, dtype=np.int32),
        np.zeros(count + 1, dtype=np.int32),
        np.zeros(count, dtype=np.int32),
        np.zeros((count + 1, rows)),
        np.zeros(count + 1),
        np.zeros(measures),
        np.random.default_rng(0).integers(0, 2**63, (count,), dtype=np.int64),
        np.zeros(2, dtype=np.int64),
    )


@kernel
def extend(
    tasks: Tasks,
    pruning: Pruning,
    guidance: Guidance,
    load: Load,
    parents: Level,
    order: Words,
    children: Level,
    later: int,
    due: Words,
    stop: np.ndarray,
) -> None:
    """Fill `children` with plans that have done the `due` tasks, and may end within `later`."""
    for parent in order:
        if stop[0]:
            load.tally[CUTS] += 1
            return
        for word in range(len(load.done)):
            load.done[word] = parents.done[parent, word]
            load.ready[word] = load.untried[word] = parents.ready[parent, word]
        load.score[0] = parents.score[parent]
        depth, stacked, listed, limit = wide(0), wide(0), wide(0), wide(0)
        while depth >= 0:
            load.tally[STEPS] += 1
            fresh = stacked == load.tried_from[depth]
            start = first_candidate(tasks, 1 - load.filled[depth, 0])
            task = _next_fitting(tasks, load, load.untried, depth, start)
            if depth == 0:
                limit = min(listed + guidance.per_first, guidance.per_plan)
            if task >= 0 and listed < limit:
                load.tried[stacked] = task
                stacked += 1
                add_task(tasks, guidance, load, depth, task)
                depth += 1
                load.tried_from[depth] = stacked
                continue
            if task >= 0:
                load.tally[CUTS] += 1
            elif fresh:
                listed += 1
                if (
                    has_room(children, load.score[depth])
                    and _next_fitting(tasks, load, load.ready, depth, start) < 0
                    and _may_finish(pruning, load, depth, parents, parent, later, due)
                    and not _dominated(tasks, pruning, load, depth)
                ):
                    _keep(load, depth, parents, parent, children)
            depth, stacked = step_back(tasks, load, depth, stacked)


@inlined
def _next_fitting(tasks: Tasks, load: Load, among: Words, depth: int, start: int) -> int:
    task = next_member(among, start)
    while task >= 0 and not fits(tasks, load.filled, depth, task):
        task = next_member(among, task + 1)
    return task


@inlined
def add_task(tasks: Tasks, guidance: Guidance, load: Load, depth: int, task: int) -> None:
    load.chosen[depth] = task
    flip(load.done, task)
    flip(load.ready, task)
    flip(load.untried, task)
    for row in range(tasks.sizes.shape[1]):
        load.filled[depth + 1, row] = load.filled[depth, row] + tasks.sizes[task, row]
    score = load.score[depth] + guidance.values[task] - guidance.per_ready
    for arc in range(tasks.succ_start[task], tasks.succ_start[task + 1]):
        follower = wide(tasks.succs[arc])
        for back in range(tasks.pred_start[follower], tasks.pred_start[follower + 1]):
            if not has(load.done, wide(tasks.preds[back])):
                break
        else:
            flip(load.ready, follower)
            flip(load.untried, follower)
            score += guidance.per_ready
    load.score[depth + 1] = score


@inlined
def step_back(tasks: Tasks, load: Load, depth: int, stacked: int) -> tuple[int, int]:
    """Leave a depth, whose tasks become untried again. Return the new depth and stack."""
    while stacked > load.tried_from[depth]:
        stacked -= 1
        flip(load.untried, load.tried[stacked])
    if depth > 0:
        _take_back(tasks, load, load.chosen[depth - 1])
    return depth - 1, stacked


@inlined
def _take_back(tasks: Tasks, load: Load, task: int) -> None:
    """Undo `add_task`, but leave the task as tried."""
    flip(load.done, task)
    flip(load.ready, task)
    for arc in range(tasks.succ_start[task], tasks.succ_start[task + 1]):
        follower = wide(tasks.succs[arc])
        if has(load.ready, follower):
            flip(load.ready, follower)
            flip(load.untried, follower)


@inlined
def _may_finish(
    pruning: Pruning, load: Load, depth: int, parents: Level, parent: int, later: int, due: Words
) -> bool:
    """Whether no bound rules the rest out. If so, `load.left` holds its weights."""
    for measure in range(len(load.left)):
        left = parents.left[parent, measure]
        for place in range(depth):
            left -= pruning.weights[load.chosen[place], measure]
        if left > later + SLACK:
            return False
        load.left[measure] = left
    for word in range(len(due)):  # noqa: SIM110 (kernels have no generators)
        if due[word] & ~load.done[word]:
            return False
    return True


@inlined
def _dominated(tasks: Tasks, pruning: Pruning, load: Load, depth: int) -> bool:
    for place in range(depth):
        task = load.chosen[place]
        for word in range((task >> 6) + 1):
            rivals = pruning.dominators[task, word] & load.ready[word]
            while rivals:
                rival = 64 * word + trailing_zeros(rivals)
                if fits_instead(tasks, load.filled, depth, rival, task):
                    return True
                rivals &= rivals - 1
    return False


@inlined
def _keep(load: Load, depth: int, parents: Level, parent: int, children: Level) -> None:
    key = parents.key[parent]
    for place in range(depth):
        key ^= load.keys[load.chosen[place]]
    if holds(children, key, load.done):
        return
    slot = take_slot(children, key, load.score[depth])
    children.parent[slot] = parent
    for word in range(len(load.done)):
        children.done[slot, word], children.ready[slot, word] = load.done[word], load.ready[word]
    for measure in range(len(load.left)):
        children.left[slot, measure] = load.left[measure]
