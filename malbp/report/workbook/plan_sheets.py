"""The workbook's sheets about one plan."""

from collections.abc import Iterator
from typing import Any

from malbp.evaluation.schedule import Evaluation, WorkerSchedule
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.plan import Move
from malbp.report.figures import overruns
from malbp.report.workbook.sheets import Column, Sheets, text_width

RED = {"font_color": "#B3261E", "bg_color": "#FCE4E2"}


class PlanSheets:
    def __init__(self, sheets: Sheets, line: Line, evaluation: Evaluation) -> None:
        self.sheets, self.line, self.evaluation = sheets, line, evaluation
        self.place_columns = [Column("Station", width=9), Column("Worker", width=9)]
        self.task_columns = [
            Column("Task", "text", text_width(task.id for task in line.tasks)),
            Column("Name", "text", text_width(task.name for task in line.tasks)),
        ]

    def add_assignment(self) -> None:
        """Add the sheet that `malbp check` reads back: only its first four columns count."""
        line = self.line
        columns = [*self.place_columns, Column("Order", width=9), *self.task_columns]
        columns += [time_column("Load", line), Column("Predecessors", "text", 28)]
        rows = []
        for station, number, worker in self._workers():
            for order, task in enumerate(map(line.task, worker.tasks), 1):
                about = (task.id, task.name, line.loads[task.id], ", ".join(task.after))
                rows.append((station, number, order, *about))
        sheet = self.sheets.table("Assignment", columns, rows, group=2)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)

    def add_loads(self) -> None:
        line = self.line
        titles = ("Load", "Waiting", "Cycle time")
        columns = [Column("Worker", "text", 11), *(time_column(title, line) for title in titles)]
        rows = [
            (f"S{station} W{number}", worker.load, worker.waiting, line.cycle_time)
            for station, number, worker in self._workers()
        ]
        sheet = self.sheets.table("Loads", columns, rows)
        sheet.set_landscape()
        sheet.insert_chart(1, len(columns), self._load_chart(rows), {"x_offset": 20})

    def add_station_times(self) -> None:
        line = self.line
        columns = [Column("Station", width=9), Column("Workers", width=9)]
        columns += [time_column(title, line) for title in (*line.products, "Average")]
        rows = [
            (number, len(station.workers), *station.times.values(), station.average_time)
            for number, station in enumerate(self.evaluation.stations, 1)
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
        line, rows = self.line, []
        for station, number, worker in self._workers():
            free = 0.0
            for order, task in enumerate(map(line.task, worker.tasks), 1):
                start = self.evaluation.start[task.id][product]
                end = self.evaluation.end[task.id][product]
                times = (start - free or None, start, task.times.get(product, 0), end)
                rows.append((station, number, order, task.id, task.name, *times))
                free = end
        columns = [*self.place_columns, Column("Step", width=7), *self.task_columns]
        columns += [time_column(title, line) for title in ("Wait before", "Start", "Time", "End")]
        sheet = self.sheets.table(f"Schedule {product}", columns, rows, group=2)
        self._mark_overruns(sheet, len(rows), len(columns) - 1, len(columns) - 1)

    def add_moves(self, moves: list[Move]) -> None:
        columns = [Column("From station"), Column("To station"), *self.task_columns]
        rows = [(m.before, m.after, m.task, self.line.task(m.task).name) for m in moves]
        self.sheets.table("Moves", columns, sorted(rows, key=lambda row: row[:2]), group=1)

    def _workers(self) -> Iterator[tuple[int, int, WorkerSchedule]]:
        for station, schedule in enumerate(self.evaluation.stations, 1):
            for number, worker in enumerate(schedule.workers, 1):
                yield station, number, worker

    def _mark_overruns(self, sheet: Any, rows: int, first: int, last: int) -> None:
        limit = (self.line.cycle_time or 0) * (1 + TOLERANCE)
        rule = {"type": "cell", "criteria": ">", "value": float(limit)}
        red = self.sheets.book.add_format(RED)
        sheet.conditional_format(1, first, rows, last, {**rule, "format": red})

    def _load_chart(self, rows: list[Any]) -> Any:
        def series(column: int, **look: Any) -> dict[str, Any]:
            return {
                "name": ["Loads", 0, column],
                "categories": ["Loads", 1, 0, len(rows), 0],
                "values": ["Loads", 1, column, len(rows), column],
                **look,
            }

        chart = self.sheets.book.add_chart({"type": "column", "subtype": "stacked"})
        chart.add_series(series(1, fill={"color": "#5B9BD5"}, gap=35))
        chart.add_series(series(2, fill={"color": "#E2A23B"}))
        cycle = self.sheets.book.add_chart({"type": "line"})
        cycle.add_series(series(3, line={"color": "#B3261E", "width": 1.5, "dash_type": "dash"}))
        chart.combine(cycle)
        chart.set_title({"name": "Load per worker", "name_font": {"size": 13}})
        chart.set_x_axis({"name": "Station and worker"})
        grid = {"visible": True, "line": {"color": "#E7EBEF"}}
        chart.set_y_axis({"min": 0, "num_format": "General", "major_gridlines": grid})
        chart.set_legend({"position": "bottom"})
        chart.set_size({"width": min(max(620, 120 + 22 * len(rows)), 2400), "height": 420})
        return chart


def time_column(title: str, line: Line) -> Column:
    heading = f"{title} ({line.unit})" if line.unit else title
    return Column(heading, "time", min(text_width([title], 14), 24))
