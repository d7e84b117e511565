"""Ranks chromosomes by non-dominated layer, then by crowding distance."""

import math

import numpy as np

from malbp.heuristics.baselines.decoder import (
    COLUMNS,
    DEVIATION,
    LOAD_STD,
    PLAN_LOAD_STD,
    PLAN_WORKERS,
    UNPLACED,
    WORKERS,
)
from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.compiler.jit import helper, inlined, kernel, unsigned

WORK_ROWS = 7


class Population:
    """Chromosomes and their scores, which stay in their rows while `rows` is reordered.

    `rows[:size]` are the members, best first once ranked. The rest is room for their offspring.
    """

    def __init__(self, size: int, offspring: int, genes: int) -> None:
        total = size + offspring
        self.keys = np.zeros((total, genes))
        self.scores = np.zeros((total, COLUMNS))
        self.rows = np.arange(total, dtype=np.int32)
        self.members, self.spare = self.rows[:size], self.rows[size:]
        self._work = np.zeros((WORK_ROWS, total))

    def rank(self, rows: Ints) -> None:
        """Reorder `rows` in place, best first."""
        rank_rows(self.scores, rows, self._work)


@kernel
def rank_rows(scores: Floats, rows: Ints, work: Floats) -> None:
    """Reorder `rows`, best first. Leave each row's layer and negated crowding in `work[:2]`."""
    layer, closeness, value = work[0], work[1], work[2]
    for row in rows:
        layer[row], closeness[row] = scores[row, UNPLACED], 0.0
        value[row] = scores[row, WORKERS] + scores[row, LOAD_STD] + scores[row, DEVIATION]
    _sort(rows, layer, value)  # now a row comes after all that dominate it
    _find_layers(scores, rows, value, work)
    for objective in range(WORKERS, DEVIATION + 1):
        for row in rows:
            value[row] = scores[row, objective]
        _sort(rows, layer, value)
        for i in range(len(rows)):
            inside = 0 < i < len(rows) - 1 and layer[rows[i - 1]] == layer[rows[i + 1]]
            closeness[rows[i]] -= value[rows[i + 1]] - value[rows[i - 1]] if inside else math.inf
    _sort(rows, layer, closeness)


@kernel
def admit_trials(scores: Floats, parents: Ints, trials: Ints) -> int:
    """Apply DEMO's rule: a trial replaces a parent it dominates, and is dropped if dominated.

    The other trials move to the start of `trials`. Return how many they are.
    """
    joined = 0
    for i in range(len(parents)):
        parent, trial = parents[i], trials[i]
        if _dominates(scores, trial, parent):
            parents[i], trials[i] = trial, parent
        elif not _dominates(scores, parent, trial):
            trials[i], trials[joined] = trials[joined], trial
            joined += 1
    return joined


@kernel
def next_uncovered(scores: Floats, rows: Ints, start: int, front: Floats, tolerance: float) -> int:
    """Return where in `rows`, from `start` on, a valid plan would join the front, or -1."""
    for at in range(start, len(rows)):
        workers = scores[rows[at], PLAN_WORKERS]
        load_std = scores[rows[at], PLAN_LOAD_STD] + tolerance
        deviation = scores[rows[at], DEVIATION] + tolerance
        covered, i = workers == 0, len(front)
        while i and not covered:  # the latest points are the likeliest to cover it
            i -= 1
            covered = (
                (front[i, 0] <= workers) & (front[i, 1] <= load_std) & (front[i, 2] <= deviation)
            )
        if not covered:
            return at
    return -1


@inlined
def _find_layers(scores: Floats, rows: Ints, sums: Floats, work: Floats) -> None:
    """Put each row one layer below all that dominate it. They come by unplaced tasks, then sum."""
    # A copy of the scores in that order, a column at a time, lets the compiler use SIMD.
    layer, workers, load_std, deviation = work[0], work[3], work[4], work[5]
    below = work[6].view(np.int64)
    same_penalty = same_sum = 0  # where the rows begin that equal this one in that
    floor = deepest = 0  # the first layer below all smaller penalties, and below all rows so far
    for i in range(len(rows)):
        row = rows[i]
        w, s, d = scores[row, WORKERS], scores[row, LOAD_STD], scores[row, DEVIATION]
        workers[i], load_std[i], deviation[i] = w, s, d
        if scores[row, UNPLACED] != scores[rows[same_penalty], UNPLACED]:
            same_penalty, same_sum, floor = i, i, deepest
        elif sums[row] != sums[rows[same_sum]]:
            same_sum = i
        depth = floor
        if i > same_sum and (workers[i - 1], load_std[i - 1], deviation[i - 1]) == (w, s, d):
            depth = below[i - 1] - 1
        else:
            for before in range(same_penalty, same_sum):  # with a smaller sum, no worse is better
                h = unsigned(before)
                no_worse = (workers[h] <= w) & (load_std[h] <= s) & (deviation[h] <= d)
                depth = max(depth, below[h] * no_worse)
            for before in range(same_sum, i):
                depth = max(depth, below[before] * _dominates(scores, rows[before], row))
        layer[row], below[i], deepest = depth, depth + 1, max(deepest, depth + 1)


@inlined
def _dominates(scores: Floats, a: int, b: int) -> bool:
    """The penalty for an unplaced task outweighs any difference in the objectives."""
    no_worse, better = scores[a, UNPLACED] == scores[b, UNPLACED], False
    for objective in range(WORKERS, DEVIATION + 1):
        no_worse &= scores[a, objective] <= scores[b, objective]
        better |= scores[a, objective] < scores[b, objective]
    return (scores[a, UNPLACED] < scores[b, UNPLACED]) | (no_worse & better)


@helper
def _sort(rows: Ints, major: Floats, minor: Floats) -> None:
    """Shell's sort, as a kernel cannot allocate what NumPy's sorts need."""
    gap = len(rows)
    while gap > 1:
        gap = gap // 5 + 1
        for i in range(gap, len(rows)):
            row, at = np.uint32(rows[i]), i
            while at >= gap:
                other = np.uint32(rows[np.uint64(at - gap)])
                tied = major[other] == major[row]
                if not (major[other] > major[row]) | (tied & (minor[other] > minor[row])):
                    break
                rows[np.uint64(at)] = other
                at -= gap
            rows[np.uint64(at)] = row
