"""The sheets that time one plan. They are the evaluator's figures, and follow no edit."""

from typing import Any

from malbp.problem.line import TOLERANCE
from malbp.problem.plan import Move
from malbp.report.figures import overruns
from malbp.report.workbook.crews import Crews
from malbp.report.workbook.sheets import Column, Sheets, text_width, time_column

_MOST_SCHEDULE_ROWS = 100_000  # over all products: more would take minutes to write and to open


def scheduled_products(crews: Crews) -> list[str]:
    """Return the products whose schedules there is room for, those in most demand first."""
    products = crews.line.products
    room = _MOST_SCHEDULE_ROWS // len(crews.steps)
    kept = sorted(products, key=lambda product: -products[product])[:room]
    return [product for product in products if product in kept]


class PlanSheets:
    def __init__(self, sheets: Sheets, crews: Crews) -> None:
        self.sheets, self.crews = sheets, crews
        self.line, self.evaluation = crews.line, crews.evaluation

    def add_station_times(self) -> None:
        line = self.line
        columns = [self.crews.place_columns[0], Column("Workers", width=9)]
        columns += [time_column(title, line) for title in (*line.products, "Average")]
        rows = [
            (
                self.crews.station_cell(number),
                len(own.workers),
                *own.times.values(),
                own.average_time,
            )
            for number, own in enumerate(self.evaluation.stations, 1)
        ]
        # The column says in words what the colour says, for a print in black and white.
        late = [
            ", ".join(product for product, time in station.times.items() if overruns(line, time))
            for station in self.evaluation.stations
        ]
        sheet = self.sheets.table(
            "Station times",
            [*columns, Column("Over the cycle time", "text", text_width(late, 22))],
            [(*row, products) for row, products in zip(rows, late, strict=True)],
        )
        self._mark_overruns(sheet, len(rows), 2, len(columns) - 1)

    def add_schedule(self, product: str) -> None:
        rows, free = [], 0.0
        for step in self.crews.steps:
            task, place = step.task, self.crews.place(step.station, step.worker)
            start = self.evaluation.start[task.id][product]
            end = self.evaluation.end[task.id][product]
            wait = start - free if step.order > 1 else start
            times = (wait or None, start, task.times.get(product, 0), end)
            rows.append((*place, step.order, task.id, task.name, *times, *step.about))
            free = end
        columns = [*self.crews.place_columns, Column("Step", width=7), *self.crews.task_columns]
        columns += [time_column(t, self.line) for t in ("Wait before", "Start", "Time", "End")]
        about = self.crews.about_columns
        sheet = self.sheets.table(f"Schedule {product}", [*columns, *about], rows, group=2)
        self._mark_overruns(sheet, len(rows), len(columns) - 1, len(columns) - 1)
        if about:
            sheet.set_landscape()

    def add_moves(self, moves: list[Move]) -> None:
        cell, width = self.crews.station_cell, text_width(self.line.station_names)
        columns = [Column(title, width=width) for title in ("From station", "To station")]
        rows = [
            (cell(m.before), cell(m.after), m.task, self.line.task(m.task).name)
            for m in sorted(moves, key=lambda move: (move.before, move.after))
        ]
        self.sheets.table("Moves", [*columns, *self.crews.task_columns], rows, group=1)

    def _mark_overruns(self, sheet: Any, rows: int, first: int, last: int) -> None:
        limit = (self.line.cycle_time or 0) * (1 + TOLERANCE)
        self.sheets.mark(sheet, (1, first, rows, last), ">", float(limit))
