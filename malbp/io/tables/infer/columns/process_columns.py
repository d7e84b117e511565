"""The columns of time for which no worker is needed: a machine runs, or glue cures."""

from collections.abc import Sequence

from malbp.io.tables.infer.cells.amounts import convert
from malbp.io.tables.infer.columns.column import PARTS, Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.time_columns import TimeColumn
from malbp.io.tables.infer.columns.time_parts import adds_up, is_working_time, time_portions


def process_role(table: Table, column: Column) -> str:
    """Return the role that a header suggests for a column of numbers, or nothing."""
    if not column.hints & {"machine", "cure"} or column.kinds & {"id", "serial", "count", "other"}:
        return ""
    beside = "equipment" in column.kinds and any(c.means("working") for c in table.columns)
    timed = "time" in column.kinds or column.unit or beside
    if not (timed and table.is_numeric(column)):
        return ""
    return "cure_time" if "cure" in column.hints else "machine_time"


def process_columns(table: Table, free: Sequence[Column]) -> dict[str, list[Column]]:
    """Return by role those that may be applied, as the table has a time for its workers too."""
    found: dict[str, list[Column]] = {}
    for column in free:
        named = column.is_only_terms or "product" in column.kinds or len(column.own_words) <= 2
        if named and (role := process_role(table, column)):
            found.setdefault(role, []).append(column)
    others = [c for c in free if not any(c in columns for columns in found.values())]
    return found if any(c.role == "time" or c.means("working") for c in others) else {}


def totals_with(table: Table, process: Sequence[Column], free: Sequence[Column]) -> list[Column]:
    """Return the columns that add the workers' times and these."""
    if not process:
        return []
    labour = [*(c for c in free if is_working_time(c)), *time_portions(table, free)]
    wholes = [c for c in free if c not in labour and (c.role == "time" or "total" in c.kinds)]
    return [c for c in wholes if labour and adds_up(table, [*labour, *process], c)]


def is_beside(table: Table, role: str, column: Column, times: Sequence[TimeColumn]) -> bool:
    """Whether the times surely leave a column out: they are called manual, or a cure is longer."""
    if all(is_working_time(time.column) or time.column.kinds & PARTS for time in times):
        return True
    timed = [table.numbers(time.column) for time in times]
    unit = times[0].unit or column.unit or "s"
    cures = {row: convert(n, column.unit or unit, unit) for row, n in table.numbers(column).items()}
    longer = (all(cure > own.get(row, 0) for own in timed) for row, cure in cures.items())
    return role == "cure_time" and any(longer)
