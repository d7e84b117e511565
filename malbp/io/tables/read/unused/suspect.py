"""A column that is not used, with what the rules ask about it."""

from dataclasses import dataclass
from functools import cached_property

from malbp.io.tables.infer.cells.ids import Index
from malbp.io.tables.infer.columns.choice import naming, typed_header
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.frequency import is_percent, rates_in
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.columns.table import ROWS_SAMPLED, Table
from malbp.io.tables.infer.rows.tasks import Body
from malbp.problem.messages import Message, advise


@dataclass(frozen=True)
class Suspect:
    layout: Layout
    body: Body
    index: Index  # finds the tasks that a cell refers to
    column: Column

    @property
    def table(self) -> Table:
        return self.layout.table

    @cached_property
    def numbers(self) -> dict[int, float]:
        """By each task's first row; none unless the column is one of numbers."""
        table, column = self.table, self.column
        found = table.numbers(column) if table.is_numeric(column) else {}
        if not found and any(map(is_percent, table.sample(column)[:1])):
            found = {row: float(rate) for row, rate in rates_in(table, column).items()}
        return {rows[0]: found[rows[0]] for rows in self.body.rows if rows[0] in found}

    @cached_property
    def sampled(self) -> dict[int, float]:
        return dict(list(self.numbers.items())[:ROWS_SAMPLED])

    def tasks_with(self, rows: list[int]) -> list[str]:
        chosen = set(rows)
        return [i for i, own in zip(self.body.ids, self.body.rows, strict=True) if own[0] in chosen]

    def advice(self, case: str, role: str, hunch: bool = False) -> Message:
        """Advise a role for the column. Where a role takes several, those that have it keep it."""
        several = role in ("predecessors", "successors", "together", "apart", "time")
        columns = [*self.layout.roles.get(role, []) * several, self.column]
        headers = [typed_header(self.table, column) for column in columns]
        return advise(case, naming(**{role: headers if headers[1:] else headers[0]}), hunch=hunch)

    def added_to_times(self, case: str) -> Message:
        layout = self.layout
        if layout.times[0].part not in ("", "added"):
            return Message()
        own = [[t.column for t in layout.times if t.product == p] for p in layout.products]
        sums = list(dict.fromkeys(typed_header(self.table, *cs, self.column) for cs in own))
        return advise(case, naming(time=sums))
