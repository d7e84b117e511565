"""The sheets that time one plan. They are the evaluator's figures, and follow no edit."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Any

from malbp.problem.line import TOLERANCE
from malbp.problem.plan import Move
from malbp.report import book, facts, stations
from malbp.report.figures import overruns
from malbp.report.launch_list import late_orders
from malbp.report.workbook.crews import Crews
from malbp.report.workbook.sheets import Column, Sheets, text_width, time_column

_MOST_SCHEDULE_ROWS = 100_000  # over all products: more would take minutes to write and to open


def scheduled_products(crews: Crews) -> list[str]:
    """Return the products whose schedules there is room for, those in most demand first."""
    if crews.line.orders:
        return [book.EXTREMES[-1]]
    products = crews.line.products
    room = _MOST_SCHEDULE_ROWS // len(crews.steps)
    kept = sorted(products, key=lambda product: -products[product])[:room]
    return [product for product in products if product in kept]


class PlanSheets:
    def __init__(self, sheets: Sheets, crews: Crews) -> None:
        self.sheets, self.crews = sheets, crews
        self.line, self.evaluation = crews.line, crews.evaluation
        self.limit = float((self.line.cycle_time or 0) * (1 + TOLERANCE))

    def add_station_times(self) -> None:
        """Times are divided by a station's copies."""
        line, copied = self.line, self.line.copies != 1
        columns = [self.crews.place_columns[0], Column("Workers", width=9)]
        columns += [Column("Copies", width=9)] * copied
        first, rows, late = len(columns), [], []
        for number, station in enumerate(self.evaluation.stations, 1):
            shown = book.shown_products(line, station)
            times = {title: station.times[p] / station.copies for title, p in shown.items()}
            place = self.crews.station_cell(number), len(station.workers)
            mean = station.average_time / station.copies
            rows.append((*place, *[station.copies] * copied, *times.values(), mean))
            # This says in words what the colour says, for a print in black and white.
            late.append(", ".join(title for title, time in times.items() if overruns(line, time)))
        columns += [time_column(title, line) for title in (*times, "Average")]
        sheet = self.sheets.table(
            "Station times",
            [*columns, Column("Over the cycle time", "text", text_width(late, 22))],
            [(*row, products) for row, products in zip(rows, late, strict=True)],
        )
        self.sheets.mark(sheet, (1, first, len(rows), len(columns) - 1), ">", self.limit)
        if copied:
            self.sheets.put(sheet, len(rows) + 2, 0, facts.COPIES, self.sheets.style(italic=True))

    def add_amounts(self) -> None:
        rows = [
            (
                self.crews.station_cell(number),
                self.crews.worker_name(number, amount.worker) if amount.worker else "Whole station",
                *amount[1:],
                amount.share if amount.limit else None,
            )
            for number, station in enumerate(self.evaluation.stations, 1)
            for amount in stations.amounts(self.line, number, station)
        ]
        if rows:
            columns = [Column("Who", "text", text_width(str(row[1]) for row in rows))]
            columns += [Column("Amount", "text", text_width(self.line.amount_names))]
            columns += [Column("Sum"), Column("Limit"), Column("Share of limit", "share")]
            self.sheets.table("Amounts", [self.crews.place_columns[0], *columns], rows, group=1)

    def add_orders(self) -> None:
        """Add each station's heaviest order and options, and every order that overruns."""
        line, cell = self.line, self.crews.station_cell
        heaviest = list(book.heaviest_rows(line, self.crews.plan, self.evaluation))
        rows = [(cell(number), *cells) for number, cells in enumerate(heaviest, 1)]
        columns = [
            Column(title, "text", text_width([title, *(row[c] for row in heaviest)]))
            for c, title in enumerate(book.HEAVIEST)
        ]
        self.sheets.table("Heaviest orders", [self.crews.place_columns[0], *columns], rows)
        if late := late_orders(line, self.evaluation, line.drift)[:_MOST_SCHEDULE_ROWS]:
            orders = Column("Order", "text", text_width(order.id for order in late))
            over = time_column("Past the drift" if line.drift else "Past the cycle time", line)
            table = [(cell(order.station), order.id, order.excess) for order in late]
            columns = [self.crews.place_columns[0], orders, over]
            self.sheets.table("Overruns", columns, table, group=1)

    def add_schedule(self, title: str) -> None:
        """Add the timing of a product, or of what stands for one. Its times are a unit's."""
        line, evaluation, about = self.line, self.evaluation, self.crews.about_columns
        steps, rows = groupby(self.crews.steps, attrgetter("station")), list[Sequence[Any]]()
        by_station = {number: list(own) for number, own in steps}
        marked = []
        for number, station in enumerate(evaluation.stations, 1):
            product, free, first = book.shown_products(line, station)[title], 0.0, len(rows) + 1
            for step in by_station.get(number, ()):
                task, place = step.task, self.crews.place(number, step.worker)
                start, end = evaluation.start[task.id][product], evaluation.end[task.id][product]
                wait = start - free if step.order > 1 else start
                times = (
                    wait or None,
                    start,
                    line.expanded.task(task.id).times.get(product, 0),
                    end,
                )
                rows.append((*place, step.order, task.id, task.name, *times, *step.about))
                free = end
            for order, (name, parts) in enumerate(stations.stretches(line, evaluation, station), 1):
                start, end = evaluation.start[parts[0]][product], evaluation.end[parts[-1]][product]
                who = self.crews.station_cell(number), stations.UNATTENDED, order
                what = name, line.task(parts[0]).name, None, start, end - start, end
                rows.append((*who, *what, *[None] * len(about)))
            marked.append((first, len(rows), station.copies))
        columns = [*self.crews.place_columns, Column("Step", width=7), *self.crews.task_columns]
        columns += [time_column(t, line) for t in ("Wait before", "Start", "Time", "End")]
        columns[1] = columns[1]._replace(width=max(columns[1].width, 12))
        sheet = self.sheets.table(f"Schedule {title}", [*columns, *about], rows, group=2)
        for copies, alike in groupby(marked, itemgetter(2)):
            spans, ends = list(alike), len(columns) - 1
            self.sheets.mark(
                sheet, (spans[0][0], ends, spans[-1][1], ends), ">", self.limit * copies
            )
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
