"""The stations that each task can possibly be at."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, Floats, Ints, LineArrays, unflatten
from malbp.problem.assumptions import Assumption, assumes
from malbp.search.bounds.clashes import clashes
from malbp.search.bounds.measures import ROUNDING, Resource, heaviest, resources, task_sizes


class WindowTuning:
    """How much effort the windows are worth. Less only leaves them wider."""

    passes = 4  # groups and chains narrow each other, but rarely for longer
    most_sums = 15_000  # tasks times the sums inherited, whose cost grows with the tasks again
    block = 256  # tasks whose reach is unpacked at once, which keeps it in the cache


@assumes(Assumption.ONE_CYCLE_EACH, otherwise=lambda line: line.allowed.copy())
def station_windows(line: LineArrays) -> Flags:
    """Return which stations [task, station] are left by rules, chains and capacity."""
    tasks, stations = line.allowed.shape
    sizes = task_sizes(line)
    preds, succs = unflatten(line.pred_start, line.preds), unflatten(line.succ_start, line.succs)
    clashing = clashes(line)
    forward = _Direction(range(tasks), preds, sizes, clashing, 1)
    backward = _Direction(range(tasks)[::-1], succs, sizes, clashing, -1)
    allowed = line.allowed & (line.team[:, None] <= line.crew_limits)
    if line.max_moves == 0:
        at_home = np.arange(stations) == line.home[:, None]
        allowed &= at_home | (line.home == NOWHERE)[:, None]
    sums = _tightest_sums(resources(line), sizes)
    _keep_from(allowed, forward.first_by_work(sums))
    _keep_from(allowed[:, ::-1], backward.first_by_work(sums))
    has_groups = len(line.apart) or (line.group != NOWHERE).any()
    for _ in range(WindowTuning.passes if has_groups else 1):
        _apply_groups(line, allowed)
        _keep_from(allowed, forward.first_by_chains(allowed))
        _keep_from(allowed[:, ::-1], backward.first_by_chains(allowed[:, ::-1]))
    return allowed


def _tightest_sums(limited: list[Resource], sizes: Floats) -> list[tuple[Resource, Floats]]:
    """Pair resources with the measures by which most of their supply is used."""
    use = [np.einsum("tm,t->m", sizes, r.demand) / max(r.supply.sum(), 1) for r in limited]
    chosen = heaviest(np.concatenate(use), max(WindowTuning.most_sums // len(sizes), 1))
    return [(limited[i // sizes.shape[1]], sizes[:, i % sizes.shape[1]]) for i in chosen]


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
    clashing: list[int]
    step: int  # 1 down the line, -1 up it

    def first_by_work(self, sums: list[tuple[Resource, Floats]]) -> Ints:
        """The first station at which all that a task follows can be done in time for it."""
        held = np.column_stack([resource.demand * sizes for resource, sizes in sums])
        earlier = inherited(self.order, self.links, held) - held - ROUNDING
        first = np.zeros(len(held), dtype=np.int32)
        for (resource, sizes), before in zip(sums, earlier.T, strict=True):
            supply = resource.supply[:: self.step]
            total = np.cumsum(supply)
            station = np.minimum(np.searchsorted(total, before), len(supply) - 1)
            # While the task runs, nobody at its station can be busy with what it follows.
            first = np.maximum(first, station + (before + supply[station] * sizes > total[station]))
        return first

    def first_by_chains(self, allowed: Flags) -> Ints:
        """The first station at which a task can end in time, with crews of any size.

        A task there has with it all that it follows and that can be no earlier; none may clash.
        """
        stations = allowed.shape[1]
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
            fits = end.max() <= 1 and not inside & outside
            if station < stations and allowed[task, station] and fits:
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
