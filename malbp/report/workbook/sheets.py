"""Writing tables to a workbook: one look, ready to print, and text that stays text."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from malbp.io.tables.template.spelling import for_display
from malbp.problem.line import Line
from malbp.problem.messages import Wording

Kind = Literal["text", "words", "count", "time", "share"]

ROW_HEIGHT = 15
RED = {"font_color": "#B3261E", "bg_color": "#FCE4E2"}
LONGEST_TEXT = 16_000  # fits a cell even if each character takes two UTF-16 units
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F64A8", "text_wrap": True}


class Column(NamedTuple):
    title: str
    kind: Kind = "count"
    width: float = 10


class Formula(NamedTuple):
    """A formula of ours, and the value to save with it. No text of a user's is ever part of one."""

    text: str
    value: float | str


class Sheets:
    """Adds sheets to an XlsxWriter workbook."""

    def __init__(self, book: Any, decimals: int, spell: Wording) -> None:
        self.book, self.spell = book, spell
        self._formats: dict[str, Any] = {}
        self._kinds: dict[Kind, dict[str, Any]] = {
            "text": {"num_format": "@", "align": "left", "indent": 1},
            "words": {"num_format": "@", "align": "left", "indent": 1, "text_wrap": True},
            "count": {"align": "center"},
            "time": {"num_format": "0." + "0" * decimals, "align": "right"},
            "share": {"num_format": "0.0%", "align": "right"},
        }

    def style(self, kind: Kind = "text", **extra: Any) -> Any:
        properties = {**self._kinds[kind], "valign": "top", **extra}
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def add(self, name: str) -> Any:
        """Add a sheet under the nearest name that Excel allows."""
        taken = {sheet.name.lower() for sheet in self.book.worksheets()}
        allowed = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", for_display(name))
        # Excel's limit of 31 counts UTF-16 units; some are left for a number.
        base = allowed.encode("utf-16-le")[:52].decode("utf-16-le", "ignore").strip()
        names = (f"{base} ({n})" if n > 1 else base for n in range(1, len(taken) + 2))
        sheet = self.book.add_worksheet(next(n for n in names if n.lower() not in taken))
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def table(
        self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]], group: int = 0
    ) -> Any:
        """Add a sheet with one table, ruled wherever the first `group` columns change."""
        sheet = self.add(name)
        for number, column in enumerate(columns):
            sheet.set_column(number, number, column.width, self.style(column.kind))
        self.header(sheet, 0, columns)
        sheet.set_row(0, 2 * ROW_HEIGHT + 2)
        plain = [self.style(column.kind) for column in columns]
        ruled = [self.style(column.kind, top=1, top_color="#AAB4BE") for column in columns]
        previous: Sequence[Any] = ()
        for number, row in enumerate(rows, 1):
            styles = ruled if row[:group] != previous[:group] else plain
            for place, (value, style) in enumerate(zip(row, styles, strict=True)):
                self.put(sheet, number, place, value, style)
            previous = row
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def header(self, sheet: Any, row: int, columns: Sequence[Column]) -> None:
        for number, column in enumerate(columns):
            self.put(sheet, row, number, column.title, self.style(column.kind, **_HEADER))

    def mark(self, sheet: Any, cells: tuple[int, ...], test: str, value: float | str) -> None:
        """Colour the cells of a range red for as long as they pass a test, such as `>`."""
        rule = {"type": "cell", "criteria": test, "value": value}
        sheet.conditional_format(*cells, rule | {"format": self.book.add_format(RED)})

    def put(self, sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
        """Write one cell. Text never becomes a formula, a link or a number."""
        value = for_display(value) if isinstance(value, str) else value
        if value is None or value == "":
            sheet.write_blank(row, column, None, style)
        elif isinstance(value, Formula):
            sheet.write_formula(row, column, value.text, style, value.value)
        elif not isinstance(value, str):
            sheet.write_number(row, column, float(value), style)
        elif len(value) > LONGEST_TEXT:
            self.put(sheet, row, column, value[: LONGEST_TEXT - 1] + "…", style)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and not escape it.
            sheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
        else:
            sheet.write_string(row, column, value, style)


def time_column(title: str, line: Line) -> Column:
    heading = f"{title} ({line.unit})" if line.unit else title
    return Column(heading, "time", min(text_width([title], 14), 24))


def text_width(texts: Iterable[str], least: int = 10) -> int:
    """Return a column width for some texts. Chinese and its like take two places a character."""
    widths = (len(text) + sum(letter >= "\u2e80" for letter in text) for text in texts)
    return min(max(least, max(widths, default=0) + 3), 60)
