"""Precedence given apart from the tasks: as two columns, as pairs in one, or as a matrix."""

import re
from typing import NamedTuple

from malbp.io.tables.column import LINKS, Column
from malbp.io.tables.ids import Index, means_none
from malbp.io.tables.links import Arcs
from malbp.io.tables.sheet import Cell, Sheet, as_text
from malbp.io.tables.table import Table, find_table
from malbp.io.tables.time_columns import is_ticked
from malbp.io.tables.words import kinds_in

_PAIR_SEPARATORS = (r"\s*(?:-+>|→|=>|[<>;,、，；|])\s*", r"\s+", r"\s*[-–]\s*")
_GRAPH = LINKS | {"relation"}


class Edge(NamedTuple):
    """The tasks of `first` come before those of `second`."""

    row: int
    first: Cell
    second: Cell


class EdgeList(NamedTuple):
    sheet: Sheet
    edges: list[Edge]
    how: str  # the reading, for the user to check
    timed: bool = False  # the table has times too, so it may be another line

    def is_about(self, index: Index) -> bool:
        """Whether most arcs touch these tasks. A workbook may hold other lines too."""
        ends = [[as_text(cell) for cell in edge[1:]] for edge in self.edges[:1000]]
        filled = [pair for pair in ends if not any(map(means_none, pair))] or ends
        known = sum(any(index.find(end) is not None for end in pair) for pair in filled)
        if self.timed:
            return not any(index.resolve(end).unknown for pair in filled for end in pair)
        return 2 * known > len(filled)


def find_edges(sheet: Sheet, index: Index, named: bool = False) -> EdgeList | None:
    """Return a sheet's arcs. Bare pairs count only if the user or a title says what they are."""
    if not sheet.filled_rows:
        return None
    top = sheet.filled_rows[0]
    titles = [sheet.name, *map(as_text, sheet.rows[top])]
    titled = named or any(kinds_in(title) & _GRAPH for title in titles)
    if titled and (matrix := _matrix(sheet, index)):
        return matrix
    table = find_table(sheet, lambda table: bool(_ends(table)))
    if table and (pairs := _ends(table)):
        edges = [
            Edge(row, sheet.cell(row, first.index), sheet.cell(row, second.index))
            for first, second in pairs
            for row in table.rows
        ]
        how = "; ".join(f"{a} before {b}" for a, b in pairs)
        return EdgeList(sheet, edges, how, bool(table.having("time")))
    return _bare_pairs(sheet, index) if titled else None


def add_edges(found: EdgeList, arcs: Arcs) -> None:
    arcs.index.learn_hyphen(cell for edge in found.edges for cell in edge[1:])
    before = arcs.count
    for row, *cells in found.edges:
        arcs.add(*(arcs.resolve(cell, found.sheet.place(row), "task") for cell in cells))
    where = found.sheet.title or "a second table"
    arcs.draft.notes.append(f"Read {arcs.count - before} arcs from {where}: {found.how}.")


def _ends(table: Table) -> list[tuple[Column, Column]]:
    """Return the pairs of columns that hold an arc's first and second task."""
    froms = [c for c in table.columns if c.means("from")]
    tos = [c for c in table.columns if c.means("to")]
    if froms and tos:
        return [(froms[0], tos[0])]
    before, after = table.having("predecessors"), table.having("successors")
    if tasks := sorted(table.having("naming"), key=lambda column: "name" in column.kinds):
        return [(c, tasks[0]) for c in before] + [(tasks[0], c) for c in after]
    return [(before[0], after[0])] if before and after else []


def _bare_pairs(sheet: Sheet, index: Index) -> EdgeList | None:
    edges: list[Edge] = []
    for row in sheet.filled_rows:
        cells = [cell for cell in sheet.rows[row] if cell is not None]
        pair = _split(cells[0], index) if len(cells) == 1 else cells
        known = any(index.find(as_text(cell).strip("()[]")) is not None for cell in pair)
        if len(pair) == 2 and (edges or known):
            edges.append(Edge(row, *pair))
        elif edges or known:
            return None
    return EdgeList(sheet, edges, "the first of each pair before the second") if edges else None


def _split(cell: Cell, index: Index) -> list[Cell]:
    text = as_text(cell).strip("()[] ")
    for separator in _PAIR_SEPARATORS:
        parts = re.split(separator, text)
        if len(parts) == 2 and index.find(text) is None:
            return list(parts)
    return [cell]


def _matrix(sheet: Sheet, index: Index) -> EdgeList | None:
    """Read a square of ticks with the ids along both sides."""
    for top in sheet.filled_rows[:5]:
        heads = {c: index.find(as_text(cell)) for c, cell in enumerate(sheet.rows[top])}
        across = {c: task for c, task in heads.items() if task is not None}
        if len(set(across.values())) == len(index.keys) > 2 and min(across):
            break
    else:
        return None
    ticks = []
    for row in (row for row in sheet.filled_rows if row > top):
        down = index.find(sheet.text(row, min(across) - 1))
        marks = {task: is_ticked(sheet.own(row, c)) for c, task in across.items()}
        if down is None or None in marks.values():
            return None
        ticks += [(row, down, task) for task, ticked in marks.items() if ticked and task != down]
    # Both conventions are in use, but tasks are mostly listed in working order.
    forward = 2 * sum(down < task for _, down, task in ticks) >= len(ticks)
    keys = index.keys
    edges = [Edge(r, *((keys[a], keys[b]) if forward else (keys[b], keys[a]))) for r, a, b in ticks]
    return EdgeList(sheet, edges, f"each row {'before' if forward else 'after'} its ticked columns")
