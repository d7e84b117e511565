"""Excel workbooks, as sheets."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import Any

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.escape import unescape

from malbp.io.tables.sheet import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Broken,
    Cell,
    Clock,
    Position,
    Sheet,
    tidy,
)
from malbp.problem.errors import InputError

MAX_UNPACKED_BYTES = 100_000_000

# The streaming reader, the only one that is safe on any file, reports neither of these.
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*>\s*<f(?:[^<>]*/>|[^<>]*>[^<]*</f>)\s*'
    rb"(?:<v\s*/>|<v></v>)?\s*</c>"
)
_CELL = re.compile(rb"</(?:\w+:)?c>")
_NO_VALUE = Broken(
    "=", "this formula has no saved value; open the workbook in a spreadsheet program and save it"
)
_DATE = "this is a date; if the spreadsheet made it one, format the column as text and retype it"


def read_workbook(data: bytes, source: str) -> list[Sheet]:
    """Return the worksheets, with the values that their formulas had when last saved."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            _check_archive(archive, source)
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            return [_sheet(w, archive.read(w._worksheet_path), source) for w in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        message = "this workbook is damaged or cut short; open it and save it again as .xlsx"
        raise InputError(message, source) from error


def _check_archive(archive: zipfile.ZipFile, source: str) -> None:
    names = archive.namelist()
    if not any(re.search(r"workbook\d*\.xml$", name) for name in names):
        kind = "an OpenDocument file" if "content.xml" in names else "not an .xlsx workbook"
        raise InputError(f"this is {kind}; save the table as .xlsx or CSV", source)
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 10**6
        raise InputError(f"the workbook unpacks to more than the limit of {limit} MB", source)
    cells = 0
    for name in (name for name in names if name.endswith((".xml", ".rels"))):
        xml = archive.read(name)
        if b"<!DOCTYPE" in xml:  # its entities could swell past any limit
            raise InputError("the workbook holds XML that no spreadsheet program writes", source)
        cells += sum(1 for _ in _CELL.finditer(xml))
    if cells > MAX_CELLS:
        raise InputError(f"the workbook has more than the limit of {MAX_CELLS:,} cells", source)


def _sheet(worksheet: Any, xml: bytes, source: str) -> Sheet:
    worksheet.reset_dimensions()  # many programs state them wrongly
    rows: list[list[Cell]] = []
    walked = 0
    for number, cells in enumerate(worksheet.iter_rows()):
        row = [None if cell.value is None else _cell(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        walked += len(cells) + 1
        if walked > 10 * MAX_CELLS or (row and (number >= MAX_ROWS or len(row) > MAX_COLUMNS)):
            raise InputError(
                f"sheet {worksheet.title!r} is beyond the limits of {MAX_ROWS:,} rows, "
                f"{MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells",
                source,
            )
        rows.append(row)
    for match in _UNCALCULATED.finditer(xml):
        r, c = coordinate_to_tuple(match[1].decode())
        if c <= MAX_COLUMNS:
            rows[r - 1] += [None] * (c - len(rows[r - 1]))
            rows[r - 1][c - 1] = _NO_VALUE
    while rows and not rows[-1]:
        rows.pop()
    merged = dict(_merges(xml, len(rows), max(map(len, rows), default=0)))
    return Sheet(rows, worksheet.title, worksheet.sheet_state != "visible", merged)


def _merges(xml: bytes, height: int, width: int) -> Iterator[tuple[Position, Position]]:
    room = MAX_CELLS
    for match in _MERGE.finditer(xml):
        left, top, right, bottom = range_boundaries(match[1].decode())
        rows, columns = range(top - 1, min(bottom, height)), range(left - 1, min(right, width))
        room -= len(rows) * len(columns)
        if room >= 0:
            yield from ((position, (top - 1, left - 1)) for position in product(rows, columns))


def _cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Broken(str(value), f"this cell shows the error {value}")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return value
    if isinstance(value, str):
        return tidy(re.sub("_x00[01][0-9A-F]_", lambda match: unescape(match[0]), value))
    shown = re.sub(r'"[^"]*"|\[\$[^]]*\]', "", cell.number_format.lower())
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    elif isinstance(value, datetime.datetime) and value.year == 1900 and "d" not in shown:
        value -= datetime.datetime(1899, 12, 31)  # 24 hours or more, in a format that wraps
    if isinstance(value, datetime.timedelta):
        seconds = value.total_seconds()
        return Clock(seconds, coarse="s" not in shown and seconds % 60 == 0)
    return Broken(f"{value:%Y-%m-%d}", _DATE)
