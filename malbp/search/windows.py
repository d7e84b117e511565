"""The stations that each task can possibly be at."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, Ints, LineArrays, unflatten

# Sums of times are compared with this much to spare, so that rounding never excludes a plan.
ROUNDING = 1e-11


class WindowTuning:
    """How much effort the windows are worth. Less only leaves them wider."""

    passes = 4  # groups and chains narrow each other, but rarely for longer
    most_sizes = 10_000  # with more tasks times measures, inherited work is taken by their mean
    block = 256  # tasks whose reach is unpacked at once, which keeps it in the cache


def binding_rows(rows: Floats) -> Floats:
    """Return the cycle rule's rows, without the mix if each product has a limit of its own."""
    return rows[1:] if (rows[1:] >= 1).any(axis=0).all() else rows


def measures(line: LineArrays) -> Floats:
    """Return the task times [task, measure] whose sum the cycle rule limits.

    For each measure, the tasks of one worker add up to at most the cycle time. So do those of a
    precedence chain within a station, however large its crew.
    """
    if len(line.rows) == 1:
        return line.loads[:, None]
    return np.einsum("tp,mp->tm", line.times, binding_rows(line.rows))


def station_windows(line: LineArrays) -> Flags:
    """Return which stations [task, station] are left by rules, chains and capacity."""
    tasks, stations = line.allowed.shape
    sizes, capacity = measures(line), line.capacity * (1 + ROUNDING)
    preds, succs = unflatten(line.pred_start, line.preds), unflatten(line.succ_start, line.succs)
    forward = _Direction(range(tasks), preds, sizes / capacity, line.crew_limits)
    backward = _Direction(range(tasks)[::-1], succs, sizes / capacity, line.crew_limits[::-1])
    allowed = line.allowed.copy()
    if line.max_moves == 0:
        at_home = np.arange(stations) == line.home[:, None]
        allowed &= at_home | (line.home == NOWHERE)[:, None]
    _keep_from(allowed, forward.first_by_work())
    _keep_from(allowed[:, ::-1], backward.first_by_work())
    has_groups = len(line.apart) or (line.group != NOWHERE).any()
    for _ in range(WindowTuning.passes if has_groups else 1):
        _apply_groups(line, allowed)
        _keep_from(allowed, forward.first_by_chains(allowed))
        _keep_from(allowed[:, ::-1], backward.first_by_chains(allowed[:, ::-1]))
    return allowed


def last_stations(allowed: Flags) -> Ints:
    """Return the last station that each task is allowed."""
    return (allowed.shape[1] - 1 - allowed[:, ::-1].argmax(axis=1)).astype(np.int32)


def inherited(order: range, links: list[list[int]], sizes: Floats) -> Floats:
    """Return the sizes of each task and all that it follows through `links`, added up."""
    tasks = len(links)
    reach = np.zeros((tasks, (tasks + 7) // 8), dtype=np.uint8)
    for task in order:
        for other in links[task]:
            reach[task] |= reach[other]
        reach[task, task // 8] |= 128 >> task % 8
    blocks = np.array_split(reach, tasks // WindowTuning.block + 1)
    # einsum keeps BLAS, and the threads it would start, out of it.
    columns = np.ascontiguousarray(sizes.T)
    return np.vstack(
        [np.einsum("it,mt->im", np.unpackbits(b, axis=1, count=tasks), columns) for b in blocks]
    )


class _Direction(NamedTuple):
    """One direction of the line. Sizes are in cycles, and stations count from that end."""

    order: range
    links: list[list[int]]
    sizes: Floats
    crew_limits: Ints

    def first_by_work(self) -> Ints:
        """The first station by which the crews can have done a task and all before it."""
        few = self.sizes.size <= WindowTuning.most_sizes
        sizes = self.sizes if few else self.sizes.mean(axis=1)[:, None]
        work = inherited(self.order, self.links, sizes).max(axis=1)
        return np.searchsorted(np.cumsum(self.crew_limits), work).astype(np.int32)

    def first_by_chains(self, allowed: Flags) -> Ints:
        """The first station at which a task can end in time, with crews of any size."""
        stations = allowed.shape[1]
        first = [0] * len(self.links)
        ends = self.sizes.copy()
        for task in self.order:
            station = max((first[h] for h in self.links[task]), default=0)
            chain = [h for h in self.links[task] if first[h] == station]
            end = self.sizes[task] + ends[chain].max(axis=0, initial=0.0)
            if station < stations and allowed[task, station] and end.max() <= 1:
                first[task], ends[task] = station, end
            else:
                later = allowed[task, station + 1 :]
                first[task] = station + 1 + int(later.argmax()) if later.any() else stations
        return np.array(first, dtype=np.int32)


def _keep_from(allowed: Flags, first: Ints) -> None:
    allowed &= np.arange(allowed.shape[1]) >= first[:, None]


def _apply_groups(line: LineArrays, allowed: Flags) -> None:
    for label in set(line.group.tolist()) - {NOWHERE}:
        members = line.group == label
        allowed[members] = allowed[members].all(axis=0)
    for task in np.flatnonzero(np.diff(line.apart_start)):
        if allowed[task].sum() == 1:
            others = line.apart[line.apart_start[task] : line.apart_start[task + 1]]
            allowed[others, allowed[task].argmax()] = False
