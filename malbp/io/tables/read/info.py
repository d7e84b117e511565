"""Each task's other cells, such as its part number and its tool, kept as text."""

from collections import Counter
from collections.abc import Sequence

from malbp.io.tables.formats.sheet import UNCALCULATED, Sheet, column_letters, unquoted
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout

MOST_COLUMNS = 50  # more are a matrix or a calendar, and would swell every result
MOST_CELLS = 200_000


def kept_columns(layout: Layout) -> list[Column]:
    """Return the ignored columns whose cells stay with the tasks: not those the user ignored."""
    table = layout.table
    headed = [c for c in layout.ignored if c.header and c not in layout.picked]
    room = min(MOST_COLUMNS, MOST_CELLS // max(len(table.rows), 1))
    return [column for column in headed if not table.is_empty(column)][:room]


class InfoReader:
    def __init__(self, layout: Layout) -> None:
        self.sheet: Sheet = layout.table.sheet
        self.exact = {
            column: column.template_info or column.header or str(column) for column in layout.info
        }
        self.headers = {column: " ".join(column.header.split()) for column in kept_columns(layout)}
        counts = Counter([*self.exact.values(), *self.headers.values()])
        for column, header in self.headers.items():
            if counts[header] > 1:
                self.headers[column] = f"{header} ({column_letters(column.index)})"

    def read(self, rows: Sequence[int]) -> dict[str, str]:
        """Return a task's cells by header. What differs between its rows is listed."""
        exact = {h: unquoted(text) for c, h in self.exact.items() if (text := self._text(c, rows))}
        return exact | {h: text for c, h in self.headers.items() if (text := self._text(c, rows))}

    def _text(self, column: Column, rows: Sequence[int]) -> str:
        valued = (row for row in rows if self.sheet.cell(row, column.index) != UNCALCULATED)
        texts = dict.fromkeys(self.sheet.shown(row, column.index) for row in valued)
        return "; ".join(filter(None, texts))
