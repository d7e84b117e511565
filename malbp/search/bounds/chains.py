"""Precedence chains that need more stations than they can have, however many work on them."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import NOWHERE, Flags, LineArrays, unflatten
from malbp.search.bounds.measures import task_sizes


class _Reached(NamedTuple):
    """The earliest that a task can end."""

    station: int  # from 0
    end: float  # in cycles
    before: int  # the predecessor that makes it so, or NOWHERE if its own rule does


def longest_chain(line: LineArrays) -> tuple[list[int], int]:
    """Return the precedence chain that needs the most stations, and how many that is."""
    best: tuple[list[int], int] = ([], 0)
    for sizes in task_sizes(line).T.tolist():
        reached = _earliest(line, sizes, None)
        last = max(range(len(sizes)), key=reached.__getitem__)
        if reached[last].station >= best[1]:
            best = _chain_to(last, reached), reached[last].station + 1
    return best


def overdue_chains(line: LineArrays, allowed: Flags) -> list[tuple[list[int], int, int]]:
    """Return chains that end after their last task's last station, with their first and last.

    Each starts at a task that its own rule, or the start of the line, holds up. Stations count from
    0. A chain is left out if it shares a task with one before it.
    """
    found, blamed = [], set[int]()
    for sizes in task_sizes(line).T.tolist():
        reached = _earliest(line, sizes, allowed)
        for task, (station, _, _) in enumerate(reached):
            if not allowed[task, station:].any():
                if blamed.isdisjoint(chain := _chain_to(task, reached)):
                    found.append((chain, reached[chain[0]].station, station))
                blamed.update(chain)
    return found


def _earliest(line: LineArrays, sizes: list[float], allowed: Flags | None) -> list[_Reached]:
    reached: list[_Reached] = []
    cycles = line.copies.tolist()  # a station past the end has as many as any
    longest = max(cycles)
    for task, preds in enumerate(unflatten(line.pred_start, line.preds)):
        station, end, before = max(((*reached[h][:2], h) for h in preds), default=(0, 0.0, NOWHERE))
        if end + sizes[task] > (cycles[station] if station < len(cycles) else longest):
            station, end = station + 1, 0.0
        if allowed is not None and (first := int(np.argmax(allowed[task]))) > station:
            station, end, before = first, 0.0, NOWHERE
        while station < len(cycles) and cycles[station] < sizes[task] <= longest:
            station += 1
        reached.append(_Reached(station, end + sizes[task], before))
    return reached


def _chain_to(task: int, reached: list[_Reached]) -> list[int]:
    chain = [task]
    while reached[chain[-1]].before != NOWHERE:
        chain.append(reached[chain[-1]].before)
    return chain[::-1]
