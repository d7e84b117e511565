"""The columns that say where each task is done, by whom, and in which order."""

from collections.abc import Sequence
from typing import NamedTuple

from malbp.io.tables.formats.sheet import as_text
from malbp.io.tables.infer.columns.choice import Picked
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.words import meanings, words

_NUMBERING = frozenset({"id", "serial", "filler"})


class PlanColumns(NamedTuple):
    station: Column | None = None
    worker: Column | None = None
    person: Column | None = None  # names, beside a column of workers' numbers
    order: Column | None = None
    turn: Column | None = None


def plan_columns(table: Table, free: Sequence[Column], picked: Picked, sure: bool) -> PlanColumns:
    """Return the plan's columns; none unless there are stations.

    If the table is `sure` to be a plan, its headers may hold any words of their own.
    """

    def headed(kind: str, *also: str) -> list[Column]:
        allowed = _NUMBERING | {kind, *also}
        found = [c for c in free if kind in c.kinds and c.kinds <= allowed]
        found = [c for c in found if sure or (_is_about_today(c) and not table.is_empty(c))]
        return sorted(found, key=lambda c: (not _is_about_today(c), "name" in c.kinds))

    stations = picked.get("current_station") or headed("station", "name")
    if not stations:
        return PlanColumns()
    # The word for a head count is in many languages also the word for a person.
    staff = [c for c in headed("crew", "name", "worker") if _tells_people_apart(table, c)]
    others = [c for c in free if c.means("operator") and not table.is_empty(c)]
    workers = picked.get("operator") or [*headed("worker", "name"), *staff, *others]
    workers = [c for c in workers if c in picked.get("operator", ()) or not _has_shares(table, c)]
    numbered = bool(workers) and table.is_numeric(workers[0])
    people = [c for c in workers[1:] if numbered or "name" in c.kinds or c.header == "Person"]
    orders = [c for c in headed("order", "task") if sure or table.is_numeric(c)]
    turns = [c for c in free if c.means("turn") and table.is_numeric(c)]
    chosen = (stations, workers, people, picked.get("order") or orders, picked.get("turn") or turns)
    return PlanColumns(*(next(iter(columns), None) for columns in chosen))


def _is_about_today(column: Column) -> bool:
    """Tell `Current station` from `Proposed station` and `Fixed station`."""
    own = (column.header[word.start : word.end] for word in words(column.header) if not word.kinds)
    return all("today" in meanings(word) for word in own)


def _tells_people_apart(table: Table, column: Column) -> bool:
    cells = table.sample(column)
    named = 2 * sum(not as_text(cell)[0].isdigit() for cell in cells) > len(cells)
    return named or bool(column.kinds & {"id", "serial"})


def _has_shares(table: Table, column: Column) -> bool:
    """Whether a column holds the fractions of a worker that a balance gave each task."""
    return any(0 < number < 1 for number in table.numbers(column).values())
