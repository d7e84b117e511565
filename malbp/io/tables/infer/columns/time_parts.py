"""Telling products from the parts of one time, and from a column for each of today's stations.

Taken for products, such columns would be averaged, and most of the work would vanish.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from malbp.io.draft import ONLY_PRODUCT, Draft
from malbp.io.tables.formats.sheet import Percent, listing
from malbp.io.tables.infer.columns import time_columns
from malbp.io.tables.infer.columns.choice import naming, option, option_for_each, typed_header
from malbp.io.tables.infer.columns.column import ASIDE, LINKS, PARTS, Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.time_columns import TimeColumn
from malbp.io.tables.infer.columns.time_study import are_alike, are_moments, numbered_series
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS
from malbp.problem.messages import advise

_NO_STATIONS = LINKS | PARTS | {"repeat", "take", "crew", "count", "deviation", "variance", "total"}


class _Tuning:
    ROUNDING = 0.02  # a sum of rounded parts may be off by this share
    MOSTLY = 0.8  # of the rows; the rest may be typed over
    ALIKE = 1.6  # products take about as long for a task that they share; parts do not
    MOST_STATIONS = 200  # in a chart that someone can read
    FAR_SHORTER = 10  # no product is this many times quicker than another
    FEWEST_ROWS = 3  # a pattern in fewer is chance


def find_times(
    table: Table, free: Sequence[Column], has_mix: bool, draft: Draft
) -> list[TimeColumn]:
    """Return the time columns. `has_mix` if a demand shows that there are several products."""
    if added := _parts_by_header(table, free, draft):
        return added
    found = time_columns.candidates(table, free)
    stations = [] if has_mix else station_columns(table, free)
    named = [column for column in found if time_columns.is_named(column)]
    products = has_mix or all(map(looks_like_product, named))
    for split in (stations, [] if products else named):
        if len(split) > 1 and (total := _sum_of(table, split, free)):
            if "total" in total.kinds and not stations:
                each = option_for_each(table, "time", split)
                draft.warnings.append(
                    f"{listing(split)} add up to {total}, which was taken for the times"
                    + advise("if they are products", each)
                )
            return [TimeColumn(ONLY_PRODUCT, total, total.unit or split[0].unit)]
    if stations and not all(len(c.product) == 1 or "product" in c.kinds for c in stations):
        raise _by_station(table, stations)
    if not found:
        return []
    times = time_columns.choose_times(table, free)
    columns = list(dict.fromkeys(time.column for time in times))
    if are_moments(table, columns):
        start, finish = (typed_header(table, column) for column in columns)
        draft.warnings.append(
            f"{listing(columns)} were read as products, though each row goes on from the last"
            + advise("if they are a start and a finish", naming(start=start, finish=finish))
        )
    elif not has_mix and _may_be_readings(table, columns):
        draft.warnings.append(
            f"{listing(columns)} were read as products, though they look like repeated readings"
            + advise("for their mean", option_for_each(table, "reading", columns))
        )
    elif 1 < len(columns) <= MAX_PRODUCTS and not has_mix:
        _warn_of_unlike(table, columns, bool(stations), draft)
    return times


def station_columns(table: Table, free: Sequence[Column]) -> list[Column]:
    """Return the columns of a chart of today's balance, in which each task has just one time."""
    numeric = [c for c in free if c.header and not c.kinds & _NO_STATIONS and table.is_numeric(c)]
    if not 1 < len(numeric) <= _Tuning.MOST_STATIONS:
        return []
    rows = {c: {row for row, number in table.numbers(c).items() if number} for c in numeric}
    height = len(set().union(*rows.values()))
    dense = [column for column in rows if len(rows[column]) > _Tuning.MOSTLY * height]
    if any(column.role == "time" and not column.has_own_words for column in dense):
        return []
    columns = [c for c in rows if len(rows[c]) < height and not time_columns.is_ticks(table, c)]
    columns = [c for c in columns if c not in dense or c.role != "naming"]
    by_row = defaultdict(list)
    for column in columns:
        for row in rows[column]:
            by_row[row].append(column)
    single = {row: found[0] for row, found in by_row.items() if len(found) == 1}
    used = set(single.values())
    rivals = [c for c in dense if c not in columns and c.kinds <= {"time", "product"}]
    if any(not adds_up(table, columns, c) and not _counts_rows(table, c) for c in rivals):
        return []  # a product that needs every task, beside two that share none
    if len(used) < 2 or len(single) < max(_Tuning.FEWEST_ROWS, len(by_row) / 2):
        return []
    # Totals and the takt stand in every column, mostly under the tasks.
    shared = [row for row in by_row if row not in single and not _is_labelled(table, row)]
    overlap = shared and (min(shared) < max(single) or 2 * len(shared) >= len(single))
    return [] if overlap else [c for c in columns if c in used]


