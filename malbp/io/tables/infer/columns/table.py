"""Finding the header in a sheet: under a title, over two rows, or beside another table."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from malbp.io.tables.formats.sheet import DATE, Broken, Cell, Sheet, as_text, is_blank
from malbp.io.tables.infer.cells.amounts import (
    CellError,
    Numbers,
    convert,
    looks_like_amount,
    unit_named,
)
from malbp.io.tables.infer.columns.column import LINKS, Column
from malbp.problem.limits import MAX_NUMBER

_PER = re.compile(r"/| (?:per|pro|par|por) ")
_FULL = 0.75  # of the columns; a task may have no predecessors
_ROWS_SEARCHED = 60
ROWS_SAMPLED = 400
_CELLS_SAMPLED = 40_000  # so that a very wide table is sampled as fast
_HEADER_CELLS_SEARCHED = 12_000


@dataclass(frozen=True)
class Table:
    """The columns of a sheet, whose header takes the rows `top` to `bottom`, which may be none."""

    sheet: Sheet
    top: int
    bottom: int
    columns: Sequence[Column]
    decimal: str | None = None  # the user's word
    across: bool = False  # it was turned from a row for each product
    _samples: dict[int, list[Cell]] = field(default_factory=dict, init=False, compare=False)
    _numeric: dict[int, bool] = field(default_factory=dict, init=False, compare=False)
    _numbers: dict[int, dict[int, float]] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def rows(self) -> list[int]:
        """The rows below the header that are not empty."""
        filled = self.sheet.filled_rows
        return filled[bisect_right(filled, self.bottom) :]

    @cached_property
    def is_templated(self) -> bool:
        """Whether the header is the template's, which leaves nothing to work out."""
        tasks = any(column.header.lower() == "task" for column in self.columns)
        return tasks and any(column.template_product for column in self.columns)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def sample(self, column: Column) -> list[Cell]:
        """Return the first of a column's cells that are not blank."""
        if column.index not in self._samples:
            rows = self.rows[: min(ROWS_SAMPLED, _CELLS_SAMPLED // len(self.columns))]
            cells = (self.sheet.own(row, column.index) for row in rows)
            self._samples[column.index] = [cell for cell in cells if not is_blank(cell)]
        return self._samples[column.index]

    def texts(self, column: Column) -> dict[int, str]:
        return {row: self.sheet.text(row, column.index) for row in self.rows}

    def filled_down(self, column: Column) -> dict[int, str]:
        """Return a column's texts. Where each stands just once, it heads the rows under it."""
        texts = self.texts(column)
        filled = [text for text in texts.values() if text]
        if not filled or len(set(filled)) < len(filled) or not texts[self.rows[0]]:
            return texts
        for above, row in pairwise(self.rows):
            texts[row] = texts[row] or texts[above]
        return texts

    def numbers(self, column: Column) -> dict[int, float]:
        """Return a column's numbers by row, as evidence: what is no number is passed over."""
        if column.index not in self._numbers:
            own, unit = self.sheet.own, column.unit or "s"
            found = ((row, self.number(own(row, column.index), unit)) for row in self.rows)
            self._numbers[column.index] = {row: n for row, n in found if n is not None}
        return self._numbers[column.index]

    def number(self, cell: Cell, to: str = "s") -> float | None:
        for numbers in self._readers if cell is not None else ():
            try:
                value, unit = numbers.amount(cell)
            except CellError:
                continue
            value = convert(value, "s" if ":" in unit else unit, to) if unit else value
            return value if abs(value) <= MAX_NUMBER else None
        return None

    def is_full(self, row: int) -> bool:
        """Whether a row has numbers, and about as many cells as the header."""
        cells = [cell for cell in self.sheet.rows[row] if cell is not None]
        headed = sum(bool(column.header) for column in self.columns)
        return len(cells) >= max(_FULL * headed, 3) and any(map(looks_like_amount, cells))

    def is_empty(self, column: Column) -> bool:
        return all(is_blank(self.sheet.own(row, column.index)) for row in self.rows)

    def is_numeric(self, column: Column) -> bool:
        """Whether most cells are numbers. The rest may be slips, to be reported."""
        if column.index not in self._numeric:
            cells = self.sample(column)
            numbers = sum(looks_like_amount(cell) or _is_failed(cell) for cell in cells)
            self._numeric[column.index] = bool(cells) and 2 * numbers >= len(cells)
        return self._numeric[column.index]

    @cached_property
    def _readers(self) -> list[Numbers]:
        marks = [self.decimal] if self.decimal else [".", ","]
        return [Numbers([], decimal=mark) for mark in marks]


def _is_failed(cell: Cell) -> bool:
    """Whether a cell is a formula with no value, which was most likely to give a number."""
    return isinstance(cell, Broken) and cell.cause != DATE


def find_table(sheet: Sheet, score: Callable[[Table], float], start: int = 0) -> Table | None:
    """Return the table under the first of the headers that score highest, if any is above 0."""
    best, best_score = None, 0.0
    searched = min(_ROWS_SEARCHED, _HEADER_CELLS_SEARCHED // max(sheet.width, 1))
    for row in [row for row in sheet.filled_rows if row >= start][:searched]:
        if _could_be_header(sheet, row):
            table = _table(sheet, row)
            if (value := score(table)) > best_score:
                best, best_score = table, value
    return best


def split_off_side(table: Table) -> tuple[Table, Sheet | None]:
    """Part the tasks from a second table that stands to their right, past an empty column."""
    sheet = table.sheet
    for gap in table.columns:
        left, right = table.columns[: gap.index], table.columns[gap.index + 1 :]
        if gap.header or not right or not right[0].header or not table.is_empty(gap):
            continue
        timed = any(c.role == "time" or (not c.kinds and table.is_numeric(c)) for c in left)
        if timed and any(c.role == "naming" for c in left) and _stands_alone(right, left):
            kept = replace(table, sheet=sheet.keeping(range(gap.index)), columns=left)
            return kept, replace(sheet.keeping(range(gap.index + 1, sheet.width)), is_part=True)
    return table, None


def split_off_below(table: Table) -> tuple[Table, Sheet | None]:
    """Part the tasks from a second table that stands under them, past an empty row."""
    sheet = table.sheet
    own = {column.header for column in table.columns}
    timed = [column.index for column in table.columns if table.is_numeric(column)]
    for above, row in pairwise(table.rows):
        numbers = any(looks_like_amount(sheet.own(row, c)) for c in timed)
        if row == above + 1 or (numbers and not _heads_matrix(table, row)):
            continue
        heads = [Column(c, as_text(cell)) for c, cell in enumerate(sheet.rows[row]) if cell]
        known = [c for c in heads if _is_plain_header(c)]
        headed = len(known) > 1 or (len(heads) > 1 and known == heads[:1])
        headed = headed or _heads_matrix(table, row)
        if headed and not {column.header for column in heads} <= own:
            kept = replace(table, sheet=replace(sheet, rows=sheet.rows[:row]))
            return kept, replace(sheet, rows=[[]] * row + list(sheet.rows[row:]), is_part=True)
    return table, None


def _heads_matrix(table: Table, row: int) -> bool:
    """Whether a row lists the ids of all the rows above it, from its second cell on."""
    across = [as_text(cell) for cell in table.sheet.rows[row][1:] if cell is not None]
    down = [table.sheet.text(above, 0) for above in table.rows[: len(across)]]
    return len(across) > 2 and across == down


def _is_plain_header(column: Column) -> bool:
    if len(column.header) == 1:
        return False  # more likely a task's id
    known = column.kinds and not column.has_own_words
    return bool(known or column.means("from") or column.means("to"))


def _stands_alone(right: Sequence[Column], left: Sequence[Column]) -> bool:
    """Whether columns start a table of their own, rather than go on after a spacer."""
    first = right[0]
    if first.means("from") or {column.role for column in right[:2]} == LINKS:
        return True
    if first.has_own_words or first.role in LINKS | {"allowed"}:
        return False
    if any(column.role in LINKS for column in left):
        return first.role != "time" or first.means("cycle_time")
    return first.role != "time" and bool(first.kinds & {"task", "id", "product"})


def unit_in(text: str) -> str:
    """Return the unit of a cell such as `[min]`, `in s` or `sec/piece`, or nothing."""
    first = re.split(_PER, text.strip("()[] "))[0]
    return unit_named(first) or unit_named(re.sub(r"(?i)^(in|en|em) ", "", first))


def _could_be_header(sheet: Sheet, row: int) -> bool:
    cells = [cell for cell in sheet.rows[row] if cell is not None]
    return len(cells) >= min(sheet.width, 2) and any(
        isinstance(c, str) and not looks_like_amount(c) for c in cells
    )


def _table(sheet: Sheet, row: int) -> Table:
    columns = [Column(c, sheet.text(row, c)) for c in range(sheet.width)]
    if (table := Table(sheet, row, row, columns)).is_templated:
        return table
    bottom = row
    while bottom - row < 2 and _continues_header(sheet, bottom + 1, columns):
        bottom += 1
        columns = _joined(columns, [as_text(sheet.own(bottom, c.index)) for c in columns])
    return Table(sheet, row, bottom, _grouped(sheet, row - 1, columns) if row else columns)


def _continues_header(sheet: Sheet, row: int, columns: Sequence[Column]) -> bool:
    """Whether a row holds the units or the product names of the header above it."""
    if row >= len(sheet.rows):
        return False
    keys = [c.index for c in columns if c.role == "naming" or c.role in LINKS]
    cells = {c.index: sheet.own(row, c.index) for c in columns}
    filled = {index: cell for index, cell in cells.items() if not is_blank(cell)}
    if not keys or not filled:
        return False
    if any(sheet.anchor(row, key)[0] < row for key in keys):
        return True
    counted = [as_text(cell) for index, cell in filled.items() if index not in keys]
    if len(counted) > 2 and counted == [str(n) for n in range(1, len(filled) + 1)]:
        return True  # such as the numbers of the readings
    placing = all(columns[index].kinds in ({"station"}, {"worker"}) for index in filled)
    if placing and any(column.role == "time" for column in columns):
        return False  # it heads the tasks of the first station
    unnamed = all(columns[index].role in LINKS or not columns[index].header for index in filled)
    if unnamed and len(filled) > 2 and len(set(filled.values())) == len(filled):
        return True  # the ids over a matrix
    if not all(isinstance(cell, str) and not looks_like_amount(cell) for cell in filled.values()):
        return False
    timed = [cell for index, cell in filled.items() if columns[index].role == "time"]
    rest = [str(cell) for index, cell in filled.items() if index not in keys]
    units = all(unit_in(text) and len(text) > 1 for text in rest)
    return not filled.keys() & keys or any(unit_in(str(c)) for c in timed) or bool(rest and units)


def _joined(columns: Sequence[Column], lower: Sequence[str]) -> list[Column]:
    joined, group = [], ""
    units = any(unit_in(text) and len(text) > 1 for text in lower)
    for column, text in zip(columns, lower, strict=True):
        text = "" if is_blank(text.strip("()[]") or None) else text
        group = column.header or (group if text else "")  # CSV keeps a merged header's first cell
        stated = Column(column.index, group).unit
        if (unit := unit_in(text)) and (len(text) > 1 or text.islower() or unit == stated):
            text = "" if unit == stated else f"({unit})"
        elif column.role in LINKS | {"naming"} and units:
            text = ""  # such as `#` or `text`
        joined.append(Column(column.index, f"{group} {text}".strip()))
    return joined


def _grouped(sheet: Sheet, row: int, columns: Sequence[Column]) -> list[Column]:
    """Prefix product names with the `Time (s)` that stands over them, and fill blank headers."""
    if any(map(looks_like_amount, sheet.rows[row])):
        return list(columns)
    above = [Column(column.index, sheet.text(row, column.index)) for column in columns]
    grouped, group = list(columns[:1]), ""
    for (before, over), column in zip(pairwise(above), columns[1:], strict=True):
        if over.header and over.header != before.header:
            group = over.header if over.role in LINKS | {"time"} or "reading" in over.hints else ""
        if column.role not in ("", "time") or not (column.header or over.header):
            group = ""
        if (
            group
            and Column(0, group).role not in LINKS | {"time"}
            and not column.header.isdecimal()
        ):
            group = ""  # a word for readings stands only over their numbers
        takes = group and ("time" not in column.kinds or (over.unit and not column.unit))
        header = f"{group} {column.header}".strip() if takes else column.header
        if not takes and "time" in column.kinds and not column.product:
            owner = over if over.header else before  # `Model A` over its own `Time`
            header = f"{header} {owner.header}" if "product" in owner.kinds else header
        grouped.append(Column(column.index, header))
    return grouped
