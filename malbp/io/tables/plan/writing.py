"""A plain line with its plan, as the one sheet that a plant keeps. The template holds more."""

import os
from pathlib import Path

from malbp.io.files.atomic import atomic_path
from malbp.io.files.csv_text import write_rows
from malbp.problem.changes import posts_of
from malbp.problem.line import Line
from malbp.problem.plan import Plan

Row = list[str | float | None]

_HEADER = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}


def write_plant_sheet(line: Line, plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write a title, the takt and the demand, then a row for each task, as .xlsx or else CSV."""
    above: list[Row] = [[line.name], [f"Takt ({line.unit})", line.cycle_time]]
    above += [[f"Demand: {product}", demand] for product, demand in line.products.items()]
    above.append([])
    table = _table(line, plan)
    if Path(path).suffix.lower() == ".xlsx":
        _write_workbook(above, table, path)
    else:
        write_rows(path, [*above, *table])


def _table(line: Line, plan: Plan) -> list[Row]:
    others = sorted({header for task in line.tasks for header in task.info})
    timed = [f"Time {product} ({line.unit})" for product in line.products]
    header = ["Station", "Operator", "Seq", "Op no", "Description", *timed, "Must follow", *others]
    rows: list[Row] = [[*header]]
    for post in posts_of(plan):
        who = line.station_name(post.station), post.person(plan) or post.worker
        for order, task in enumerate(map(line.task, post.tasks(plan)), 1):
            times, after = map(task.times.get, line.products), ", ".join(task.after)
            rows.append(
                [*who, order, task.id, task.name, *times, after, *map(task.info.get, others)]
            )
    return rows


def _write_workbook(above: list[Row], table: list[Row], path: str | os.PathLike[str]) -> None:
    import xlsxwriter

    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with (
        atomic_path(path) as temporary,
        temporary.open("wb") as file,
        xlsxwriter.Workbook(file, options) as book,
    ):
        sheet, top = book.add_worksheet("Work allocation"), len(above)
        title = book.add_format({"bold": True, "font_size": 14})
        plain, ruled, header = (
            book.add_format({"align": "left"} | look) for look in ({}, {"top": 1}, _HEADER)
        )
        for r, row in enumerate(above):
            sheet.write_row(r, 0, row, plain if r else title)
        for r, row in enumerate(table):
            starts_post = r > 1 and row[:2] != table[r - 1][:2]
            sheet.write_row(top + r, 0, row, ruled if starts_post else plain if r else header)
        for c, cells in enumerate(zip(*table, strict=True)):
            labels = [row[0] for row in above[1:] if row and not c]
            sheet.set_column(c, c, max(len(str(cell or "")) for cell in (*cells, *labels)) + 3)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
