import math
import random

import xlsxwriter

from malbp.io.draft import Draft
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Sheet
from malbp.io.tables.template.overflow import Overflow, restored


def hidden_sheet(overflow, path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet()
        overflow.write(book)
    return load_sheets(path.read_bytes(), None, Draft(""))[1]


def test_rounded_numbers_get_their_digits_back_and_edited_ones_stay(tmp_path):
    """At any size, and also where rounding crosses a power of 2 or of 10."""
    rng, overflow = random.Random(0), Overflow()
    numbers = [rng.random() * 10 ** rng.randint(-12, 14) for _ in range(500)]
    numbers += [math.nextafter(x, to) for x in (0.5, 1, 10, 1024) for to in (0, math.inf)]
    for column, number in enumerate(numbers):
        overflow.keep_digits("Tasks", 0, column, number)
    hidden = hidden_sheet(overflow, tmp_path / "book.xlsx")
    for digits in (15, 16, 17):
        saved = Sheet([[float(f"{number:.{digits}g}") for number in numbers]], "Tasks")
        assert restored([saved, hidden])[0][0].rows == [numbers]
    edited = [[0, "text", None, *(round(rng.uniform(1, 99), 1) for _ in numbers)]]
    assert restored([Sheet(edited, "Tasks"), hidden])[0][0].rows == edited


def test_a_long_text_whose_hidden_sheet_is_gone_is_a_fault():
    """Its mark must not pass for a task's predecessors."""
    (sheet,), _ = restored([Sheet([[Overflow().fitted("10; " * 9000)]], "Tasks")])
    assert "which is gone" in sheet.rows[0][0].cause
