"""The DP's memory: a hash table of task sets, each with lists of non-dominated labels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.bits import Words, words_for
from malbp.kernels.compiler.jit import inlined, kernel, wide

MOST_SEATS = 62  # at a station with several workers: sets of its tasks are single words
COPIES_BIT = 20  # the last word of a load's key is its crew, and from this bit its copies
NONE = -1
UNSEEN = -2  # the head of a list that is yet to be worked out
SETS, LABELS, FREE, STEPS = range(4)  # what `Store.used` counts; FREE heads the spare labels
SPREAD, DEVIATION = range(2)  # columns of `Store.costs`
NEXT, MOVES, WORKERS, PARENT, OWNER, SCHEDULE = range(6)  # columns of `Store.links`
_SAME = 1 + 1e-12  # sums that differ only by the order of their terms


class Store(NamedTuple):
    """Kernels cannot allocate: they stop when a part is full, and the caller has it `grown`."""

    keys: NDArray[np.int64]  # [set, word]: the tasks, then one word that tells equal sets apart
    slots: Ints  # open addressing into `keys`
    heads: Ints  # [set, list]: the first label
    costs: Floats  # [label, SPREAD or DEVIATION]; spread is the sum of squared load deviations
    links: Ints  # [label, column]
    steps: Ints  # schedules: a count, then that many pairs of task and worker
    used: NDArray[np.int64]

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self)


def new_store(words: int, lists: int) -> Store:
    """Return a store with no sets, and one label, number 0, that costs nothing."""
    size = 256
    store = Store(
        keys=np.empty((size, words + 1), dtype=np.int64),
        slots=np.full(2 * size, NONE, dtype=np.int32),
        heads=np.empty((size, lists), dtype=np.int32),
        costs=np.empty((size, 2)),
        links=np.empty((size, 6), dtype=np.int32),
        steps=np.empty(4 * size, dtype=np.int32),
        used=np.array([0, 1, NONE, 0], dtype=np.int64),
    )
    store.costs[0], store.links[0] = 0.0, 0
    store.links[0, [NEXT, SCHEDULE]] = NONE
    return store


def new_states(tasks: int, lists: int) -> Store:
    """Return a store with the first state: no task finished, at no cost."""
    states = new_store(words_for(tasks), lists)
    states.used[SETS], states.keys[0], states.heads[0] = 1, 0, NONE
    states.heads[0, 0] = 0
    rehash(states)
    return states


def grown(store: Store) -> Store:
    """Return the store with twice the room in every part that is nearly full."""
    if 4 * store.used[SETS] > 3 * len(store.keys):
        keys = _doubled(store.keys)
        slots = np.full(2 * len(keys), NONE, dtype=np.int32)
        store = store._replace(keys=keys, slots=slots, heads=_doubled(store.heads))
        rehash(store)
    if 4 * store.used[LABELS] > 3 * len(store.costs):
        store = store._replace(costs=_doubled(store.costs), links=_doubled(store.links))
    if 4 * store.used[STEPS] > 3 * len(store.steps):
        store = store._replace(steps=_doubled(store.steps))
    return store


def labels_of(store: Store, sets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the labels in the first list of some sets: places in `sets`, and the labels."""
    places, labels = np.arange(len(sets)), store.heads[sets, 0]
    found: list[tuple[np.ndarray, np.ndarray]] = []
    while not found or len(places):
        places, labels = places[labels != NONE], labels[labels != NONE]
        found.append((places, labels))
        labels = store.links[labels, NEXT]
    places, labels = map(np.concatenate, zip(*found, strict=True))
    return places, labels


def schedules_of(states: Store, label: int) -> list[int]:
    """Return the schedule of each station on the way to a label."""
    schedules = []
    while label:
        schedules.append(int(states.links[label, SCHEDULE]))
        label = states.links[label, PARENT]
    return schedules[::-1]


def non_dominated(first: Floats, second: Floats) -> np.ndarray:
    """Return the places of the pairs that no other matches in both, by rising `first`."""
    order = np.lexsort((second, first))
    return order[second[order] < np.minimum.accumulate(np.append(np.inf, second[order]))[:-1]]


def _doubled(part: np.ndarray) -> np.ndarray:
    larger = np.empty((2 * len(part), *part.shape[1:]), dtype=part.dtype)
    larger[: len(part)] = part
    return larger


@inlined
def is_full(store: Store) -> bool:
    """Whether one more set, label or schedule might not fit."""
    return (
        store.used[SETS] == len(store.keys)
        or store.used[LABELS] == len(store.costs)
        or store.used[STEPS] + 2 * MOST_SEATS + 1 > len(store.steps)
    )


@inlined
def find_slot(store: Store, key: Words) -> int:
    """Return the slot that holds this key, or the empty one where it belongs."""
    code = 0
    for word in range(len(key)):
        code = (code ^ key[word]) * 0x2545F4914F6CDD1D
        code ^= code >> 32
    slot = (code * 0x2545F4914F6CDD1D) >> 32
    while True:
        slot = (slot + 1) & (len(store.slots) - 1)
        entry = store.slots[slot]
        if entry == NONE:
            return slot
        difference = 0
        for word in range(len(key)):
            difference |= store.keys[entry, word] ^ key[word]
        if difference == 0:
            return slot


@inlined
def add_set(store: Store, slot: int, key: Words, head: int) -> int:
    entry = store.used[SETS]
    store.used[SETS] += 1
    store.slots[slot] = entry
    for word in range(len(key)):
        store.keys[entry, word] = key[word]
    for column in range(store.heads.shape[1]):
        store.heads[entry, column] = head
    return entry


@inlined
def fewest_workers(states: Store, state: int) -> int:
    fewest = 1 << 30
    for column in range(states.heads.shape[1]):
        label = states.heads[state, column]
        while label != NONE:
            fewest = min(fewest, states.links[label, WORKERS])
            label = states.links[label, NEXT]
    return fewest


@kernel
def rehash(store: Store) -> None:
    """Fill empty slots from the keys."""
    for entry in range(store.used[SETS]):
        store.slots[find_slot(store, store.keys[entry])] = entry


@inlined
def is_covered(store: Store, label: int, spread: float, deviation: float, moves: int) -> bool:
    """Whether the list that starts at `label` holds one at least as good."""
    while label >= 0:
        if (
            store.costs[label, SPREAD] <= spread * _SAME
            and store.costs[label, DEVIATION] <= deviation * _SAME
            and store.links[label, MOVES] <= moves
        ):
            return True
        label = store.links[label, NEXT]
    return False


@inlined
def push_label(store: Store, head: int, spread: float, deviation: float, moves: int) -> int:
    """Put a label before the list at `head`, free those it dominates, and return it."""
    label = store.used[FREE]
    if label == NONE:
        label = store.used[LABELS]
        store.used[LABELS] += 1
    else:
        store.used[FREE] = store.links[label, NEXT]
    store.costs[label, SPREAD], store.costs[label, DEVIATION] = spread, deviation
    store.links[label, MOVES], store.links[label, NEXT] = moves, head
    previous = label
    while store.links[previous, NEXT] != NONE:
        old = store.links[previous, NEXT]
        if (
            spread <= store.costs[old, SPREAD]
            and deviation <= store.costs[old, DEVIATION]
            and moves <= store.links[old, MOVES]
        ):
            store.links[previous, NEXT] = store.links[old, NEXT]
            store.links[old, NEXT] = store.used[FREE]
            store.used[FREE] = old
        else:
            previous = wide(old)
    return label
