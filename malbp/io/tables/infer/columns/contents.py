"""What a column looks like by its cells alone, whatever its header."""

from malbp.io.tables.formats.sheet import as_text
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import Index, means_none
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table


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
