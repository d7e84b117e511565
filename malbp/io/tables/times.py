"""The task times of a table, all in one unit."""

from collections.abc import Iterator
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.tables.amounts import (
    SECONDS_IN,
    Amount,
    CellError,
    Numbers,
    convert,
    unit_named,
    whole_if_possible,
)
from malbp.io.tables.layout import Layout
from malbp.io.tables.rows import Body
from malbp.io.tables.sheet import as_text, is_blank, listing
from malbp.io.tables.time_columns import TimeColumn, is_ticked
from malbp.io.tables.words import fold, meanings


class Times(NamedTuple):
    by_task: list[dict[str, float]]
    products: list[str]
    unit: str


class _Entry(NamedTuple):
    task: int
    product: str
    row: int
    source: TimeColumn
    amount: Amount


class TimeReader:
    """Reads every time, and reports each cell that it cannot read."""

    def __init__(self, layout: Layout, body: Body, numbers: Numbers, draft: Draft) -> None:
        self.layout, self.body, self.numbers, self.draft = layout, body, numbers, draft
        self.sheet = layout.table.sheet
        self.remarks: dict[str, str] = {}  # each is made once, for its first cell

    def read(self, unit: str, template: bool) -> Times:
        """Return the times. `unit` is the line's, if the file states it apart from the table."""
        entries = [e for task in range(len(self.body.ids)) for e in self._entries(task, template)]
        entries, common = self._in_one_unit(entries, unit_named(unit))
        by_task: list[dict[str, float]] = [{} for _ in self.body.ids]
        for entry in entries:
            if entry.product in by_task[entry.task]:
                self._fault(entry.row, entry.source, entry.task, "it has a second time here")
            by_task[entry.task][entry.product] = whole_if_possible(entry.amount.value)
        self.draft.warnings += [f"{place}: {remark}" for remark, place in self.remarks.items()]
        sources = entries if self.layout.product and entries else self.layout.times
        return Times(by_task, list(dict.fromkeys(s.product for s in sources)), unit or common)

    def _entries(self, task: int, template: bool) -> Iterator[_Entry]:
        layout, rows = self.layout, self.body.rows[task]
        several = layout.product or len({time.column for time in layout.times}) > 1
        cells = [self.sheet.cell(row, time.column.index) for row in rows for time in layout.times]
        if all(map(is_blank, cells)) and not (template and any(cells)):
            if not several:
                self._fault(
                    rows[0], layout.times[0], task, "it has no time; write 0 if it takes none"
                )
            else:
                self.draft.warnings.append(
                    f"{self.sheet.place(rows[0])}: task {self.body.ids[task]} has no time "
                    "for any product"
                )
        for row in rows:
            for source in layout.times:
                try:
                    yield from self._entry(task, row, source, bool(several))
                except CellError as error:
                    self._fault(row, source, task, str(error))

    def _entry(self, task: int, row: int, source: TimeColumn, several: bool) -> Iterator[_Entry]:
        sheet, cell = self.sheet, self.sheet.cell(row, source.column.index)
        top = sheet.anchor(row, source.column.index)[0]
        if is_blank(cell) or (
            top != row and top in self.body.rows[task] and not self.layout.product
        ):
            return
        if top not in self.body.rows[task]:
            raise CellError("its time is merged with another task's; give each task its own")
        if several and isinstance(cell, str) and cell.lower() != "nan" and "none" in meanings(cell):
            self._remark(row, source, f"{cell!r} was read as: this product skips the task")
            return
        if source.used:
            ticked = is_ticked(sheet.cell(row, source.used.index))
            if ticked is None:
                raise CellError(f"{source.used} says neither yes nor no")
            if not ticked:
                return
        product = (
            sheet.text(row, self.layout.product.index) if self.layout.product else source.product
        )
        if not product:
            raise CellError(f"{self.layout.product} names no product")
        amount = self.numbers.amount(cell)
        if amount.value < 0:
            raise CellError(f"its time is negative: {as_text(cell)}")
        yield _Entry(task, product, row, source, self._with_unit(amount, row, source))

    def _with_unit(self, amount: Amount, row: int, source: TimeColumn) -> Amount:
        value, unit = amount
        header = fold(source.column.header)
        in_hours = "h mm" in header and "ss" not in header
        in_minutes = "m ss" in header and "h mm" not in header
        if unit == "m:ss":
            if in_hours or source.unit == "h":
                return Amount(value * 60, "s")
            if not in_minutes and not source.unit:
                advice = "put (h:mm) in the header if they are hours and minutes"
                self._remark(row, source, f"times of two parts were read as m:ss; {advice}")
            return Amount(value, "s")
        if unit == "h:mm":  # Excel takes a typed 1:30 for an hour and a half
            if not in_minutes and not in_hours:
                advice = "put (mm:ss) in the header if they are minutes and seconds"
                self._remark(row, source, f"these cells hold hours and minutes; {advice}")
            return Amount(value / 60 if in_minutes else value, "s")
        if not unit and self.layout.unit and (text := self.sheet.text(row, self.layout.unit.index)):
            if not unit_named(text):
                raise CellError(f"{text!r:.40} is not a unit of time")
            return Amount(value, unit_named(text))
        return Amount(value, unit or source.unit)

    def _in_one_unit(self, entries: list[_Entry], stated: str) -> tuple[list[_Entry], str]:
        headed = {time.unit for time in self.layout.times} - {""}
        used = {entry.amount.unit for entry in entries} - {""}
        common = stated or min(headed or used, key=SECONDS_IN.__getitem__, default="")
        if used - {common}:
            self.draft.notes.append(
                f"Converted times in {listing(sorted(used - {common}))} to {common}."
            )
        converted = []
        for entry in entries:
            value, unit = entry.amount
            if not unit and value and used and not stated and len(headed) != 1:
                cause = (
                    f"{value:g} has no unit, but other times do; give it one, here or in the header"
                )
                self._fault(entry.row, entry.source, entry.task, cause)
            if unit and unit != common:
                entry = entry._replace(amount=Amount(convert(value, unit, common), common))
            converted.append(entry)
        return converted, common

    def _fault(self, row: int, source: TimeColumn, task: int, cause: str) -> None:
        place = self.sheet.place(row, source.column.index)
        message = f"{place} ({source.column}): task {self.body.ids[task]}: {cause}"
        if message not in self.draft.faults[-1:]:  # ticked products share one cell
            self.draft.faults.append(message)

    def _remark(self, row: int, source: TimeColumn, remark: str) -> None:
        self.remarks.setdefault(remark, self.sheet.place(row, source.column.index))