def time_portions(table: Table, free: Sequence[Column]) -> list[Column]:
    """Return the columns whose headers call them a part of a time, such as walking or waste."""
    return [
        column
        for column in free
        if column.kinds & PARTS and not column.kinds & (ASIDE - PARTS) and "%" not in column.header
        if table.is_numeric(column) and not isinstance(table.sample(column)[0], Percent)
    ]


def adds_up(table: Table, parts: Sequence[Column], total: Column) -> bool:
    numbers = [table.numbers(part) for part in parts]
    fits = [
        math.isclose(value, sum(part.get(row, 0) for part in numbers), rel_tol=_Tuning.ROUNDING)
        for row, value in table.numbers(total).items()
        if value
    ]
    return len(fits) > 1 and sum(fits) >= _Tuning.MOSTLY * len(fits)


def _parts_by_header(table: Table, free: Sequence[Column], draft: Draft) -> list[TimeColumn]:
    """Add up work and walking, or value-added time and waste, for each product."""
    portions = time_portions(table, free)
    if not portions:
        return []
    rest = [column for column in free if column not in portions]
    others = [c for c in time_columns.candidates(table, rest) if table.is_numeric(c)]
    main = [column for column in portions if "value" in column.kinds]
    parts = portions
    if not main:
        main = [c for c in rest if is_working_time(c) and table.is_numeric(c)]
        main = [c for c in main if c.role == "time" or c.means("working") or c in others]
        if not main and len(others) == 1 and _is_no_whole(table, others[0], portions):
            main = others
        main = [column for column in main if not adds_up(table, portions, column)]
        parts = sorted([*main, *portions], key=lambda column: column.index)
    if total := _sum_of(table, parts, rest) if len(parts) > 1 else None:
        return [TimeColumn(ONLY_PRODUCT, total, total.unit or parts[0].unit)]
    wholes = [c for c in others if c not in parts and not time_columns.is_named(c)]
    products = [c for c in others if c not in parts and looks_like_product(c)]
    if wholes or products or (not main and (others or len(parts) < 2)):
        return []
    by_product = _by_product(parts)
    for columns in by_product.values():
        if len(columns) > 1 and not any("value" in column.kinds for column in columns):
            whole = next((c for c in columns if c in main), columns[0])
            draft.warnings.append(
                f"{listing(columns)} were added up"
                + advise(f"if {whole} includes the rest", option(table, "time", whole))
            )
    unit = next((column.unit for column in parts if column.unit), "")
    return [
        TimeColumn(product, column, column.unit or unit, part="added" * (len(columns) > 1))
        for product, columns in by_product.items()
        for column in columns
    ]


def _by_product(parts: Sequence[Column]) -> dict[str, list[Column]]:
    """Group `VA A`, `NVA A`, `VA B` and `NVA B`. Any other own words name no product."""
    groups = defaultdict(list)
    for column in parts:
        groups[column.own_words].append(column)
    if len(groups) > 1 and "" not in groups and all(len(group) > 1 for group in groups.values()):
        return groups
    return {ONLY_PRODUCT: list(parts)}


def is_working_time(column: Column) -> bool:
    if column.kinds & (ASIDE | LINKS | {"id", "serial", "total", "standard"}):
        return False
    return any("working" in meanings(text) for text in (column.label, *column.label.split()))


