"""CSV that a spreadsheet opens in any script, without running a cell as a formula."""

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence

from malbp.io.files.atomic import write_text

# Text that already starts with apostrophes gets one more, so that unguarding is exact.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")


def write_csv(
    path: str | os.PathLike[str],
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
) -> None:
    """Write a table atomically. Numbers keep full precision, and `None` is an empty cell."""
    write_rows(path, [header, *rows])


def write_rows(path: str | os.PathLike[str], rows: Iterable[Sequence[object]]) -> None:
    """Write rows atomically as UTF-8."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([guarded(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    # Excel needs the byte-order mark to see UTF-8; scripts are happier without it.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def guarded(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(text: str) -> str:
    """Undo `guarded`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text
