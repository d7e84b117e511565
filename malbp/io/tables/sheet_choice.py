"""Which sheet of a workbook holds the tasks."""

from collections.abc import Sequence
from functools import partial

from malbp.io.tables import time_columns
from malbp.io.tables.column import LINKS
from malbp.io.tables.layout import Chosen, header_score
from malbp.io.tables.sheet import MAX_COLUMNS, Sheet, as_text, listing
from malbp.io.tables.table import Table, find_table
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.errors import InputError

_MOST_TURNED_ROWS = 80


def sheet_named(sheets: Sequence[Sheet], name: str) -> Sheet | None:
    alike = [s for s in sheets if s.name.strip().casefold() == name.strip().casefold()]
    return next((sheet for sheet in alike if sheet.name == name), alike[0] if alike else None)


def choose_table(sheets: Sequence[Sheet], name: str | None, chosen: Chosen) -> Table:
    """Return the task table, or raise with the option that would settle it."""
    if name is not None:
        if not sheets[0].name:
            raise InputError("--sheet is for workbooks, and this is a text file")
        if (sheet := sheet_named(sheets, name)) is None:
            raise InputError(f"there is no sheet {name!r}; the sheets are {_names(sheets)}")
        searched = [sheet]
    else:
        searched = [sheet for sheet in sheets if not sheet.hidden]
    tables = [table for sheet in searched if (table := _task_table(sheet, chosen))]
    if not tables:
        raise InputError(_nothing_found(searched, [] if name else sheets))
    best = max(_merit(table, chosen) for table in tables)
    rivals = [table for table in tables if _merit(table, chosen) == best]
    named = [table for table in rivals if "tasks_sheet" in meanings(table.sheet.name)]
    rivals = named or rivals
    # A sheet of workings often repeats the tasks, sorted another way.
    if len(rivals) > 1 and any(_content(table) != _content(rivals[0]) for table in rivals):
        names = _names([table.sheet for table in rivals])
        raise InputError(f"the sheets {names} each hold a task table; choose one with --sheet NAME")
    return rivals[0]


def _task_table(sheet: Sheet, chosen: Chosen) -> Table | None:
    score = partial(header_score, chosen=chosen)
    table = find_table(sheet, score, _template_header(sheet))
    upright = score(table) if table else 0
    if upright < 4 and len(sheet.rows) <= _MOST_TURNED_ROWS and 3 < sheet.width <= MAX_COLUMNS:
        turned = find_table(sheet.transposed(), score)
        if turned and score(turned) > max(upright, 2):
            return turned
    return table


def _template_header(sheet: Sheet) -> int:
    """Return the row of the template's header, which any number of rules may precede, or 0."""
    for row in sheet.filled_rows:
        cells = sheet.rows[row]
        if cells[0] == "Task" and any(as_text(cell).startswith("Time:") for cell in cells):
            return row
    return 0


def _merit(table: Table, chosen: Chosen) -> tuple[float, ...]:
    timed = time_columns.candidates(table, table.columns)
    stated = any(column.role == "time" for column in timed) or "time" in kinds_in(table.sheet.name)
    return (
        header_score(table, chosen) // 10,
        table.is_templated,
        bool(timed and table.rows),
        stated,
        bool(table.having(*LINKS)),
    )


def _content(table: Table) -> set[tuple[str, str]]:
    """Return each row's first name with its first time."""
    timed = time_columns.candidates(table, table.columns)
    columns = [*table.having("naming")[:1], *timed[:1]] or table.columns
    first, last = columns[0].index, columns[-1].index
    pairs = ((table.sheet.text(row, first), table.sheet.text(row, last)) for row in table.rows)
    return {pair for pair in pairs if all(pair) and "total" not in kinds_in(pair[0])}


def _nothing_found(searched: Sequence[Sheet], sheets: Sequence[Sheet]) -> str:
    message = "found no header row with a column of task ids and one of times"
    if filled := [sheet for sheet in searched if sheet.filled_rows]:
        sheet = max(filled, key=lambda sheet: len(sheet.filled_rows))
        row = max(sheet.filled_rows[:10], key=lambda r: sum(c is not None for c in sheet.rows[r]))
        cells = [repr(as_text(cell)[:30]) for cell in sheet.rows[row] if cell is not None]
        message += f" ({sheet.place(row)} has {listing(cells)})"
    message += (
        "; head them Task and Time, or name them with --column id=HEADER --column time=HEADER"
    )
    if hidden := [sheet for sheet in sheets if sheet.hidden]:
        message += f"; hidden sheets ({_names(hidden)}) are read only with --sheet NAME"
    return message


def _names(sheets: Sequence[Sheet]) -> str:
    return listing([repr(sheet.name) for sheet in sheets], most=20)
