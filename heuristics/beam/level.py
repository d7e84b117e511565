"""The partial plans kept after one station: the best few for each number of workers used."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.arrays import Floats, Ints
from malbp.jit import inlined

WORKER_BITS = 7  # a step is a task and its worker in one number


class Nodes(NamedTuple):
    """Partial plans, one a row."""

    done: NDArray[np.int64]  # [node, word]: the tasks placed
    code: NDArray[np.int64]  # a hash of those tasks
    workers: Ints
    moves: Ints
    cost: Floats  # of the stations so far
    score: Floats  # the cost, plus a guess at the rest
    work: Floats  # load placed
    parent: Ints
    count: Ints  # tasks at the latest station
    steps: Ints  # [node, place]: those tasks in order

    def rows(self, chosen: np.ndarray) -> "Nodes":
        trimmed = self._replace(steps=self.steps[:, : self.count[chosen].max(initial=0)])
        return Nodes(*(part[chosen] for part in trimmed))


class Buckets(NamedTuple):
    """For each number of workers, a heap of nodes with the worst on top."""

    fewest: int  # the workers of bucket 0
    heap: Ints  # [bucket, place]: a node
    place: Ints  # [node]: where it is in its heap
    by_code: Ints  # the latest node with each hash; a clash only lets a duplicate through


def new_nodes(size: int, words: int, most_tasks: int) -> Nodes:
    return Nodes(
        done=np.zeros((size, words), dtype=np.int64),
        code=np.zeros(size, dtype=np.int64),
        workers=np.zeros(size, dtype=np.int32),
        moves=np.zeros(size, dtype=np.int32),
        cost=np.zeros(size),
        score=np.full(size, np.inf),
        work=np.zeros(size),
        parent=np.zeros(size, dtype=np.int32),
        count=np.zeros(size, dtype=np.int32),
        steps=np.empty((size, most_tasks), dtype=np.int32),
    )


def new_buckets(fewest: int, buckets: int, width: int) -> Buckets:
    nodes = np.arange(buckets * width, dtype=np.int32)
    by_code = np.zeros(8 << len(nodes).bit_length(), dtype=np.int32)
    return Buckets(fewest, nodes.reshape(buckets, width), nodes % np.int32(width), by_code)


@inlined
def worst_score(nodes: Nodes, buckets: Buckets, workers: int) -> float:
    return nodes.score[buckets.heap[workers - buckets.fewest, 0]]


@inlined
def claim(nodes: Nodes, buckets: Buckets, workers: int, code: int, score: float) -> int:
    """Return the row for a node that beats its bucket's worst, or -1 if its twin is as good."""
    bucket = workers - buckets.fewest
    slot = (code + workers) & (len(buckets.by_code) - 1)
    node = buckets.by_code[slot]
    if nodes.code[node] != code or nodes.workers[node] != workers:
        node = buckets.heap[bucket, 0]
    elif nodes.score[node] <= score:
        return -1
    buckets.by_code[slot] = node
    nodes.code[node], nodes.workers[node], nodes.score[node] = code, workers, score
    place, width = np.int64(buckets.place[node]), buckets.heap.shape[1]
    while 2 * place + 1 < width:
        below = 2 * place + 1
        if below + 1 < width:
            left, right = buckets.heap[bucket, below], buckets.heap[bucket, below + 1]
            below += nodes.score[right] > nodes.score[left]
        worse = buckets.heap[bucket, below]
        if nodes.score[worse] <= score:
            break
        buckets.heap[bucket, place], buckets.place[worse] = worse, place
        place = below
    buckets.heap[bucket, place], buckets.place[node] = node, place
    return np.int64(node)
