"""The file's table as the reader understood it, with each message at its cell."""

import re
from collections.abc import Sequence

from malbp.app.controls import ROLE_NAMES, plain
from malbp.app.derived.reading import File, name_of
from malbp.app.derived.work import Work
from malbp.app.editing import advice
from malbp.app.editing.reading import ENCODINGS
from malbp.app.fields import Json
from malbp.io.tables.formats.sheet import Sheet, column_index, column_letters
from malbp.io.tables.infer.columns import choice
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.understood import TIME_PART
from malbp.problem.errors import MOST_FAULTS_SHOWN, CellAt, Fault

# As `Sheet.place` names a cell or a row.
_PLACE = re.compile(r"(?:cell ([A-Z]+)(\d+)|(?:line|row) (\d+)(?:, column ([A-Z]+))?)\b")


class TableTuning:
    """How much of a table is shown. A row with a message always is."""

    most_rows = 300  # a browser lays these out at once
    most_columns = 80  # room for the limit on products
    longest_text = 200  # characters of a cell


def table_view(work: Work) -> Json:
    """Return the messages about a file and, if it is a spreadsheet, its table."""
    file, reading = work.file, work.state.reading
    table, faults = file.seen.table, list(file.faults)
    if (more := len(faults) - MOST_FAULTS_SHOWN) > 0:
        faults[MOST_FAULTS_SHOWN:] = [Fault(f"and {more:,} more")]
    messages = [
        *(_message(work, "fault", fault.message, table, fault.cells) for fault in faults),
        *(
            _message(work, "warning", text, table)
            for text in file.warnings
            if not advice.is_outdated(work, text)
        ),
        *(_message(work, "note", text, None) for text in file.notes),
    ]
    options = ("encoding", "decimal", "two_sided", "sheet", "precedence")
    marked = {row for message in messages for row, _ in message["cells"]}
    return {
        "messages": messages,
        "options": {key: file.reading.options.get(key, "") for key in options},
        "edges": reading.edges.name if reading.edges else reading.options.get("edges", ""),
        "book": reading.book.name
        if reading.book
        else "the drawn orders" * bool(reading.options.get("order_book")),
        "corrected": bool(reading.roles),
        "numbered": choice.ROW_NUMBERS in reading.roles,
        "roleNames": [
            (role, name) for role, name in ROLE_NAMES.items() if role in (*choice.ROLES, TIME_PART)
        ],
        "encodings": ENCODINGS,
        "sheets": [sheet.name for sheet in file.seen.sheets if sheet.name],
        "table": table and _grid(file, table, marked),
    }


def _message(
    work: Work, kind: str, text: str, table: Table | None, at: Sequence[CellAt] = ()
) -> Json:
    """`row` and `column` are where the text is shown, and `cells` all that it is about."""
    own = [cell for cell in at if table and not cell.file and cell.sheet == table.sheet.name]
    turned = table and table.sheet.turned
    cells = [(c.column, c.row) if turned else (c.row, c.column) for c in own]
    row, column = cells[0] if cells else _place(text, table)
    said, buttons = advice.apart(work, text)
    return {
        "kind": kind,
        "text": plain(said),
        "advice": buttons,
        "row": row,
        "column": column,
        "cells": cells or [(row, column)] * ((row, column) != (None, None)),
    }


def _grid(file: File, table: Table, marked: set[int | None]) -> Json:
    columns = list(file.seen.roles)[: TableTuning.most_columns]
    roles = {column: file.roles[name_of(table, column)] for column in columns}
    sheet, most = table.sheet, TableTuning.most_rows
    rows = [row for place, row in enumerate(table.rows) if place < most or row in marked]
    return {
        "sheet": sheet.name,
        "columns": [
            {"index": c.index, "header": c.header, "name": name_of(table, c), "role": role}
            | {"given": name_of(table, c) in file.reading.roles}
            | {"label": str(c.index + 1) if sheet.turned else column_letters(c.index)}
            for c, role in roles.items()
        ],
        "rows": [
            {
                "index": row,
                "label": column_letters(row) if sheet.turned else str(_number(sheet, row)),
                "cells": [sheet.text(row, c.index)[: TableTuning.longest_text] for c in roles],
            }
            for row in rows
        ],
        "hidden": len(table.rows) - len(rows),
    }


def _number(sheet: Sheet, row: int) -> int:
    return sheet.lines[row] if sheet.lines else row + 1


def _place(message: str, table: Table | None) -> tuple[int | None, int | None]:
    """Return the row and the column of the table that a message begins with, as far as it does."""
    row = column = None
    if table:
        sheet = table.sheet
        match = _PLACE.match(message.removeprefix(f"{sheet.title}, "))
        if match:
            number, letters = int(match[2] or match[3]), match[1] or match[4]
            row = sheet.lines.index(number) if number in sheet.lines else number - 1
            column = column_index(letters) if letters else None
            row, column = (column, row) if sheet.turned else (row, column)
            row = row if row is not None and row > table.bottom else None
        elif not message.startswith("sheet "):
            named = [(message.find(str(c)), c.index) for c in table.columns if str(c) in message]
            column = min(named)[1] if named else None
    return row, column
