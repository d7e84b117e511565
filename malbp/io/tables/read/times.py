"""The task times of a table, all in one unit."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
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
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.frequency import Rates
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.columns.time_columns import TimeColumn, other_times, ticked_in
from malbp.io.tables.infer.columns.time_study import FACTORS, Factor
from malbp.io.tables.infer.rows.row_products import RowProducts
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.words import fold, meanings
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_NUMBER
from malbp.problem.line import share_of
from malbp.problem.messages import message_of


class Times(NamedTuple):
    by_task: list[dict[str, float]]
    products: list[str]
    unit: str
    deviations: list[dict[str, float]]
    process: dict[str, list[dict[str, float]]]  # machine and cure times, by role
    take_rates: dict[int, float]  # of the tasks that have one rate under 1 for all products


class _Entry(NamedTuple):
    task: int
    product: str
    row: int
    source: TimeColumn
    amount: Amount
    rate: Fraction | int  # how often it is done for a unit
    weight: Fraction | int  # what else the cell is multiplied by


class TimeReader:
    """Reads every time, and reports each cell that it cannot read."""

    def __init__(self, layout: Layout, body: Body, numbers: Numbers, draft: Draft) -> None:
        self.layout, self.body, self.numbers, self.draft = layout, body, numbers, draft
        self.sheet = layout.table.sheet
        self.remarks: dict[str, str] = {}  # each is made once, for its first cell
        self.rates = {t.rate: Rates(layout.table, t.rate) for t in layout.times if t.rate}
        self.products = RowProducts(layout, body)
        self.factors = [Factor(layout.table, *pair) for pair in layout.factors.items()]

    def read(self, unit: str, template: bool) -> Times:
        """Return the times. `unit` is the line's, if the file states it apart from the table."""
        self._check_some_time(template)
        entries = [e for task in range(len(self.body.ids)) for e in self._entries(task, template)]
        entries, common = self._in_one_unit(entries, unit_named(unit))
        by_task: list[dict[str, float]] = [{} for _ in self.body.ids]
        seen, exact = set(), dict[tuple[int, str], Fraction]()
        for entry in entries:
            times, place = by_task[entry.task], (entry.task, entry.product, entry.source.column)
            if place in seen:
                self._fault(entry.row, entry.source, entry.task, "it has a second time here")
            seen.add(place)
            value = entry.amount.value
            factor, key = entry.rate * entry.weight, place[:2]
            if (entry.product in times or factor != 1) and value <= MAX_NUMBER:
                earlier = Fraction(str(min(times.get(entry.product, 0), MAX_NUMBER)))
                exact[key] = exact.get(key, earlier) + Fraction(str(value)) * factor
                value = float(exact[key])  # 0.1 + 0.2 is 0.3
            times[entry.product] = whole_if_possible(value)
            if value < 0 and entry.source.part == "finish":
                self._fault(entry.row, entry.source, entry.task, "it finishes before it starts")
                times[entry.product] = 0
        deviations = self._beside(self.layout.deviations, entries, common)
        process = {
            role: self._beside(columns, entries, common, alone=True)
            for role, columns in self.layout.process.items()
            if columns
        }
        self.draft.warnings += [f"{place}: {remark}" for remark, place in self.remarks.items()]
        products = self.products.names or self.layout.products
        return Times(
            by_task, products, unit or common, deviations, process, self._take_rates(entries)
        )

    def _take_rates(self, entries: list[_Entry]) -> dict[int, float]:
        rates = defaultdict(set)
        for entry in entries if self.rates else ():
            rates[entry.task].add(entry.rate)
        single = {task: max(own) for task, own in rates.items() if len(own - {0}) == 1}
        return {task: float(rate) for task, rate in single.items() if rate < 1}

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

    def _beside(
        self, columns: Mapping[str, Column], entries: list[_Entry], common: str, alone: bool = False
    ) -> list[dict[str, float]]:
        """Return what some columns give each task by product, in the unit of its times.

        They count for the products that have the task; or with `alone`, for all if none has.
        """
        found: list[dict[str, float]] = [{} for _ in self.body.ids]
        timed = {(e.task, e.product): e for e in entries} if columns else {}
        products = self.products.names or self.layout.products
        for task, rows in enumerate(self.body.rows) if columns else ():
            untimed = alone and not any((task, product) in timed for product in products)
            for product in products:
                entry, column = timed.get((task, product)), columns.get(product, columns.get(""))
                if column is None or not (entry or untimed or column.template_deviation):
                    continue
                row, source = (
                    (entry.row, entry.source) if entry else (rows[0], self.layout.times[0])
                )
                unit = "" if column.template_deviation else column.unit or source.unit
                source = TimeColumn(product, column, unit)
                try:
                    if not is_blank(self.sheet.cell(row, column.index)):
                        value = self._time_beside(row, source, common)
                        rate = (entry.rate if entry else 1) * self._weight(row, source, ["per"])
                        found[task][product] = whole_if_possible(share_of(value, rate))
                except CellError as error:
                    self._fault(row, source, task, message_of(error))
        return found

    def _time_beside(self, row: int, source: TimeColumn, common: str) -> float:
        column = source.column
        amount = self.numbers.amount(self.sheet.cell(row, column.index))
        value, unit = self._with_unit(amount, row, source)
        if not 0 <= value <= MAX_NUMBER:
            raise CellError("it is negative" if value < 0 else "it is above 1e15")
        if unit and not common:
            raise CellError(f"it is in {unit}, but the task times have no unit")
        if "variance" in column.kinds and not column.template_deviation:
            value = math.sqrt(value)
        return convert(value, unit, common) if unit else value

    def _entries(self, task: int, template: bool) -> Iterator[_Entry]:
        layout, rows = self.layout, self.body.rows[task]
        several = layout.product or (len(layout.timed) > 1 and len(layout.products) > 1)
        cells = [self.sheet.cell(row, time.column.index) for row in rows for time in layout.times]
        if all(map(is_blank, cells)) and not (template and any(cells)) and not self._runs(rows):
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
        if is_blank(cell) and source.part in ("start", "finish") and not self._runs([row]):
            raise CellError(f"it has no {source.part}")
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
            meant = "no reading" if source.part == "reading" else "this product skips the task"
            self._remark(row, source, f"{cell!r} was read as: {meant}")
            return
        if source.used:
            ticked = ticked_in(self.layout.table, source.used, sheet.cell(row, source.used.index))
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
        weight = (
            self._weight(row, source) if self.factors or source.part or source.column.per > 1 else 1
        )
        yield from (_Entry(task, p, row, source, amount, rate, weight) for p in products)

    def _runs(self, rows: Sequence[int]) -> bool:
        """Whether a task has a machine or cure time, and so may need no worker's."""
        columns = [column for own in self.layout.process.values() for column in own.values()]
        return any(self.layout.table.numbers(c).get(row) for c in columns for row in rows)

    def _weight(self, row: int, source: TimeColumn, roles: Collection[str] = FACTORS) -> Fraction:
        weight = Fraction(-1 if source.part == "start" else 1)
        if (per := source.column.per) > 1 and not source.column.template_product:
            weight /= per
            self._remark(row, source, f"the times in {source.column} were divided by {per}")
        if source.part == "reading":  # one that was missed is often entered as 0
            numbers = self.layout.table.numbers
            weight /= max(sum(bool(numbers(c).get(row)) for c in self.layout.timed), 1)
        for factor in (factor for factor in self.factors if factor.role in roles):
            try:
                weight *= factor.read(self.sheet.cell(row, factor.column.index))
            except CellError as error:
                raise CellError(f"in {factor.column}, " + message_of(error)) from None
        return weight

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
        header = f" ({source.column})" * bool(source.column.header)
        message = f"{place}{header}: task {self.body.ids[task]}: " + cause
        if message not in self.draft.faults[-1:]:  # ticked products share one cell
            self.draft.faults.append(message)

    def _remark(self, row: int, source: TimeColumn, remark: str) -> None:
        self.remarks.setdefault(remark, self.sheet.place(row, source.column.index))
