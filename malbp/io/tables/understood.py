"""A table as far as the reader understands it, for showing: a file with faults must be seen too."""

import dataclasses
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Sheet
from malbp.io.tables.infer.columns.choice import ROLES
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.guessed import guessed_table
from malbp.io.tables.infer.columns.layout import TIME_PART, Layout
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.options import TableOptions
from malbp.io.tables.read.product_sheets import product_sheets
from malbp.io.tables.read.task_table import TableReader
from malbp.io.tables.template import plan_workbook
from malbp.problem.errors import InputError

__all__ = ["OPEN", "OTHER", "TIME_PART", "Understood", "understood"]

OTHER, OPEN = "other", "open"  # a use that cannot be chosen, such as a matrix; and none known yet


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
        if by_product := product_sheets(sheets, options):
            options = dataclasses.replace(options, sheet=by_product[0].name)
        reader = TableReader(sheets, options, draft)
        found = reader.table
        layout = reader.layout()
    if (table := found or guessed_table(sheets, options.sheet)) is None:
        return Understood(sheets, None, {})
    known, unknown = (_roles(layout), OTHER) if layout else ({}, OPEN)
    columns = (column for column in table.columns if column.header or not table.is_empty(column))
    return Understood(sheets, table, {c: known.get(c, unknown) for c in columns}, found is None)


def _roles(layout: Layout) -> dict[Column, str]:
    """Of a column's two roles, that which the layout lists first."""
    by_role = [*layout.roles.items(), ("ignore", layout.ignored)]
    offered = [(role, own) for role, own in reversed(by_role) if role in (*ROLES, TIME_PART)]
    return {column: role for role, own in offered for column in own}
