"""Precedence given apart from the tasks: as two columns, as pairs in one, or as a matrix."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from malbp.io.tables.formats.arrows import ARROW
from malbp.io.tables.formats.sheet import Cell, Sheet, as_text
from malbp.io.tables.infer.cells.ids import Index, items, means_none
from malbp.io.tables.infer.columns.column import LINKS, Column
from malbp.io.tables.infer.columns.matrix import matrix_in
from malbp.io.tables.infer.columns.table import Table, find_table
from malbp.io.tables.read.links import Arcs, Naming
from malbp.io.tables.words import kinds_in, meanings, words

_PAIR_SEPARATORS = (r"\s*[<>;,、，；|]\s*", r"\s+", r"\s*[-–]\s*")
_GRAPH = LINKS | {"relation"}
_EDGES_SAMPLED = 1000


class Edge(NamedTuple):
    """The tasks of `first` come before those of `second`."""

    row: int
    first: Cell
    second: Cell
    column: int = 0


class EdgeList(NamedTuple):
    sheet: Sheet
    edges: list[Edge]
    how: str  # the reading, for the user to check
    naming: Naming
    timed: bool = False  # the table has times too, so it may be another line

    @property
    def is_about_tasks(self) -> bool:
        """Whether most arcs touch the line's tasks. A workbook may hold other lines too."""
        if self.timed:
            return self.knows_every_end
        find, pairs = self.naming.lookup.find, self._sample
        return 2 * sum(any(find(end) is not None for end in pair) for pair in pairs) > len(pairs)

    @property
    def knows_every_end(self) -> bool:
        index = self.naming.lookup
        ends = {end for pair in self._sample for end in pair if not means_none(end)}
        return all(index.find(end) is not None or index.knows(end) for end in ends)

    @property
    def _sample(self) -> list[list[str]]:
        ends = [[as_text(cell) for cell in edge[1:3]] for edge in self.edges[:_EDGES_SAMPLED]]
        return [pair for pair in ends if not any(map(means_none, pair))] or ends


def find_edges(sheet: Sheet, namings: Sequence[Naming], named: bool = False) -> EdgeList | None:
    """Return a sheet's arcs, which refer to the tasks by id or in one of the other ways."""
    by_id = _edges(sheet, namings[0], named)
    if by_id and (by_id.is_about_tasks or by_id.timed):
        return by_id
    others = (_edges(sheet, naming, named) for naming in namings[1:])
    found = [edges for edges in others if edges and edges.knows_every_end]
    # Counted from 1, a 0 would pass for no task.
    from_zero = [e for e in found if e.naming.lookup.keys[0] == "0" and _has_zero(e)]
    return next(iter(from_zero or found), by_id)


def add_edges(found: EdgeList, arcs: Arcs) -> None:
    index, before = found.naming.lookup, arcs.count
    index.learn_hyphen(cell for edge in found.edges for cell in edge[1:3])
    for row, first, second, column in found.edges:
        ends = [arcs.resolve(end, found.sheet.place(row), "task", index) for end in (first, second)]
        arcs.add(ends[0], ends[1], (found.sheet, row, column))
    where = found.sheet.title or "a second table"
    arcs.draft.notes.append(f"Read {arcs.count - before} arcs from {where}: {found.how}.")
    if found.naming.how:
        arcs.draft.warnings.append(f"the tasks in {where} were taken to be {found.naming.how}")


def _has_zero(found: EdgeList) -> bool:
    return any("0" in items(as_text(cell)) for edge in found.edges for cell in edge[1:3])


def _edges(sheet: Sheet, naming: Naming, named: bool) -> EdgeList | None:
    """Bare pairs and ticks count only if the user or a title says what they are."""
    if not sheet.filled_rows:
        return None
    top, keys = sheet.filled_rows[0], naming.lookup.keys
    titles = [sheet.name, *map(as_text, sheet.rows[top])]
    titled = named or any(kinds_in(title) & _GRAPH for title in titles)
    if (titled or sheet.is_part) and (matrix := matrix_in(sheet, naming.lookup)):
        edges = [Edge(r, keys[a], keys[b], c) for (a, b), (r, c) in matrix.arcs.items()]
        return EdgeList(sheet, edges, matrix.how, naming)
    table = find_table(sheet, lambda table: bool(_ends(table)))
    if table and (pairs := _ends(table)):
        edges = [
            Edge(row, sheet.cell(row, first.index), sheet.cell(row, second.index), first.index)
            for first, second in pairs
            for row in table.rows
        ]
        how = "; ".join(f"{a} before {b}" for a, b in pairs)
        return EdgeList(
            sheet, edges, how, naming, any(c not in pairs[0] for c in table.having("time"))
        )
    edges = _bare_pairs(sheet, naming.lookup) if titled else []
    how = "the first of each pair before the second"
    return EdgeList(sheet, edges, how, naming) if edges else None


def _ends(table: Table) -> list[tuple[Column, Column]]:
    """Return the pairs of columns that hold an arc's first and second task."""
    froms = [c for c in table.columns if _is_end(c, "from")]
    tos = [c for c in table.columns if _is_end(c, "to")]
    if froms and tos:
        return [(froms[0], tos[0])]
    before, after = table.having("predecessors"), table.having("successors")
    if tasks := sorted(table.having("naming"), key=lambda column: "name" in column.kinds):
        return [(c, tasks[0]) for c in before] + [(tasks[0], c) for c in after]
    return [(before[0], after[0])] if before and after else []


def _is_end(column: Column, end: str) -> bool:
    """Whether a header says `from`, say, and else only what a task is called: `Source node`."""
    header = column.header
    rest = [w for w in words(header) if not w.kinds & {"task", "id", "serial", "name"}]
    return column.means(end) or end in meanings(" ".join(header[w.start : w.end] for w in rest))


def _bare_pairs(sheet: Sheet, index: Index) -> list[Edge]:
    edges: list[Edge] = []
    for row in sheet.filled_rows:
        chain = _chain([cell for cell in sheet.rows[row] if cell is not None], index)
        known = any(index.find(as_text(cell).strip("()[]")) is not None for cell in chain)
        if [as_text(cell) for cell in chain] == ["-1", "-1"]:
            break  # the end mark of Scholl's files
        if len(chain) > 1 and (edges or known):
            edges += [Edge(row, *pair) for pair in pairwise(chain)]
        elif edges or (known and row != sheet.filled_rows[0]):  # the first may give their number
            return []
    return edges


def _chain(cells: list[Cell], index: Index) -> list[Cell]:
    """Return a row's tasks in order: a pair, or any number with arrows between."""
    text = " ".join(map(as_text, cells)).strip("()[] ")
    if index.find(text) is None and ARROW.search(text):
        return [end.strip() for end in ARROW.split(text)]
    if len(cells) == 3 and cells[1] in ("<", ">", "-", "–"):
        return cells[::2]
    if len(cells) > 1:
        return cells if len(cells) == 2 else cells[:1]
    for separator in _PAIR_SEPARATORS if index.find(text) is None else ():
        if len(parts := re.split(separator, text)) == 2:
            return list(parts)
    return cells
