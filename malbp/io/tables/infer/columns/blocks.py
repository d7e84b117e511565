"""Groups and their steps side by side, each with its own times. Added up, the work would double."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from malbp.io.tables.formats.sheet import column_letters
from malbp.io.tables.infer.columns.choice import ROW_NUMBERS, naming, typed_header
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.time_parts import looks_like_product, time_portions
from malbp.problem.errors import InputError
from malbp.problem.messages import Message, advise

_ROUNDING = 0.02  # of a sum of rounded times


def refuse_blocks(table: Table, free: Sequence[Column]) -> None:
    """Raise if a column of names parts two lots of times, with like headers or the same sum."""
    portions = time_portions(table, free)
    timed = [c for c in free if c in portions or (c.role == "time" and table.is_numeric(c))]
    if len(timed) < 2:
        return
    names = [c for c in table.columns if c.role == "naming" and table.sample(c)]
    blocks = [
        (name, list(columns))
        for name, columns in groupby(timed, lambda column: _name_before(column, names))
    ]
    if len(blocks) < 2:
        return
    sums = [math.fsum(n for c in own for n in table.numbers(c).values()) for _, own in blocks]
    heights = [len({row for c in own for row in table.numbers(c)}) for _, own in blocks]
    nested = heights[0] != heights[1] and math.isclose(*sums[:2], rel_tol=_ROUNDING)
    if nested or max(Counter(column.header for column in timed).values()) > 1:
        where = " and ".join("+".join(column_letters(c.index) for c in own) for _, own in blocks)
        finest = [
            block for _, block in sorted(zip(heights, blocks, strict=True), key=lambda b: -b[0])
        ]
        raise InputError(
            Message(
                f"{table.sheet.place(table.top)}: the columns {where} each have the times of their "
                "own list, as groups and their steps do",
                *(_advice(table, name, own, timed) for name, own in finest),
            )
        )


def _name_before(column: Column, names: Sequence[Column]) -> Column | None:
    return next((name for name in reversed(names) if name.index < column.index), None)


def _advice(table: Table, name: Column | None, own: list[Column], timed: list[Column]) -> Message:
    each = len(own) > 1 and all(map(looks_like_product, own))
    roles: dict[str, str | list[str]] = {
        "time": [typed_header(table, c) for c in own] if each else typed_header(table, *own),
        "ignore": [typed_header(table, column) for column in timed if column not in own],
    }
    rows = {row for column in own for row in table.numbers(column)}
    first = next(iter(table.having("naming")), None)
    if name and first != name:
        whole = first and all(table.sheet.own(row, first.index) is not None for row in rows)
        roles = ({} if whole else {"id": ROW_NUMBERS}) | {"name": typed_header(table, name)} | roles
    return advise(f"for the tasks in {name or 'the first'}", naming(**roles))
