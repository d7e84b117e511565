"""Precedence as a square of ticks: among the columns of the task table, or on its own."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from malbp.io.tables.formats.sheet import Cell, Position, Sheet, as_text
from malbp.io.tables.infer.cells.ids import Index, id_texts
from malbp.io.tables.infer.columns.column import LINKS, Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.time_columns import is_ticked

_FEWEST_TASKS = 3
_ID_COLUMNS_TRIED = 6
_TITLE_ROWS = 5


class Matrix(NamedTuple):
    arcs: Mapping[tuple[int, int], Position]  # pairs of positions, with the cell that is ticked
    how: str  # the reading, for the user to check
    columns: Sequence[Column] = ()


def inline_matrix(table: Table, free: Sequence[Column], picked: list[Column]) -> Matrix | None:
    """Return the arcs, as pairs of rows, of the columns that are headed by the tasks' ids."""
    if len(free) < _FEWEST_TASKS:
        return None
    for ids in picked or [c for c in free[:_ID_COLUMNS_TRIED] if c.role != "time"]:
        cells = {row: table.sheet.own(row, ids.index) for row in table.rows[: 2 * len(free) + 5]}
        rows = [row for row, cell in cells.items() if cell is not None]
        index = Index(id_texts([cells[row] for row in rows]))
        across = {c: task for c in free if c != ids and (task := _task(c, index)) is not None}
        # An empty first or last column may be left out, and a total has none.
        tasks = set(across.values())
        if len(tasks) < max(len(across), _FEWEST_TASKS, len(rows) - 3, 0.75 * len(rows)):
            continue
        heads = {column.index: task for column, task in across.items()}
        stated = {kind for column in across for kind in column.kinds & LINKS}
        listed = dict(enumerate(rows[: max(tasks) + 2]))
        if found := _read(table.sheet, heads, listed, stated):
            arcs = {(rows[a], rows[b]): tick for (a, b), tick in found.arcs.items()}
            return Matrix(arcs, found.how, list(across))
    return None


def matrix_in(sheet: Sheet, index: Index) -> Matrix | None:
    """Return the arcs, as pairs of tasks, of a square with the ids along both sides."""
    for top in sheet.filled_rows[:_TITLE_ROWS]:
        heads = {c: index.find(as_text(cell)) for c, cell in enumerate(sheet.rows[top])}
        across = {c: task for c, task in heads.items() if task is not None}
        if len(set(across.values())) == len(index.keys) >= _FEWEST_TASKS and min(across):
            rows = {}
            for row in (row for row in sheet.filled_rows if row > top):
                if (task := index.find(sheet.text(row, min(across) - 1))) is None:
                    return None
                rows[task] = row
            return _read(sheet, across, rows, set())
    return None


def _task(column: Column, index: Index) -> int | None:
    """Find task 3 under the header `3`, `T3` or `Predecessors 3`."""
    if not column.header:
        return None
    if (task := index.find(column.header)) is not None:
        return task
    last = re.search(r"(?<=\s)\S+$|(?<=^[A-Za-z])\d+$", column.header)
    plain = last and ("product" not in column.kinds and "station" not in column.kinds)
    return index.find(last[0]) if last and plain else None


def _read(
    sheet: Sheet, across: Mapping[int, int], rows: Mapping[int, int], stated: set[str]
) -> Matrix | None:
    ticks = set()
    for down, row in rows.items():
        cells = {task: sheet.own(row, column) for column, task in across.items() if task != down}
        marks = {task: _mark(cell) for task, cell in cells.items() if cell is not None}
        if None in marks.values():
            if down in across.values():
                return None
            continue  # a row of totals
        ticks |= {(down, task) for task, ticked in marks.items() if ticked}
    if not ticks or all((b, a) in ticks for a, b in ticks):
        return None  # a symmetric matrix is about something else
    # Both conventions are in use, but tasks are mostly listed in working order.
    forward = 2 * sum(down < task for down, task in ticks) >= len(ticks)
    forward = stated == {"successors"} if stated else forward
    columns = {task: column for column, task in across.items()}
    arcs = {(a, b) if forward else (b, a): (rows[a], columns[b]) for a, b in sorted(ticks)}
    return Matrix(arcs, f"each row {'before' if forward else 'after'} its ticked columns")


def _mark(cell: Cell) -> bool | None:
    """Some mirror each 1 with a -1, which says nothing new."""
    return False if cell in (0, "0", -1, "-1") else is_ticked(cell)
