"""The sheets for the floor: who changes what, the changed posts' work sheets, and the reversals."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from malbp.problem.changes import Post
from malbp.problem.plan import Plan
from malbp.report import facts, wording
from malbp.report.today import floor
from malbp.report.today.changes import Change, change_list
from malbp.report.workbook.crews import Crews
from malbp.report.workbook.sheets import ROW_HEIGHT, Column, Sheets, text_width, time_column


class PrintTuning:
    """What fits a landscape sheet of A4 at full size."""

    width = 128  # characters
    lines = 28  # under the header
    most_breaks = 1000  # Excel's limit
    widest = 34  # characters of a column, which then wraps


class ChangeSheets:
    def __init__(self, sheets: Sheets, crews: Crews, today: Plan) -> None:
        self.sheets, self.crews, self.line, self.today = sheets, crews, crews.line, today
        self.changes = change_list(self.line, today, crews.plan)

    def add_changes(self) -> None:
        """Add the change list. A page ends before a person whose rows would not fit on it."""
        line, rows, sizes = self.line, list[list[Any]](), []
        for _, own in floor.by_person(self.changes):
            listed = [row for change in own for row in floor.change_rows(line, change)]
            rows += [[*row[:-1], facts.info(row.info)] for row in listed]
            sizes.append(len(listed))
        titles = ["Who", "Station", "Change", "Task", "Name", "To or from"]
        columns = [*map(Column, titles), time_column("Load", line), Column("Details")]
        columns = _fitted(columns, rows)
        sheet, heights = self._wrapped("Changes", columns, rows, group=2)
        shrunk = max(sum(column.width for column in columns) / PrintTuning.width, 1)
        breaks, first, filled = list[int](), 0, 0
        for size in sizes:
            height = sum(heights[first : first + size])
            if filled and filled + height > PrintTuning.lines * shrunk:
                breaks, filled = [*breaks, first + 1], 0
            first, filled = first + size, filled + height
        sheet.set_h_pagebreaks(breaks[: PrintTuning.most_breaks])

    def add_work_sheets(self) -> None:
        """Add a page for each post that changes, with all its steps and the new ones marked."""
        changed = {change.after: change for change in self.changes if change.after}
        rows, breaks = list[list[Any]](), []
        for post, steps in groupby(self.crews.steps, lambda step: Post(*step[:2])):
            if post not in changed:
                continue
            breaks.append(len(rows) + 1)
            who = self.line.station_name(post.station), self.crews.worker_name(*post)
            marks = _marks(changed[post])
            for _, _, order, task, about in steps:
                notes = zip(self.crews.about_columns, about, strict=True)
                details = facts.info({column.title: text for column, text in notes})
                load, mark = self.line.loads[task.id], marks.get(task.id, "")
                rows.append([*who, str(order), task.id, task.name, mark, load, details])
        if rows:
            columns = [*map(Column, ["Station", "Worker", "Step", "Task", "Name", "New"])]
            columns += [time_column("Load", self.line), Column("Details")]
            sheet, _ = self._wrapped("Work sheets", _fitted(columns, rows), rows, group=2)
            sheet.set_h_pagebreaks(breaks[1 : PrintTuning.most_breaks])
            bold = self.sheets.book.add_format({"bold": True, "bg_color": "#DCEBF9"})
            rule = {"type": "formula", "criteria": '=$F2<>""', "format": bold}
            sheet.conditional_format(1, 2, len(rows), len(columns) - 1, rule)

    def add_reversals(self) -> None:
        """A task has as many rows as it takes to name, in cells that print whole, all it passes."""
        rows = []
        for reversal in floor.reversal_rows(self.line, self.today, self.crews.plan):
            most = wording.WordingTuning.most_listed
            for first in range(0, len(reversal.passes), most):
                part = reversal._replace(passes=reversal.passes[first : first + most])
                rows.append([*reversal[:3], floor.passed_tasks(self.line, part), ""])
        if rows:
            titles = ["Task", "Name", "Station", "Now comes before", "Approved by"]
            self._wrapped("Reversals", _fitted([*map(Column, titles)], rows, 3), rows, group=1)

    def _wrapped(
        self, name: str, columns: list[Column], rows: list[list[Any]], group: int
    ) -> tuple[Any, list[int]]:
        """Add a table whose text wraps, and return it with each row's lines of text."""
        sheet = self.sheets.table(name, columns, rows, group)
        sheet.set_landscape()
        heights = [_lines(columns, row) for row in rows]
        for number, lines in enumerate(heights, 1):
            sheet.set_row(number, min(lines * ROW_HEIGHT, 409))
        return sheet, heights


def _fitted(columns: list[Column], rows: list[list[Any]], wide: int = -1) -> list[Column]:
    """Fit the columns to their text. The one at `wide` takes the rest of the paper's width."""
    fitted = list(columns)
    for number, column in enumerate(columns):
        if column.kind != "time":
            width = text_width([column.title, *(row[number] for row in rows)], 8)
            fitted[number] = Column(column.title, "words", min(width, PrintTuning.widest))
    spare = max(PrintTuning.width - sum(column.width for column in fitted), 0)
    fitted[wide] = fitted[wide]._replace(width=fitted[wide].width + spare)
    return fitted


def _marks(change: Change) -> dict[str, str]:
    taken = {new.task: f"NEW: {new.whom}" for new in change.tasks("takes on")}
    return dict.fromkeys(change.order, "New order") | taken


def _lines(columns: Sequence[Column], row: Sequence[Any]) -> int:
    """Guess high, as words do not fill a line to its end."""
    texts = [(c.width, text) for c, text in zip(columns, row, strict=True) if isinstance(text, str)]
    return max(
        1 if len(text) <= width - 3 else math.ceil(len(text) / (0.85 * (width - 3)))
        for width, text in texts
    )
