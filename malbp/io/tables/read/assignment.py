"""An assignment sheet, as a plan: the one in our workbook, or a planner's own."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.files.source import Rows
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Broken, Cell, Sheet, as_text, is_blank, listing, unquoted
from malbp.io.tables.infer.cells.amounts import CellError, Numbers
from malbp.io.tables.infer.cells.ids import Index, id_texts
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table, find_table
from malbp.io.tables.read.settings import station_numbers
from malbp.io.tables.words import fold, kinds_in
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_STATIONS
from malbp.problem.messages import message_of
from malbp.problem.plan import Plan

_NUMBERING = frozenset({"id", "serial", "filler"})
_TEAM = re.compile(r"[1-9][0-9]?(\s*[,;+&/]\s*[1-9][0-9]?)+")


class _Columns(NamedTuple):
    station: Column
    task: Column
    worker: Column | None
    order: Column | None


def plan_from_table(data: bytes | Rows, source: str, ids: Sequence[str] = ()) -> Plan:
    """Return a sheet's plan, unchecked. With the line's `ids`, a retyped id finds its task."""
    draft = Draft(source)
    table, columns = _find(load_sheets(data, None, draft, _sheets_to_read), source)
    sheet = table.sheet
    rows = [row for row in table.rows if _is_assignment(sheet, row, columns)]
    cells = [sheet.cell(row, columns.task.index) for row in rows]
    index = Index(ids)
    # By station and worker: each task with its place in the order.
    crews: dict[int, dict[str, list[tuple[float, str]]]] = defaultdict(lambda: defaultdict(list))
    for row, cell, text in zip(rows, cells, id_texts(cells), strict=True):
        column = columns.task
        try:
            tasks = _tasks(cell, text, index)
            station = _station(sheet.cell(row, (column := columns.station).index))
            team = _team(sheet, row, column := columns.worker or column, columns)
            order = sheet.cell(row, (column := columns.order).index) if columns.order else None
            for work in (crews[station][worker] for worker in team):
                place = _order(order, work[-1][0] if work else 0)
                work += [(place, task) for task in tasks]
        except CellError as error:
            draft.faults.append(
                f"{sheet.place(row, column.index)}: task {text}: " + message_of(error)
            )
    if draft.faults or not rows:
        raise InputError(draft.faults or f"{sheet.place(table.top)}: no tasks follow", source)
    return Plan([_crew(crews[station]) for station in range(1, max(crews) + 1)])


def _sheets_to_read(names: Sequence[str]) -> Sequence[str]:
    return [name for name in names if fold(name) == "assignment"] or names


def _find(sheets: Sequence[Sheet], source: str) -> tuple[Table, _Columns]:
    named = [sheet for sheet in sheets if fold(sheet.name) == "assignment"]
    found = []
    for sheet in named or [sheet for sheet in sheets if not sheet.hidden]:
        table = find_table(sheet, lambda table: sum(map(bool, _columns(table) or ())))
        if table and (columns := _columns(table)):
            found.append((table, columns))
    if not found:
        raise InputError(
            "found no assignment: it needs a header row with Station and Task, and may have "
            "Worker and Order",
            source,
        )
    if len(found) > 1:
        names = listing([repr(table.sheet.name) for table, _ in found])
        raise InputError(f"the sheets {names} each hold a plan; name one Assignment", source)
    return found[0]


def _columns(table: Table) -> _Columns | None:
    def headed(kind: str, *also: str) -> Column | None:
        allowed = _NUMBERING | {kind, *also}
        found = [c for c in table.columns if kind in c.kinds and c.kinds <= allowed]
        return min(found, key=lambda c: (c.has_own_words, "name" in c.kinds), default=None)

    station = headed("station", "name")
    tasks = [c for c in table.having("naming") if "order" not in c.kinds]
    tasks.sort(key=lambda c: (c.has_own_words, "name" in c.kinds, not c.kinds & {"id", "task"}))
    if not station or not tasks:
        return None
    numbered = [c for c in tasks if "id" in c.kinds and not c.has_own_words]
    task = numbered[0] if numbered and "task" in numbered[0].kinds else tasks[0]
    return _Columns(station, task, headed("worker", "name"), headed("order", "task"))


def _is_assignment(sheet: Sheet, row: int, columns: _Columns) -> bool:
    """Pass over totals, notes, repeated headers and rows whose task was cut out."""
    task, station = (sheet.text(row, c.index) for c in (columns.task, columns.station))
    if not task or (task, station) == (columns.task.header, columns.station.header):
        return False
    if sheet.anchor(row, columns.task.index) == sheet.anchor(row, columns.station.index):
        return False
    numbered = any(map(str.isdigit, station)) and "total" not in kinds_in(station)
    return numbered or not (is_blank(task) or "total" in kinds_in(f"{task} {station}"))


def _tasks(cell: Cell, text: str, index: Index) -> list[str]:
    if isinstance(cell, Broken):
        raise CellError(cell.cause)
    if not index.keys:
        return [unquoted(text)]
    references = index.resolve(cell)
    if references.unknown or references.remark or not references.found:
        return [text]  # the evaluator names it
    return [index.keys[position] for position in references.found]


def _station(cell: Cell) -> int:
    if is_blank(cell):
        raise CellError("it has no station; give it one, or delete the row")
    if isinstance(cell, Broken):
        raise CellError(cell.cause)
    try:
        (number,) = station_numbers(cell)
    except ValueError:
        number = 0
    if not 1 <= number <= MAX_STATIONS:
        raise CellError(f"{as_text(cell)!r:.40} is not a station number from 1 to {MAX_STATIONS:,}")
    return number


def _team(sheet: Sheet, row: int, column: Column, columns: _Columns) -> list[str]:
    """A team has a row for each worker, or lists their numbers in one cell, as in `1; 2`."""
    listed = sheet.cell(row, column.index) if columns.worker else None
    if isinstance(listed, str) and _TEAM.fullmatch(listed):
        return re.findall(r"[0-9]+", listed)
    return [_worker(sheet, row, column, columns)]


def _worker(sheet: Sheet, row: int, column: Column, columns: _Columns) -> str:
    if not columns.worker:
        return ""
    cell = sheet.cell(row, column.index)
    if isinstance(cell, Broken):
        raise CellError(cell.cause)
    if is_blank(cell):
        if all(sheet.own(r, column.index) in (None, column.header) for r in sheet.filled_rows):
            return ""
        raise CellError("it has no worker")
    text = as_text(cell).casefold()
    if re.fullmatch(r"(?i)nan|[-+]?inf(inity)?|n/a|#.*[!?]|#n/a", text):
        raise CellError(f"{cell!r} is not a worker")
    try:
        return f"{Numbers([], usual='.').amount(cell).value:g}" if text[0].isdigit() else text
    except CellError:
        return text


def _order(cell: Cell, previous: float) -> float:
    """A row that was put in without a number follows the worker's row above it."""
    return previous if is_blank(cell) else Numbers([], usual=".").amount(cell).value


def _crew(workers: dict[str, list[tuple[float, str]]]) -> list[list[str]]:
    def natural(name: str) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)

    ordered = (sorted(workers[name], key=lambda t: t[0]) for name in sorted(workers, key=natural))
    return [[task for _, task in work] for work in ordered]
