"""The task times of a table, all in one unit."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import as_text, is_blank, listing
from malbp.io.tables.infer.cells.amounts import (
    SECONDS_IN,
    Amount,
    CellError,
    Numbers,
    convert,
    unit_named,
    whole_if_possible,
)
from malbp.io.tables.infer.columns.frequency import Rates
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.columns.time_columns import TimeColumn, is_ticked, other_times
from malbp.io.tables.infer.rows.row_products import RowProducts
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.words import fold, meanings
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_NUMBER
from malbp.problem.messages import message_of


class Times(NamedTuple):
    by_task: list[dict[str, float]]
    products: list[str]
    unit: str
    deviations: list[dict[str, float]]


class _Entry(NamedTuple):
    task: int
    product: str
    row: int
    source: TimeColumn
    amount: Amount
    rate: Fraction | int


class TimeReader:
    """Reads every time, and reports each cell that it cannot read."""

    def __init__(self, layout: Layout, body: Body, numbers: Numbers, draft: Draft) -> None:
        self.layout, self.body, self.numbers, self.draft = layout, body, numbers, draft
        self.sheet = layout.table.sheet
        self.remarks: dict[str, str] = {}  # each is made once, for its first cell
        self.rates = {t.rate: Rates(layout.table, t.rate) for t in layout.times if t.rate}
        self.products = RowProducts(layout, body)

    def read(self, unit: str, template: bool) -> Times:
        """Return the times. `unit` is the line's, if the file states it apart from the table."""
        self._check_some_time(template)
        entries = [e for task in range(len(self.body.ids)) for e in self._entries(task, template)]
        entries, common = self._in_one_unit(entries, unit_named(unit))
        by_task: list[dict[str, float]] = [{} for _ in self.body.ids]
        seen = set()
        for entry in entries:
            times, place = by_task[entry.task], (entry.task, entry.product, entry.source.column)
            if place in seen:
                self._fault(entry.row, entry.source, entry.task, "it has a second time here")
            seen.add(place)
            value = entry.amount.value
            if (entry.product in times or entry.rate != 1) and value <= MAX_NUMBER:
                earlier = Fraction(str(min(times.get(entry.product, 0), MAX_NUMBER)))
                value = float(earlier + Fraction(str(value)) * entry.rate)  # 0.1 + 0.2 is 0.3
            times[entry.product] = whole_if_possible(value)
        self.draft.warnings += [f"{place}: {remark}" for remark, place in self.remarks.items()]
        products = self.products.names or self.layout.products
        return Times(by_task, products, unit or common, self._deviations(entries, common))

    def _check_some_time(self, template: bool) -> None:
        """Refuse a form that was never filled in. Only the template may say 0 throughout."""
        rows, number = [row for rows in self.body.rows for row in rows], self.layout.table.number
        cells = (self.sheet.cell(row, column.index) for row in rows for column in self.layout.timed)
        if rows and all(
            c is None or (not template and (is_blank(c) or number(c) == 0)) for c in cells
        ):
            raise InputError(
                f"{self.sheet.place(self.layout.table.top)}: no task has a time in "
                f"{listing(self.layout.timed)}; fill them in"
                + other_times(self.layout.table, self.layout.ignored)
            )

    def _deviations(self, entries: list[_Entry], common: str) -> list[dict[str, float]]:
        """Return each task's standard deviations, in the unit of its times."""
        found: list[dict[str, float]] = [{} for _ in self.body.ids]
        if not self.layout.deviations:
            return found
        timed = {(entry.task, entry.product): entry for entry in entries}
        for task, rows in enumerate(self.body.rows):
            for product in self.products.names or self.layout.products:
                entry = timed.get((task, product))
                own = self.layout.deviations.get(product)
                column = own or self.layout.deviations.get("")
                if column is None or not (entry or (own and column.template_deviation)):
                    continue
                row, source = (
                    (entry.row, entry.source) if entry else (rows[0], self.layout.times[0])
                )
                unit = "" if column.template_deviation else column.unit or source.unit
                source = TimeColumn(product, column, unit)
                try:
                    if not is_blank(self.sheet.cell(row, column.index)):
                        value = self._deviation(row, source, common)
                        rate = entry.rate if entry else 1
                        found[task][product] = whole_if_possible(value * float(rate))
                except CellError as error:
                    self._fault(row, source, task, message_of(error))
        return found

    def _deviation(self, row: int, source: TimeColumn, common: str) -> float:
        column = source.column
        amount = self.numbers.amount(self.sheet.cell(row, column.index))
        value, unit = self._with_unit(amount, row, source)
        if value < 0:
            raise CellError("its standard deviation is negative")
        if unit and not common:
            raise CellError(f"it is in {unit}, but the task times have no unit")
        if "variance" in column.kinds and not column.template_deviation:
            value = math.sqrt(value)
        return convert(value, unit, common) if unit else value

    def _entries(self, task: int, template: bool) -> Iterator[_Entry]:
        layout, rows = self.layout, self.body.rows[task]
        several = layout.product or (len(layout.timed) > 1 and len(layout.products) > 1)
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
                    self._fault(row, source, task, message_of(error))

    def _entry(self, task: int, row: int, source: TimeColumn, several: bool) -> Iterator[_Entry]:
        sheet, cell = self.sheet, self.sheet.cell(row, source.column.index)
        top = sheet.anchor(row, source.column.index)[0]
        if is_blank(cell) or (
            top != row and top in self.body.rows[task] and not self.layout.product
        ):
            return
        if top not in self.body.rows[task]:
            raise CellError("its time is merged with another task's; give each task its own")
        if (
            (several or source.part)
            and isinstance(cell, str)
            and cell.lower() != "nan"
            and "none" in meanings(cell)
        ):
            self._remark(row, source, f"{cell!r} was read as: this product skips the task")
            return
        if source.used:
            ticked = is_ticked(sheet.cell(row, source.used.index))
            if ticked is None:
                raise CellError(f"{source.used} says neither yes nor no")
            if not ticked:
                return
        products = self.products.of(row) if self.layout.product else [source.product]
        if not products:
            raise CellError(f"{self.layout.product} names no product")
        amount = self.numbers.amount(cell)
        if amount.value < 0:
            raise CellError(f"its time is negative: {as_text(cell)}")
        amount, rate = self._with_unit(amount, row, source), self._rate(row, source)
        yield from (_Entry(task, product, row, source, amount, rate) for product in products)

    def _rate(self, row: int, source: TimeColumn) -> Fraction | int:
        if source.rate is None:
            return 1
        try:
            return self.rates[source.rate].read(self.sheet.cell(row, source.rate.index))
        except CellError as error:
            raise CellError(f"in {source.rate}, " + message_of(error)) from None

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
        message = f"{place} ({source.column}): task {self.body.ids[task]}: " + cause
        if message not in self.draft.faults[-1:]:  # ticked products share one cell
            self.draft.faults.append(message)

    def _remark(self, row: int, source: TimeColumn, remark: str) -> None:
        self.remarks.setdefault(remark, self.sheet.place(row, source.column.index))