def _is_no_whole(table: Table, column: Column, portions: Sequence[Column]) -> bool:
    """Whether a column has a name of its own, or is at times less than what it would include."""
    if time_columns.is_named(column):
        return not looks_like_product(column)
    times = table.numbers(column)
    return any(n > times.get(row, n) for c in portions for row, n in table.numbers(c).items())


def _sum_of(table: Table, parts: Sequence[Column], free: Sequence[Column]) -> Column | None:
    """Return the column that adds up the parts, unless a standard time is derived from it."""
    wholes = [c for c in free if c not in parts and (c.role == "time" or "total" in c.kinds)]
    wholes = [c for c in wholes if table.is_numeric(c) and not time_columns.is_named(c)]
    sums = [column for column in wholes if adds_up(table, parts, column)]
    standard = [column for column in wholes if "standard" in column.kinds]
    return (standard or sums)[0] if sums else None


def looks_like_product(column: Column) -> bool:
    name = column.product
    coded = (len(name) <= 2 and name.isascii()) or any(map(str.isdigit, name))
    return "product" in column.kinds or column.share is not None or (bool(name) and coded)


def _may_be_readings(table: Table, columns: list[Column]) -> bool:
    """Products mostly share some tasks' times exactly, and timings by hand never do."""
    if not are_alike(table, columns):
        return False
    numbers = [table.numbers(column) for column in columns]
    same = sum(len({own[row] for own in numbers if row in own}) == 1 for row in table.rows)
    unnamed = not any(map(looks_like_product, columns)) and not same
    return unnamed or numbered_series(table, columns) == columns


def _warn_of_unlike(table: Table, columns: Sequence[Column], apart: bool, draft: Draft) -> None:
    """Warn of columns that were read as products, but do not behave like them."""
    numbers = {column: table.numbers(column) for column in columns}
    rows = [[times[row] for times in numbers.values() if times.get(row)] for row in table.rows]
    rows = [sorted(times) for times in rows if times]
    single = sum(len(times) == 1 for times in rows)
    alike = sum(len(times) > 1 and times[-1] <= _Tuning.ALIKE * times[-2] for times in rows)
    unsure = [column for column in columns if not looks_like_product(column)]
    unlike = 2 * alike < len(rows) or alike < _Tuning.MOSTLY * (len(rows) - single)
    differ = single >= _Tuning.MOSTLY * len(rows) or (unsure and unlike)
    if apart or (differ and len(rows) > _Tuning.FEWEST_ROWS):
        draft.warnings.append(
            f"{listing(columns)} were read as products, though their times are little alike"
            + advise("if they are stations or parts of one time", option(table, "time", *columns))
            + time_columns.other_times(table, [] if apart else unsure)
        )
    longest = {column: max(times.values(), default=0) for column, times in numbers.items()}
    for column in unsure if not differ or len(rows) <= _Tuning.FEWEST_ROWS else ():
        if 0 < _Tuning.FAR_SHORTER * longest[column] < max(longest.values()):
            draft.warnings.append(
                f"{column} was read as a product, though its numbers are far smaller than the "
                "others'" + advise("if it is none", option(table, "ignore", column))
            )


def _counts_rows(table: Table, column: Column) -> bool:
    numbers = list(table.numbers(column).values())
    return column.index == 0 and numbers == sorted(numbers)


def _is_labelled(table: Table, row: int) -> bool:
    texts = [cell for cell in table.sheet.rows[row] if isinstance(cell, str)]
    return any("total" in kinds_in(text) or "cycle_time" in meanings(text) for text in texts)


def _by_station(table: Table, columns: Sequence[Column]) -> InputError:
    each = option_for_each(table, "time", columns[:MAX_PRODUCTS])
    return InputError(
        f"{table.sheet.place(table.top)}: each task is timed in just one of {listing(columns)}, as "
        "in a chart with a column for each station"
        + advise("if they are the times of one product", option(table, "time", *columns))
        + advise("if they are products", each)
    )
