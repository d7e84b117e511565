"""A table as far as the reader understands it, for showing: a file with faults must be seen too."""

import dataclasses
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Sheet
from malbp.io.tables.infer.cells.amounts import looks_like_amount
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout, find_layout
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.options import TableOptions
from malbp.io.tables.read.demand import states_demand
from malbp.io.tables.read.task_table import _Reader
from malbp.io.tables.template import plan_workbook
from malbp.problem.errors import InputError

TIME_PART = "time_part"  # columns of this role are added up to one time
OTHER, OPEN = "other", "open"  # a use that cannot be chosen, such as a matrix; and none known yet

_TITLE_ROWS = 10  # among which the header of a table that was not understood is looked for


class Understood(NamedTuple):
    """`guessed` says that the reader found no table: this one only lets columns be named."""

    sheets: Sequence[Sheet]
    table: Table | None
    roles: dict[Column, str]
    guessed: bool = False


def understood(data: bytes, options: TableOptions) -> Understood:
    """Take the reader's steps as far as they go."""
    draft, sheets, found, layout = Draft(""), list[Sheet](), None, None
    with suppress(InputError):
        sheets = load_sheets(data, options.encoding, draft, plan_workbook.sheets_to_read)
        sheets = plan_workbook.line_sheets(sheets, options.sheet, True, draft)
        reader = _Reader(sheets, options, draft)
        found = reader.table
        has_mix = states_demand(found, reader.entries, reader.spare)
        options = dataclasses.replace(options, has_mix=has_mix)
        layout = find_layout(found, reader.chosen, options, reader.template, draft)
    if (table := found or _guessed(sheets, options.sheet)) is None:
        return Understood(sheets, None, {})
    known, unknown = (_roles(layout), OTHER) if layout else ({}, OPEN)
    columns = (column for column in table.columns if column.header or not table.is_empty(column))
    return Understood(sheets, table, {c: known.get(c, unknown) for c in columns}, found is None)


def _guessed(sheets: Sequence[Sheet], named: str | None) -> Table | None:
    """Return the fullest sheet under its fullest early row."""
    filled = [sheet for sheet in sheets if sheet.filled_rows]
    if not filled:
        return None
    sheet = max(filled, key=lambda s: (s.name == named, len(s.filled_rows)))
    early = sheet.filled_rows[:_TITLE_ROWS]
    top = max(early, key=lambda row: sum(cell is not None for cell in sheet.rows[row]))
    if any(map(looks_like_amount, sheet.rows[top])):  # a task, which must not be lost as a header
        first = sheet.filled_rows[0]
        return Table(sheet, first, first - 1, [Column(c, "") for c in range(sheet.width)])
    return Table(sheet, top, top, [Column(c, sheet.text(top, c)) for c in range(sheet.width)])


def _roles(layout: Layout) -> dict[Column | None, str]:
    by_role: dict[str, Sequence[Column | None]] = {
        "ignore": layout.ignored,
        "info": layout.info,
        "current_station": [layout.plan.station],
        "operator": [layout.plan.worker, layout.plan.person],
        "order": [layout.plan.order],
        "name": [layout.name],
        "id": [] if layout.numbered else [layout.id],
        TIME_PART if layout.times[0].part else "time": layout.timed,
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
    return {column: role for role, listed in by_role.items() for column in listed}
