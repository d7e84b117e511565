"""When only workers count, a state can be dropped for a neighbour that has less left to do.

The neighbour is after the same stations, with no more workers. Any way to finish the state then
gives one to finish the neighbour, whose stations take no longer:

- It has done one more task. Leave that out later, which is safe unless the task is alone at its
  station. If it has a worker, that would leave more idle time than there is to spare; or
  else the plan would do with a station fewer, which may be ruled out already.
- It has done a task in place of a lesser one, which is no longer in any product and holds up no
  other tasks (Jackson's rule). Do the lesser one where the other would have been.
"""

import numpy as np

from malbp.kernels.arrays import LineArrays, unflatten
from malbp.kernels.bits import Words, as_words, flip, has, next_member, trailing_zeros
from malbp.kernels.compiler.jit import inlined, wide
from malbp.models.dp.allowance import Meter
from malbp.models.dp.stage import SLACK, TUNING, Load, Stage
from malbp.models.dp.storage import NONE, Store, fewest_workers, find_slot
from malbp.problem.assumptions import Assumption
from malbp.search.bounds.rivals import all_followers, rivals


def lesser_tasks(line: LineArrays) -> Words:
    """Return, for each task, those that could take its place. Of two alike, only the later can."""
    tasks = len(line.loads)
    if Assumption.TASKS_CAN_SWAP not in line.keeps or tasks > TUNING.most_compared:
        return np.zeros((tasks, 0), dtype=np.int64)
    succs = unflatten(line.succ_start, line.succs)
    lesser = rivals(succs, all_followers(succs, reversed(range(tasks))), line.times).T
    return as_words(lesser & ((line.loads[:, None] > line.loads) | ~np.tri(tasks, dtype=np.bool_)))


@inlined
def is_dominated(
    line: LineArrays, stage: Stage, states: Store, state: int, load: Load, meter: Meter
) -> bool:
    """Whether a state that has just been opened can be dropped."""
    key, unplaced, workers = load.neighbour, load.unplaced, fewest_workers(states, state)
    spare_idle = stage.workers - workers - unplaced.left[0] + SLACK
    for word in range(len(key)):
        key[word] = states.keys[state, word]
    task = next_member(unplaced.ready, 0)
    while task >= 0:
        flip(key, task)
        never_alone = line.team[task] > 0 and spare_idle < 1 - unplaced.sizes[task, 0]
        if (never_alone or stage.none_shorter) and _is_reached(states, key, workers, meter):
            return True
        for word in range(stage.lesser.shape[1]):
            others = stage.lesser[task, word] & key[word]
            while others:
                other, others = 64 * word + trailing_zeros(others), others & (others - 1)
                if _is_last(line, key, other):
                    flip(key, other)
                    if _is_reached(states, key, workers, meter):
                        return True
                    flip(key, other)
        flip(key, task)
        task = next_member(unplaced.ready, task + 1)
    return False


@inlined
def _is_reached(states: Store, key: Words, workers: int, meter: Meter) -> bool:
    meter.steps_left[0] -= TUNING.lookup_steps
    state = wide(states.slots[find_slot(states, key)])
    return state != NONE and fewest_workers(states, state) <= workers


@inlined
def _is_last(line: LineArrays, done: Words, task: int) -> bool:
    """Whether none of a task's successors is done."""
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        if has(done, line.succs[arc]):
            return False
    return True
