"""The partial plans kept after one station: the best few for each number of workers used."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.compiler.jit import inlined, wide

WORKER_BITS = 7  # a step is a task and its worker in one number
_VACANT = 1e300
_SAME = 1 + 1e-12  # sums that differ only by the order of their terms


class Nodes(NamedTuple):
    """Partial plans, one a row."""

    done: NDArray[np.int64]  # [node, word]: the tasks placed
    code: NDArray[np.int64]  # a hash of those tasks
    workers: Ints
    moves: Ints
    spread: Floats  # the squared distances of loads from the mean; 0 if the beam ignores it
    deviation: Floats  # likewise
    value: Floats  # of the tasks placed
    score: Floats  # the costs so far, less the value, plus a guess at the rest
    work: Floats  # load placed
    parent: Ints
    size: Ints  # tasks at the latest station
    steps: Ints  # [node, place]: those tasks in order

    def rows(self, chosen: np.ndarray) -> "Nodes":
        trimmed = self._replace(steps=self.steps[:, : self.size[chosen].max(initial=0)])
        return Nodes(*(part[chosen] for part in trimmed))


class Buckets(NamedTuple):
    """For each number of workers, a heap of nodes with the worst on top."""

    fewest: int  # the workers of bucket 0
    heap: Ints  # [bucket, place]: a node
    place: Ints  # [node]: where it is in its heap
    by_code: Ints  # [hash, label]: the latest nodes; a clash only lets a duplicate through


class Level(NamedTuple):
    parents: Nodes
    children: Nodes
    buckets: Buckets


def new_nodes(size: int, words: int, most_steps: int) -> Nodes:
    return Nodes(
        done=np.zeros((size, words), dtype=np.int64),
        code=np.zeros(size, dtype=np.int64),
        workers=np.zeros(size, dtype=np.int32),
        moves=np.zeros(size, dtype=np.int32),
        spread=np.zeros(size),
        deviation=np.zeros(size),
        value=np.zeros(size),
        score=np.full(size, np.inf),
        work=np.zeros(size),
        parent=np.zeros(size, dtype=np.int32),
        size=np.zeros(size, dtype=np.int32),
        steps=np.empty((size, most_steps), dtype=np.int32),
    )


def new_buckets(fewest: int, buckets: int, width: int, labels: int) -> Buckets:
    """Return empty buckets, which remember `labels` nodes with the same tasks and workers."""
    nodes = np.arange(buckets * width, dtype=np.int32)
    by_code = np.zeros((4 << len(nodes).bit_length(), labels), dtype=np.int32)
    return Buckets(fewest, nodes.reshape(buckets, width), nodes % np.int32(width), by_code)


@inlined
def worst_score(nodes: Nodes, buckets: Buckets, bucket: int) -> float:
    return nodes.score[buckets.heap[bucket, 0]]


@inlined
def is_held(nodes: Nodes, buckets: Buckets, workers: int, code: int, moves: int) -> bool:
    """Whether a node has the same tasks and workers, and no more moves."""
    label = buckets.by_code[(code + workers) & (len(buckets.by_code) - 1), 0]
    same = nodes.code[label] == code and nodes.workers[label] == workers
    return same and nodes.moves[label] <= moves


@inlined
def claim(
    nodes: Nodes,
    buckets: Buckets,
    bucket: int,
    workers: int,
    code: int,
    spread: float,
    deviation: float,
    moves: int,
    score: float,
) -> int:
    """Return the row for a node that beats its bucket's worst, or -1 if its set has better.

    Several labels of a set, which trade one cost for another, can stay. The beam then ends with a
    piece of the front around its weights, with points that no weights would choose.
    """
    slot = (code + workers) & (len(buckets.by_code) - 1)
    node, entry, worst = wide(buckets.heap[bucket, 0]), 0, -math.inf
    for column in range(buckets.by_code.shape[1]):
        label = buckets.by_code[slot, column]
        rank = nodes.score[label]  # the highest gives up its column
        if nodes.code[label] != code or nodes.workers[label] != workers:
            rank = _VACANT
        elif (
            nodes.spread[label] <= spread * _SAME
            and nodes.deviation[label] <= deviation * _SAME
            and nodes.moves[label] <= moves
        ):
            return -1
        elif rank > score and nodes.spread[label] >= spread and nodes.deviation[label] >= deviation:
            rank = math.inf
        if rank > worst:
            entry, worst = column, rank
    if worst <= score:
        return -1
    if worst != _VACANT:
        node = wide(buckets.by_code[slot, entry])
    buckets.by_code[slot, entry] = node
    nodes.code[node], nodes.workers[node], nodes.moves[node] = code, workers, moves
    nodes.spread[node], nodes.deviation[node], nodes.score[node] = spread, deviation, score
    _sink(nodes, buckets, bucket, node)
    return node


@inlined
def _sink(nodes: Nodes, buckets: Buckets, bucket: int, node: int) -> None:
    """Restore a heap after a node's score fell."""
    score = nodes.score[node]
    place, width = wide(buckets.place[node]), buckets.heap.shape[1]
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
