"""A table with a row for each product and a column for each operation, turned into one of tasks."""

import dataclasses
from functools import partial

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Cell, Sheet, listing, quoted
from malbp.io.tables.infer.columns.choice import Chosen, matching, option
from malbp.io.tables.infer.columns.column import LINKS, Column
from malbp.io.tables.infer.columns.table import Table, find_table
from malbp.problem.limits import MAX_PRODUCTS
from malbp.problem.messages import advise

_FEWEST_OPERATIONS = 3
_ABOUT_A_PRODUCT = {"id", "serial", "order", "other", "count", "crew", "station", "product"}
_SUMS = {"total", "average"}


def may_list_products(table: Table) -> bool:
    """Whether a table that was found could rather be one of products."""
    return not (table.having(*LINKS) or table.is_templated) and len(table.rows) <= 2 * MAX_PRODUCTS


def from_product_rows(sheet: Sheet, chosen: Chosen, draft: Draft) -> Table | None:
    """Return the table turned, if its rows are named as products and nothing names tasks."""
    if chosen.keys() - {"product", "ignore"} or len(sheet.filled_rows) > 3 * MAX_PRODUCTS:
        return None
    named_by = partial(_product_column, chosen=chosen)
    table = find_table(sheet, lambda table: bool(named_by(table)))
    if not table or not (products := named_by(table)):
        return None
    ignored = {column for header in chosen.get("ignore", ()) for column in matching(table, header)}
    kept = [c for c in _operations(table, products) if c not in ignored]
    if not kept:
        return None
    if "product" not in chosen:
        draft.warnings.append(
            f"each row was read as a product, named in {products}, and each column as a task"
            + advise("if each row is a task", option(table, "id", products))
        )
    if others := [c for c in table.columns if c.header and c not in (products, *kept)]:
        draft.ignore(f"Ignored columns: {listing(others, most=30)}.")
    return _turned(table, products, kept)


def _product_column(table: Table, chosen: Chosen) -> Column | None:
    if "product" in chosen:
        found = matching(table, chosen["product"][0])
    elif any("task" in c.kinds and not table.is_numeric(c) for c in table.having("naming")):
        return None
    else:
        found = [c for c in table.columns if c.kinds - {"id", "serial", "name"} == {"product"}]
        found = [c for c in found if not c.has_own_words and "typ" not in c.header.lower()]
    for column in found[:1] if may_list_products(table) else ():
        names = table.sample(column)
        timed = [c for c in _operations(table, column) if c.has_own_words]
        if len(set(names)) == len(names) > 0 and len(timed) >= _FEWEST_OPERATIONS:
            return column
    return None


def _operations(table: Table, products: Column) -> list[Column]:
    """Return the columns of numbers, with those of demand and totals, which become such rows."""
    numeric = [c for c in table.columns if c.header and c != products and table.is_numeric(c)]
    return [c for c in numeric if c.has_own_words or not c.kinds & _ABOUT_A_PRODUCT]


def _turned(table: Table, products: Column, kept: list[Column]) -> Table:
    """Keep each cell's place, so that a fault names it. The units get a column of their own."""
    sheet, ids = table.sheet, table.top
    names = {row: Column(0, sheet.text(row, products.index)) for row in table.rows}
    timed = [r for r, name in names.items() if name.has_own_words or not name.kinds & _SUMS]
    units = len(sheet.rows)
    rows: list[list[Cell]] = [[] for _ in range(sheet.width)]
    for column in kept:
        cells = [sheet.cell(r, column.index) if r in timed else None for r in range(units)]
        cells[ids] = column.label or column.header
        rows[column.index] = [*cells, column.unit or None]
    headers = {ids: "Task", units: "Unit" * any(column.unit for column in kept)}
    headers |= {row: f"Time: {_plain(names[row].header or sheet.place(row))}" for row in timed}
    turned = dataclasses.replace(sheet, rows=rows, merged={}, formatted={}, turned=True)
    columns = [Column(c, headers.get(c, "")) for c in range(units + 1)]
    return Table(turned, products.index, -1, columns, across=True)


def _plain(name: str) -> str:
    return quoted(name) if name.startswith('"') else name
