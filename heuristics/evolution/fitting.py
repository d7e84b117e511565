"""Finds the columns that can follow each partial plan, 64 at a time, and keeps the best children.

A column is blocked by a task that is done already, or by a predecessor that is not. Tables give the
columns blocked by each pattern of four tasks.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.anneal.moves import Objective
from malbp.heuristics.beam.level import Level, claim, worst_score
from malbp.heuristics.evolution.columns import Columns
from malbp.kernels.arrays import NOWHERE, Flags, Floats, Indices, Ints, LineArrays
from malbp.kernels.bits import Words, has, trailing_zeros
from malbp.kernels.compiler.jit import helper, inlined, kernel, unsigned, wide

OPEN, MATED = range(2)  # the buckets
GROUP, PATTERNS, BLOCK = 4, 16, 64
HOLDS, NEEDS = range(2)
_SLACK = 1e-9  # in workers


class FitTuning(NamedTuple):
    later_spread: float = 1.5  # later workers never share their work quite evenly
    passing_steps: float = 0.08  # for each column,
    listing_steps: float = 0.8  # and for one that might follow some parent
    table_steps: float = 0.4  # for each group of tasks and block of columns,
    lookup_steps: float = 0.015  # and then for each parent
    child_steps: float = 0.2
    claim_steps: float = 1.5


TUNING = FitTuning()


class Mates(NamedTuple):
    """Known ways to finish the line. A partial plan's key is its code plus its workers."""

    keys: Words  # of the partial plans that they finish, ascending
    values: Floats  # their reduced costs; of equal keys, the cheapest is first
    columns: Ints  # their first stations
    likely: Flags  # by the low bits of a key


class Menu(NamedTuple):
    """What fills one station. Columns come cheapest first, and are listed only when needed."""

    station: int
    later_crews: int
    reduced: Floats  # [column]
    reach: float  # a mate is looked for among children so much dearer than the worst open one
    onward: Ints  # [parent]: the column with which its mate goes on, or NOWHERE
    always: Words  # the tasks that all parents have done,
    ever: Words  # and that any has
    groups: Indices  # of the tasks in which they differ
    listed: Indices  # [block, bit]: the columns that might follow some parent
    blockers: NDArray[np.int64]  # [task, HOLDS or NEEDS]: for the block being listed
    blocked: NDArray[np.int64]  # [block, group * PATTERNS + pattern]
    patterns: Indices  # [group]: a parent's places in that


@kernel
def extend(
    line: LineArrays, columns: Columns, objective: Objective, menu: Menu, mates: Mates, level: Level
) -> float:
    """Offer the buckets every parent's children. Return the steps taken."""
    parents, children, buckets = level
    steps, blocks, passed = 0.0, 0, wide(0)
    for parent in range(len(parents.score)):
        if menu.onward[parent] != NOWHERE:
            column = unsigned(menu.onward[parent])
            _offer(line, columns, objective, menu, mates, level, parent, column)
        for place in range(len(menu.groups)):
            task = GROUP * wide(menu.groups[place])
            pattern = parents.done[parent, task >> 6] >> (task & 63) & PATTERNS - 1
            menu.patterns[place] = place * PATTERNS + pattern
        for block in range(len(menu.listed)):
            if block == blocks:
                if passed == len(menu.reduced):
                    break
                passed, blocks = _list_block(line, columns, menu, block, passed), block + 1
            least = parents.value[parent] + menu.reduced[menu.listed[block, 0]]
            if least >= worst_score(children, buckets, wide(OPEN)) + menu.reach:
                break
            blocked = 0
            for place in menu.patterns:
                blocked |= menu.blocked[block, place]
            steps += TUNING.lookup_steps * (len(menu.groups) + GROUP)
            while blocked != -1:
                column = unsigned(menu.listed[block, trailing_zeros(~blocked)])
                blocked |= blocked + 1
                steps += _offer(line, columns, objective, menu, mates, level, parent, column)
    block_steps = TUNING.listing_steps * BLOCK + TUNING.table_steps * len(menu.groups)
    return steps + TUNING.passing_steps * passed + block_steps * blocks


