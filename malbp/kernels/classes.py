"""An order book at one station: the classes of orders that its tasks tell apart.

A search on `averaged` arrays times one made-up product, the mean order. A station's time is convex
in its tasks' times, so that can only rule a station out. To pass, it is timed for each class.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import NOWHERE, Floats, Indices, Ints, Kinds, LineArrays
from malbp.kernels.compiler.jit import inlined, unsigned, wide

RUNS, VERDICTS = 8, 1 << 15  # that are remembered


class LateRuns(NamedTuple):
    """See `late_runs`."""

    first: Indices  # [run]: its first launch
    end: Indices  # [run]: and one past its last
    limit: Floats  # [run]: the most that its launches may take
    newest: Ints  # one value
    ends: Floats  # [step, run]


class Classes(NamedTuple):
    """Level 0 has one class. Each further level parts those of the last by one more pattern.

    Levels outlast the station, so that a search which adds a task pays only for its pattern.
    """

    levels: Ints  # one value: how many above 0 are up to date
    pattern: Ints  # [level]
    size: Ints  # [level]: how many classes it has
    class_of: Indices  # [level, kind]
    example: Indices  # [level, class]: one of its kinds
    shares: Floats  # [level, class]
    level_of: Ints  # [pattern]: its level, if `pattern` agrees
    parted: Ints  # [class of the level before]: its newest part
    ends: Floats  # [step, class]
    spans: Floats  # [class]: the station's times
    by_kind: Floats  # [1, kind]: the same
    awaited: Indices  # the steps that one task waits for
    runs: LateRuns
    codes: NDArray[np.uint64]  # [slot]: of a station that has been judged
    verdicts: Floats  # [slot, 2]: its deviation and overrun
    effort: Floats  # one value: numbers handled since a search last charged for them


def averaged(line: LineArrays) -> LineArrays:
    """Return a line's arrays with the mean order as its one product, and its own as the kinds."""
    numbers: dict[bytes, int] = {}
    pattern = np.full(len(line.loads), NOWHERE, dtype=np.int32)
    members, variants = list[np.ndarray](), list[np.ndarray]()
    for task in np.flatnonzero(np.ptp(line.times, axis=1)):
        _, firsts, values = np.unique(line.times[task], return_index=True, return_inverse=True)
        variant = firsts[values].astype(np.uint32)  # the first kind that takes the same time
        pattern[task] = numbers.setdefault(variant.tobytes(), len(numbers))
        if pattern[task] == len(members):
            members.append(np.argsort(variant, kind="stable"))
            variants.append(variant[members[-1]])
    launched = np.zeros((len(pattern), len(line.launches) + 1))
    np.cumsum(line.times[:, line.launches], axis=1, out=launched[:, 1:])
    by_variant, variant_at = (
        np.array(table, np.uint32).reshape(-1, len(line.shares)) for table in (members, variants)
    )
    return line._replace(
        times=line.loads[:, None].copy(),
        shares=np.ones(1),
        rows=np.ones((1, 1)),
        row_reach=np.array([[0, 1]], dtype=np.uint32),
        is_averaged=True,
        kinds=Kinds(line.times, line.shares, pattern, by_variant, variant_at, launched),
    )


def new_classes(line: LineArrays) -> Classes:
    if not line.is_averaged:
        return _NO_CLASSES
    patterns, kinds = line.kinds.members.shape
    return _classes(line.seats + 2, patterns, kinds, len(line.things))


def _classes(steps: int, patterns: int, kinds: int, things: int) -> Classes:
    levels = patterns + 1
    first, end = np.zeros((2, RUNS), dtype=np.uint32)
    classes = Classes(
        levels=np.zeros(1, dtype=np.int32),
        pattern=np.zeros(levels, dtype=np.int32),
        size=np.ones(levels, dtype=np.int32),
        class_of=np.zeros((levels, kinds), dtype=np.uint32),
        example=np.zeros((levels, kinds), dtype=np.uint32),
        shares=np.zeros((levels, kinds)),
        level_of=np.zeros(patterns, dtype=np.int32),
        parted=np.zeros(kinds, dtype=np.int32),
        ends=np.zeros((steps, kinds)),
        spans=np.zeros(kinds),
        by_kind=np.zeros((1, kinds)),
        awaited=np.zeros(2 * steps + things, dtype=np.uint32),
        runs=LateRuns(first, end, np.zeros(RUNS), np.zeros(1, np.int32), np.zeros((steps, RUNS))),
        codes=np.zeros(steps and VERDICTS, dtype=np.uint64),
        verdicts=np.zeros((steps and VERDICTS, 2)),
        effort=np.zeros(1),
    )
    classes.shares[:1, :1] = 1
    return classes


_NO_CLASSES = _classes(0, 0, 0, 0)  # never written to


@inlined
def tell_apart(line: LineArrays, classes: Classes, level: int, task: int) -> int:
    """Return the level whose classes are those of this one, parted by a task's times too."""
    pattern = line.kinds.pattern[line.kind_row[task]]
    if pattern == NOWHERE:
        return level
    known = classes.level_of[pattern]
    if 0 < known <= level and classes.pattern[known] == pattern:
        return level
    if level == classes.levels[0] or classes.pattern[level + 1] != pattern:
        _part(line.kinds, classes, unsigned(level), unsigned(pattern))
        classes.levels[0], classes.pattern[level + 1] = level + 1, pattern
    classes.level_of[pattern] = level + 1
    return level + 1


@inlined
def _part(kinds: Kinds, classes: Classes, old: int, pattern: int) -> None:
    """Go through the kinds one variant after another, so that a class's parts come in turn."""
    new, count, first_of_variant = unsigned(old + 1), wide(0), wide(0)
    for parent in range(classes.size[old]):
        classes.parted[parent] = NOWHERE
    variant = kinds.variants[pattern, 0]
    for place in range(len(kinds.shares)):
        if kinds.variants[pattern, place] != variant:
            variant, first_of_variant = kinds.variants[pattern, place], count
        kind = kinds.members[pattern, place]
        before = classes.class_of[old, kind]
        if classes.parted[before] < first_of_variant:
            classes.parted[before] = count
            classes.example[new, count], classes.shares[new, count] = kind, 0.0
            count += 1
        part = classes.class_of[new, kind] = unsigned(classes.parted[before])
        classes.shares[new, part] += kinds.shares[kind]
    classes.size[new] = count
    classes.effort[0] += 2 * len(kinds.shares)


@inlined
def mean_and_deviation(line: LineArrays, classes: Classes, level: int) -> tuple[float, float]:
    mean = squares = 0.0
    for number in range(classes.size[level]):
        share, span = classes.shares[level, number], classes.spans[number]
        mean, squares = mean + share * span, squares + share * (span - line.cycle_time) ** 2
    return mean, math.sqrt(squares)
