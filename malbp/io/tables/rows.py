"""Telling the rows of tasks from totals, headings and footnotes."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

from malbp.io.draft import Draft
from malbp.io.tables.amounts import CellError, Numbers, looks_like_amount, unit_named
from malbp.io.tables.column import Column
from malbp.io.tables.ids import id_texts, items, means_none
from malbp.io.tables.layout import Layout
from malbp.io.tables.sheet import Broken, as_text, is_blank, listing, unquoted
from malbp.io.tables.table import Table
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS, MAX_TASKS

_SETTINGS = ("cycle_time", "stations", "max_workers")


@dataclass
class Body:
    """The rows of each task (mostly one), with the task's id, and the rows that hold no task."""

    ids: list[str] = field(default_factory=list)
    rows: list[list[int]] = field(default_factory=list)
    demand_row: int | None = None
    others: list[int] = field(default_factory=list)


def check_length(table: Table) -> None:
    """Refuse a table that is far too long before any work is spent on its rows."""
    by_product = any("product" in c.kinds and not c.has_own_words for c in table.columns)
    if len(table.rows) > (MAX_PRODUCTS if by_product else 2) * MAX_TASKS:
        raise InputError(f"{len(table.rows):,} rows are more than the limit of {MAX_TASKS:,} tasks")


def find_tasks(layout: Layout, template: bool, draft: Draft) -> Body:
    table, sheet = layout.table, layout.table.sheet
    sorter, body, task_rows = _Sorter(layout, template), Body(), []
    for row in table.rows:
        sort = sorter.sort(row)
        if sort == "task":
            task_rows.append(row)
        elif sort == "demand":
            body.demand_row = row
        elif sort == "no id":
            draft.faults.append(f"{sheet.place(row, layout.id.index)}: this task has no id")
        else:
            body.others.append(row)
            if sort == "stray":
                draft.warnings.append(f"{sheet.place(row)} looks like no task, and is ignored")
    _group(layout, task_rows, template, body, draft)
    if len(body.ids) > MAX_TASKS:
        raise InputError(f"{len(body.ids):,} tasks are more than the limit of {MAX_TASKS:,}")
    if body.others:
        shown = [
            f"{sheet.place(row).split(', ')[-1]} ({sorter.label(row)!r:.32})" for row in body.others
        ]
        draft.ignore(f"Ignored, as they hold no task: {listing(shown, most=5)}.")
    return body


def _group(layout: Layout, rows: list[int], template: bool, body: Body, draft: Draft) -> None:
    """Join the rows that share a merged id, or that time one task for several products."""
    sheet, index = layout.table.sheet, layout.id.index
    cells = [sheet.cell(row, index) for row in rows]
    positions: dict[object, int] = {}
    for row, cell, text in zip(rows, cells, id_texts(cells), strict=True):
        if isinstance(cell, Broken):
            draft.faults.append(f"{sheet.place(row, index)}: {cell.cause}")
            continue
        position = positions.setdefault(
            text if layout.product else sheet.anchor(row, index), len(body.ids)
        )
        if position == len(body.ids):
            body.ids.append(unquoted(text) if template else text)
            body.rows.append([])
        body.rows[position].append(row)


