"""Precedence, as the cells of a task table or of an edge list give it."""

from collections.abc import Sequence

from malbp.io.draft import Draft
from malbp.io.tables.amounts import CellError
from malbp.io.tables.ids import Index, id_texts
from malbp.io.tables.layout import Layout
from malbp.io.tables.rows import Body
from malbp.io.tables.sheet import Cell, Sheet
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_ARCS


class Arcs:
    """Collects each task's predecessors, by position, and reports the cells that it cannot read."""

    def __init__(self, ids: Sequence[str], draft: Draft) -> None:
        self.ids, self.draft = ids, draft
        self.index = Index(ids)
        self.index.accept_bare_numbers()
        self.before: list[dict[int, None]] = [{} for _ in ids]
        self.count = 0

    def add(self, firsts: Sequence[int], seconds: Sequence[int]) -> None:
        for second in seconds:
            self.count -= len(self.before[second])
            self.before[second].update(dict.fromkeys(firsts))
            self.count += len(self.before[second])
            if self.count > MAX_ARCS:
                raise InputError(f"there are more precedence arcs than the limit of {MAX_ARCS:,}")

    def after(self, task: int) -> list[str]:
        return [self.ids[position] for position in self.before[task]]

    def resolve(
        self, cell: Cell, place: str, what: str, index: Index | None = None, own: int | None = None
    ) -> list[int]:
        """Return the tasks that a cell lists. `what` is how to call one that is unknown."""
        index = index or self.index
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


def read_links(layout: Layout, body: Body, arcs: Arcs) -> None:
    """Add the arcs of the predecessor and successor columns."""
    sheet, index = layout.table.sheet, arcs.index
    if layout.key != layout.id:
        index = _index(sheet, body, layout.key.index)
    index.learn_hyphen(sheet.cell(row, c.index) for c in layout.links for row in layout.table.rows)
    for column in layout.links:
        backward = column in layout.predecessors
        what = "its predecessor" if backward else "its successor"
        # Beside a column of ids there may be one that repeats them by name.
        by_name = layout.name if "name" in column.kinds and len(layout.links) > 1 else None
        lookup = _index(sheet, body, by_name.index) if by_name else index
        for task, rows in enumerate(body.rows):
            for row in rows:
                if (cell := sheet.cell(row, column.index)) is None:
                    continue
                place = f"{sheet.place(row, column.index)}: task {body.ids[task]}"
                found = arcs.resolve(cell, place, what, lookup, task if backward else None)
                arcs.add(*((found, [task]) if backward else ([task], found)))


def _index(sheet: Sheet, body: Body, column: int) -> Index:
    return Index(id_texts([sheet.cell(rows[0], column) for rows in body.rows]))
