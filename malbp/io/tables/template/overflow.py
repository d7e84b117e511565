"""What the cells of a workbook cannot hold, kept on a hidden sheet.

A cell holds 32,767 characters, and a spreadsheet program saves 15 digits of a number, of which
some need 17. A cycle time that loses its last digits is another line, with other proofs.
"""

import dataclasses
import re
import struct
import zlib
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from malbp.io.tables.formats.sheet import Broken, Cell, Sheet, as_text
from malbp.io.tables.template.spelling import for_display
from malbp.problem.limits import MAX_NUMBER

SHEET = "malbp data"

_PART = 16_000  # characters that fit a cell even if each takes two UTF-16 units
_MARK = re.compile(rf"\(continued on the hidden sheet {SHEET}: (text \d+)\)")
_LAST_BITS = 256  # rounding to 15 digits moves a number by fewer than half as many floats
_LOST = f"its text was on the hidden sheet {SHEET!r}, which is gone; write the workbook again"


def needs_more_digits(number: float) -> bool:
    return float(f"{number:.15g}") != number


class Overflow:
    """Collects the hidden sheet's rows while the other sheets are written."""

    def __init__(self, warnings: Sequence[str] = ()) -> None:
        self._texts = [("warning", for_display(warning)) for warning in warnings]
        self._digits: dict[tuple[str, int], list[str]] = defaultdict(list)

    def fitted(self, text: str) -> str:
        """Return the text, or if it is too long for a cell, a mark to write in its place."""
        if len(text) <= 2 * _PART and len(text.encode("utf-16-le", "replace")) <= 4 * _PART:
            return text
        key = f"text {len(self._texts) + 1}"
        self._texts.append((key, text))
        return f"(continued on the hidden sheet {SHEET}: {key})"

    def keep_digits(self, sheet: str, row: int, column: int, number: float) -> None:
        self._digits[sheet, row].append(f"{column}={_ending(number)}")

    def write(self, book: Any) -> None:
        """Add the hidden sheet to an XlsxWriter workbook, if there is anything to keep."""
        rows = [[key, *_parts(text)] for key, text in self._texts]
        rows += [["digits", s, str(row), " ".join(n)] for (s, row), n in self._digits.items()]
        if rows:
            sheet = book.add_worksheet(SHEET)
            sheet.hide()
            for r, row in enumerate(rows):
                for c, text in enumerate(row):
                    sheet.write_string(r, c, text)


def restored(sheets: Sequence[Sheet]) -> tuple[list[Sheet], list[str]]:
    """Return the sheets with their long texts and last digits, and the warnings that were kept."""
    texts, warnings = {}, []
    digits: dict[str, dict[int, str]] = defaultdict(dict)
    for row in (row for sheet in sheets if sheet.name == SHEET for row in sheet.rows if row):
        key, *rest = map(as_text, row)
        if key == "digits" and len(rest) == 3 and re.fullmatch(r"[0-9]{1,9}", rest[1]):
            digits[rest[0]][int(rest[1])] = rest[2]
        elif key == "warning":
            warnings.append("".join(part[1:-1] for part in rest))
        else:
            texts[key] = "".join(part[1:-1] for part in rest)
    shown = [sheet for sheet in sheets if sheet.name != SHEET]
    return [_restored(sheet, texts, digits[sheet.name]) for sheet in shown], warnings


def _parts(text: str) -> list[str]:
    """The brackets keep a space at either end from being trimmed."""
    text = text.encode(errors="replace").decode()
    return [f"[{text[start : start + _PART]}]" for start in range(0, len(text), _PART)]


def _restored(sheet: Sheet, texts: dict[str, str], digits: dict[int, str]) -> Sheet:
    rows = list(sheet.rows)
    for r, row in enumerate(rows):
        if r in digits or any(isinstance(c, str) and c.startswith("(continued") for c in row):
            rows[r] = cells = [_whole_text(cell, texts) for cell in row]
            for column, ending in re.findall(r"([0-9]{1,4})=([0-9a-f]{8})", digits.get(r, "")):
                if (c := int(column)) < len(cells):
                    cells[c] = _exact(cells[c], ending)
    return dataclasses.replace(sheet, rows=rows)


def _whole_text(cell: Cell, texts: dict[str, str]) -> Cell:
    mark = _MARK.fullmatch(cell) if isinstance(cell, str) else None
    return texts.get(mark[1], Broken(mark[0], _LOST)) if mark else cell


def _exact(cell: Cell, ending: str) -> Cell:
    """Return the nearest number with this ending, unless its checksum shows an edited cell."""
    if not isinstance(cell, int | float) or not 0 < cell <= MAX_NUMBER:
        return cell
    half = _LAST_BITS // 2
    steps = (int(ending[:2], 16) - _bits(cell) + half) % _LAST_BITS - half
    (nearest,) = struct.unpack("<d", struct.pack("<q", _bits(cell) + steps))
    return float(nearest) if _ending(nearest) == ending else cell


def _ending(number: float) -> str:
    """Return a number's last bits and a checksum. A million in full would outgrow a workbook."""
    checksum = f"{zlib.crc32(struct.pack('<d', number)):08x}"
    return f"{_bits(number) % _LAST_BITS:02x}{checksum[:6]}"


def _bits(number: float) -> int:
    """Neighbouring floats above 0 are neighbouring integers when their bits are read as one."""
    return int(struct.unpack("<q", struct.pack("<d", number))[0])
