"""Collecting a workbook's cells within the limits, and finding formulas never calculated."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import product

from malbp.io.tables.formats.sheet import (
    MAX_CELLS,
    UNCALCULATED,
    Broken,
    Cell,
    Position,
    Sheet,
    check_extent,
    column_index,
)

Keep = Callable[[list[str]], Collection[str]]  # from all the sheets' names to those to read

_GAPS_FOR_A_CELL = 10  # a gap in a row costs far less than a cell
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")
_PLAIN_ARITHMETIC = re.compile(r"(?:SUM|AVERAGE|MAX|[-+*/(),;: .\d])+")


class Filling:
    """The sheets of one workbook, as a reader fills them from top to bottom."""

    def __init__(self) -> None:
        self.rows: list[list[Cell]] = []  # of the sheet in hand
        self.formatted: dict[Position, object] = {}
        self._sheets: list[Sheet] = []
        self._merges: list[tuple[Position, Position]] = []
        self._slots = 0
        self._merge_room = MAX_CELLS
        self._zeros: list[tuple[list[list[Cell]], Position, str]] = []
        self._calculated = False

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell is None:
            return
        rows = self.rows
        if row >= len(rows):
            check_extent(row + 1, 0, 0, "a sheet")
            self._slots += _GAPS_FOR_A_CELL * (row - len(rows))
            rows += [[] for _ in range(row + 1 - len(rows))]
        cells = rows[row]
        if (gap := column - len(cells)) < 0:
            cells[column] = cell
            return
        self._slots += gap + _GAPS_FOR_A_CELL
        check_extent(0, column + 1, self._slots // _GAPS_FOR_A_CELL, "the workbook")
        cells += [*[None] * gap, cell]

    def note_formula(self, row: int, column: int, cell: Cell, formula: str) -> None:
        """Record that a cell which was put is a formula's saved value."""
        if cell == 0:
            self._zeros.append((self.rows, (row, column), formula))
        elif cell is not None and not isinstance(cell, Broken):
            self._calculated = True

    def merge(self, first: Position, last: Position) -> None:
        self._merges.append((first, last))

    def end_sheet(self, name: str, hidden: bool) -> None:
        height, width = len(self.rows), max(map(len, self.rows), default=0)
        merged: dict[Position, Position] = {}
        for (top, left), (bottom, right) in self._merges:
            rows, columns = range(top, min(bottom + 1, height)), range(left, min(right + 1, width))
            self._merge_room -= len(rows) * len(columns)
            if self._merge_room >= 0:
                merged.update(dict.fromkeys(product(rows, columns), (top, left)))
        self._sheets.append(Sheet(self.rows, name, hidden, merged, formatted=self.formatted))
        self.rows, self._merges, self.formatted = [], [], {}

    def sheets(self, calculated: bool = False) -> Sequence[Sheet]:
        """Return the sheets. Programs that cannot calculate a formula save 0 as its value."""
        calculated = calculated or self._calculated
        for rows, (row, column), formula in self._zeros:
            if not calculated or _cannot_be_zero(formula, rows):
                rows[row][column] = UNCALCULATED
        return self._sheets


def _cannot_be_zero(formula: str, rows: list[list[Cell]]) -> bool:
    """Whether a formula only adds, multiplies and divides numbers that are above 0."""

    def value(reference: re.Match[str]) -> str:
        row, column = int(reference[2]) - 1, column_index(reference[1])
        cell = rows[row][column] if row < len(rows) and column < len(rows[row]) else None
        return "1" if isinstance(cell, int | float) and cell > 0 else "0"

    text = _REFERENCE.sub(value, formula)
    if "-" in text or not _PLAIN_ARITHMETIC.fullmatch(text):
        return False
    return all(number.strip("0.") for number in re.findall(r"[\d.]+", text))
