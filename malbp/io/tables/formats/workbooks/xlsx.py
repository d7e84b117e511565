"""Excel's .xlsx workbooks, Strict Open XML included.

openpyxl builds an object for every style and empty cell, and python-calamine reads an error as an
empty cell. Neither tells which values are a formula's.
"""

import posixpath
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from malbp.io.tables.formats.sheet import (
    DATE,
    MAX_CELLS,
    UNCALCULATED,
    Broken,
    Cell,
    Clock,
    Percent,
    Position,
    Sheet,
    check_extent,
    column_index,
    error_cell,
    iso_cell,
    tidy,
)
from malbp.io.tables.formats.workbooks.archive import Archive, attributes, local
from malbp.io.tables.formats.workbooks.filling import Filling, Keep
from malbp.io.tables.formats.workbooks.number_formats import Formatted
from malbp.problem.errors import InputError

_LAST_ROW = 1_048_576
_MOST_FORMATTED_COLUMNS = 8  # that may run down to the last row
_DIGITS = "0123456789"
# The formats that a workbook does not spell out (ECMA-376, 18.8.30), as far as they matter here.
# Those of dates depend on the reader's country, so they are shown as ISO 8601 has them.
_BUILT_IN = dict.fromkeys((14, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
_BUILT_IN |= {15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 22: "yyyy-mm-dd h:mm"}
_BUILT_IN |= {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%"}
_BUILT_IN |= dict.fromkeys((20, 32, 34), "h:mm") | {18: "h:mm AM/PM", 19: "h:mm:ss AM/PM"}
_BUILT_IN |= dict.fromkeys((21, 33, 35), "h:mm:ss") | {45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss"}
_NOT_CODES = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]|general|standard|am/pm')


def read_xlsx(archive: Archive, keep: Keep | None) -> Sequence[Sheet]:
    """Return the worksheets, with the values that their formulas had when last saved."""
    main = _part_of_kind(_parts(archive, ""), "officeDocument")
    if not main.endswith(".xml"):
        raise InputError("this is a binary .xlsb workbook; save the table as .xlsx or CSV")
    listed = [(name, attributes(e)) for name, e in archive.elements(archive.read(main))]
    if listed[-1][0] != "workbook":
        raise InputError("this is not a workbook; save the table as .xlsx or CSV")
    parts = _parts(archive, main)
    archive.check_size(but={path.lower() for kind, path in parts.values() if kind == "worksheet"})
    sheets = [a for name, a in listed if name == "sheet" and a.get("id") in parts]
    sheets = [a for a in sheets if parts[a["id"]][0] == "worksheet"]
    kept = set((keep or list)([sheet["name"] for sheet in sheets]))
    reader = _Reader(archive, parts, any(a.get("date1904") in ("1", "true") for _, a in listed))
    for sheet in sheets:
        if sheet["name"] in kept:
            reader.read(archive.read(parts[sheet["id"]][1]))
        reader.filling.end_sheet(sheet["name"], sheet.get("state", "visible") != "visible")
    # Excel saves the order in which it calculated, and other programs ask it to calculate.
    asks = any(a.get("fullCalcOnLoad") in ("1", "true") for _, a in listed)
    return reader.filling.sheets(calculated=bool(_part_of_kind(parts, "calcChain")) and not asks)


class _Reader:
    def __init__(
        self, archive: Archive, parts: dict[str, tuple[str, str]], from_1904: bool
    ) -> None:
        self.archive, self.filling, self.from_1904 = archive, Filling(), from_1904
        self.codes = _format_codes(archive, _part_of_kind(parts, "styles"))
        self.formats = {style: _number_format(code) for style, code in self.codes.items()}
        self.strings = _shared_strings(archive, _part_of_kind(parts, "sharedStrings"))
        self.cells = 0

    def read(self, xml: bytes) -> None:
        prefix = _prefix(xml, b"sheetData")
        xml = self._without_empty_rows(xml, prefix)
        rows, cells = _count(xml, prefix + b"row"), _count(xml, prefix + b"c")
        self.cells += cells
        check_extent(rows, 0, self.cells, "the workbook")
        found: list[tuple[int, Cell, str | None, Formatted | None]] = []
        row = column = -1
        for name, element in self.archive.elements(xml, rows + cells):
            if name == "c":
                letters = element.get("r", "").rstrip(_DIGITS)
                column = column_index(letters) if letters else column + 1
                if len(element):
                    found.append((column, *self._cell(element), self._formatted(element)))
                element.clear()
            elif name == "row":
                row, column = int(element.get("r") or row + 2) - 1, -1
                for at, cell, formula, formatted in found:
                    self.filling.put(row, at, cell)
                    if formatted:
                        self.filling.formatted[row, at] = formatted
                    if formula is not None:
                        self.filling.note_formula(row, at, cell, formula)
                found.clear()
                element.clear()
            elif name == "mergeCell":
                corners = element.get("ref", "").split(":")
                self.filling.merge(_position(corners[0]), _position(corners[-1]))

    def _without_empty_rows(self, xml: bytes, prefix: bytes) -> bytes:
        """Cut off the rows under the last value, which may be formatted to the sheet's end."""
        start, end = xml.find(b"<%bsheetData>" % prefix), xml.rfind(b"</%bsheetData>" % prefix)
        if start < 0:
            return xml
        last = start
        for tag in (b"v", b"is", b"f"):
            last = max(last, xml.rfind(b"</%b%b>" % (prefix, tag), last, end))
        cut = xml.index(b">", start if last == start else xml.index(b"</%brow" % prefix, last)) + 1
        rows, cells = (xml.count(b"<" + prefix + tag, cut, end) for tag in (b"row", b"c"))
        if cells > MAX_CELLS or rows > _LAST_ROW:
            formatted = min(rows * _MOST_FORMATTED_COLUMNS, xml.count(b' s="', cut, end))
            if cells > formatted or rows > _LAST_ROW:
                raise InputError(
                    f"a sheet has more than the limit of {MAX_CELLS:,} empty cells and rows; "
                    "paste the table's values into a new workbook"
                )
        self.archive.skip(end - cut)
        return xml[:cut] + xml[end:]

    def _formatted(self, element: Element) -> Formatted | None:
        if (code := self.codes.get(element.get("s", "0"))) and element.get("t", "n") == "n":
            for child in element:
                if local(child.tag) == "v" and (child.text or "").strip():
                    return Formatted(float(child.text or ""), code, self.from_1904)
        return None

    def _cell(self, element: Element) -> tuple[Cell, str | None]:
        """Return a cell's value, and its formula if it has one."""
        kind, value, formula = element.get("t", "n"), "", None
        for child in element:
            name = local(child.tag)
            if name == "v":
                value = child.text or ""
            elif name == "f":
                formula = child.text or ""
            elif name == "is":
                return _text(_runs(child)), formula
        if not value.strip():
            return (None if formula is None or kind == "str" else UNCALCULATED), formula
        if kind == "n":
            return _number(value, self.formats.get(element.get("s", "0"), "")), formula
        if kind == "s":
            return self.strings[int(value)], formula
        if kind == "b":
            return ("FALSE" if value in ("0", "false") else "TRUE"), formula
        if kind == "d":
            return iso_cell(value, self.formats.get(element.get("s", "0")) == "h:mm"), formula
        return (error_cell(value) if kind == "e" else _text(value)), formula


def _parts(archive: Archive, owner: str) -> dict[str, tuple[str, str]]:
    """Return the kind and the path of each part that another one refers to, by its id."""
    folder, name = posixpath.split(owner)
    xml = archive.read(posixpath.join(folder, "_rels", name + ".rels"))
    links = [element.attrib for name, element in archive.elements(xml) if name == "Relationship"]
    paths = [posixpath.normpath(posixpath.join(folder, a["Target"])).lstrip("/") for a in links]
    return {
        link["Id"]: (posixpath.basename(link["Type"]), path)
        for link, path in zip(links, paths, strict=True)
    }


def _part_of_kind(parts: dict[str, tuple[str, str]], kind: str) -> str:
    return next((path for found, path in parts.values() if found == kind), "")


def _format_codes(archive: Archive, path: str) -> dict[str, str]:
    """Return the number format of each style that has one."""
    shown, styles = {str(number): kind for number, kind in _BUILT_IN.items()}, []
    for name, element in archive.elements(archive.read(path)) if path in archive else ():
        if name == "numFmts":
            shown |= {e.get("numFmtId", ""): e.get("formatCode", "") for e in element}
        elif name == "cellXfs":
            styles = [style.get("numFmtId", "") for style in element]
    codes = {str(n): shown.get(number, "") for n, number in enumerate(styles)}
    return {style: code for style, code in codes.items() if code.lower() not in ("", "general")}


def _number_format(code: str) -> str:
    """Return what a code shows, if no plain number: `%`, a date `d`, `h:mm` or `h:mm:ss`."""
    codes = set(_NOT_CODES.sub("", code.lower()).split(";")[0])
    if "%" in codes:
        return "%"
    if codes & set("dy") or (codes & set("hms") == {"m"} and "[" not in codes):
        return "d"
    return "" if not codes & set("hms") else "h:mm:ss" if codes & set("s") else "h:mm"


def _shared_strings(archive: Archive, path: str) -> list[Cell]:
    if path not in archive:
        return []
    xml, strings = archive.read(path), []
    count = _count(xml, _prefix(xml, b"sst") + b"si")
    check_extent(0, 0, count, "the workbook")
    for name, element in archive.elements(xml, count):
        if name == "si":
            strings.append(_text(_runs(element)))
            element.clear()
    return strings


def _runs(element: Element) -> str:
    """Join a text's runs in several fonts, without the phonetic guide of Japanese."""
    runs = (run for run in element if local(run.tag) in ("t", "r"))
    return "".join(e.text or "" for run in runs for e in run.iter() if local(e.tag) == "t")


def _text(text: str) -> Cell:
    return tidy(re.sub("_x(00[01][0-9A-F]|005F)_", lambda code: chr(int(code[1], 16)), text))


def _number(text: str, shown: str) -> Cell:
    number = int(text) if text.isdecimal() else float(text)
    if shown == "d" and number >= 1:
        return Broken(f"{number:g}", DATE)
    if shown in ("", "%"):
        return Percent(number) if shown else number
    seconds = round(number * 86400, 3)
    return Clock(seconds, coarse=shown == "h:mm" and seconds % 60 == 0)


def _position(reference: str) -> Position:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, column_index(letters)


def _prefix(xml: bytes, tag: bytes) -> bytes:
    """Return the `x:` that some programs put before every tag."""
    at = xml.find(tag)
    return xml[xml.rfind(b"<", 0, at) + 1 : at] if at > 0 else b""


def _count(xml: bytes, tag: bytes) -> int:
    return sum(xml.count(b"<" + tag + following) for following in (b" ", b">", b"/"))
