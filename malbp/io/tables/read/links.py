"""Precedence, as the cells of a task table or of an edge list give it."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Cell, Sheet
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import Index, id_texts
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.rows.tasks import Body
from malbp.problem.errors import CellAt, InputError
from malbp.problem.limits import MAX_ARCS

_OTHER_COLUMNS_TRIED = 10


class Naming(NamedTuple):
    """A way to refer to the tasks, and what to call it if it is not by id."""

    lookup: Index
    how: str = ""


Stated = tuple[Sheet, int, int]  # the cell that gives an arc


class Arcs:
    """Collects each task's predecessors, by position, and reports the cells that it cannot read."""

    def __init__(self, body: Body, draft: Draft) -> None:
        self.ids, self.listed, self.draft = body.ids, body.listed, draft
        self.index = Index([entry.id for entry in body.listed])
        self.index.accept_bare_numbers()
        self.before: list[dict[int, Stated]] = [{} for _ in self.ids]
        self.count = 0

    def add(self, firsts: Sequence[int], seconds: Sequence[int], at: Stated) -> None:
        for second in seconds:
            self.count -= len(self.before[second])
            self.before[second].update(dict.fromkeys(firsts, at))
            self.count += len(self.before[second])
            if self.count > MAX_ARCS:
                raise InputError(f"there are more precedence arcs than the limit of {MAX_ARCS:,}")

    def after(self, task: int) -> list[str]:
        return [self.ids[position] for position in self.before[task]]

    def cell_of(self, first: str, second: str) -> tuple[CellAt, str] | None:
        """Return the cell that puts one task before another, and how a message names it."""
        if first not in self._positions or second not in self._positions:
            return None
        if not (stated := self.before[self._positions[second]].get(self._positions[first])):
            return None
        sheet, row, column = stated
        r, c = (column, row) if sheet.turned else (row, column)
        return CellAt(sheet.name, r, c, sheet.file), sheet.place(row, column)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {task: position for position, task in enumerate(self.ids)}

    def resolve(self, cell: Cell, place: str, what: str, index: Index | None = None) -> list[int]:
        """Return the tasks that a cell lists. A group stands for all of its tasks."""
        found = self.entries(cell, place, what, index or self.index)
        return [task for position in found for task in self.listed[position].tasks]

    def entries(
        self, cell: Cell, place: str, what: str, index: Index, own: int | None = None
    ) -> list[int]:
        """Return the tasks and groups that a cell lists. `what` is how to call an unknown one."""
        try:
            references = index.resolve(cell, own)
        except CellError as error:
            self.draft.faults.append(f"{place}: {error}")
            return []
        self.draft.faults += [f"{place}: {what} {i!r:.60} is unknown" for i in references.unknown]
        if references.remark:
            self.draft.warnings.append(f"{place}: {references.remark}")
        if index is not self.index:
            shared = [index.keys[p] for p in references.found if index.is_shared(p)]
            self.draft.faults += [f"{place}: several tasks are called {key!r}" for key in shared]
        return references.found

    def join(self, first: int, second: int, at: Stated) -> None:
        """Add the arcs between two entries. None leads from a group to one of its own tasks."""
        firsts, seconds = self.listed[first].tasks, self.listed[second].tasks
        grouped = self.listed[first].is_group or self.listed[second].is_group
        if not grouped or set(firsts).isdisjoint(seconds):
            self.add(firsts, seconds, at)


def namings(layout: Layout, body: Body, arcs: Arcs) -> list[Naming]:
    """Return the ways in which an edge list may refer to the tasks, the likeliest first."""
    own = [column for column in (layout.id, layout.name) if column]
    found = [Naming(arcs.index)]
    for column in dict.fromkeys([*own, *layout.ignored[:_OTHER_COLUMNS_TRIED]]):
        index = _index(layout, body, column)
        if index.keys != arcs.index.keys and (
            column in own or len({*index.keys}) == len(body.listed)
        ):
            found.append(Naming(index, "" if column in own else f"those of {column}"))
    if body.numbered:
        found[0] = Naming(arcs.index, "counted from 1, in the order of the table")
    for start in (1, 0):
        numbers = Index([str(start + position) for position in range(len(body.listed))])
        found.append(Naming(numbers, f"counted from {start}, in the order of the table"))
    return found


def link_index(layout: Layout, body: Body, arcs: Arcs) -> Index:
    """Return what finds the tasks that the table's own cells refer to."""
    by_id = layout.key == layout.id and not (body.numbered and layout.key)
    return arcs.index if by_id else _index(layout, body, layout.key)


def read_links(layout: Layout, body: Body, arcs: Arcs) -> None:
    """Add the arcs of the predecessor and successor columns, and of a matrix beside them."""
    sheet, index = layout.table.sheet, link_index(layout, body, arcs)
    index.learn_hyphen(sheet.cell(row, c.index) for c in layout.links for row in layout.table.rows)
    for column in layout.links:
        backward = column in layout.predecessors
        what = "its predecessor" if backward else "its successor"
        # Beside a column of ids there may be one that repeats them by name.
        by_name = layout.name if "name" in column.kinds and len(layout.links) > 1 else None
        lookup = _index(layout, body, by_name) if by_name else index
        for own, entry in enumerate(body.listed):
            for row in entry.rows:
                if (cell := sheet.cell(row, column.index)) is None:
                    continue
                place = f"{sheet.place(row, column.index)}: task {entry.id}"
                for other in arcs.entries(cell, place, what, lookup, own if backward else None):
                    first, second = (other, own) if backward else (own, other)
                    arcs.join(first, second, (sheet, row, column.index))
    at = {row: own for own, entry in enumerate(body.listed) for row in entry.rows}
    for (first, second), tick in layout.matrix.arcs.items() if layout.matrix else ():
        if first in at and second in at:
            arcs.join(at[first], at[second], (sheet, *tick))


def _index(layout: Layout, body: Body, column: Column | None) -> Index:
    if column is None:
        return Index([str(number) for number in range(1, len(body.listed) + 1)])
    cells = [layout.table.sheet.cell(entry.rows[0], column.index) for entry in body.listed]
    index = Index(id_texts(cells))
    index.accept_bare_numbers()
    return index
