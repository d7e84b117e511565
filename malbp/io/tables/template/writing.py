"""Writing a line as the template, which reads back without loss."""

import os
from collections.abc import Collection, Sequence
from typing import Any

from malbp.io.files.atomic import atomic_path
from malbp.io.files.csv_text import write_rows
from malbp.io.tables.template.orders import ORDER_HEADER, ORDERS, order_rows
from malbp.io.tables.template.overflow import Overflow, needs_more_digits
from malbp.io.tables.template.rows import Row, product_rows, rule_rows, setting_rows, task_rows
from malbp.problem.line import CYCLE_RULES, Line

CYCLE_TIME_CELL = "Line!$B$5"

_HINTS = {
    "malbp format": "Leave this row as it is.",
    "Name": "Shown in reports.",
    "Unit": "Of all times, such as s or min.",
    "Cycle time": "Leave it empty to give a working time below, or to ask for the shortest.",
    "Stations": "Leave it empty to ask for the fewest workers, then the fewest stations.",
    "Max workers": "At any one station; or a limit for each station, such as 2; 3; 2.",
    "Cycle rule": "What must fit: the mix on average, every product, or the mix within a drift.",
    "Drift": "With the rule drift: how late a crew may run, such as 5 or 10%.",
    "Sequence": "The launch order, such as B; A; B, or level to spread the products evenly.",
    "Working time": "In place of a cycle time: the time to build the demand in, such as 7.5 h.",
    "Demand": "The units to build in the working time. If empty, those on Products are added up.",
    "Station names": "One for each station, in line order, such as ST10; ST20.",
    "Planned share": "The cycle time above is already cut to this share of the real one.",
    "Copies": "How many times each station is built, side by side, such as 1; 2; 1.",
    "Worker limits": "The most of an amount that a worker may have, such as strain=80.",
    "Station limits": "The most at a station, such as rack=6; or by station, such as rack=6/6/9.",
}
# As numbers, a spreadsheet would make 0.1 of 10%, and a time of day of 7:30.
_TYPED_AS_TEXT = ("Drift", "Sequence", "Working time", "Station names", "Copies")
_HELP = [
    ["Sheet", "What to enter"],
    ["Tasks", "One row for each task, in any order. Task is a number or a code of your choice."],
    [
        "",
        "One column 'Time: product' for each product. Leave it empty where a product skips a task.",
    ],
    ["", "Predecessors: the tasks that must end first, such as 10; 20."],
    ["", "Allowed stations: such as 1; 3 or 2-4. Leave it empty to allow all."],
    ["", "You may add a column Workers: how many do the task together."],
    ["", "You may add a column Needs: what its workers must be, such as side=left; trade=fitter."],
    ["", "You may add a column Uses: zones or tools that tasks cannot share, such as roof; hoist."],
    ["", "With 0 in Workers, a task is unattended: a machine runs, or glue cures."],
    ["", "You may add a column Occupies: zones or tools that tasks take in turn, such as hoist."],
    ["", "You may add a column Amounts, such as strain=12; rack=1.5, for limits on Line to cap."],
    ["", "You may add a column When, such as hammer and not tilt, with a sheet Orders."],
    ["", "You may add columns such as Info: Part number, whose cells reports show as they are."],
    ["Line", "Cycle time, stations and crew limit. Options on the command line override them."],
    ["", "You may add the rows Copies, Worker limits and Station limits."],
    ["Orders", "If there is a book: the columns Order, Product and Options, in launch order."],
    ["Products", "The demand for each product, on any scale. Each needs its column in Tasks."],
    ["Rules", "Together, then tasks such as 10; 20: they share a station."],
    ["", "Apart, then tasks: they are all at different stations. One row for each group."],
    ["All", 'Text in double quotes is taken exactly as it is, such as the id "A; B".'],
    ["", "Then run: malbp solve FILE.xlsx"],
]
_HEADER = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}


