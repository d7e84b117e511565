"""What a column looks like by its cells alone, whatever its header."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from malbp.io.tables.formats.sheet import as_text
from malbp.io.tables.infer.cells.amounts import CellError, last_digit
from malbp.io.tables.infer.cells.ids import Index, means_none
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import ROWS_SAMPLED, Table
from malbp.io.tables.infer.columns.time_columns import is_ticks, ticked_in


class _Tuning:
    LARGEST_TEAM = 20
    FEWEST_ROWS = 3  # a pattern in fewer is chance
    PERCENTS, STEP = (50, 150), 5  # of a rating or a factor
    LOTS = frozenset({1, 2, 4, 5, 10, 12, 20, 25, 50, 100, 200, 250, 500, 1000})
    LEAST_CODE = 10_000  # whole numbers from here up, in every row, are rather names
    ROUNDING = 0.02
    MOSTLY = 0.8


def lists_tasks(table: Table, column: Column, index: Index) -> bool:
    """Whether a column names various tasks, nothing else, and none for some task."""
    cells = [cell for cell in table.sample(column) if not means_none(as_text(cell))]
    try:
        lists = [index.resolve(cell) for cell in cells]
    except CellError:
        return False
    named = {task for listed in lists for task in listed.found}
    varied = len(named) > max(1, min(len(index.keys), len(cells)) / 3)
    return varied and len(cells) < len(index.keys) and not any(r.unknown for r in lists)


def is_flag(table: Table, column: Column) -> bool:
    """Whether a column says yes for some rows, and no or nothing for the rest."""
    ticked = sum(bool(ticked_in(table, column, cell)) for cell in table.sample(column))
    return is_ticks(table, column) and 0 < ticked < min(len(table.rows), ROWS_SAMPLED)


def are_counts(numbers: Sequence[float]) -> bool:
    """Whether numbers are small and whole, and come back as the sizes of teams do."""
    small = all(0 <= n <= _Tuning.LARGEST_TEAM and not n % 1 for n in numbers)
    repeats = len(set(numbers)) < len(numbers) or len(numbers) <= _Tuning.FEWEST_ROWS
    return small and repeats and min(numbers) <= 2 and max(numbers) > 1


def are_factors(numbers: Sequence[float]) -> bool:
    """Whether numbers lie about 1 or about 100 in round steps, as ratings do."""
    percents = [round(100 * n if max(numbers) < _Tuning.LARGEST_TEAM else n, 6) for n in numbers]
    slowest, quickest = _Tuning.PERCENTS
    steps = all(not p % _Tuning.STEP for p in percents) or len(set(percents)) == 1
    return steps and all(slowest <= p <= quickest for p in percents) and set(percents) != {100}


def are_lots(numbers: Sequence[float]) -> bool:
    """Whether numbers are the round quantities for which routings give their times."""
    return set(numbers) <= _Tuning.LOTS and len(set(numbers) & {1, 10, 100, 1000}) > 1


def are_labels(numbers: Sequence[float]) -> bool:
    """Whether whole numbers only count the rows, rank them or name things, as part numbers do."""
    if any(n % 1 for n in numbers) or len(numbers) < _Tuning.FEWEST_ROWS:
        return False
    steps = {later - earlier for earlier, later in pairwise(sorted(numbers))}
    counting = (
        len(steps) == 1
        and 0 not in steps
        and (min(numbers) <= max(steps) or numbers == sorted(numbers))
    )
    return counting or min(numbers) >= _Tuning.LEAST_CODE


def follows_from(numbers: Mapping[int, float], times: Mapping[int, float]) -> bool:
    """Whether numbers are worked out from the times: a cost, a running sum, the takt less each."""
    pairs = [(times[row], n) for row, n in numbers.items() if times.get(row, 0) > 0]
    if len(pairs) < _Tuning.FEWEST_ROWS:
        return all(time == n for time, n in pairs) and bool(pairs)
    own, given = zip(*pairs, strict=True)
    ratio, rest = sum(given) / sum(own), (sum(given) + sum(own)) / len(pairs)
    sums = list(accumulate(own))
    ways = [sums, [0, *sums[:-1]], [rest - time for time in own], list(own)]
    # A few percent more on each is rather the time with its allowance.
    lowest, highest = _Tuning.PERCENTS
    ways += [[ratio * time for time in own]] * (not lowest <= 100 * ratio <= highest)
    digit = (
        min(map(last_digit, given)) if max(given) > _Tuning.LARGEST_TEAM or min(given) % 1 else 0
    )
    return any(
        all(
            math.isclose(a, b, rel_tol=_Tuning.ROUNDING, abs_tol=digit / 2)
            for a, b in zip(way, given, strict=True)
        )
        for way in ways
    )


def keeps_pace(numbers: Mapping[int, float], times: Mapping[int, float]) -> bool:
    """Whether numbers are near the times in nearly every row, as a step of a time study is."""
    near = [times[row] / 2 <= n <= times[row] * 2 for row, n in numbers.items() if times.get(row)]
    return sum(near) >= _Tuning.MOSTLY * len(near)
