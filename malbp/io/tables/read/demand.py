"""Each product's demand: from a table of its own, a row among the tasks, or the headers."""

from collections.abc import Sequence
from typing import NamedTuple

from malbp.io.draft import Draft, product_named
from malbp.io.tables.formats.sheet import Cell, Sheet, as_text, listing, unquoted
from malbp.io.tables.infer.cells.amounts import CellError, Numbers, whole_if_possible
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.columns.table import Table, find_table
from malbp.io.tables.read.settings import Entry
from malbp.io.tables.words import kinds_in
from malbp.problem.messages import Message, Option, joined, message_of


class Demand(NamedTuple):
    product: str
    cell: Cell
    place: str


def demand_in_table(layout: Layout, row: int | None, found: Sequence[Entry]) -> list[Demand]:
    """Return the demand that the task table or the settings give."""
    sheet, top = layout.table.sheet, layout.table.top
    if labelled := [Demand(e.product, e.value, e.place) for e in found if e.key == "demand"]:
        return labelled
    firsts = {time.product: time.used or time.column for time in reversed(layout.times)}
    columns = [(product, firsts[product]) for product in layout.products]
    for above in range(max(top - 3, 0), top) if row is None and len(columns) > 1 else ():
        if any("demand" in kinds_in(as_text(c)) for c in sheet.rows[above][: columns[0][1].index]):
            row = above
    if row is not None:
        return [Demand(p, sheet.cell(row, c.index), sheet.place(row, c.index)) for p, c in columns]
    if all(column.share is not None for _, column in columns):
        return [Demand(p, column.share, sheet.place(top, column.index)) for p, column in columns]
    return []


def states_demand(table: Table, found: Sequence[Entry], spare: Sequence[Sheet]) -> bool:
    """Whether a file gives a demand by product, so that its columns of times are products."""
    sheet = table.sheet
    rows = [sheet.rows[row] for row in (*range(max(table.top - 3, 0), table.top), *table.rows[-5:])]
    labelled = [row for row in rows if sum(cell is not None for cell in row) > 2]
    labels = [Column(0, cell) for row in labelled for cell in row[:3] if isinstance(cell, str)]
    return (
        any("demand" in label.kinds and not label.has_own_words for label in labels)
        or any(entry.key == "demand" for entry in found)
        or any(len(demand_in_sheet(other)) > 1 for other in spare)
    )


def demand_in_sheet(sheet: Sheet) -> list[Demand]:
    """Return the rows of a table with the columns Product and Demand."""
    table = find_table(sheet, lambda table: bool(_columns(table)))
    if not table or not (columns := _columns(table)):
        return []
    name, amount = (column.index for column in columns)
    named = [(row, sheet.text(row, name)) for row in table.rows]
    return [
        Demand(unquoted(text), sheet.cell(row, amount), sheet.place(row, amount))
        for row, text in named
        if text and (text.startswith('"') or kinds_in(text) != {"total"})
    ]


def apply_demand(
    given: Sequence[Demand], products: list[str], decimal: str | None, usual: str, draft: Draft
) -> None:
    """Put the products into the draft. Wrong demand is a fault, unless a mix replaces it."""
    draft.settings["products"] = dict.fromkeys(products, 1)
    draft.demand_assumed = not given
    numbers = Numbers([demand.cell for demand in given], decimal, usual)
    demands: dict[str, float] = {}
    faults = []
    for name, cell, place in given:
        product = product_named(name, products)
        try:
            if product is None:
                raise CellError(f"it has no column of times; those are for {listing(products)}")
            if product in demands:
                raise CellError("its demand is given twice")
            demands[product] = 1
            demands[product] = _amount(cell, numbers)
        except CellError as error:
            faults.append(f"{place}: product {name}: " + message_of(error))
    if given and (missing := [product for product in products if product not in demands]):
        faults.append(f"{given[0].place}: there is no demand for {listing(missing)}")
    if faults:
        draft.setting_faults["products"] = Message(
            joined("; ", faults), " (or give ", Option("mix"), ")"
        )
    elif given:
        draft.settings["products"] = {product: demands[product] for product in products}
        shown = listing([f"{product}={demands[product]:g}" for product in products])
        draft.notes.append(f"Demand from {given[0].place} on: {shown}.")


def _amount(cell: Cell, numbers: Numbers) -> float:
    if cell is None:
        raise CellError("its demand is empty; write 0 if it is not built")
    value = numbers.amount(cell.rstrip("% ") if isinstance(cell, str) else cell).value
    if value < 0:
        raise CellError("its demand is negative")
    return whole_if_possible(value)


def _columns(table: Table) -> tuple[Column, Column] | None:
    amounts = [c for c in table.columns if c.kinds & {"demand", "repeat"}]
    names = [c for c in table.columns if "product" in c.kinds and c not in amounts]
    amounts.sort(key=lambda column: "demand" not in column.kinds)
    return (names[0], amounts[0]) if names and amounts else None
