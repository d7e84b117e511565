"""The good stations of all runs, each kept once, whatever plans it was part of."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.anneal.trail import Codes
from malbp.heuristics.evolution.stations import Stations, kinds_of, rows_of
from malbp.kernels.arrays import TASK, WORKER, Floats, Indices, Ints, LineArrays


class Entries(NamedTuple):
    """One station an entry. Nothing but `first` and `last` changes once it is written."""

    kind: Codes
    code: Codes
    crew: Ints
    load: Floats
    squares: Floats
    deviation: Floats
    first: Ints  # the stations at which it has stood, from this one
    last: Ints  # to this
    starts: Indices  # its first seat, and after the last entry the end
    tasks: Indices  # [seat]
    workers: NDArray[np.uint8]  # [seat]


_BY_ENTRY = slice(Entries._fields.index("starts"))


class Catalogue:
    """When it is full, it forgets those that were met longest ago, down to half of `most`."""

    def __init__(self, line: LineArrays, most: int) -> None:
        self.line, self._most = line, most
        self._count, self._clock = 0, 0
        self._entries, self._met = _new_entries(0, 0), np.zeros(0, dtype=np.int64)
        self._by_kind = np.zeros(4 << most.bit_length(), dtype=np.int32)  # a clash lets a twin in

    def __len__(self) -> int:
        return self._count

    def entries(self) -> Entries:
        """Return the entries as they are now. Later additions do not disturb them."""
        own, count = self._entries, self._count
        seats = own.starts[count]
        by_seat = own.starts[: count + 1], own.tasks[:seats], own.workers[:seats]
        now = Entries._make([*(part[:count] for part in own[_BY_ENTRY]), *by_seat])
        return now._replace(first=now.first.copy(), last=now.last.copy())

    def add(self, stations: Stations) -> Ints:
        """Take in stations, and return their entries."""
        seats_left = len(self._entries.tasks) - int(self._entries.starts[self._count])
        if self._count + len(stations.code) > len(self._met) or len(stations.rows) > seats_left:
            self._make_room(stations)
        kinds, firsts, places = np.unique(kinds_of(self.line, stations), True, True)
        own, slots = self._entries, kinds & (len(self._by_kind) - 1)
        entries = self._by_kind[slots]
        new = (own.kind[entries] != kinds) | (entries >= self._count)
        entries[new] = self._by_kind[slots[new]] = self._count + np.arange(new.sum())
        self._append(kinds[new], stations.chosen(firsts[new]))
        entries = entries[places]
        np.minimum.at(own.first, entries, stations.number)
        np.maximum.at(own.last, entries, stations.number)
        self._clock += 1
        self._met[entries] = self._clock
        return entries

    def _append(self, kinds: Codes, stations: Stations) -> None:
        own, start, ends = self._entries, self._count, np.cumsum(stations.size)
        new, seat = slice(start, start + len(kinds)), own.starts[start]
        seats, tasks = slice(seat, seat + len(stations.rows)), stations.rows[:, TASK]
        own.kind[new], own.code[new] = kinds, stations.code
        own.crew[new], own.squares[new], own.deviation[new] = stations.scores.T
        own.load[new] = np.add.reduceat(self.line.loads[tasks], ends - stations.size)
        own.first[new] = own.last[new] = stations.number
        own.starts[start + 1 : new.stop + 1] = seat + ends
        own.tasks[seats], own.workers[seats] = tasks, stations.rows[:, WORKER]
        self._count = new.stop

    def _make_room(self, coming: Stations) -> None:
        """Move to new arrays, as a running job may still read the old ones."""
        old, count = self._entries, min(self._count, self._most // 2)
        kept = np.sort(np.argsort(-self._met[: self._count], kind="stable")[:count])
        seats, sizes = rows_of(old.starts, kept)
        room = max(self._most, count + len(coming.code))
        mean_size = (len(seats) + len(coming.rows)) // (count + len(coming.code)) + 1
        self._entries = own = _new_entries(room, room * mean_size)
        for part, before in zip(own[_BY_ENTRY], old[_BY_ENTRY], strict=True):
            part[:count] = before[kept]
        own.starts[1 : count + 1] = np.cumsum(sizes)
        own.tasks[: len(seats)], own.workers[: len(seats)] = old.tasks[seats], old.workers[seats]
        self._met, self._count = np.pad(self._met[kept], (0, room - count)), count
        self._by_kind[:] = 0
        self._by_kind[own.kind[:count] & (len(self._by_kind) - 1)] = np.arange(count)


def _new_entries(count: int, seats: int) -> Entries:
    return Entries(
        kind=np.zeros(count, dtype=np.int64),
        code=np.zeros(count, dtype=np.int64),
        crew=np.zeros(count, dtype=np.int32),
        load=np.zeros(count),
        squares=np.zeros(count),
        deviation=np.zeros(count),
        first=np.zeros(count, dtype=np.int32),
        last=np.zeros(count, dtype=np.int32),
        starts=np.zeros(count + 1, dtype=np.uint32),
        tasks=np.zeros(seats, dtype=np.uint32),
        workers=np.zeros(seats, dtype=np.uint8),
    )
