"""The products that each row of a table is for, where a column names them."""

import re

from malbp.io.tables.formats.sheet import is_blank
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.words import meanings
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS


class RowProducts:
    """A cell names one product, lists several, or says `all`."""

    def __init__(self, layout: Layout, body: Body) -> None:
        self.names: list[str] = []
        if layout.product is None:
            return
        # With one row for each task, the column only marks the exceptions.
        self._marks = all(len(rows) == 1 for rows in body.rows)
        read = layout.table.texts if self._marks else layout.table.filled_down
        self._texts = read(layout.product)
        rows = sorted(row for rows in body.rows for row in rows)
        self._spellings: dict[str, str] = {}
        for text in dict.fromkeys(self._texts[row] for row in rows):
            for name in _listed(text):
                self._spellings.setdefault(name.casefold(), name)
        self.names = list(self._spellings.values())
        if (count := len(self.names)) > MAX_PRODUCTS:
            raise InputError(f"{count:,} products are more than the limit of {MAX_PRODUCTS}")

    def of(self, row: int) -> list[str]:
        text = self._texts[row]
        if "all" in meanings(text) or (self._marks and is_blank(text or None)):
            return self.names
        return list(dict.fromkeys(self._spellings[name.casefold()] for name in _listed(text)))


def _listed(text: str) -> list[str]:
    if is_blank(text or None) or "all" in meanings(text):
        return []
    return [name.strip() for name in re.split(r"[;、，；]|,(?!\d)|(?<!\d),", text) if name.strip()]
