"""The stations of a line by key, so that plans and pins outlast a change of stations.

A key is `=` and the file's name for a station; or `#` and its position, if the file gives no name;
or `+` and a number, if the planner added it. Positions run on for ever, as a count may be raised.
"""

import dataclasses
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice
from typing import Any

from malbp.app.stored.state import Edit, Placed
from malbp.problem.limits import MAX_STATIONS
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station

ADD, REMOVE, RENAME = KINDS = "add-station", "remove-station", "rename-station"
NOWHERE = MAX_STATIONS + 1  # for a task whose allowed stations are gone, as none would allow all
EMPTY = Station(())


class Stations:
    """The file's stations after some edits. Those that were removed keep their place in `order`.

    An edit that names no station is passed over, and its place in the list is in `unapplied`.
    """

    def __init__(self, file: Line, edits: Sequence[Edit]) -> None:
        self._file = file
        self.order = [f"={name}" for name in file.station_names]
        self.removed: set[str] = set()
        self.unapplied: list[int] = []
        self._names = {key: key[1:] for key in self.order}
        self._next = len(self.order) + 1
        self._reach(file.stations or 0)
        self._in_file, self._added = list(self.order), 0
        for number, edit in enumerate(edits):
            if edit.kind in KINDS and not self._apply(edit):
                self.unapplied.append(number)

    def keys(self, stations: int) -> tuple[str, ...]:
        """Return the keys of a line with so many stations."""
        return tuple(islice(self._open(), stations))

    def position(self, key: str) -> int | None:
        """Return where a station is, counted from 1, if it has not been removed."""
        if self._is_further(key):
            return len(self.order) - len(self.removed) + int(key[1:]) - self._next + 1
        listed = [other for other in self.order if other not in self.removed]
        return listed.index(key) + 1 if key in listed else None

    def label(self, key: str) -> str:
        """Return a name for a station that the line may no longer have."""
        return self._names.get(key) or (f"New {key[1:]}" if key[0] == "+" else key[1:])

    def line(self) -> Line:
        """Return the file's line on these stations."""
        file = self._file
        if self.order == self._in_file and not self.removed and not self._renames():
            return file
        listed = [key for key in self.order if key not in self.removed]
        stations = file.stations and file.stations + self._added - self._removed_from_file()
        keys = self.keys(stations) if stations else tuple(listed)

        def by_station(setting: Any) -> Any:
            if not isinstance(setting, tuple):
                return setting
            known = dict(zip(self._in_file, setting, strict=False))
            return tuple(known.get(key, max(setting)) for key in keys)

        return file.replace(
            stations=stations,
            station_names=self._all_names(listed if not stations else keys),
            max_workers=by_station(file.max_workers),
            copies=by_station(file.copies) if file.copies != 1 else 1,
            station_limits={name: by_station(one) for name, one in file.station_limits.items()},
            tasks=[
                dataclasses.replace(task, stations=self.positions(map(self._key_in_file, allowed)))
                if (allowed := task.stations)
                else task
                for task in file.tasks
            ],
        )

    def named(self, line: Line) -> Line:
        """Return a line with the names of stations that only a raised count brings in.

        Once a station is added or removed amid numbered ones, these keep their numbers as names.
        """
        keys = self.keys(line.stations or 0)
        shifted = any(key[0] == "#" and key != f"#{number}" for number, key in enumerate(keys, 1))
        if not (self._renames() or shifted) or not keys:
            return line
        names = self._all_names(keys, shifted)
        return line if names == tuple(line.station_names) else line.replace(station_names=names)

    def positions(self, keys: Iterable[str]) -> list[int]:
        """Return a task's allowed stations."""
        found = [self.position(key) for key in keys]
        return [number for number in found if number] or [NOWHERE] * bool(found)

    def placed_in_file(self, plan: Plan) -> Placed:
        return Placed(plan, tuple(map(self._key_in_file, range(1, len(plan.stations) + 1))))

    def placed(self, plan: Plan) -> Placed:
        return Placed(Plan(plan.stations), self.keys(len(plan.stations)))

    def current(self, keys: Sequence[str]) -> tuple[str, ...]:
        """Return stored keys as they are now. A station that the file renamed goes by its place."""
        known, taken = set(self.order), set(keys)
        return tuple(
            key if key in known or self._is_further(key) or own in taken else own
            for key, own in zip(keys, self.keys(len(keys)), strict=True)
        )

    def in_order(self, *lists: Iterable[str]) -> tuple[str, ...]:
        """Return all the keys of some lists in line order, with unknown ones last."""
        ranks = {key: rank for rank, key in enumerate(self.order)}

        def rank(key: str) -> tuple[int, int]:
            return (
                (1, int(key[1:]))
                if self._is_further(key)
                else (2 * (key not in ranks), ranks.get(key, 0))
            )

        return tuple(sorted(dict.fromkeys(key for keys in lists for key in keys), key=rank))

    def _apply(self, edit: Edit) -> bool:
        """The subject of an added station is its key, and the detail that of the one after it."""
        key = edit.detail if edit.kind == ADD else edit.subject
        if self._is_further(key):
            self._reach(int(key[1:]))
        if key not in self.order or (key in self.removed and edit.kind != ADD):
            return False
        if edit.kind == REMOVE:
            self.removed.add(key)
            return True
        if edit.kind == ADD:
            self.order.insert(self.order.index(key), edit.subject)
            self._added += 1
        if edit.value:
            self._names[edit.subject] = str(edit.value)
        return True

    def _removed_from_file(self) -> int:
        return sum(key in self._in_file or key.startswith("+") for key in self.removed)

    def _renames(self) -> bool:
        return any(key != f"={name}" for key, name in self._names.items())

    def _all_names(self, keys: Sequence[str], shifted: bool = False) -> tuple[str, ...]:
        given = {self._names[key] for key in keys if key in self._names}
        if not (given or shifted):
            return ()
        spare = (name for name in map("New {}".format, count(1)) if name not in given)

        def unnamed(key: str) -> str:
            numbered = key[0] == "#" and not self._file.station_names and key[1:] not in given
            return key[1:] if numbered else next(spare)

        return tuple(self._names.get(key) or unnamed(key) for key in keys)

    def _key_in_file(self, position: int) -> str:
        return self._in_file[position - 1] if position <= len(self._in_file) else f"#{position}"

    def _is_further(self, key: str) -> bool:
        return bool(re.fullmatch(r"#[0-9]{1,5}", key)) and int(key[1:]) >= self._next

    def _reach(self, position: int) -> None:
        self.order += (f"#{number}" for number in range(self._next, position + 1))
        self._next = max(self._next, position + 1)

    def _open(self) -> Iterator[str]:
        yield from (key for key in self.order if key not in self.removed)
        yield from map("#{}".format, count(self._next))


def on_keys(placed: Placed, keys: Sequence[str]) -> Plan:
    """Return a plan's stations under some keys, and an empty one where it has none."""
    if placed.keys == keys:
        return placed.plan
    stations = dict(zip(placed.keys, placed.plan.station_values, strict=True))
    return Plan([stations.get(key, EMPTY) for key in keys])


def key_by_task(placed: Placed) -> dict[str, str]:
    return {task: placed.keys[j - 1] for task, j in placed.plan.station_by_task().items()}
