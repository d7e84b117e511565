"""The best partial plans with the same number of stations: a heap, with a table of duplicates."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.bits import Words
from malbp.kernels.compiler.jit import inlined

TABLE_SPREAD = 16  # cells for each plan: a cell holds one, and a missed duplicate only wastes room


class Level(NamedTuple):
    """A partial plan is the set of tasks done. Its place in these arrays is its slot."""

    done: Words  # [slot, word]
    ready: Words  # [slot, word]: the other tasks whose predecessors are done
    left: Floats  # [slot, measure]: the weight of the tasks that are not done
    score: Floats
    key: Words  # a hash of `done`
    parent: Ints  # its slot in the level before
    heap: Ints  # the slots in use, the lowest score first
    table: Ints  # by key, the slot that had it last
    used: Ints  # [1]: how many slots


def new_level(width: int, words: int, measures: int) -> Level:
    return Level(
        np.zeros((width, words), dtype=np.int64),
        np.zeros((width, words), dtype=np.int64),
        np.zeros((width, measures)),
        np.zeros(width),
        np.zeros(width, dtype=np.int64),
        np.zeros(width, dtype=np.int32),
        np.zeros(width, dtype=np.int32),
        np.zeros(1 << (TABLE_SPREAD * width).bit_length() - 1, dtype=np.int32),
        np.zeros(1, dtype=np.int32),
    )


@inlined
def has_room(level: Level, score: float) -> bool:
    return level.used[0] < len(level.heap) or score > level.score[level.heap[0]]


@inlined
def holds(level: Level, key: int, done: Words) -> bool:
    slot = level.table[key & len(level.table) - 1]
    if slot >= level.used[0] or level.key[slot] != key:
        return False
    for word in range(len(done)):  # noqa: SIM110 (kernels have no generators)
        if level.done[slot, word] != done[word]:
            return False
    return True


@inlined
def take_slot(level: Level, key: int, score: float) -> int:
    """Return a slot for a new partial plan: a free one, or else that of the worst."""
    heap, count = level.heap, level.used[0]
    if count < len(heap):
        slot = place = count
        level.used[0] += 1
        while place and level.score[heap[(place - 1) // 2]] > score:
            heap[place] = heap[(place - 1) // 2]
            place = (place - 1) // 2
    else:
        slot, place = heap[0], 0
        while 2 * place + 1 < count:
            child = 2 * place + 1
            if child + 1 < count and level.score[heap[child + 1]] < level.score[heap[child]]:
                child += 1
            if level.score[heap[child]] >= score:
                break
            heap[place] = heap[child]
            place = child
    heap[place] = slot
    level.score[slot], level.key[slot] = score, key
    level.table[key & len(level.table) - 1] = slot
    return slot
