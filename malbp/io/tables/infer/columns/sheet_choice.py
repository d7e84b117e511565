"""Which sheet of a workbook holds the tasks."""

import re
from collections.abc import Sequence
from functools import partial

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import (
    MAX_COLUMNS,
    Sheet,
    as_text,
    column_index,
    listing,
)
from malbp.io.tables.infer.cells.amounts import looks_like_amount
from malbp.io.tables.infer.columns import time_columns
from malbp.io.tables.infer.columns.choice import (
    ROW_NUMBERS,
    Chosen,
    has_all,
    matching,
    parts,
)
from malbp.io.tables.infer.columns.column import LINKS, Column
from malbp.io.tables.infer.columns.guessed import evenness, guessed_roles, guessed_table
from malbp.io.tables.infer.columns.product_rows import from_product_rows, may_list_products
from malbp.io.tables.infer.columns.table import Table, find_table
from malbp.io.tables.infer.columns.time_parts import station_columns, time_portions
from malbp.io.tables.infer.columns.time_study import readings, span
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.errors import InputError
from malbp.problem.messages import Message, Option, advise

_MOST_TURNED_ROWS = 80
_EVEN = 0.92  # of a table's cells, at least, are of the kind that is usual in their column
_MOST_SHEETS_OFFERED = 5


def sheet_named(sheets: Sequence[Sheet], name: str) -> Sheet | None:
    alike = [s for s in sheets if s.name.strip().casefold() == name.strip().casefold()]
    return next((sheet for sheet in alike if sheet.name == name), alike[0] if alike else None)


def choose_table(sheets: Sequence[Sheet], name: str | None, chosen: Chosen, draft: Draft) -> Table:
    """Return the task table, or raise with the option that would settle it."""
    if name is not None:
        if not sheets[0].name:
            raise InputError(Message(Option("sheet"), " is for workbooks, and this is a text file"))
        if (sheet := sheet_named(sheets, name)) is None:
            raise InputError(f"there is no sheet {name!r}; the sheets are {_names(sheets)}")
        searched = [sheet]
    else:
        searched = [sheet for sheet in sheets if not sheet.hidden]
    rivals = best_tables(searched, chosen)
    for sheet in (
        [table.sheet for table in rivals if may_list_products(table)] if rivals else searched
    ):
        if not sheet.turned and (turned := from_product_rows(sheet, chosen, draft)):
            return turned
    if not rivals:
        raise InputError(_nothing_found(searched, [] if name else sheets))
    named = [table for table in rivals if "tasks_sheet" in meanings(table.sheet.name)]
    rivals = named or rivals
    # A sheet of workings often repeats the tasks, sorted another way.
    if len(rivals) > 1 and any(_content(table) != _content(rivals[0]) for table in rivals):
        names = _names([table.sheet for table in rivals])
        cause = f"the sheets {names} each hold a task table"
        joined = Option("sheet", "+".join(table.sheet.name for table in rivals))
        each = _each_sheet([table.sheet for table in rivals[:_MOST_SHEETS_OFFERED]])
        raise InputError(cause + each + advise("if each is a product", joined, hunch=True))
    return rivals[0]


def best_tables(sheets: Sequence[Sheet], chosen: Chosen) -> list[Table]:
    """Return the tables that look most like a list of tasks, of which each sheet may have one."""
    tables = [table for sheet in sheets if (table := _task_table(sheet, chosen))]
    if len(tables) < 2:
        return tables
    best = max(_merit(table, chosen) for table in tables)
    return [table for table in tables if _merit(table, chosen) == best]


def _task_table(sheet: Sheet, chosen: Chosen) -> Table | None:
    lettered = _by_letters(sheet, chosen)
    if lettered and lettered.bottom < lettered.top:
        return lettered
    score = partial(header_score, chosen=chosen)
    table = find_table(sheet, score, _template_header(sheet))
    upright = score(table) if table else 0
    if not _could_be_turned(sheet) or (table and table.is_templated):
        return table or lettered
    # Ids such as T1 pass for headers of times, but then the columns mix numbers and text.
    sideways = not lettered and _is_sideways(table)
    if upright < 4 or sideways or chosen:
        turned = find_table(sheet.transposed(), score)
        if turned and sideways and score(turned) > 1:
            return turned
        named = turned and chosen and has_all(turned, chosen) and not _is_sideways(turned)
        if turned and score(turned) > max(upright, 2) and (named or _reads_like_header(turned)):
            return turned
    return None if sideways else table or lettered


def _is_sideways(table: Table | None) -> bool:
    if table and any(map(table.is_full, range(table.top))):  # so it may be the end of another
        table = guessed_table([table.sheet])
    if table is None or (upright := evenness(table)) >= _EVEN:
        return False
    turned = guessed_table([table.sheet.transposed()])
    return bool(turned and turned.bottom == turned.top and evenness(turned) > upright + 1 - _EVEN)


def _could_be_turned(sheet: Sheet) -> bool:
    return len(sheet.rows) <= _MOST_TURNED_ROWS and 3 < sheet.width <= MAX_COLUMNS


