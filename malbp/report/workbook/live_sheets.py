"""The sheets that follow an edit: the assignment, and the loads with their chart.

A task's load is looked up on the sheets Tasks and Products, and a worker's is summed from the
assignment. Each formula is saved with its value, for programs that do not calculate.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from malbp.evaluation.schedule import WorkerSchedule
from malbp.io.tables.formats.sheet import column_letters
from malbp.io.tables.template.plan_workbook import ASSIGNMENT, ASSIGNMENT_HEADER, TURN, UNATTENDED
from malbp.io.tables.template.rows import FIRST_TIME_COLUMN
from malbp.io.tables.template.spelling import spell_id, spell_station, spell_text, spell_worker
from malbp.io.tables.template.writing import CYCLE_TIME_CELL
from malbp.problem.changes import Post
from malbp.problem.limits import MAX_PRODUCTS
from malbp.problem.line import TOLERANCE
from malbp.report import wording
from malbp.report.workbook.crews import Crews, Step
from malbp.report.workbook.sheets import Column, Formula, Sheets, text_width, time_column

EDITED = "Shares!$A$3"  # true once the assignment, a load or the cycle time has changed

_STATIONS, _WORKERS, _ORDERS, _LOADS = (f"{ASSIGNMENT}!${c}:${c}" for c in "ABCF")
_FIRST_POST_ROW = 5  # on Shares, which holds the names that formulas compare with
_SPARE_ROWS = 1000  # that an edit may add to an assignment with names
_LONGEST_MATCH = 255  # characters that MATCH compares
_LONGEST_TEXT = 120  # of a station's label within a formula, where Excel allows 255


class LiveSheets:
    def __init__(self, sheets: Sheets, crews: Crews) -> None:
        self.sheets, self.crews, self.line = sheets, crews, crews.line
        self.cycle_time = float(self.line.cycle_time or 0)
        self.rounding = self.cycle_time * TOLERANCE
        last = FIRST_TIME_COLUMN + len(self.line.products) - 1
        self.time_letters = [column_letters(c) for c in range(FIRST_TIME_COLUMN, last + 1)]
        posts = [(station, number) for station, number, _ in crews.workers()]
        self.post_rows = {post: row for row, post in enumerate(posts, _FIRST_POST_ROW)}
        _, _, order, _, _, load = ASSIGNMENT_HEADER
        self.columns = [*crews.place_columns, Column(order, width=9), *crews.task_columns]
        self.turns = {i: n for own in crews.plan.turns for n, i in enumerate(own, 1)}
        self.columns += [time_column(load, self.line), *[Column(TURN, width=9)] * bool(self.turns)]
        self.columns.append(Column("Predecessors", "text", 28))
        self.steps = sorted([*crews.steps, *self._unattended()], key=lambda step: step.station)
        if len(self.steps) > len(crews.steps):
            self.columns[1] = Column("Worker", width=max(self.columns[1].width or 0, 14))
        self.columns += [*crews.about_columns, Column("Edited", width=9)]

    def add_assignment(self) -> None:
        """Add the sheet that `malbp check` reads back: its first four columns count, and Turn."""
        found_at = self._task_rows()
        rows = (self._assignment_row(s, n, found_at) for n, s in enumerate(self.steps, 2))
        sheet = self.sheets.table(ASSIGNMENT, self.columns, rows, group=2)
        count, last = len(self.steps), len(self.columns) - 1
        sheet.autofilter(0, 0, count, last)
        self.sheets.mark(sheet, (1, last, count, last), "==", '"yes"')
        if self.crews.about_columns:
            sheet.set_landscape()

    def add_loads(self) -> None:
        line, workers = self.line, list(self.crews.workers())
        labels = [self._label(*worker) for worker in workers]
        columns = [Column("Worker", "text", text_width(labels))]
        columns += [time_column(title, line) for title in ("Load", "Waiting", "Cycle time")]
        cycle_time = Formula(CYCLE_TIME_CELL, self.cycle_time)
        rows: list[tuple[Any, ...]] = []
        for (station, number, worker), label in zip(workers, labels, strict=True):
            copies, load = line.copies_at(station), self._load(station, number)
            load, waits = load + f"/{copies}" * (copies > 1), worker.waiting / copies
            # Waiting takes the evaluator, and the figure of another plan would mislead.
            waiting = f'IF({EDITED},"unknown",{_number(waits)})'
            figures = (Formula(load, worker.load / copies), Formula(waiting, waits), cycle_time)
            rows.append((label, *figures))
        rest = f"SUM({_LOADS})-SUM(B2:B{len(rows) + 1})"
        for row, (station, _, _) in enumerate(workers, 2):
            rest += f"-{more}*B{row}" if (more := line.copies_at(station) - 1) else ""
        rest = f"IF({rest}>{_number(self.rounding)},{rest},0)"
        rows.append(("Added", Formula(rest, 0), None, cycle_time))
        sheet = self.sheets.table("Loads", columns, rows)
        self.sheets.mark(sheet, (1, 1, len(rows), 1), ">", f"$D2*(1+{_number(TOLERANCE)})")
        notes = ["Added: all workers whom an edit adds."]
        notes += ["Copies share their station's load."] * (line.copies != 1)
        for row, note in enumerate(notes, len(rows) + 2):
            self.sheets.put(sheet, row, 0, note, self.sheets.style(italic=True))
        sheet.set_landscape()
        sheet.insert_chart(1, len(columns), self._chart(len(rows)), {"x_offset": 20})

    def add_shares(self) -> None:
        """Add the hidden sheet of workings: the share of each time column, and EDITED."""
        sheet, style = self.sheets.add("Shares"), self.sheets.style("count")
        sheet.hide()
        names, demands = (f"Products!${c}$2:${c}${MAX_PRODUCTS + 1}" for c in "AB")
        for c, share in enumerate(self.line.shares.values()):
            header = f"Tasks!${self.time_letters[c]}$1"
            text = f'SUMPRODUCT(--EXACT("Time: "&{names},{header}),{demands})/SUM({demands})'
            self.sheets.put(sheet, 0, c, Formula(text, share), style)
        marks = column_letters(len(self.columns) - 1)
        changes = (
            f'COUNTIF({ASSIGNMENT}!${marks}:${marks},"no")<>{len(self.steps)}',
            f"COUNT({_ORDERS if self.crews.is_named else _STATIONS})<>{len(self.steps)}",
            f"IFERROR({self._differs(CYCLE_TIME_CELL, self.cycle_time)},TRUE)",
        )
        self.sheets.put(sheet, 2, 0, Formula(f"IF(OR({','.join(changes)}),1,0)", 0), style)
        for post, row in self.post_rows.items() if self.crews.is_named else ():
            for column, cell in enumerate(self._place(*post)):
                self.sheets.put(sheet, row - 1, column, cell, style)

    def _unattended(self) -> Iterator[Step]:
        """Yield a step of worker 0 for each task that nobody does."""
        about = ("",) * len(self.crews.about_columns)
        for station, turns in enumerate(self.crews.plan.turns, 1):
            alone = (task for task in map(self.line.task, turns) if not task.workers)
            yield from (Step(station, 0, n, task, about) for n, task in enumerate(alone, 1))

    def _place(self, station: int, worker: int) -> list[str | int | None]:
        if not worker:
            return [spell_station(self.line, station), UNATTENDED]
        name = Post(station, worker).person(self.crews.plan)
        return [spell_station(self.line, station), spell_worker(name, worker)]

    def _label(self, station: int, number: int, worker: WorkerSchedule) -> str:
        at = "S" * (not self.line.station_names) + wording.with_copies(self.line, station)
        return f"{at} {self.crews.worker_name(station, number)} {wording.traits(worker)}".strip()

    def _load(self, station: int, worker: int) -> str:
        """SUMIFS would read a name such as A* or >5 as a pattern, so names are compared whole."""
        if not self.crews.is_named:
            return f"SUMIFS({_LOADS},{_STATIONS},{station},{_WORKERS},{worker})"
        last, row = len(self.steps) + _SPARE_ROWS, self.post_rows[station, worker]
        same = (f"--EXACT({ASSIGNMENT}!${c}$1:${c}${last},Shares!${c}${row})" for c in "AB")
        return f"SUMPRODUCT({','.join(same)},{ASSIGNMENT}!$F$1:$F${last})"

    def _task_rows(self) -> dict[str, int]:
        """Return the row on Tasks of each id that MATCH, blind to case, could miss or mistake."""
        folded = Counter(task.id.casefold() for task in self.line.tasks)
        return {
            task.id: row
            for row, task in enumerate(self.line.tasks, 2)
            if folded[task.id.casefold()] > 1
            or spell_id(task.id) != task.id
            or len(task.id) > _LONGEST_MATCH
        }

    def _assignment_row(self, step: Step, row: int, found_at: dict[str, int]) -> list[Any]:
        task, first, last = step.task, self.time_letters[0], self.time_letters[-1]
        times = f'INDEX(Tasks!${first}:${last},MATCH(D{row}&"",Tasks!$A:$A,0),0)'
        if task.id in found_at:
            times = f"Tasks!${first}${found_at[task.id]}:${last}${found_at[task.id]}"
        shares = f"Shares!$A$1:${column_letters(len(self.time_letters) - 1)}$1"
        load, weighted = self.line.loads[task.id], f"SUMPRODUCT({times},{shares})"
        if self.line.orders:
            weighted = f"SUMPRODUCT({times},{{{','.join(map(_number, self._rates(task.when)))}}})"
        if first == last:  # a lone product's cell may hold a dash
            rate = self.line.book.take_rate(task.when)
            weighted = f"SUM({times})" + f"*{_number(rate)}" * (rate != 1)
        changes = [f"{c}{row}<>{number}" for c, number in zip("ABC", step[:3], strict=True)]
        if not step.worker:
            cells = (
                str(c)[:_LONGEST_TEXT].replace('"', '""') for c in self._place(step.station, 0)
            )
            changes[:2] = [
                f'NOT(EXACT(LEFT({c}{row},{_LONGEST_TEXT}),"{text}"))'
                for c, text in zip("AB", cells, strict=True)
            ]
        elif self.crews.is_named:
            saved = self.post_rows[step.station, step.worker]
            changes[:2] = [f"NOT(EXACT({c}{row},Shares!${c}${saved}))" for c in "AB"]
        changes += [self._differs(f"F{row}", load)] * bool(step.worker)
        changes += [f"G{row}<>{self.turns.get(task.id, 0)}"] * bool(self.turns)
        edited = f'IF(OR({",".join(changes)}),"yes","no")'
        return [
            *self._place(step.station, step.worker),
            step.order,
            spell_text(task.id),
            task.name,
            Formula(weighted, load) if step.worker else None,  # it is nobody's load
            *[self.turns.get(task.id)] * bool(self.turns),
            ", ".join(task.after),
            *step.about,
            Formula(edited, "no"),
        ]

    def _rates(self, when: str) -> list[float]:
        """Return by product the share of the book's orders that a task applies to."""
        book = self.line.book
        applying, orders = book.applying(when), book.by_product(self.line.products).values()
        return [(applying & own).bit_count() / len(book) for own in orders]

    def _differs(self, cell: str, number: float) -> str:
        return f"ABS({cell}-{_number(number)})>{_number(self.rounding)}"

    def _chart(self, rows: int) -> Any:
        def series(column: int, **look: Any) -> dict[str, Any]:
            return {
                "name": ["Loads", 0, column],
                "categories": ["Loads", 1, 0, rows, 0],
                "values": ["Loads", 1, column, rows, column],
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
        height = 560 if self.line.has_floor_rules else 420  # the labels are longer with traits
        chart.set_size({"width": min(max(620, 120 + 22 * rows), 2400), "height": height})
        return chart


def _number(value: float) -> str:
    return f"{value:.15G}"
