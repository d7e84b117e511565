"""The file's table as the reader understood it, with each message at its cell."""

import dataclasses
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from malbp.app.controls import ROLE_NAMES, plain
from malbp.app.editing.opening import ENCODINGS, PART, Reading, reader_options
from malbp.app.fields import Json
from malbp.io.draft import Draft
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Sheet, column_index, column_letters
from malbp.io.tables.infer.cells.amounts import looks_like_amount
from malbp.io.tables.infer.columns import choice
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout, find_layout
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.options import TableOptions
from malbp.io.tables.read.demand import states_demand
from malbp.io.tables.read.task_table import TableReader
from malbp.io.tables.template import plan_workbook
from malbp.problem.errors import InputError

# As `Sheet.place` names a cell or a row.
_PLACE = re.compile(r"(?:cell ([A-Z]+)(\d+)|(?:line|row) (\d+)(?:, column ([A-Z]+))?)\b")
_KINDS = ("faults", "warnings", "notes")


class TableTuning:
    """How much of a table is shown. A row with a message always is."""

    most_rows = 300  # a browser lays these out at once
    most_columns = 80  # room for the limit on products
    longest_text = 200  # characters of a cell
    title_rows = 10  # among which the header of a table that was not understood is looked for


def table_view(folder: Path, reading: Reading) -> Json:
    """Return the messages about a file and, if it is a spreadsheet, its table."""
    sheets, table, layout = _seen(folder, reading)
    messages = [
        {"kind": kind[:-1], "text": plain(text), **_place(text, table if kind != "notes" else None)}
        for kind in _KINDS
        for text in reading[kind]
    ]
    view = {
        "messages": messages,
        "options": {key: reading.get(key, "") for key in ("encoding", "decimal", "two_sided")},
        "edges": (reading.get("edges") or {}).get("name", ""),
        "corrected": bool(reading.get("roles")),
        "numbered": choice.ROW_NUMBERS in reading.get("roles", {}),
        "roleNames": list(ROLE_NAMES.items()),
        "encodings": ENCODINGS,
        "sheets": [sheet.name for sheet in sheets if sheet.name],
    }
    if table is None:
        return view | {"table": None}
    marked = {message["row"] for message in messages}
    return view | {"table": _grid(table, _roles(table, layout, reading), marked)}


def column_roles(folder: Path, reading: Reading) -> dict[str, str]:
    """Return the role of each column, by the name under which the reader finds it."""
    _, table, layout = _seen(folder, reading)
    roles = _roles(table, layout, reading) if table else {}
    return {_name(table, column): role for column, role in roles.items() if table}


def _seen(folder: Path, reading: Reading) -> tuple[list[Sheet], Table | None, Layout | None]:
    """Take the reader's steps as far as they go, for a file with faults must be shown too."""
    path, options = (
        folder / reading["file"]["stored"],
        TableOptions(**reader_options(folder, reading)),
    )
    data = path.read_bytes()
    if path.suffix in (".json", ".in2", ".alb") or data.lstrip()[:1] in (b"{", b"[", b"<"):
        return [], None, None
    draft, sheets, table, layout = Draft(""), [], None, None
    with suppress(InputError):
        sheets = load_sheets(data, options.encoding, draft, plan_workbook.sheets_to_read)
        sheets = plan_workbook.line_sheets(sheets, options.sheet, True, draft)
        reader = TableReader(sheets, options, draft)
        table = reader.table
        has_mix = states_demand(table, reader.entries, reader.spare)
        options = dataclasses.replace(options, has_mix=has_mix)
        layout = find_layout(table, reader.chosen, options, reader.template, draft)
    return sheets, table or (_guessed(sheets, reading) if reading["faults"] else None), layout


def _guessed(sheets: list[Sheet], reading: Reading) -> Table | None:
    """Return the fullest sheet under its fullest early row, so that its columns can be named."""
    filled = [sheet for sheet in sheets if sheet.filled_rows]
    if not filled:
        return None
    sheet = max(filled, key=lambda s: (s.name == reading.get("sheet"), len(s.filled_rows)))
    early = sheet.filled_rows[: TableTuning.title_rows]
    top = max(early, key=lambda row: sum(cell is not None for cell in sheet.rows[row]))
    if any(map(looks_like_amount, sheet.rows[top])):  # a task, which must not be lost as a header
        first = sheet.filled_rows[0]
        return Table(sheet, first, first - 1, [Column(c, "") for c in range(sheet.width)])
    return Table(sheet, top, top, [Column(c, sheet.text(top, c)) for c in range(sheet.width)])


def _roles(table: Table, layout: Layout | None, reading: Reading) -> dict[Column, str]:
    """`other` is a use that cannot be chosen, such as a matrix. `open` is not known yet."""
    columns = [c for c in table.columns if c.header or not table.is_empty(c)]
    columns = columns[: TableTuning.most_columns]
    found: dict[Column | None, str] = {}
    if layout:
        by_role: dict[str, Sequence[Column | None]] = {
            "ignore": layout.ignored,
            "info": layout.info,
            "current_station": [layout.plan.station],
            "operator": [layout.plan.worker, layout.plan.person],
            "order": [layout.plan.order],
            "name": [layout.name],
            "id": [] if layout.numbered else [layout.id],
            PART if layout.times[0].part else "time": layout.timed,
            "predecessors": layout.predecessors,
            "successors": layout.successors,
            "product": [layout.product],
            "frequency": [time.rate for time in layout.times],
            "stations": [layout.stations],
            "workers": layout.rules.workers,
            "uses": layout.rules.uses,
            "needs": layout.rules.needs,
            "time_std": list(layout.deviations.values()),
        }
        found = {column: role for role, listed in by_role.items() for column in listed}
    picked, unknown = reading.get("roles", {}), "other" if layout else "open"
    return {c: picked.get(_name(table, c)) or found.get(c, unknown) for c in columns}


def _name(table: Table, column: Column) -> str:
    """Return a column's header or, if that would find another, its letters."""
    header = column.header
    unique = header and "+" not in header and choice.matching(table, header) == [column]
    return header if unique else column_letters(column.index)


def _grid(table: Table, roles: dict[Column, str], marked: set[int | None]) -> Json:
    sheet, most = table.sheet, TableTuning.most_rows
    rows = [row for place, row in enumerate(table.rows) if place < most or row in marked]
    return {
        "sheet": sheet.name,
        "columns": [
            {"index": c.index, "header": c.header, "name": _name(table, c), "role": role}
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


def _place(message: str, table: Table | None) -> Json:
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
    return {"row": row, "column": column}
