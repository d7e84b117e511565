"""Every way to work one station, wherever it stands in the line, as a table."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Flags, Floats, Ints, LineArrays
from malbp.kernels.bits import Words, as_words
from malbp.models.dp.storage import COPIES_BIT, SCHEDULE, SETS, SPREAD, Store, labels_of

_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little") == 1


class Parts(NamedTuple):
    """Ways to work one station, or a run of them."""

    tasks: Words  # [part, word]
    workers: Ints
    costs: Floats  # [part, SPREAD or DEVIATION]


class Catalogue(NamedTuple):
    """An entry is a load, a crew and one non-dominated schedule."""

    tasks: Words  # [entry, word]
    crews: Ints  # each counted once for each copy
    costs: Floats  # [entry, SPREAD or DEVIATION]; spread is about the line's mean load
    schedules: Ints  # where each starts in the `steps` of the store of loads
    stations: Flags  # [entry, station]: where the windows, copies and limits let it be

    def only(self, entries: np.ndarray) -> "Catalogue":
        return Catalogue._make(np.take(part, entries, axis=0) for part in self)

    @property
    def parts(self) -> Parts:
        return Parts(self.tasks, self.crews, self.costs)


def read_catalogue(line: LineArrays, loads: Store, workers: int) -> Catalogue:
    """Return the schedules in a store that some station can take, costed for so many workers."""
    owners, labels = labels_of(loads, np.arange(loads.used[SETS]))
    tasks = loads.keys[owners, :-1]
    copies, crews = np.divmod(loads.keys[owners, -1], 1 << COPIES_BIT)
    stations = (crews[:, None] <= line.crew_limits) & (copies[:, None] == line.copies)
    crews = (crews * copies).astype(np.int32)
    for amounts, limits in zip(line.amounts.T, line.station_limits.T, strict=True):
        stations &= sums(tasks, amounts)[:, None] <= limits
    for station, allowed in enumerate(line.allowed.T):
        stations[:, station] &= ~(tasks & ~as_words(allowed)).any(axis=1)
    costs, schedules = loads.costs[labels], loads.links[labels, SCHEDULE]
    whole = Catalogue(np.ascontiguousarray(tasks), crews, costs, schedules, stations)
    each = sums(whole.tasks, line.loads * line.team) / np.maximum(crews, 1)
    costs[:, SPREAD] += crews * (each - line.work / workers) ** 2
    return whole.only(np.flatnonzero(stations.any(axis=1)))


def sums(sets: Words, values: Floats) -> Floats:
    """Return, for each set of tasks, the sum of its tasks' values."""
    return _fold(np.add, sets, values)


def unions(sets: Words, members: Words) -> Words:
    """Return, for each set of tasks, the union of its tasks' `members` [task, word]."""
    return np.column_stack([_fold(np.bitwise_or, sets, word) for word in members.T])


def as_flags(sets: Words, tasks: int) -> Flags:
    return np.unpackbits(_bytes(sets), axis=1, count=tasks, bitorder="little").view(np.bool_)


def _bytes(sets: Words) -> NDArray[np.uint8]:
    return np.ascontiguousarray(sets, dtype="<i8").view(np.uint8)


def _fold(join: np.ufunc, sets: Words, values: np.ndarray) -> np.ndarray:
    """Join the values of each set's tasks, eight tasks at a time from a table."""
    padded = np.zeros(-(-len(values) // 8) * 8, dtype=values.dtype)
    padded[: len(values)] = values
    tables = join.reduce(padded.reshape(-1, 1, 8) * _BITS, axis=2)
    joined = np.zeros(len(sets), dtype=values.dtype)
    for table, part in zip(tables, _bytes(sets).T, strict=False):
        join(joined, table.take(part), out=joined)
    return joined
