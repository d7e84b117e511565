"""Writing a line as the template, which reads back without loss."""

import os
import re
from collections.abc import Sequence
from typing import Any

from malbp.io.atomic import atomic_path
from malbp.io.csv_text import write_rows
from malbp.io.json_text import FORMAT
from malbp.io.line_json import plain_number
from malbp.io.tables.sheet import quoted, tidy
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.errors import InputError
from malbp.problem.line import Line

Row = list[Any]

_LONGEST_CELL = 32_767
_HINTS = {
    "malbp format": "Leave this row as it is.",
    "Name": "Shown in reports.",
    "Unit": "Of all times, such as s or min.",
    "Cycle time": "Leave it empty to ask for the shortest that a number of workers can hold.",
    "Stations": "Leave it empty to ask for the fewest workers, then the fewest stations.",
    "Max workers": "At any one station; or a limit for each station, such as 2; 3; 2.",
    "Cycle rule": "average: the mix-weighted time must fit. every-product: each product's must.",
}
_HELP = [
    ["Sheet", "What to enter"],
    ["Tasks", "One row for each task, in any order. Task is a number or a code of your choice."],
    [
        "",
        "One column 'Time: product' for each product. Leave it empty where a product skips a task.",
    ],
    ["", "Predecessors: the tasks that must end first, such as 10; 20."],
    ["", "Allowed stations: such as 1; 3 or 2-4. Leave it empty to allow all."],
    ["Line", "Cycle time, stations and crew limit. Options on the command line override them."],
    ["Products", "The demand for each product, on any scale. Each needs its column in Tasks."],
    ["Rules", "Together, then tasks such as 10; 20: they share a station."],
    ["", "Apart, then tasks: they are all at different stations. One row for each group."],
    ["All", 'Text in double quotes is taken exactly as it is, such as the id "A; B".'],
    ["", "Then run: malbp solve FILE.xlsx"],
]


def write_csv_template(line: Line, path: str | os.PathLike[str]) -> None:
    """Write the settings, the demand and the rules, then an empty row, then the tasks."""
    demands = [[f"Demand: {name}", demand] for name, demand in _products(line)]
    write_rows(path, [*_settings(line), *demands, *_rules(line), [], *_tasks(line)])


def write_xlsx_template(line: Line, path: str | os.PathLike[str]) -> None:
    """Write the sheets Tasks, Line, Products, Rules and Help."""
    import xlsxwriter

    tasks = _tasks(line)
    settings = [[label, value, _HINTS[label]] for label, value in _settings(line)]
    timed = range(2, 2 + len(line.products))
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        book = xlsxwriter.Workbook(file, {"in_memory": True})
        try:
            _add_sheet(book, "Tasks", tasks, timed, path)
            sheet = _add_sheet(book, "Line", [["Setting", "Value", "Note"], *settings], [1], path)
            sheet.data_validation(
                "B8", {"validate": "list", "source": ["average", "every-product"]}
            )
            _add_sheet(book, "Products", [["Product", "Demand"], *_products(line)], [1], path)
            sheet = _add_sheet(book, "Rules", [["Rule", "Tasks"], *_rules(line)], [], path)
            sheet.data_validation("A2:A5000", {"validate": "list", "source": ["Together", "Apart"]})
            _add_sheet(book, "Help", _HELP, [], path)
        finally:
            book.close()


def _add_sheet(
    book: Any, name: str, rows: list[Row], numeric: Sequence[int], path: str | os.PathLike[str]
) -> Any:
    sheet = book.add_worksheet(name)
    look = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}
    aligned = {"align": "left"} if name == "Line" else {"align": "right", "indent": 2}
    headers = [
        book.add_format(look | aligned if c in numeric else look) for c in range(len(rows[0]))
    ]
    text = book.add_format({"num_format": "@"})  # or Excel makes a date of 1-2, and 4.1 of 4,10
    number = book.add_format(aligned)
    for c in range(len(rows[0])):
        longest = max(len(str(row[c] or "")) for row in rows[:500])
        width = min(max(longest + 4, 13), 30 if c in numeric else 95)
        sheet.set_column(c, c, width, number if c in numeric else text)
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value is None or value == "":
                continue
            if len(str(value)) > _LONGEST_CELL:
                message = f"a cell of sheet {name}, row {r + 1}, is too long for Excel; use .json"
                raise InputError(message, str(path))
            # A workbook keeps 16 digits of a number, and a few numbers need 17.
            if isinstance(value, str) or float(f"{value:.16G}") != value:
                sheet.write_string(r, c, str(value), headers[c] if r == 0 else None)
            else:
                sheet.write_number(r, c, value)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return sheet


def _settings(line: Line) -> list[Row]:
    limits = line.max_workers
    crews = plain_number(limits) if not isinstance(limits, tuple) else _list(limits)
    return [
        ["malbp format", FORMAT],
        ["Name", _text(line.name)],
        ["Unit", _text(line.unit)],
        ["Cycle time", plain_number(line.cycle_time)],
        ["Stations", plain_number(line.stations)],
        ["Max workers", f"{crews};" if isinstance(limits, tuple) and len(limits) == 1 else crews],
        ["Cycle rule", line.cycle_rule],
    ]


def _products(line: Line) -> list[Row]:
    return [[_product(name), plain_number(demand)] for name, demand in line.products.items()]


def _rules(line: Line) -> list[Row]:
    rules = (("Together", line.together), ("Apart", line.apart))
    return [[rule, _list([*map(_id, group)]) or '""'] for rule, groups in rules for group in groups]


def _tasks(line: Line) -> list[Row]:
    timed = [f"Time: {_product(name)}" for name in line.products]
    rows: list[Row] = [["Task", "Name", *timed, "Predecessors", "Allowed stations"]]
    for task in line.tasks:
        skipped = None if task.times else "-"  # an empty row would look forgotten
        times = [plain_number(task.times[p]) if p in task.times else skipped for p in line.products]
        after = _list([*map(_id, task.after)])
        rows.append([_id(task.id), _text(task.name), *times, after, _list(task.stations)])
    return rows


def _list(items: Sequence[object]) -> str:
    return "; ".join(map(str, items))


def _text(text: str) -> str:
    """Quote text that reading would trim or change."""
    plain = text.isprintable() and (tidy(text) or "") == text and not text.startswith('"')
    if plain and not re.search(r"_x[0-9A-Fa-f]{4}_|x005F_|^<r>", text):
        return text
    # Workbooks use these spellings for their own escapes.
    return re.sub(r'^"<', r'"\\u003c', quoted(text).replace("_", r"\u005f"))


def _product(name: str) -> str:
    return _exact(name) if "total" in kinds_in(name) else _text(name)


def _id(task_id: str) -> str:
    """Quote an id that would read as a list, a number to tidy, or the label of a total."""
    simple = re.fullmatch(r"[^\W_][\w./ -]*", task_id) and not re.fullmatch(r"\d+\.0+", task_id)
    labels = kinds_in(task_id) & {"total", "demand", "repeat", "average", "partial", "task"}
    harmless = any(map(str.isdigit, task_id)) and " " not in task_id and "total" not in labels
    plain = simple and (harmless or not (labels or meanings(task_id)))
    return _text(task_id) if plain else _exact(task_id)


def _exact(text: str) -> str:
    shown = _text(text)
    return shown if shown != text else quoted(text)