def header_score(table: Table, chosen: Chosen) -> float:
    """Score a row as the header of a task table: 0 unless it may time the tasks."""
    headers = [part for named in chosen.values() for h in named for part in parts(table, h)]
    hits = sum(bool(matching(table, header)) for header in headers)
    if table.is_templated:
        return 10 * hits + 5
    keyed = table.having("naming") or chosen.get("id", [ROW_NUMBERS]) != [ROW_NUMBERS]
    linked = bool(table.having(*LINKS))
    numbers = any(looks_like_amount(column.header) for column in table.columns)
    plain = any(column.role and not column.has_own_words for column in table.columns)
    # A row of tasks gives itself away: a name such as `Check time` is no header, nor is a number.
    worded = linked or any(not c.has_own_words for c in table.having("time"))
    if numbers and not (plain and (worded or not _is_under_header(table))):
        return 0
    timed = time_columns.candidates(table, table.columns)
    stated = any(column.role == "time" and table.is_numeric(column) for column in timed)
    portions = [] if numbers else time_portions(table, table.columns)
    parted = len(portions) > 1 or (
        bool(portions) and any(c.means("working") for c in table.columns)
    )
    if not numbers and not stated and station_columns(table, table.columns):
        return 10 * hits + (4 if keyed else 1)
    if keyed and plain and (readings(table, table.columns) or span(table, table.columns)):
        return 10 * hits + 3 + linked
    if not keyed and not hits and not (table.having("time") and linked):
        return 0 if numbers else int((stated and plain) or parted)
    if not (timed or parted or hits or linked or "time" in chosen):
        return 0
    if plain:
        return 10 * hits + bool(keyed) + bool(timed or parted) + (stated or parted) + linked
    return 10 * hits or int(bool(keyed) and bool(timed) and stated)


def _is_under_header(table: Table) -> bool:
    """Whether a row of nothing but words, and as full, stands somewhere above."""
    rows = ([cell for cell in row if cell is not None] for row in table.sheet.rows[: table.top + 1])
    *above, own = rows
    return any(len(cells) >= len(own) and not any(map(looks_like_amount, cells)) for cells in above)


def _reads_like_header(table: Table) -> bool:
    """Whether most headers are known terms, rather than descriptions that hold `time` or `next`."""
    headed = [column for column in table.columns if column.header]
    known = [c for c in headed if len(c.own_words) <= 2 or "product" in c.kinds]
    numbered = all(re.fullmatch(r"(?i)t\W?\d*", c.header) for c in table.having("time"))  # ids
    return 2 * len(known) > len(headed) and (bool(table.having(*LINKS)) or not numbered)


def _by_letters(sheet: Sheet, chosen: Chosen) -> Table | None:
    """Return the table of a user who names the times by letter, with any header or none."""
    named = [part for header in chosen.get("time", []) for part in header.split("+")]
    if not named or not all(re.fullmatch("[A-Z]{1,3}", letters) for letters in named):
        return None
    timed = [column_index(letters) for letters in named]
    rows = [r for r in sheet.filled_rows if any(sheet.own(r, c) is not None for c in timed)]
    first = next((r for r in rows if any(looks_like_amount(sheet.own(r, c)) for c in timed)), None)
    if first is None or (first == rows[0] and _is_headed(sheet, first)):
        return None
    if first != rows[0]:
        top = rows[rows.index(first) - 1]
        return Table(sheet, top, top, [Column(c, sheet.text(top, c)) for c in range(sheet.width)])
    return Table(sheet, first, first - 1, [Column(c, "") for c in range(sheet.width)])


def _is_headed(sheet: Sheet, first: int) -> bool:
    """Whether a row up to the first one with a time names a column, as `Task` does."""
    rows = [sheet.rows[row] for row in sheet.filled_rows if row <= first]
    wide = [row for row in rows if len(row) - row.count(None) > 1]
    heads = [Column(0, cell) for row in wide for cell in row if isinstance(cell, str)]
    return any(c.role and len(c.header) > 2 and not c.has_own_words for c in heads)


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
    studied = readings(table, table.columns) or span(table, table.columns)
    return (
        header_score(table, chosen) // 10,
        table.is_templated,
        bool((timed or time_portions(table, table.columns) or studied) and table.rows),
        bool(table.having("naming")),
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
    message, advice = "found no header row with a column of task ids and one of times", ""
    if table := guessed_table(searched):
        sheet, advice = table.sheet, guessed_roles(table)
        if _could_be_turned(sheet) and (turned := guessed_table([sheet.transposed()])):
            across = guessed_roles(turned) if turned.bottom == turned.top else ""
            advice = across if evenness(turned) > evenness(table) and across else advice
        cells = [repr(as_text(cell)[:30]) for cell in sheet.rows[table.top] if cell is not None]
        message += f" ({sheet.place(table.top)} has {listing(cells)})"
    message += "; head them Task and Time"
    if hidden := [sheet for sheet in sheets if sheet.hidden]:
        message += f"; hidden sheets ({_names(hidden)}) are read only when named"
    return message + advice + _each_sheet(hidden, hunch=True)


def _each_sheet(sheets: Sequence[Sheet], hunch: bool = False) -> Message:
    return Message(
        *(advise(f"for {s.name!r}", Option("sheet", s.name), hunch=hunch) for s in sheets)
    )


def _names(sheets: Sequence[Sheet]) -> str:
    return listing([repr(sheet.name) for sheet in sheets], most=20)