class _Sorter:
    """Sorts the rows from top to bottom. When in doubt a row is a task, whose faults then show."""

    def __init__(self, layout: Layout, template: bool) -> None:
        self.layout, self.sheet, self.template = layout, layout.table.sheet, template
        self.timed = sorted({time.column.index for time in layout.times})
        shapes = Counter(self._shape(row) for row in layout.table.rows if self._has_time(row))
        self.coded = shapes["code"] > shapes["words"]
        lists = (self.sheet.text(row, c.index) for c in layout.links for row in layout.table.rows)
        self.referred = {item for text in lists for item in items(text)}
        self.tasks: list[int] = []
        self.past_total = False

    def label(self, row: int) -> str:
        texts = (self.sheet.text(row, c.index) for c in self.layout.table.columns)
        return next((text for text in texts if text and not is_blank(text)), "")

    def sort(self, row: int) -> str:
        sort = self._sort(row)
        if sort == "task":
            self.tasks.append(row)
        self.past_total = sort == "total" or (self.past_total and sort != "task")
        return sort

    def _sort(self, row: int) -> str:
        sheet, layout = self.sheet, self.layout
        own_id = (
            "" if is_blank(sheet.cell(row, layout.id.index)) else sheet.text(row, layout.id.index)
        )
        if own_id == layout.id.header and not self._has_number(row):
            return "header"
        if sheet.anchor(row, layout.id.index) == sheet.anchor(row, self.timed[0]):
            return "heading"
        linked = any(not means_none(sheet.text(row, column.index)) for column in layout.links)
        odd = not own_id or (self.coded and self._shape(row) == "words")
        linked = linked or own_id in self.referred
        if own_id and (linked or own_id.startswith('"') or self._shape(row) == "code"):
            return "task" if not (self.past_total and self._is_other_table(row)) else "stray"
        if labelled := self._labelled(row, own_id, odd):
            return labelled
        if not self._has_time(row) or (not own_id and self._is_units(row)):
            alone = sum(cell is not None for cell in sheet.rows[row]) == 1
            if not own_id:
                return "no id" if linked and not self.past_total else "heading"
            apart = self.past_total or self._follows_gap(row)
            return "heading" if (odd and (alone or apart)) or (alone and apart) else "task"
        if not own_id and not linked and self._is_sum(row):
            return "total"
        if odd and (self.past_total or (own_id and self._follows_gap(row) and not self.template)):
            return "stray"
        return "task" if own_id else "no id"

    def _labelled(self, row: int, own_id: str, odd: bool) -> str:
        """Return what a label such as `Total` or `Demand` makes of a row, if anything."""
        texts = [own_id] if own_id else [self.sheet.text(row, c) for c in range(self.sheet.width)]
        for label in (Column(0, text) for text in texts if text and not looks_like_amount(text)):
            certain = odd or not label.has_own_words
            if "total" in label.kinds and certain:
                return "total"
            if label.kinds & {"demand", "repeat"} and not label.has_own_words:
                return "demand" if odd or len(self.timed) > 1 else ""
            if any(map(label.means, _SETTINGS)) and (odd or len(label.label) > 3):
                return "setting"
            if odd and label.kinds & {"average", "partial"} and not label.has_own_words:
                return "total"
        return ""

    def _shape(self, row: int) -> str:
        text = self.sheet.text(row, self.layout.id.index)
        code = re.fullmatch(r"[A-Za-z]{1,2}|(?:\w+ )?[^\s:]*\d[^\s:]*", text[:40])
        return (
            "code" if code and not re.fullmatch("(?i)CT|total.*", text) else "words" if text else ""
        )

    def _has_time(self, row: int) -> bool:
        cells = [self.sheet.cell(row, index) for index in self.timed]
        return any(cell is not None if self.template else not is_blank(cell) for cell in cells)

    def _is_units(self, row: int) -> bool:
        cells = [self.sheet.cell(row, index) for index in self.timed]
        return all(is_blank(cell) or unit_named(as_text(cell)) for cell in cells)

    def _has_number(self, row: int) -> bool:
        return any(looks_like_amount(self.sheet.cell(row, index)) for index in self.timed)

    def _follows_gap(self, row: int) -> bool:
        return bool(self.tasks) and any(
            all(cell is None for cell in self.sheet.rows[between])
            for between in range(self.tasks[-1] + 1, row)
        )

    def _is_other_table(self, row: int) -> bool:
        """Whether a row under the total has no time, as the rows of a summary by station."""
        return not self._has_number(row) and self._follows_gap(row)

    def _is_sum(self, row: int) -> bool:
        def value(at: int) -> float:
            cell = self.sheet.cell(at, self.timed[0])
            return 0 if is_blank(cell) else numbers.amount(cell).value

        if isinstance(self.sheet.cell(row, self.timed[0]), Broken):
            return row == self.layout.table.rows[-1]
        if len(self.tasks) < 2 or row not in self.layout.table.rows[-20:]:
            return False
        numbers = Numbers([], usual=".")
        try:
            return math.isclose(value(row), sum(map(value, self.tasks)), rel_tol=1e-3)
        except CellError:
            return False
