import zipfile
from pathlib import Path

import pytest

from malbp import InputError
from malbp.io.draft import Draft
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Clock, Percent, iso_cell
from tests.io.tables.making import reading, workbook

FILES = Path(__file__).with_name("files")  # the .xls and .ods files were saved by LibreOffice
TASKS = [["Task", "Time", "Pred"], [1, 4], [2, 5, 1]]
SHEET, STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"


def rewritten(path, change, only=None):
    """Return a copy of a workbook, with the XML of one part, or of all, changed."""
    copy = path.with_name("changed" + path.suffix)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            xml = old.read(name)
            new.writestr(name, change(xml) if only in (None, name) else xml, compresslevel=1)
    return copy


def with_more(path, part, before, xml):
    return rewritten(path, lambda old: old.replace(before, xml + before, 1), part)


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_kinds_of_workbook_lose_nothing(suffix):
    """Times, formulas, merged cells, hidden sheets, errors and dates read as in an .xlsx."""
    found = reading(FILES / f"cells.{suffix}")
    assert found.times == {"a": 76, "b": 8, "Tür  门": 2.5}
    assert found.after == {"b": "a", "Tür  门": "a"}
    with pytest.raises(InputError, match=r"(?s)C2.*the error #DIV/0!.*C3.*this is a date"):
        reading(FILES / f"cells.{suffix}", sheet="Bad")
    with pytest.raises(InputError, match=r"B2.*this formula has no saved value"):
        reading(FILES / f"placeholders.{suffix}")


def test_strict_open_xml(tmp_path):
    """It has other namespaces, and may give a time in the notation of ISO 8601."""

    def strict(xml):
        for kind in (b"spreadsheetml", b"officeDocument"):
            usual = b"schemas.openxmlformats.org/%b/2006" % kind
            xml = xml.replace(usual, b"purl.oclc.org/ooxml/" + kind)
        xml = xml.replace(b'"B2"><v>4<', b'"B2" t="d"><v>00:01:16.000<')
        return xml.replace(b'"B3"><v>5<', b'"B3" t="d"><v>PT25H<')

    found = reading(rewritten(workbook(tmp_path, {"S": TASKS}), strict))
    assert (found.times, found.after) == ({"1": 76, "2": 90000}, {"2": "1"})
    assert iso_cell("1899-12-31T01:30:00", True) == Clock(5400, coarse=True)


def test_sheet_from_another_program(tmp_path):
    """Tags may have a prefix, cells no address, and text several runs and a phonetic guide."""
    runs = "<x:r><x:t>Ta</x:t></x:r><x:r><x:t>sk</x:t></x:r><x:rPh><x:t>タスク</x:t></x:rPh>"
    text = '<x:c t="inlineStr"><x:is>{}</x:is></x:c>'.format
    rows = f"<x:row>{text(runs)}<x:c/>{text('<x:t>Time</x:t>')}</x:row>"
    rows += "<x:row><x:c><x:v>7</x:v></x:c><x:c/><x:c><x:v>1.5E1</x:v></x:c></x:row>"
    xml = f'<x:worksheet xmlns:x="urn:main"><x:sheetData>{rows}</x:sheetData></x:worksheet>'
    path = rewritten(workbook(tmp_path, {"S": TASKS}), lambda _: xml, SHEET)
    assert reading(path).times == {"7": 15}


def test_formats_and_sheets_left_out(tmp_path):
    """A unit in a format makes no date, and a sheet that is not wanted is not read."""
    cells = [(0.1, "0.0%"), (3, '0 "days"'), (4, "[Red]0.00\\s"), (1 / 16, "[$-409]h:mm AM/PM")]
    data = workbook(tmp_path, {"S": [cells], "Long": TASKS}).read_bytes()
    first, second = load_sheets(data, None, Draft(""), keep=lambda names: names[:1])
    assert first.rows == [[0.1, 3, 4, Clock(5400, coarse=True)]]
    assert isinstance(first.rows[0][0], Percent)
    assert (second.name, second.rows) == ("Long", [])


@pytest.mark.parametrize(
    ("formula", "other", "refused"),
    [
        ("=D2-D3", 5, True),  # nothing shows that anything was calculated
        ("=D2-D3", ("=2+3", 5), False),
        ("=D2*E2", ("=2+3", 5), False),  # E2 is empty
        ("=30*1.1", ("=2+3", 5), True),
        ("=SUM(D2:D3)/60", ("=2+3", 5), True),
    ],
)
def test_formula_saved_as_zero(tmp_path, formula, other, refused):
    """A placeholder is refused, and a formula that does come to 0 is read."""
    rows = [[*TASKS[0], "Note"], [1, (formula, 0), None, 7], [2, other, 1, 7]]
    if refused:
        with pytest.raises(InputError, match=r"B2.*placeholder 0"):
            reading(workbook(tmp_path, {"S": rows}))
    else:
        assert reading(workbook(tmp_path, {"S": rows})).times == {"1": 0, "2": 5}


def test_sheet_formatted_to_the_last_row_is_read(tmp_path):
    """Three million empty cells under the tasks count for nothing."""
    rows = b'<row><c s="0"/><c s="0"/><c s="0"/></row>' * 1_048_573
    path = with_more(workbook(tmp_path, {"S": TASKS}), SHEET, b"</sheetData>", rows)
    assert reading(path).times == {"1": 4, "2": 5}


@pytest.mark.parametrize(
    ("part", "before", "xml", "count", "message"),
    [
        (STYLES, b"</cellXfs>", b"<xf/>", 1_100_000, "1,000,000 styles"),
        (SHEET, b"</sheetData>", b"<row><c/><c/><c/></row>", 700_000, "2,000,000 empty cells"),
        (SHEET, b"</row>", b"<c/>", 2_100_000, "2,000,000 cells"),
        (SHEET, b"</sheetData>", b'<row><c r="XFD4"><v>1</v></c></row>', 1, "2,000 columns"),
        (SHEET, b"</sheetData>", b'<row r="999999"><c><v>1</v></c></row>', 1, "600,000 rows"),
        ("xl/sharedStrings.xml", b"</sst>", b"<si/>", 2_100_000, "2,000,000 cells"),
    ],
)
def test_swollen_workbook_is_refused(tmp_path, part, before, xml, count, message):
    """The parts are counted before they are parsed."""
    with pytest.raises(InputError, match=f"changed.xlsx: .*limit of {message}"):
        reading(with_more(workbook(tmp_path, {"S": TASKS}), part, before, xml * count))


def test_repeated_cells_count_towards_the_limit(tmp_path):
    """One row of an .ods file can stand for a million."""
    path = tmp_path / "cells.ods"
    path.write_bytes((FILES / "cells.ods").read_bytes())
    row = b'<table:table-row table:number-rows-repeated="500000"><table:table-cell '
    row += b'table:number-columns-repeated="900"><text:p>x</text:p></table:table-cell>'
    row += b"</table:table-row>"
    with pytest.raises(InputError, match="limit of 2,000,000 cells"):
        reading(with_more(path, "content.xml", b"</table:table>", row))
