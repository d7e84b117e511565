"""The .xls workbooks of Excel 97 to 2003."""

import io
import re
import struct
from collections.abc import Iterator, Sequence

import olefile
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from malbp.io.tables.formats.python_rows import cell_from
from malbp.io.tables.formats.sheet import Cell, Clock, Position, Sheet, check_extent, error_cell
from malbp.io.tables.formats.workbooks.filling import Filling
from malbp.problem.errors import InputError

# python-calamine reads an error as an empty cell, and does not say which cells are formulas. These
# records of the file do ([MS-XLS] 2.4.28 BoundSheet8, 2.4.24 BoolErr, 2.4.127 Formula).
_SHEET, _BOOL_OR_ERROR, _FORMULA, _BEGIN, _END = 0x85, 0x205, 0x06, 0x809, 0x0A
_FORMULA_ERROR = re.compile(rb"(?s)\x02.(.)...\xff\xff")
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERRORS |= {42: "#N/A"}
_LONG_TASK_SECONDS = 20 * 60


def read_xls(data: bytes) -> Sequence[Sheet]:
    locked = InputError("this workbook has a password; save a copy without one")
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise locked
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise locked from None
    filling, stream = Filling(), _workbook_stream(data)
    starts = [int.from_bytes(r[:4], "little") for kind, r in _records(stream, 0) if kind == _SHEET]
    for number, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(number)
        check_extent(0, 0, sheet.total_height * sheet.total_width, "the workbook")
        rows = [[cell_from(value) for value in row] for row in sheet.to_python(False)]
        cells = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
        cells |= _coarse_clocks(cells)
        for position, cell in cells.items():
            filling.put(*position, cell)
        for position, value in _errors_and_formulas(stream, starts[number]):
            if isinstance(value, str) and cells.get(position) is None:
                filling.put(*position, error_cell(value))
            elif value == cells.get(position) or isinstance(cells.get(position), str | Clock):
                filling.note_formula(*position, cells.get(position), "")
        for first, last in sheet.merged_cell_ranges or ():
            filling.merge(first, last)
        filling.end_sheet(about.name, about.visible != SheetVisibleEnum.Visible)
    return filling.sheets()


def _workbook_stream(data: bytes) -> bytes:
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        return bytes(file.openstream("Workbook" if file.exists("Workbook") else "Book").read())


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and content of each record of the part that starts here, bar its charts'."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1 and kind in (_SHEET, _BOOL_OR_ERROR, _FORMULA):
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _errors_and_formulas(stream: bytes, start: int) -> Iterator[tuple[Position, str | float]]:
    for kind, record in _records(stream, start):
        position = struct.unpack_from("<HH", record)
        if kind == _BOOL_OR_ERROR and record[7]:
            yield position, _ERRORS.get(record[6], "#N/A")
        elif kind == _FORMULA and (error := _FORMULA_ERROR.fullmatch(record[6:14])):
            yield position, _ERRORS.get(error[1][0], "#N/A")
        elif kind == _FORMULA:
            yield position, struct.unpack_from("<d", record, 6)[0]


def _coarse_clocks(cells: dict[Position, Cell]) -> dict[Position, Cell]:
    """The formats are not to be had, but long times in whole minutes were typed as h:mm."""
    clocks = {position: cell for position, cell in cells.items() if isinstance(cell, Clock)}
    seconds = [clock.seconds for clock in clocks.values()]
    if any(s % 60 for s in seconds) or max(seconds, default=0) < _LONG_TASK_SECONDS:
        return {}
    return {position: clock._replace(coarse=True) for position, clock in clocks.items()}
