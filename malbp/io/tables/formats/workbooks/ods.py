"""OpenDocument spreadsheets. python-calamine would drop their merged cells and their errors."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from malbp.io.tables.formats.sheet import (
    UNCALCULATED,
    Cell,
    Clock,
    Percent,
    Sheet,
    check_extent,
    error_cell,
    iso_cell,
    tidy,
)
from malbp.io.tables.formats.workbooks.archive import Archive, attributes, local
from malbp.io.tables.formats.workbooks.filling import Filling
from malbp.problem.errors import InputError

_MOST_SPACES = 100


def read_ods(archive: Archive) -> Sequence[Sheet]:
    xml = archive.read("content.xml")
    if b":spreadsheet" not in xml:
        raise InputError(
            "this OpenDocument file is no spreadsheet, or has a password; save the table as a "
            "plain .ods or .xlsx workbook, or as CSV"
        )
    rows, cells = xml.count(b"<table:table-row"), xml.count(b"<table:table-cell")
    check_extent(rows, 0, cells, "the workbook")
    filling, hidden = Filling(), set()
    found: list[tuple[range, Cell, dict[str, str]]] = []
    row = column = 0
    for name, element in archive.elements(xml, rows + cells):
        if name in ("table-cell", "covered-table-cell"):
            given = attributes(element)
            columns = range(column, column + int(given.get("number-columns-repeated", 1)))
            given["shown"] = "\n".join(_text(child) for child in element if local(child.tag) == "p")
            if name == "table-cell" and (cell := _cell(element, given)) is not None:
                found.append((columns, cell, given))
            column = columns.stop
            element.clear()
        elif name == "table-row":
            repeats = int(attributes(element).get("number-rows-repeated", 1))
            check_extent(0, 0, repeats * sum(len(columns) for columns, *_ in found), "the workbook")
            for at in range(row, row + repeats) if found else ():
                _put_row(filling, at, found)
            row, column, found = row + repeats, 0, []
            element.clear()
        elif name == "table":
            given, row = attributes(element), 0
            filling.end_sheet(given["name"], given.get("style-name") in hidden)
        elif name == "style" and any(attributes(e).get("display") == "false" for e in element):
            hidden.add(attributes(element)["name"])
    return filling.sheets()


def _put_row(filling: Filling, row: int, found: list[tuple[range, Cell, dict[str, str]]]) -> None:
    for columns, cell, given in found:
        down, across = (int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        for column in columns:
            filling.put(row, column, cell)
            if not isinstance(cell, str):
                filling.formatted[row, column] = tidy(given["shown"])
            if "formula" in given:
                formula = re.sub(r"^\w*:?=|\[\.|(?<=:)\.|\]", "", given["formula"])
                filling.note_formula(row, column, cell, formula)
            if down > 1 or across > 1:
                filling.merge((row, column), (row + down - 1, column + across - 1))


def _cell(element: Element, given: dict[str, str]) -> Cell:
    kind, shown = given.get("value-type"), given["shown"]
    if kind == "error" or ("formula" in given and re.fullmatch(r"#\S+[!?A]|Err:\d+", shown)):
        return error_cell(shown)
    if kind in ("float", "percentage", "currency"):
        return (Percent if kind == "percentage" else float)(given["value"])
    if kind == "boolean":
        return given["boolean-value"].upper()
    if kind in ("time", "date"):
        cell = iso_cell(given[f"{kind}-value"])
        parts = [int(digits) for digits in re.findall(r"\d+", shown)]
        if isinstance(cell, Clock) and len(parts) == 2 and cell.seconds:
            return cell._replace(coarse=parts[0] * 3600 + parts[1] * 60 == cell.seconds)
        return cell
    if "formula" in given and not len(element) and kind is None:
        return UNCALCULATED
    return tidy(given.get("string-value") or shown)


def _text(element: Element) -> str:
    name = local(element.tag)
    if name == "s":
        return " " * min(int(attributes(element).get("c", 1)), _MOST_SPACES)
    own = {"tab": "\t", "line-break": "\n"}.get(name, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
