"""From a file's bytes to its sheets, going by the content rather than the suffix."""

import re
from collections.abc import Sequence

from malbp.io.draft import Draft
from malbp.io.files.source import Rows
from malbp.io.tables.formats.delimited import read_delimited
from malbp.io.tables.formats.python_rows import sheet_from_rows
from malbp.io.tables.formats.sheet import Sheet
from malbp.io.tables.formats.workbooks.archive import Archive
from malbp.io.tables.formats.workbooks.filling import Keep
from malbp.io.tables.formats.workbooks.ods import read_ods
from malbp.io.tables.formats.workbooks.xlsx import read_xlsx
from malbp.problem.errors import InputError

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FOREIGN = (
    (rb"%PDF", "a PDF file"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", "a web page or an XML file"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture"),
    (rb"\x1f\x8b", "a compressed file"),
)


def load_sheets(
    data: bytes | Rows, encoding: str | None, draft: Draft, keep: Keep | None = None
) -> list[Sheet]:
    """Return a workbook's sheets, or the one sheet of a text table.

    `keep` chooses by name the sheets that are needed. An .xlsx workbook leaves the others empty.
    """
    try:
        if not isinstance(data, bytes):
            return [sheet_from_rows(data)]
        if is_workbook(data):
            return list(_workbook(data, keep))
        if kind := foreign_kind(data):
            raise InputError(f"this is {kind}; save the table as an .xlsx workbook or as CSV")
        return [read_delimited(data, encoding, draft)]
    except InputError as error:
        raise InputError(error.faults, draft.source) from error.__cause__


def foreign_kind(data: bytes) -> str:
    """Return what a file is, if its first bytes show that it is no table."""
    return next((kind for signature, kind in _FOREIGN if re.match(signature, data)), "")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def _workbook(data: bytes, keep: Keep | None) -> Sequence[Sheet]:
    try:
        if data.startswith(_XLS):
            from malbp.io.tables.formats.workbooks.xls import read_xls  # loads a compiled library

            sheets = read_xls(data)
        elif "content.xml" in (archive := Archive(data)):
            sheets = read_ods(archive)
        elif "_rels/.rels" in archive:
            sheets = read_xlsx(archive, keep)
        else:
            raise InputError("this is not a workbook; save the table as .xlsx or CSV")
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each parser has its own, and a panic in Rust is no Exception
        message = "this workbook is damaged or cut short; open it and save it again as .xlsx"
        raise InputError(message) from error
    if not sheets:
        raise InputError("this workbook has no worksheet")
    return sheets
