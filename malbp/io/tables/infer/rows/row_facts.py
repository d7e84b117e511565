"""What a row of the task table holds, and how it differs from the rows around it."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from malbp.io.tables.formats.sheet import Broken, as_text, is_blank
from malbp.io.tables.infer.cells.amounts import looks_like_amount
from malbp.io.tables.infer.cells.ids import items, means_none
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.words import kinds_in

_USUAL = 0.6  # what this share of the rows do is the table's habit
_COLUMNS_TRIED = 10
_COLUMNS_PAST_TIMES = 3  # a label further right is a remark
_FAR_BEYOND = 3  # an id this many times the next largest, such as 999, is not in their series


class RowFacts:
    """Facts about some rows, which are all for the same products."""

    def __init__(self, layout: Layout, rows: Sequence[int]) -> None:
        self.layout, self.table, self.rows = layout, layout.table, rows
        self.sheet = layout.table.sheet
        self._numbers = [self.table.numbers(column) for column in layout.timed]
        self._labels: dict[int, str] = {}

    def id(self, row: int) -> str:
        return self.text(row, self.layout.id)

    def text(self, row: int, column: Column | None) -> str:
        blank = column is None or is_blank(self.sheet.cell(row, column.index))
        return self.sheet.text(row, column.index) if column and not blank else ""

    def times(self, row: int) -> list[float]:
        """Return a row's number in each column of times, with 0 for anything else."""
        return [numbers.get(row, 0) for numbers in self._numbers]

    def is_untimed(self, row: int, broken: bool = False) -> bool:
        """Whether a row's times are all empty or 0, or else perhaps `broken`."""
        for column, numbers in zip(self.layout.timed, self._numbers, strict=True):
            cell = self.sheet.cell(row, column.index)
            if not (
                is_blank(cell) or numbers.get(row) == 0 or (broken and isinstance(cell, Broken))
            ):
                return False
        return True

    def own_links(self, row: int) -> list[str]:
        cells = (self.sheet.cell(row, column.index) for column in self.layout.links)
        texts = (as_text(cell) for cell in cells if not isinstance(cell, Broken))
        return [word for text in texts if not means_none(text) for word in _mentions(text)]

    def is_referred(self, row: int) -> bool:
        if self.layout.key is None:
            return str(self._positions[row] + 1) in self._referred
        return self.text(row, self.layout.key).casefold() in self._referred

    def is_linked(self, row: int) -> bool:
        return bool(self.own_links(row)) or self.is_referred(row) or row in self._in_matrix

    def label(self, row: int) -> str:
        """Return `total` for `Total` or `Subtotal 2`, and `partly` for such a word among others."""
        if row not in self._labels:
            cells = self.sheet.rows[row][: self.layout.timed[0].index + _COLUMNS_PAST_TIMES]
            linking = {column.index for column in self.layout.links}
            texts = [c for at, c in enumerate(cells) if isinstance(c, str) and at not in linking]
            texts = [text for text in texts if not looks_like_amount(text)]
            labels = [Column(0, text) for text in texts if "total" in kinds_in(text)]
            plain = [c.header for c in labels if c.is_total]
            name = self.text(row, self.layout.name)
            naming = not name or name in plain or self.id(row) in plain
            self._labels[row] = "total" if plain and naming else "partly" if labels else ""
        return self._labels[row]

    def lacks_id(self, row: int) -> bool:
        """Whether a row has no id, or in a table without any, nothing but its times."""
        return not self.id(row) if self.layout.id else row in self._bare

    def has_odd_id(self, row: int) -> bool:
        """Whether an id is unlike most: `ALL` among K1 to K5, or 999 after 5."""
        text = self.id(row)
        if not text:
            return False
        for shape, usual in zip(_shapes(text), self._usual_shapes, strict=True):
            if usual:
                return (shape != usual and not self._has_like(row)) or text in self._out_of_series
        return False

    def has_odd_name(self, row: int) -> bool:
        """Whether a name is missing, or in capitals, unlike most."""
        column = self.layout.name or self.layout.id
        return bool(self._usual_case) and _case(self.text(row, column)) in ("capitals", "none")

    def follows_gap(self, row: int) -> bool:
        return row in self._after_gaps and len(self._after_gaps) < _USUAL * (len(self.rows) - 1)

    @cached_property
    def mostly_linked(self) -> bool:
        return sum(map(self.is_linked, self.rows)) >= _USUAL * len(self.rows)

    def _has_like(self, row: int) -> bool:
        """Whether a row next to it carries on its series, as B2 does that of B1."""
        at, shape = self._positions[row], _shapes(self.id(row))[0]
        beside = [other for other in self.rows[max(at - 1, 0) : at + 2] if other != row]
        timed = [other for other in beside if not self.is_untimed(other)]
        return "9" in shape and any(_shapes(self.id(other))[0] == shape for other in timed)

    @cached_property
    def _bare(self) -> set[int]:
        others = [c for c in self.table.columns if c not in self.layout.timed][:_COLUMNS_TRIED]
        bare = {row for row in self.rows if not any(self.text(row, c) for c in others)}
        return bare if len(bare) <= (1 - _USUAL) * len(self.rows) else set()

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {row: position for position, row in enumerate(self.rows)}

    @cached_property
    def _referred(self) -> set[str]:
        return {word for row in self.rows for word in self.own_links(row)}

    @cached_property
    def _in_matrix(self) -> set[int]:
        return (
            {row for arc in self.layout.matrix.arcs for row in arc} if self.layout.matrix else set()
        )

    @cached_property
    def _after_gaps(self) -> set[int]:
        filled = set(self.table.rows)
        return {row for row in self.rows[1:] if row - 1 not in filled}

    @cached_property
    def _usual_shapes(self) -> list[str]:
        shapes = [_shapes(text) for row in self.rows if (text := self.id(row))]
        return [_usual(list(column)) for column in zip(*shapes, strict=True)]

    @cached_property
    def _usual_case(self) -> bool:
        column = self.layout.name or self.layout.id
        return _usual([_case(self.text(row, column)) for row in self.rows]) == "mixed"

    @cached_property
    def _out_of_series(self) -> set[str]:
        ends = ((re.search(r"\d{1,9}$", text), text) for text in map(self.id, self.rows))
        numbered = sorted((int(end[0]), text) for end, text in ends if end)
        far = len(numbered) > 2 and numbered[-1][0] > _FAR_BEYOND * numbered[-2][0]
        return {numbered[-1][1]} if far else set()


def _mentions(text: str) -> set[str]:
    """Return whatever in a list might be an id."""
    text = text.casefold().strip("[]() ")
    listed = {text, *(item.strip("'\"") for item in items(text))}
    return listed | {
        re.sub(r"(?<=\d)(fs|ss|ff|ea)$", "", word) for word in re.split(r"[\s,;/+&]+", text)
    } - {""}


def _shapes(text: str) -> tuple[str, str]:
    """Return an id's shape with its letters, as K9, and without, as A9."""
    if not any(map(str.isdigit, text)):
        short = len(text) == 1 or (len(text) == 2 and text.isascii())
        return ("A", "A") if short and text.isascii() else ("words", "words")
    if len(text) > 12 and " " in text:
        return "words", "words"
    exact = re.sub(r"\d+", "9", text)
    return exact, re.sub(r"[^\W\d]+", "A", exact)


def _case(text: str) -> str:
    return "none" if not text else "capitals" if text.isupper() and len(text) > 2 else "mixed"


def _usual(values: Sequence[str]) -> str:
    value, count = Counter(values).most_common(1)[0]
    return value if count >= _USUAL * len(values) else ""
