"""Making small table files, and summing up what was read from them."""

import ast
import re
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

    @property
    def figures(self):
        """The tasks, each product's total time, and the arcs."""
        tasks = self.line.tasks
        totals = [sum(task.times.get(p, 0) for task in tasks) for p in self.line.products]
        return len(tasks), totals, sum(len(task.after) for task in tasks)


def keywords(arguments):
    """Turn some options of the command line into keywords of `read`."""
    options = {}
    for flag, value in zip(arguments[::2], arguments[1::2], strict=True):
        if flag == "--column":
            role, header = value.split("=", 1)
            options.setdefault("columns", {}).setdefault(role, []).append(header)
        elif flag == "--mix":
            options["mix"] = {name: int(n) for name, n in re.findall(r"([^,=]+)=(\d+)", value)}
        else:
            options[flag.removeprefix("--")] = value
    return options


def advice(message):
    """Return each `columns=` that a message advises, as keywords of `read`."""
    advised = re.findall(r"columns=(\{.*?\})", str(message))
    return [{"columns": ast.literal_eval(text)} for text in advised if "HEADER" not in text]


def table(folder, text, **options):
    """Read a CSV file whose lines are parted by ` / `."""
    return reading(text_file(folder, text.replace(" / ", "\n") + "\n"), **options)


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
