"""Making small table files, and summing up what was read from them."""

import warnings
from typing import NamedTuple

import xlsxwriter

from malbp import Line
from malbp.io import read


class Reading(NamedTuple):
    line: Line
    notes: str
    warnings: str

    @property
    def times(self):
        """Each task's time by id, or its times by product if there are several products."""
        single = len(self.line.products) == 1
        return {t.id: sum(t.times.values()) if single else dict(t.times) for t in self.line.tasks}

    @property
    def after(self):
        return {t.id: " ".join(t.after) for t in self.line.tasks if t.after}


def reading(path, **options):
    notes = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        line = read(path, notify=notes.append, **options)
    return Reading(line, "\n".join(notes), "\n".join(str(w.message) for w in caught))


def text_file(folder, text, name="line.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def workbook(folder, sheets, merged=(), hidden=()):
    """Write rows by sheet name. A cell may be (number, format), or (formula, saved value)."""
    path = folder / "line.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for number, (name, rows) in enumerate(sheets.items()):
            sheet = book.add_worksheet(name)
            for cells in merged if number == 0 else ():
                sheet.merge_range(cells, "")
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if not isinstance(cell, tuple):
                        sheet.write(r, c, cell)
                    elif isinstance(cell[0], str):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    else:
                        sheet.write_number(r, c, cell[0], book.add_format({"num_format": cell[1]}))
            sheet.hide() if name in hidden else sheet.activate()
    return path
