"""Finding the header in a sheet: under a title, over two rows, or beside another table."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from malbp.io.tables.amounts import looks_like_amount, unit_named
from malbp.io.tables.column import LINKS, Column
from malbp.io.tables.sheet import Cell, Sheet, as_text, is_blank

_ROWS_SEARCHED = 60
_ROWS_SAMPLED = 400


@dataclass(frozen=True)
class Table:
    """The columns of a sheet, whose header takes the rows `top` to `bottom`."""

    sheet: Sheet
    top: int
    bottom: int
    columns: Sequence[Column]

    @cached_property
    def rows(self) -> list[int]:
        """The rows below the header that are not empty."""
        filled = self.sheet.filled_rows
        return filled[bisect_right(filled, self.bottom) :]

    @property
    def is_templated(self) -> bool:
        """Whether the header is the template's, which leaves nothing to work out."""
        tasks = any(column.header.lower() == "task" for column in self.columns)
        return tasks and any(column.template_product for column in self.columns)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def sample(self, column: Column) -> list[Cell]:
        """Return the first of a column's cells that are not blank."""
        cells = (self.sheet.own(row, column.index) for row in self.rows[:_ROWS_SAMPLED])
        return [cell for cell in cells if not is_blank(cell)]

    def is_empty(self, column: Column) -> bool:
        return all(is_blank(self.sheet.own(row, column.index)) for row in self.rows)

    def is_numeric(self, column: Column) -> bool:
        """Whether most cells are numbers. The rest may be slips, to be reported."""
        cells = self.sample(column)
        return bool(cells) and 2 * sum(map(looks_like_amount, cells)) >= len(cells)


def find_table(sheet: Sheet, score: Callable[[Table], float], start: int = 0) -> Table | None:
    """Return the table under the first of the headers that score highest, if any is above 0."""
    best, best_score = None, 0.0
    for row in [row for row in sheet.filled_rows if row >= start][:_ROWS_SEARCHED]:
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
            kept = Table(sheet.keeping(range(gap.index)), table.top, table.bottom, left)
            return kept, sheet.keeping(range(gap.index + 1, sheet.width))
    return table, None


def split_off_below(table: Table) -> tuple[Table, Sheet | None]:
    """Part the tasks from a second table that stands under them, past an empty row."""
    sheet = table.sheet
    own = {column.header for column in table.columns}
    timed = [column.index for column in table.columns if table.is_numeric(column)]
    for above, row in pairwise(table.rows):
        if row == above + 1 or any(looks_like_amount(sheet.own(row, c)) for c in timed):
            continue
        heads = [Column(c, as_text(cell)) for c, cell in enumerate(sheet.rows[row]) if cell]
        known = [c for c in heads if _is_plain_header(c)]
        headed = len(known) > 1 or (len(heads) > 1 and known == heads[:1])
        if headed and not {column.header for column in heads} <= own:
            kept = replace(table, sheet=replace(sheet, rows=sheet.rows[:row]))
            return kept, replace(sheet, rows=[[]] * row + list(sheet.rows[row:]))
    return table, None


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


def _could_be_header(sheet: Sheet, row: int) -> bool:
    cells = [cell for cell in sheet.rows[row] if cell is not None]
    return len(cells) > 1 and any(isinstance(c, str) and not looks_like_amount(c) for c in cells)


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
    if not all(isinstance(cell, str) and not looks_like_amount(cell) for cell in filled.values()):
        return False
    timed = [cell for index, cell in filled.items() if columns[index].role == "time"]
    return not filled.keys() & keys or any(unit_named(str(cell)) for cell in timed)


def _joined(columns: Sequence[Column], lower: Sequence[str]) -> list[Column]:
    joined, group = [], ""
    for column, text in zip(columns, lower, strict=True):
        text = "" if is_blank(text.strip("()[]") or None) else text
        group = column.header or (group if text else "")  # CSV keeps a merged header's first cell
        if unit_named(text) and (len(text) > 1 or text.islower()):
            text = f"({text.strip('()[]')})"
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
            group = over.header if over.role in LINKS | {"time"} else ""
        if column.role not in ("", "time") or not (column.header or over.header):
            group = ""
        takes = group and ("time" not in column.kinds or (over.unit and not column.unit))
        header = f"{group} {column.header}".strip() if takes else column.header
        if not takes and "time" in column.kinds and not column.product:
            owner = over if over.header else before  # `Model A` over its own `Time`
            header = f"{header} {owner.header}" if "product" in owner.kinds else header
        grouped.append(Column(column.index, header))
    return grouped
