"""Lines derived from a line: its mirror image, a window of its stations, its tasks renumbered."""

from typing import Any, NamedTuple, get_type_hints

import numpy as np

from malbp.kernels.arrays import (
    NOWHERE,
    STARTS,
    STATION,
    TASK,
    Axes,
    Flags,
    Indices,
    Ints,
    Layout,
    LineArrays,
    Lists,
)

# An array that names no axes fails here, and so is never passed on uncut.
_FIELDS: dict[str, Axes | Lists] = {
    name: kind.__metadata__[0]
    for name, kind in get_type_hints(LineArrays, include_extras=True).items()
    if kind not in (int, float, bool)
}


class Subline(NamedTuple):
    """A derived line, and what its task and station numbers are in the line it came from."""

    line: LineArrays
    tasks: Ints
    stations: Ints

    def restore(self, layout: Layout) -> Layout:
        """Return a layout of the derived line in the original's numbers and direction."""
        rows = layout.copy()
        rows[:, TASK] = self.tasks[layout[:, TASK]]
        rows[:, STATION] = self.stations[layout[:, STATION]]
        mirrored = self.stations[0] > self.stations[-1]
        return rows[::-1].copy() if mirrored else rows


def mirror(line: LineArrays) -> Subline:
    """Return the line run backwards.

    A station's time is the longest path through its orders and precedence, which is the same from
    either end. So every plan of the mirror image is a plan of the line, with the same objectives.
    """
    tasks, stations = line.allowed.shape
    if stations == 1:  # one station has no direction that `restore` could tell
        return select(line, np.arange(tasks), np.arange(1))
    swapped = {}
    for name, lists in _FIELDS.items():
        if isinstance(lists, Lists) and isinstance(other := _FIELDS.get(lists.mirrored), Lists):
            swapped[name] = getattr(line, lists.mirrored)
            swapped[lists.start] = getattr(line, other.start)
    flipped = line._replace(**swapped)
    return select(flipped, np.arange(tasks)[::-1], np.arange(stations)[::-1])


def within(layout: Layout, first: int, end: int) -> Flags:
    """Return which rows are at the stations `first` to `end - 1`."""
    return (layout[:, STATION] >= first) & (layout[:, STATION] < end)


def window(line: LineArrays, layout: Layout, first: int, end: int) -> Subline:
    """Return the stations `first` to `end - 1` of a plan as a line, the rest staying as it is."""
    inside = within(layout, first, end)
    rest = line._replace(max_moves=line.max_moves - count_moves(line, layout[~inside]))
    return select(rest, np.unique(layout[inside, TASK]), np.arange(first, end))


def splice(layout: Layout, part: Layout) -> Layout:
    """Return a layout with the stations that `part` covers replaced by it."""
    before = layout[layout[:, STATION] < part[0, STATION]]
    return np.vstack([before, part, layout[layout[:, STATION] > part[-1, STATION]]])


def count_moves(line: LineArrays, rows: Layout) -> int:
    """Return how many tasks these rows put away from home."""
    home = line.home[rows[:, TASK]]
    return len(np.unique(rows[(home != NOWHERE) & (home != rows[:, STATION]), TASK]))


def select(line: LineArrays, tasks: np.ndarray, stations: np.ndarray) -> Subline:
    """Return some tasks and stations as a line, numbered in the order given."""
    number = np.full(len(line.loads) + 1, NOWHERE, dtype=np.int32)  # the last is for NOWHERE
    number[tasks] = np.arange(len(tasks))
    # A station that is left out becomes one past the end, which no plan can give a task.
    place = np.full(max(line.home.max(), stations.max()) + 2, len(stations), dtype=np.int32)
    place[stations], place[NOWHERE] = np.arange(len(stations)), NOWHERE
    chosen, numbers = {"task": tasks, "station": stations}, {"task": number, "station": place}
    fields: dict[str, Any] = {}
    for name, axes in _FIELDS.items():
        array, renumbered = getattr(line, name), numbers.get(axes.holds)
        if isinstance(axes, Lists):
            items = array if renumbered is None else renumbered[array]
            starts = getattr(line, axes.start)
            fields[axes.start], fields[name] = _select_lists(starts, items, number[:-1])
        elif axes is not STARTS:
            for axis, along in enumerate(axes.along):
                array = array.take(chosen[along], axis) if along in chosen else array
            fields[name] = array if renumbered is None else renumbered[array]
    return Subline(line._replace(**fields), tasks.astype(np.int32), stations.astype(np.int32))


def _select_lists(starts: Indices, items: np.ndarray, number: Ints) -> tuple[Indices, Indices]:
    owners = np.repeat(number, np.diff(starts))
    kept = (owners != NOWHERE) & (items != NOWHERE)
    owners, items = owners[kept], items[kept].astype(np.uint32)
    order = np.argsort(owners, kind="stable")
    new_starts = np.searchsorted(owners[order], np.arange(number.max() + 2))
    return new_starts.astype(np.uint32), items[order]
