"""Telling the rows of tasks from headings, labelled totals, footnotes and unused slots."""

import re
from collections import Counter

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import UNCALCULATED, Broken, Cell, as_text, is_blank
from malbp.io.tables.infer.cells.amounts import looks_like_amount, unit_named
from malbp.io.tables.infer.cells.ids import items, means_none
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.identity import is_wordy
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.rows.row_facts import RowFacts

_SETTINGS = ("cycle_time", "stations", "max_workers")
_COLUMNS_TRIED = 10


class RowSorter:
    """Sorts the rows from top to bottom. When in doubt a row is a task, whose faults then show."""

    def __init__(self, layout: Layout, template: bool) -> None:
        self.layout, self.sheet, self.template = layout, layout.table.sheet, template
        self.timed = sorted(column.index for column in layout.timed)
        self.id = layout.id or Column(-1, "")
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
        own_id = "" if is_blank(self._id(row)) else as_text(self._id(row))
        first = layout.id or layout.timed[0]
        if (
            first.header
            and sheet.text(row, first.index) == first.header
            and not self._has_number(row)
        ):
            return "header"
        if sheet.anchor(row, self.id.index) == sheet.anchor(row, self.timed[0]):
            return "heading"
        lists = (sheet.cell(row, column.index) for column in layout.links)
        linked = any(cell != UNCALCULATED and not means_none(as_text(cell)) for cell in lists)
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
        if not own_id and not linked and self._is_broken_total(row):
            return "total"
        odd = odd and bool(layout.id)
        if odd and (self.past_total or (own_id and self._follows_gap(row) and not self.template)):
            blank = not own_id and not any(layout.table.numbers(c).get(row) for c in layout.timed)
            return "heading" if blank else "stray"
        return "task" if own_id else "no id"

    def _labelled(self, row: int, own_id: str, odd: bool) -> str:
        """Return what a label such as `Total` or `Demand` makes of a row, if anything."""
        texts = [own_id] if own_id else [self.sheet.text(row, c) for c in range(self.sheet.width)]
        for label in (Column(0, text) for text in texts if text and not looks_like_amount(text)):
            certain = odd or (label.is_total and not label.has_own_words)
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
        text = as_text(self._id(row))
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

    def _is_broken_total(self, row: int) -> bool:
        broken = isinstance(self.sheet.cell(row, self.timed[0]), Broken)
        return broken and bool(self.layout.id) and row == self.layout.table.rows[-1]

    def _id(self, row: int) -> Cell:
        return self.sheet.cell(row, self.id.index) if self.layout.id else None


def unused_slots(facts: RowFacts, draft: Draft) -> set[int]:
    """Return the rows of a form that are numbered, or filled with formulas, but hold no task."""
    layout, rows = facts.layout, facts.rows
    timed = [row for row in rows if not facts.is_untimed(row, broken=True)]
    if not timed:
        return set()
    described = [layout.name] if layout.name else []
    described += [c for c in layout.ignored[:_COLUMNS_TRIED] if is_wordy(facts.table, c)]
    described = [c for c in described if 2 * sum(_says(facts, r, c) for r in timed) > len(timed)]
    wordy = bool(layout.id and is_wordy(facts.table, layout.id))
    described = [layout.id] if layout.id and wordy else described[:1]
    untimed = set(rows) - set(timed)
    blanks = _placeholders(facts, described[0], timed, untimed) if described else set()
    slots = {
        row
        for row in untimed
        if not facts.is_linked(row)
        and (row in blanks or not any(_says(facts, row, c) for c in described))
    }
    if described:
        return slots
    # With no descriptions to go by, a task's time may just have been forgotten.
    slots = {row for row in slots if row > timed[-1]}
    linked = 2 * sum(map(facts.is_linked, timed)) > len(timed)
    if not slots or (not linked and (len(slots) < 2 or not all(map(facts.is_untimed, slots)))):
        return set()
    draft.warnings.append(
        f"from {facts.sheet.place(min(slots))} on, rows with no time and no links were passed over "
        "as unused"
    )
    return slots


def _placeholders(facts: RowFacts, column: Column, timed: list[int], untimed: set[int]) -> set[int]:
    """Return the rows with a form's own text: in brackets, or repeated under the last task."""
    texts = {row: re.sub(r"\s*\d+$", "", facts.text(row, column)) for row in untimed}
    used = {re.sub(r"\s*\d+$", "", facts.text(row, column)) for row in timed} if untimed else set()
    counts = Counter(text for row, text in texts.items() if row > timed[-1] and text not in used)
    bracketed = re.compile(r"[<\[{(（【«].*[>\]})）】»]|[.…?xX]+")
    return {row for row, text in texts.items() if counts[text] > 1 or bracketed.fullmatch(text)}


def _says(facts: RowFacts, row: int, column: Column) -> bool:
    """Whether a cell holds a text. A formula that copies an empty cell shows 0."""
    broken = isinstance(facts.sheet.cell(row, column.index), Broken)
    return not broken and facts.text(row, column) not in ("", "0")
