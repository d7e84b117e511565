"""The .xls workbooks of Excel 97 to 2003."""

import io
import re
import struct
from collections.abc import Iterator, Sequence

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from malbp.io.tables.formats.python_rows import cell_from
from malbp.io.tables.formats.sheet import Cell, Clock, Position, Sheet, check_extent, error_cell
from malbp.io.tables.formats.workbooks.filling import Filling
from malbp.problem.errors import InputError

# python-calamine reads an error as an empty cell, and does not say which cells are formulas. These
# records of the file do ([MS-XLS] 2.4.21 BOF, 2.4.24 BoolErr, 2.4.127 Formula).
_SHEET_START = re.compile(rb"\x09\x08\x10\x00\x00\x06\x10\x00")
_ERROR = re.compile(rb"(?s)\x05\x02\x08\x00(...\x00)..(.)\x01")
_FORMULA = re.compile(rb"(?s)\x06\x00[\x17-\xff]\x00(?=(...\x00)..(.{8}).{6}[^\x00]\x00)")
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
    filling, records = Filling(), iter(_SHEET_START.split(data)[1:])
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
        for position, value in _errors_and_formulas(next(records, b"")):
            if isinstance(value, str) and cells.get(position) is None:
                filling.put(*position, error_cell(value))
            elif value == cells.get(position) or isinstance(cells.get(position), str | Clock):
                filling.note_formula(*position, cells.get(position), "")
        for first, last in sheet.merged_cell_ranges or ():
            filling.merge(first, last)
        filling.end_sheet(about.name, about.visible != SheetVisibleEnum.Visible)
    return filling.sheets()


def _errors_and_formulas(records: bytes) -> Iterator[tuple[Position, str | float]]:
    for match in _ERROR.finditer(records):
        if match[2][0] in _ERRORS:
            yield struct.unpack("<HH", match[1]), _ERRORS[match[2][0]]
    for match in _FORMULA.finditer(records):
        error = _FORMULA_ERROR.fullmatch(match[2])
        value = _ERRORS.get(error[1][0], "#N/A") if error else struct.unpack("<d", match[2])[0]
        yield struct.unpack("<HH", match[1]), value


def _coarse_clocks(cells: dict[Position, Cell]) -> dict[Position, Cell]:
    """The formats are not to be had, but long times in whole minutes were typed as h:mm."""
    clocks = {position: cell for position, cell in cells.items() if isinstance(cell, Clock)}
    seconds = [clock.seconds for clock in clocks.values()]
    if any(s % 60 for s in seconds) or max(seconds, default=0) < _LONG_TASK_SECONDS:
        return {}
    return {position: clock._replace(coarse=True) for position, clock in clocks.items()}
