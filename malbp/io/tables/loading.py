"""From a file's bytes to its sheets, going by the content rather than the suffix."""

import re

from malbp.io.draft import Draft
from malbp.io.source import Rows
from malbp.io.tables.delimited import read_delimited
from malbp.io.tables.python_rows import sheet_from_rows
from malbp.io.tables.sheet import Sheet
from malbp.problem.errors import InputError

_FOREIGN = (
    (rb"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password"),
    (rb"%PDF", "a PDF file"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", "a web page or an XML file"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture"),
    (rb"\x1f\x8b", "a compressed file"),
)


def load_sheets(data: bytes | Rows, encoding: str | None, draft: Draft) -> list[Sheet]:
    """Return a workbook's sheets, or the one sheet of a text table."""
    if not isinstance(data, bytes):
        return [sheet_from_rows(data)]
    if data.startswith(b"PK\x03\x04"):
        from malbp.io.tables.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(data, draft.source)
    for signature, kind in _FOREIGN:
        if re.match(signature, data):
            message = f"this is {kind}; save the table as a plain .xlsx workbook or as CSV"
            raise InputError(message, draft.source)
    return [read_delimited(data, encoding, draft)]