@inlined
def _list_block(line: LineArrays, columns: Columns, menu: Menu, block: int, passed: int) -> int:
    """List a block of the columns after so many. Return how many have then been passed."""
    for task in range(len(menu.blockers)):
        menu.blockers[task, HOLDS] = menu.blockers[task, NEEDS] = 0
    count = 0
    while count < BLOCK and passed < len(menu.reduced):
        column, passed = unsigned(passed), passed + 1
        if _might_follow(line, columns, menu, column):
            for seat in range(columns.starts[column], columns.starts[unsigned(passed)]):
                task = columns.tasks[seat]
                menu.blockers[task, HOLDS] |= 1 << count
                for arc in range(line.pred_start[task], line.pred_start[unsigned(task + 1)]):
                    menu.blockers[line.preds[arc], NEEDS] |= 1 << count
            menu.listed[block, count] = column
            count += 1
    _tabulate(menu, block, -1 << count if count < BLOCK else 0)
    return passed


@inlined
def _might_follow(line: LineArrays, columns: Columns, menu: Menu, column: int) -> bool:
    if not columns.first[column] <= menu.station <= columns.last[column]:
        return False
    first, end = columns.starts[column], columns.starts[unsigned(column + 1)]
    for seat in range(first, end):
        task = columns.tasks[seat]
        if has(menu.always, task) or not line.allowed[task, menu.station]:
            return False
        for arc in range(line.pred_start[task], line.pred_start[unsigned(task + 1)]):
            if not has(menu.ever, line.preds[arc]):
                held = False
                for other in range(first, end):
                    held |= columns.tasks[other] == line.preds[arc]
                if not held:
                    return False
    return columns.crew[column] <= line.crew_limits[menu.station]


@inlined
def _tabulate(menu: Menu, block: int, vacant: int) -> None:
    for place in range(len(menu.groups)):
        first = place * PATTERNS
        menu.blocked[block, first] = vacant
        for bit in range(GROUP):
            task = GROUP * menu.groups[place] + bit
            holds = menu.blockers[task, HOLDS]
            needs = menu.blockers[task, NEEDS] & ~holds
            for pattern in range(first, first + (1 << bit)):
                menu.blocked[block, pattern + (1 << bit)] = menu.blocked[block, pattern] | holds
                menu.blocked[block, pattern] |= needs


@helper
def _offer(
    line: LineArrays,
    columns: Columns,
    objective: Objective,
    menu: Menu,
    mates: Mates,
    level: Level,
    parent: int,
    column: int,
) -> float:
    """Keep a child if it is among the best, and return the steps. Its `work` is what is left."""
    parents, children, buckets = level
    workers, later = parents.workers[parent] + columns.crew[column], len(line.crew_limits) - 1
    rest, work = objective.workers - workers, parents.work[parent] - columns.load[column]
    if not later - menu.station <= rest <= menu.later_crews:
        return TUNING.child_steps
    if work > (rest + _SLACK) * line.capacity:
        return TUNING.child_steps
    value = parents.value[parent] + menu.reduced[column]
    code = parents.code[parent] + columns.code[column]
    uneven = (work - rest * objective.mean_load) ** 2 / max(rest, 1)
    bucket, score = wide(OPEN), value + TUNING.later_spread * objective.per_spread * uneven
    mate = _mate(mates, code + workers)
    if mate != NOWHERE:
        bucket, score = wide(MATED), value + mates.values[mate]
    if score >= worst_score(children, buckets, bucket):
        return TUNING.child_steps
    spread = parents.spread[parent] + columns.spread[column]
    deviation = parents.deviation[parent] + columns.deviation[column]
    node = claim(children, buckets, bucket, workers, code, spread, deviation, wide(0), score)
    if node >= 0:
        children.value[node], children.work[node] = value, work
        children.parent[node], children.steps[node, 0] = parent, column
        for word in range(children.done.shape[1]):
            children.done[node, word] = parents.done[parent, word]
        for seat in range(columns.starts[column], columns.starts[unsigned(column + 1)]):
            children.done[node, columns.tasks[seat] >> 6] |= 1 << (columns.tasks[seat] & 63)
    return TUNING.claim_steps


@inlined
def _mate(mates: Mates, key: int) -> int:
    if not mates.likely[unsigned(key & (len(mates.likely) - 1))]:
        return NOWHERE
    place, end = wide(0), len(mates.keys) - 1
    while place < end:
        middle = (place + end) >> 1
        if mates.keys[middle] < key:
            place = middle + 1
        else:
            end = middle
    return place if mates.keys[place] == key else NOWHERE
