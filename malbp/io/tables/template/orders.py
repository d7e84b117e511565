"""An order book in the template: a sheet Orders, or in a CSV file a row `Order: id` for each."""

import re
from collections.abc import Sequence

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Broken, Sheet, as_text, unquoted
from malbp.io.tables.infer.cells.ids import items
from malbp.io.tables.template.spelling import spell_item, spell_text
from malbp.problem.limits import MAX_ORDERS
from malbp.problem.line import Line
from malbp.problem.orders.book import Order, check_book_size

ORDERS, ORDER_HEADER = "Orders", ["Order", "Product", "Options"]
ORDER_LABEL = re.compile(r"(?is)order:\s*(.+)")


def order_rows(line: Line) -> list[list[str]]:
    return [
        [spell_text(o.id), spell_text(o.product), "; ".join(map(_spell_option, o.options))]
        for o in line.orders
    ]


def is_own_book(sheet: Sheet) -> bool:
    return sheet.name == ORDERS and [list(row) for row in sheet.rows[:1]] == [ORDER_HEADER]


def read_orders(sheet: Sheet, rows: Sequence[int], draft: Draft) -> None:
    """Put the orders of these rows into the draft, exactly as they are spelt."""
    check_book_size(len(rows), "orders", MAX_ORDERS)
    orders = []
    for row in rows:
        cells = [sheet.cell(row, column) for column in range(max(len(sheet.rows[row]), 2))]
        label, product, *options = map(as_text, cells)
        own = label if sheet.name == ORDERS else ORDER_LABEL.sub(r"\1", label)
        broken = next((cell.cause for cell in cells if isinstance(cell, Broken)), "")
        if broken or not unquoted(own).strip():
            draft.faults.append(f"{sheet.place(row)}: {broken or 'this order has no id'}")
            continue
        listed = [unquoted(item) for text in options for item in items(text)]
        orders.append(Order(unquoted(own), listed, unquoted(product)))
    draft.settings["orders"] = orders


def _spell_option(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9]+(=[A-Za-z0-9]+)?", name) else spell_item(name)
