"""Lines derived from a line: its mirror image, a window of its stations, its tasks renumbered."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, STATION, TASK, Flags, Indices, Ints, Layout, LineArrays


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

    def part_of(self, layout: Layout) -> Layout:
        """Return a layout's rows for a window of its stations, in the window's numbers."""
        rows = layout[within(layout, self.stations[0], self.stations[-1] + 1)]
        rows[:, TASK] = np.searchsorted(self.tasks, rows[:, TASK])
        rows[:, STATION] -= self.stations[0]
        return rows


def mirror(line: LineArrays) -> Subline:
    """Return the line run backwards.

    A station's time is the longest path through its orders and precedence, which is the same from
    either end. So every plan of the mirror image is a plan of the line, with the same objectives.
    """
    tasks, stations = line.allowed.shape
    if stations == 1:  # one station has no direction that `restore` could tell
        return select(line, np.arange(tasks), np.arange(1))
    flipped = line._replace(
        pred_start=line.succ_start, preds=line.succs, succ_start=line.pred_start, succs=line.preds
    )
    return select(flipped, np.arange(tasks)[::-1], np.arange(stations)[::-1])


def within(layout: Layout, first: int, end: int) -> Flags:
    """Return which rows are at the stations `first` to `end - 1`."""
    return (layout[:, STATION] >= first) & (layout[:, STATION] < end)


def window(line: LineArrays, layout: Layout, first: int, end: int) -> Subline:
    """Return the stations `first` to `end - 1` of a plan as a line, the rest staying as it is."""
    inside = within(layout, first, end)
    rest = line._replace(max_moves=line.max_moves - count_moves(line, layout[~inside]))
    return select(rest, np.unique(layout[inside, TASK]), np.arange(first, end))


def remainder(line: LineArrays, rows: Layout) -> Subline:
    """Return the tasks and stations that some stations at one end of a line leave."""
    tasks, stations = line.allowed.shape
    rest = line._replace(max_moves=line.max_moves - count_moves(line, rows))
    left = np.setdiff1d(np.arange(tasks), rows[:, TASK])
    return select(rest, left, np.setdiff1d(np.arange(stations), rows[:, STATION]))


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
    number = np.full(len(line.loads), NOWHERE, dtype=np.int32)
    number[tasks] = np.arange(len(tasks))
    # A home that is left out becomes one past the end, which no plan can give the task.
    new_home = np.full(max(line.home.max(), stations.max()) + 2, len(stations), dtype=np.int32)
    new_home[stations], new_home[NOWHERE] = np.arange(len(stations)), NOWHERE
    group = line.group[tasks]
    pred_start, preds = _select_lists(line.pred_start, line.preds, number, number)
    succ_start, succs = _select_lists(line.succ_start, line.succs, number, number)
    apart_start, apart = _select_lists(line.apart_start, line.apart, number, number)
    zones = np.arange(line.uses.max(initial=0) + 1, dtype=np.int32)
    use_start, uses = _select_lists(line.use_start, line.uses, number, zones)
    derived = line._replace(
        times=line.times[tasks],
        loads=line.loads[tasks],
        crew_limits=line.crew_limits[stations],
        pred_start=pred_start,
        preds=preds,
        succ_start=succ_start,
        succs=succs,
        allowed=np.ascontiguousarray(line.allowed[tasks][:, stations]),
        group=np.where(group == NOWHERE, group, number[group]),
        apart_start=apart_start,
        apart=apart,
        home=new_home[line.home[tasks]],
        team=line.team[tasks],
        needs=line.needs[tasks],
        use_start=use_start,
        uses=uses,
    )
    return Subline(derived, tasks.astype(np.int32), stations.astype(np.int32))


def _select_lists(
    starts: Indices, items: Indices, number: Ints, item_number: Ints
) -> tuple[Indices, Indices]:
    owners, renumbered = np.repeat(number, np.diff(starts)), item_number[items]
    kept = (owners != NOWHERE) & (renumbered != NOWHERE)
    owners, items = owners[kept], renumbered[kept].astype(np.uint32)
    order = np.argsort(owners, kind="stable")
    new_starts = np.searchsorted(owners[order], np.arange(number.max() + 2))
    return new_starts.astype(np.uint32), items[order]
