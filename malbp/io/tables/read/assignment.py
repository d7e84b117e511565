"""An assignment sheet, as a plan: the one in our workbook, or a planner's own."""

import dataclasses
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.files.source import Rows
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Broken, Cell, Sheet, is_blank, listing, unquoted
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import Index, id_texts
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.plan_columns import PlanColumns, plan_columns
from malbp.io.tables.infer.columns.table import Table, find_table
from malbp.io.tables.options import Stations, TableOptions
from malbp.io.tables.plan.placements import PlanReader, SheetPlan
from malbp.io.tables.read.task_table import TableFile
from malbp.io.tables.template.plan_workbook import TURN, is_assignment_header
from malbp.io.tables.words import fold, kinds_in
from malbp.io.unattended import with_turns
from malbp.problem.errors import InputError, InputWarning
from malbp.problem.line import Line
from malbp.problem.messages import message_of, without_advice
from malbp.problem.plan import Plan
from malbp.problem.splitting import parts_by_whole


class NoPlanError(InputError):
    """The file has no table that could be a plan."""


class _Columns(NamedTuple):
    station: Column
    task: Column
    plan: PlanColumns


def plan_from_table(data: bytes | Rows, source: str, line: Line | None = None) -> Plan:
    """Return a sheet's plan, unchecked. With the `line`, ids and labels find their own."""
    table, columns = _find(load_sheets(data, None, Draft(source), _sheets_to_read), source)
    known = Stations(line.stations, line.station_names, True) if line else Stations(elsewhere=True)
    ours = is_assignment_header([column.header for column in table.columns])
    known = dataclasses.replace(known, saved=ours and line is not None)
    sizes = {task.id: task.workers for task in line.tasks} if line else {}
    sizes |= dict.fromkeys(parts_by_whole(line), 0) if line else {}
    timed = table.having("time") and fold(table.sheet.name) != "assignment"
    found = _of_task_table(data, source, known, sizes) if timed else None
    found = found or _of_assignments(table, columns, known, sizes)
    if found.faults or not found.plan:
        raise InputError(found.faults, source)
    for warning in map(without_advice, found.warnings):
        if not line or not any(remark.startswith(warning) for remark in line.remarks):
            warnings.warn(f"{source}: " + warning, InputWarning, stacklevel=3)
    return with_turns(found.plan, line, columns.plan.turn is not None) if line else found.plan


def _of_task_table(
    data: bytes | Rows, source: str, known: Stations, sizes: dict[str, int]
) -> SheetPlan | None:
    """Read a sheet that is a line too as a line is read, so that both have the same tasks."""
    try:
        draft = TableFile(data, source).draft(TableOptions(stations=known, has_mix=True))
    except InputError:
        return None
    ids = {task.id for task in draft.tasks}
    if draft.faults or len(ids) < len(draft.tasks) or (sizes and not ids <= sizes.keys()):
        return None
    found = SheetPlan(draft.plan, faults=draft.plan_faults, warnings=draft.plan_warnings)
    return found if draft.has_plan else None


def _of_assignments(
    table: Table, columns: _Columns, known: Stations, sizes: dict[str, int]
) -> SheetPlan:
    sheet, index, tasks, faults = table.sheet, Index(list(sizes)), {}, []
    rows = [row for row in table.rows if _is_assignment(sheet, row, columns)]
    if not rows:
        return SheetPlan(faults=[f"{sheet.place(table.top)}: no tasks follow"])
    cells = [sheet.cell(row, columns.task.index) for row in rows]
    for row, cell, text in zip(rows, cells, id_texts(cells), strict=True):
        try:
            tasks[row] = _tasks(cell, text, index)
        except CellError as error:
            tasks[row] = [text]
            place = sheet.place(row, columns.task.index)
            faults.append(f"{place}: task {text}: " + message_of(error))
    found = PlanReader(table, columns.plan, tasks, sizes).read(known)
    found.faults += faults
    return found


def _sheets_to_read(names: Sequence[str]) -> Sequence[str]:
    return [name for name in names if fold(name) == "assignment"] or names


def _find(sheets: Sequence[Sheet], source: str) -> tuple[Table, _Columns]:
    named = [sheet for sheet in sheets if fold(sheet.name) == "assignment"]
    found = []
    for sheet in named or [sheet for sheet in sheets if not sheet.hidden]:
        table = find_table(sheet, lambda table: _roles(table))
        if table and (columns := _columns(table)):
            found.append((table, columns))
    if not found:
        raise NoPlanError(
            "found no assignment: it needs a header row with Station and Task, and may have "
            "Worker and Order",
            source,
        )
    if len(found) > 1:
        names = listing([repr(table.sheet.name) for table, _ in found])
        raise InputError(f"the sheets {names} each hold a plan; name one Assignment", source)
    return found[0]


def _roles(table: Table) -> int:
    columns = _columns(table)
    return 1 + sum(map(bool, columns.plan)) if columns else 0


def _columns(table: Table) -> _Columns | None:
    if is_assignment_header([column.header for column in table.columns]):
        station, worker, order, task = table.columns[:4]  # the rest may have any header
        turn = next((c for c in table.columns[6:7] if c.header == TURN), None)
        return _Columns(station, task, PlanColumns(station, worker, order=order, turn=turn))
    plan = plan_columns(table, table.columns, {}, sure=True)
    if [column.header for column in table.columns[4:7]] == ["name", "load", "team"]:  # our frame
        plan = plan._replace(turn=next((c for c in table.columns if c.header == "turn"), None))
    tasks = [c for c in table.having("naming") if "order" not in c.kinds]
    tasks.sort(key=lambda c: (c.has_own_words, "name" in c.kinds, not c.kinds & {"id", "task"}))
    if not plan.station or not tasks:
        return None
    numbered = [c for c in tasks if "id" in c.kinds and not c.has_own_words]
    task = numbered[0] if numbered and "task" in numbered[0].kinds else tasks[0]
    return _Columns(plan.station, task, plan)


def _is_assignment(sheet: Sheet, row: int, columns: _Columns) -> bool:
    """Pass over totals, notes, repeated headers and rows whose task was cut out."""
    task, station = (sheet.text(row, c.index) for c in (columns.task, columns.station))
    if not task or (task, station) == (columns.task.header, columns.station.header):
        return False
    if sheet.anchor(row, columns.task.index) == sheet.anchor(row, columns.station.index):
        return False
    numbered = any(map(str.isdigit, station)) and "total" not in kinds_in(station)
    return (
        numbered
        or station.startswith('"')
        or not (is_blank(task) or "total" in kinds_in(f"{task} {station}"))
    )


def _tasks(cell: Cell, text: str, index: Index) -> list[str]:
    if isinstance(cell, Broken):
        raise CellError(cell.cause)
    if not index.keys:
        return [unquoted(text)]
    references = index.resolve(cell)
    if references.unknown or references.remark or not references.found:
        return [text]  # the evaluator names it
    return [index.keys[position] for position in references.found]
