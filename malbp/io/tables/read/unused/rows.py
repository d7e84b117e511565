"""Accounting for the rows: those left out though they have a time, and those joined as one task."""

import math
from collections.abc import Sequence
from itertools import accumulate

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import as_text, listing
from malbp.io.tables.infer.cells.amounts import looks_like_amount
from malbp.io.tables.infer.columns.choice import option
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.words import fold, meanings
from malbp.problem.messages import advise

_SETTINGS = {"cycle_time", "stations", "max_workers"}
_ROUNDING = 0.02  # of a sum of rounded times
_MOST_WARNED = 3
_ROWS_TRIED = 200


def warn_of_rows(layout: Layout, body: Body, draft: Draft) -> None:
    sheet, numbers = layout.table.sheet, layout.table.numbers
    timed = [r for r in body.unexplained if any(numbers(c).get(r) for c in layout.timed)]
    tasks = [row for rows in body.rows for row in rows]
    if left := [r for r in timed[:_ROWS_TRIED] if not _is_summary(layout, r, tasks)]:
        shown = [f"{sheet.place(row)} ({_label(layout, row).header!r:.32})" for row in left]
        draft.warnings.append(
            f"{listing(shown, _MOST_WARNED)} was left out, though it has a time that sums up no "
            "other rows; if it is a task, give it an id like theirs"
        )
    above = [row for row in range(layout.table.top) if _is_like_task(layout, row)]
    if above and not layout.table.is_templated:
        places = listing([sheet.place(row) for row in above], _MOST_WARNED)
        draft.warnings.append(f"{places} was left out, as it is above the header, but has a time")
    _warn_of_joined(layout, body, draft)


def different_names(place: str, task_id: str, first: str, second: str) -> str:
    return (
        f"{place}: task {task_id} is {second!r:.40} here and {first!r:.40} for another product, "
        "and was read as one task; give two tasks two ids"
    )


def _warn_of_joined(layout: Layout, body: Body, draft: Draft) -> None:
    """Operation numbers often start again for each product."""
    if not (layout.product and layout.name):
        return
    sheet, column, warnings = layout.table.sheet, layout.name.index, []
    for task_id, rows in zip(body.ids, body.rows, strict=True):
        names = {fold(sheet.text(r, column)): r for r in reversed(rows) if sheet.text(r, column)}
        if len(names) > 1:
            first, second = sorted(names.values())[:2]
            texts = sheet.text(first, column), sheet.text(second, column)
            warnings.append(different_names(sheet.place(second, column), task_id, *texts))
    if warnings:
        by_name = option(layout.table, "id", layout.name)
        warnings[0] += advise("to tell them apart by name", by_name, hunch=True)
        more = f"{len(warnings) - _MOST_WARNED:,} more tasks have different names likewise"
        draft.warnings += warnings[:_MOST_WARNED] + [more] * (len(warnings) > _MOST_WARNED)


def _is_like_task(layout: Layout, row: int) -> bool:
    table, label = layout.table, _label(layout, row)
    timed = all(looks_like_amount(table.sheet.own(row, column.index)) for column in layout.timed)
    known = (label.kinds and not label.has_own_words) or meanings(label.label) & _SETTINGS
    return timed and table.is_full(row) and not known


def _label(layout: Layout, row: int) -> Column:
    cells = [c for c in layout.table.sheet.rows[row] if c is not None and not looks_like_amount(c)]
    return Column(0, as_text(cells[0]) if cells else "")


def _is_summary(layout: Layout, row: int, tasks: Sequence[int]) -> bool:
    """Whether a row is called a total and no more, or is a sum, mean or extreme of the tasks."""
    if (label := _label(layout, row)).is_total or "average" in label.kinds:
        return True
    for numbers in map(layout.table.numbers, layout.timed):
        above = [numbers.get(other, 0) for other in tasks if other < row]
        below = [numbers.get(other, 0) for other in tasks if other > row]
        times = [time for time in (*above, *below) if time] or [0]
        figures = [*accumulate(reversed(above)), *accumulate(below)]
        figures += [sum(times), sum(times) / len(times), max(times), min(times)]
        if any(math.isclose(numbers.get(row, -1), f, rel_tol=_ROUNDING) for f in figures):
            return True
    return False
