"""A grid of cells, from a workbook or a text file, that can say where each cell stands."""

import dataclasses
import json
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from malbp.problem.errors import InputError

MAX_ROWS = 600_000  # room for an edge list at the limit on arcs
MAX_COLUMNS = 2_000
MAX_CELLS = 2_000_000

_DASHES = re.compile(r"[-‐‑‒–—―−－_/\\.·\s]+")
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ISO_TIME = re.compile(r"(?:1899-12-3[01]|1900-01-(\d\d))?T?(\d\d):(\d\d):([\d.]+)Z?")
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200e\u200f")) | {0xA0: " ", 0x202F: " "}


class Clock(NamedTuple):
    """A cell formatted as a time. `coarse` if it shows hours and minutes only."""

    seconds: float
    coarse: bool = False

    def __str__(self) -> str:
        minutes, seconds = divmod(self.seconds, 60)
        shown = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
        return shown if self.coarse else f"{shown}:{seconds:02g}"


class Percent(float):
    """A number formatted as a percentage: 0.1 shows as 10%."""


class Broken(NamedTuple):
    """A cell whose value cannot be had, such as a formula that was never calculated."""

    shown: str
    cause: str

    def __str__(self) -> str:
        return self.shown


Cell = str | int | float | Clock | Broken | None
Position = tuple[int, int]

DATE = "this is a date; if the spreadsheet made it one, format the column as text and retype it"
UNCALCULATED = Broken(
    "=",
    "this formula has no saved value, or a placeholder 0; open the workbook in a spreadsheet "
    "program, recalculate it (Ctrl+Alt+F9, or Ctrl+Shift+F9) and save it, or type the value",
)


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, counted from 0. Text is trimmed, and an empty cell is `None`."""

    rows: Sequence[Sequence[Cell]]
    name: str = ""
    hidden: bool = False
    merged: dict[Position, Position] = field(default_factory=dict)  # to the range's first cell
    delimiter: str = ""  # of a text file
    lines: Sequence[int] = ()  # the line of a text file on which each row starts
    file: str = ""  # given only for a second file
    turned: bool = False  # rows and columns are exchanged
    is_part: bool = False  # of the sheet that holds the tasks
    formatted: dict[Position, object] = field(default_factory=dict)  # `str` shows such a number

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    @cached_property
    def filled_rows(self) -> list[int]:
        return [r for r, row in enumerate(self.rows) if row.count(None) < len(row)]

    @property
    def title(self) -> str:
        """How to call this sheet in a sentence."""
        return " ".join(filter(None, [self.file, self.name and f"sheet {self.name!r}"]))

    def own(self, row: int, column: int) -> Cell:
        """Return what was typed in this very cell."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def cell(self, row: int, column: int) -> Cell:
        """Return what a reader sees here: a merged range shows its value in all of its cells."""
        return self.own(*self.anchor(row, column)) if self.merged else self.own(row, column)

    def anchor(self, row: int, column: int) -> Position:
        return self.merged.get((row, column), (row, column))

    def text(self, row: int, column: int) -> str:
        return as_text(self.cell(row, column))

    def shown(self, row: int, column: int) -> str:
        """Return a cell as the spreadsheet shows it, such as 00420 or a date."""
        return str(self.formatted.get(self.anchor(row, column)) or self.text(row, column))

    def place(self, row: int, column: int | None = None) -> str:
        """Name a row or a cell as the user's program does."""
        if column is None and self.turned:
            where = f"column {column_letters(row)}"
        elif column is None:
            where = f"line {self.lines[row]}" if self.lines else f"row {row + 1}"
        else:
            r, c = (column, row) if self.turned else (row, column)
            where = f"cell {column_letters(c)}{r + 1}"
            if self.lines:
                where = f"line {self.lines[r]}, column {column_letters(c)}"
        return f"{self.title}, {where}" if self.title else where

    def transposed(self) -> "Sheet":
        rows = [[self.own(r, c) for r in range(len(self.rows))] for c in range(self.width)]
        merged = {(c, r): (b, a) for (r, c), (a, b) in self.merged.items()}
        formatted = {(c, r): text for (r, c), text in self.formatted.items()}
        return dataclasses.replace(
            self, rows=rows, merged=merged, formatted=formatted, turned=not self.turned
        )

    def keeping(self, columns: range) -> "Sheet":
        """Return the sheet with all other columns emptied."""
        blank: list[Cell] = [None] * columns.start
        rows = [[*blank, *row[columns.start : columns.stop]] for row in self.rows]
        return dataclasses.replace(self, rows=rows)


def check_extent(rows: int, columns: int, cells: int, what: str) -> None:
    sizes = (
        ("rows", rows, MAX_ROWS),
        ("columns", columns, MAX_COLUMNS),
        ("cells", cells, MAX_CELLS),
    )
    for name, size, limit in sizes:
        if size > limit:
            raise InputError(f"{what} has more than the limit of {limit:,} {name}")


def error_cell(shown: str) -> Broken:
    return Broken(shown, f"this cell shows the error {shown}")


def iso_cell(text: str, hours_and_minutes: bool = False) -> Cell:
    """Return a time or a duration in the notation of ISO 8601 as a clock. A date is a fault."""
    if duration := _ISO_DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups())
    elif time := _ISO_TIME.fullmatch(text):
        days = int(time[1] or 0)  # spreadsheets count their days from the start of 1900
        hours, minutes, seconds = map(float, time.groups()[1:])
    else:
        return Broken(text[:10], DATE)
    total = round(((days * 24 + hours) * 60 + minutes) * 60 + seconds, 3)
    return Clock(total, coarse=hours_and_minutes and total % 60 == 0)


def tidy(text: str) -> str | None:
    """Return a cell's text without what copying and exporting leave in it."""
    if text.isascii() and "\0" not in text:
        return text.strip() or None
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip() or None


def as_text(cell: Cell) -> str:
    """Return a cell as text; the number 10.0 is `10`."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or holds only a dash or the like."""
    return cell is None or (isinstance(cell, str) and bool(_DASHES.fullmatch(cell)))


def quoted(text: str) -> str:
    """Return text in double quotes, with escapes for whatever `tidy` or a workbook would change."""
    plain = text.isprintable() and unicodedata.is_normalized("NFC", text)
    return json.dumps(text, ensure_ascii=not plain).replace("\x7f", r"\u007f")


def unquoted(text: str) -> str:
    """Undo `quoted`. Any other text stays as it is."""
    if text.startswith('"') and text.endswith('"'):
        try:
            return str(json.loads(text))
        except ValueError:
            pass
    return text


def column_letters(column: int) -> str:
    quotient, remainder = divmod(column, 26)
    return (column_letters(quotient - 1) if quotient else "") + chr(ord("A") + remainder)


@cache
def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(letters[::-1])) - 1


def listing(items: Sequence[object], most: int = 8) -> str:
    """Return the first few items, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