def write_csv_template(line: Line, path: str | os.PathLike[str]) -> None:
    """Write the settings, the demand and the rules, then an empty row, then the tasks."""
    demands = [[f"Demand: {name}", demand] for name, demand in product_rows(line)]
    orders = [[f"Order: {order_id}", *rest] for order_id, *rest in order_rows(line)]
    above = [*setting_rows(line), *demands, *rule_rows(line), *orders]
    write_rows(path, [*above, [], *task_rows(line)])


def write_xlsx_template(line: Line, path: str | os.PathLike[str]) -> None:
    """Write the sheets Tasks, Line, Products, Rules and Help."""
    import xlsxwriter

    with (
        atomic_path(path) as temporary,
        temporary.open("wb") as file,
        xlsxwriter.Workbook(file, {"in_memory": True}) as book,
    ):
        sheets = LineSheets(book)
        sheets.add_line(line)
        sheets.add("Help", _HELP)


class LineSheets:
    """Adds the template's sheets to an XlsxWriter workbook.

    A number with more digits than a spreadsheet keeps is written as text, unless formulas are
    `computing` with it: then its last digits go to the hidden sheet.
    """

    def __init__(self, book: Any, computing: bool = False, warnings: Sequence[str] = ()) -> None:
        self.book, self.computing = book, computing
        self.overflow = Overflow(warnings)
        # Or Excel makes a date of 1-2, and 4.1 of 4,10.
        self.text = book.add_format({"num_format": "@", "align": "left"})

    def add_line(self, line: Line) -> None:
        tasks, settings = task_rows(line), setting_rows(line)
        numeric = ("Time:", "Std dev:", "Workers", "Share of")
        self.add("Tasks", tasks, [c for c, head in enumerate(tasks[0]) if head.startswith(numeric)])
        noted = [[label, value, _HINTS[label]] for label, value in settings]
        sheet = self.add("Line", [["Setting", "Value", "Note"], *noted], [1])
        for row, (label, value) in enumerate(settings, 1):
            if label == "Cycle rule":
                sheet.data_validation(
                    row, 1, row, 1, {"validate": "list", "source": [*CYCLE_RULES]}
                )
            elif label in _TYPED_AS_TEXT:
                self._put(sheet, row, 1, value, self.text)
        self.add("Products", [["Product", "Demand"], *product_rows(line)], [1])
        sheet = self.add("Rules", [["Rule", "Tasks"], *rule_rows(line)])
        sheet.data_validation("A2:A5000", {"validate": "list", "source": ["Together", "Apart"]})
        if line.orders:
            self.add(ORDERS, [ORDER_HEADER, *order_rows(line)])
        self.overflow.write(self.book)

    def add(self, name: str, rows: list[Row], numeric: Collection[int] = ()) -> Any:
        sheet = self.book.add_worksheet(name)
        aligned = {"align": "left"} if name == "Line" else {"align": "right", "indent": 2}
        number = self.book.add_format(aligned)
        for c, title in enumerate(rows[0]):
            longest = max(len(str(row[c] or "")) for row in rows[:500])
            width = min(max(longest + 4, 13), 30 if c in numeric else 95)
            sheet.set_column(c, c, width, number if c in numeric else self.text)
            look = self.book.add_format(_HEADER | aligned if c in numeric else _HEADER)
            self._put(sheet, 0, c, title, look)
        for r, row in enumerate(rows[1:], 1):
            for c, value in enumerate(row):
                self._put(sheet, r, c, value)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def _put(self, sheet: Any, row: int, column: int, value: Any, look: Any = None) -> None:
        if value is None or value == "":
            sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            sheet.write_string(row, column, self.overflow.fitted(value), look)
        elif not needs_more_digits(value):
            sheet.write_number(row, column, value, look)
        elif self.computing:
            sheet.write_number(row, column, value, look)
            self.overflow.keep_digits(sheet.name, row, column, value)
        else:
            sheet.write_string(row, column, str(value), look)
