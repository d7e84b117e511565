"""The stations that each task can possibly be at."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, Ints, LineArrays, unflatten
from malbp.problem.assumptions import Assumption, assumes
from malbp.search.bounds.clashes import clashes
from malbp.search.bounds.measures import (
    ROUNDING,
    amount_sizes,
    heaviest,
    resources,
    station_amounts,
    task_sizes,
    things,
    worker_sizes,
)


class WindowTuning:
    """How much effort the windows are worth. Less only leaves them wider."""

    passes = 4  # groups and chains narrow each other, but rarely for longer
    most_sums = 15_000  # tasks times the sums inherited, whose cost grows with the tasks again
    block = 256  # tasks whose reach is unpacked at once, which keeps it in the cache


class _Sum(NamedTuple):
    """Something that adds up at a station, to at most its `supply`."""

    held: Floats  # [task]
    supply: np.ndarray  # [station]
    # What a task follows cannot have `rate[station] * blocks[task]` of the supply at its station.
    rate: np.ndarray
    blocks: Floats


@assumes(Assumption.WORK_ADDS_UP, otherwise=lambda line: line.allowed.copy())
def station_windows(line: LineArrays) -> Flags:
    """Return which stations [task, station] are left by rules, chains and capacity."""
    tasks, stations = line.allowed.shape
    sizes = task_sizes(line)
    preds, succs = unflatten(line.pred_start, line.preds), unflatten(line.succ_start, line.succs)
    clashing = clashes(line)
    forward = _Direction(range(tasks), preds, sizes, line.copies, clashing, 1)
    backward = _Direction(range(tasks)[::-1], succs, sizes, line.copies[::-1], clashing, -1)
    allowed = line.allowed & fitting_stations(line)
    if line.max_moves == 0:
        at_home = np.arange(stations) == line.home[:, None]
        allowed &= at_home | (line.home == NOWHERE)[:, None]
    sums = [*_tightest_times(line, sizes), *_amounts(line)]
    _keep_from(allowed, forward.first_by_work(sums))
    _keep_from(allowed[:, ::-1], backward.first_by_work(sums))
    has_groups = len(line.apart) or (line.group != NOWHERE).any()
    for _ in range(WindowTuning.passes if has_groups else 1):
        _apply_groups(line, allowed)
        _keep_from(allowed, forward.first_by_chains(allowed))
        _keep_from(allowed[:, ::-1], backward.first_by_chains(allowed[:, ::-1]))
    return allowed


def fitting_stations(line: LineArrays) -> Flags:
    """Return [task, station]: whether its crew limit, copies and limits can take that one task."""
    fits = line.team[:, None] <= line.crew_limits
    if line.copies.max() > 1:
        fits &= worker_sizes(line).max(axis=1)[:, None] <= line.copies
    for _, sizes, room in station_amounts(line):
        fits &= sizes[:, None] <= room
    return fits


def _tightest_times(line: LineArrays, sizes: Floats) -> Iterator[_Sum]:
    """Pair resources with the measures by which most of their supply is used."""
    limited = resources(line) + things(line)
    use = [np.einsum("tm,t->m", sizes, r.demand) / max(r.supply @ line.copies, 1) for r in limited]
    for i in heaviest(np.concatenate(use), max(WindowTuning.most_sums // len(sizes), 1)):
        (_, _, demand, supply), size = limited[i // sizes.shape[1]], sizes[:, i % sizes.shape[1]]
        # While a task runs, nobody at its station can be busy with what it follows.
        yield _Sum(demand * size, supply * line.copies, supply, size)


def _amounts(line: LineArrays) -> Iterator[_Sum]:
    once = np.ones_like(line.copies)
    for held in amount_sizes(line).T * line.team:
        yield _Sum(held, line.crew_limits * line.copies, once, held)
    for _, held, room in station_amounts(line):
        yield _Sum(held, room, once, held)


def last_stations(allowed: Flags) -> Ints:
    """Return the last station that each task is allowed."""
    return (allowed.shape[1] - 1 - allowed[:, ::-1].argmax(axis=1)).astype(np.int32)


def inherited(order: Iterable[int], links: list[list[int]], sizes: Floats) -> Floats:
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
    cycles: Ints  # [station]: its copies
    clashing: list[int]
    step: int  # 1 down the line, -1 up it

    def first_by_work(self, sums: list[_Sum]) -> Ints:
        """The first station at which all that a task follows can be done in time for it."""
        held = np.column_stack([one.held for one in sums])
        earlier = inherited(self.order, self.links, held) - held - ROUNDING
        first = np.zeros(len(held), dtype=np.int32)
        for (_, supply, rate, blocks), before in zip(sums, earlier.T, strict=True):
            total = np.cumsum(supply[:: self.step])
            station = np.minimum(np.searchsorted(total, before), len(supply) - 1)
            overfull = before + rate[:: self.step][station] * blocks > total[station]
            first = np.maximum(first, station + overfull)
        return first

    def first_by_chains(self, allowed: Flags) -> Ints:
        """The first station at which a task can end in time, with crews of any size.

        A task there has with it all that it follows and that can be no earlier; none may clash.
        """
        stations, cycles = allowed.shape[1], self.cycles.tolist()
        first = [0] * len(self.links)
        ends, barred = self.sizes.copy(), self.clashing.copy()
        beside = [1 << task for task in range(len(first))] if any(barred) else barred.copy()
        for task in self.order:
            station = max((first[h] for h in self.links[task]), default=0)
            chain = [h for h in self.links[task] if first[h] == station]
            end = self.sizes[task] + ends[chain].max(axis=0, initial=0.0)
            inside, outside = beside[task], barred[task]
            for h in chain:
                inside, outside = inside | beside[h], outside | barred[h]
            fits = station < stations and end.max() <= cycles[station] and not inside & outside
            if fits and allowed[task, station]:
                first[task], ends[task], beside[task], barred[task] = station, end, inside, outside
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
