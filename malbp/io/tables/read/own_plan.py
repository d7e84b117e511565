"""The plan in a table of tasks, and what it tells of the line."""

import dataclasses
from collections import defaultdict
from collections.abc import Collection

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import listing
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import means_none
from malbp.io.tables.infer.columns.choice import naming, option, typed_header
from malbp.io.tables.infer.columns.contents import are_counts
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.options import Stations
from malbp.io.tables.plan.placements import PlanReader, SheetPlan
from malbp.io.tables.plan.stations import Names
from malbp.problem.messages import advise
from malbp.problem.plan import Plan


def read_own_plan(layout: Layout, body: Body, given: Stations, draft: Draft) -> None:
    """Put the plan into the draft, with the labels of its stations and the sizes of its teams."""
    if not layout.plan.station or not body.ids:
        return
    sizes = {task.id: task.workers for task in draft.tasks}
    rows = _tasks_by_row(layout, body)
    reader = PlanReader(layout.table, layout.plan, rows, sizes)
    count = given.count or draft.settings.get("stations")
    own = Stations(count, draft.settings.get("station_names", ()))
    found = reader.read(given if given.elsewhere else own)
    if layout.product and (faults := _split_by_product(layout, rows)):
        found = SheetPlan(faults=faults)
    draft.plan, draft.plan_faults = found.plan, found.faults
    draft.states_turns = layout.plan.turn is not None
    draft.notes += found.notes
    if layout.plan.station not in layout.picked and not layout.stations:
        header = typed_header(layout.table, layout.plan.station)
        tie = advise("if it should", naming(stations=header, current_station=header))
        draft.notes.append(f"{layout.plan.station} does not tie tasks to stations" + tie)
    if found.labels:
        draft.settings["station_names"] = found.labels
    if found.plan:
        _take_teams(layout, found.plan, draft)
        draft.plan_warnings = found.warnings + _unread_people(layout) + _head_counts(layout, rows)
        draft.warnings += draft.plan_warnings


def read_allowed_stations(layout: Layout, body: Body, draft: Draft) -> None:
    if not (column := layout.stations):
        return
    sheet, names = layout.table.sheet, Names(draft.settings.get("station_names", ()))
    for position, (task, (row, *_)) in enumerate(zip(draft.tasks, body.rows, strict=True)):
        text = sheet.text(row, column.index)
        anywhere = text.lower() in ("all", "any", "*") or (text != "0" and means_none(text))
        if anywhere and not (text and names.find(text)):
            continue
        try:
            allowed = names.listed(sheet.cell(row, column.index))
            draft.tasks[position] = dataclasses.replace(task, stations=allowed)
        except CellError as error:
            draft.faults.append(f"{sheet.place(row, column.index)}: task {task.id}: {error}")


def _tasks_by_row(layout: Layout, body: Body) -> dict[int, list[str]]:
    """Of a task's several rows, such as one for each product, take those that say something new."""
    sheet = layout.table.sheet
    tasks: dict[int, list[str]] = {}
    placing = [column.index for column in (layout.plan.station, layout.plan.worker) if column]
    for task_id, own in zip(body.ids, body.rows, strict=True):
        first: dict[tuple[str, ...], int] = {}
        for row in (*own, *body.teammates.get(own[0], ())):
            cells = [sheet.text(row, column) for column in placing]
            above = next(reversed(first), cells)
            first.setdefault(tuple(a or b for a, b in zip(cells, above, strict=True)), row)
        tasks |= {row: [task_id] for row in first.values()}
    return tasks


def _split_by_product(layout: Layout, rows: dict[int, list[str]]) -> list[str]:
    first_rows: dict[str, int] = {}
    return [
        f"{layout.table.sheet.place(row)}: task {task}: its products differ in station or worker; "
        "make them two tasks"
        for row, (task,) in rows.items()
        if first_rows.setdefault(task, row) != row
    ]


def _take_teams(layout: Layout, plan: Plan, draft: Draft) -> None:
    """Where no column gives the workers that a task needs, it needs those that it has today."""
    sizes = {
        task_id: sum(task_id in tasks for tasks in crews)
        for station in plan.station_values
        if len(crews := [*map(set, station)]) > 1 or station.turns
        for task_id in station.tasks
    }
    teams = [task.id for task in draft.tasks if sizes.get(task.id, 1) > 1]
    alone = [task.id for task in draft.tasks if sizes.get(task.id) == 0]
    if (teams or alone) and not layout.rules.workers:
        draft.tasks = [dataclasses.replace(t, workers=sizes.get(t.id, 1)) for t in draft.tasks]
        for how, ids in (("Done by a team", teams), ("Unattended", alone)):
            draft.notes += [f"{how} today, and so in any plan: task {listing(ids)}."] * bool(ids)


def _unread_people(layout: Layout) -> list[str]:
    table = layout.table
    for column in (c for c in layout.ignored if c not in layout.picked and not table.is_empty(c)):
        who = column.kinds & {"worker", "crew"} and not column.kinds & {"time", "count", "needed"}
        if who and not layout.plan.worker and len(set(table.sample(column))) > 1:
            return [
                "today's plan was read with one worker a station"
                + advise(f"if {column} says who does each task", option(table, "operator", column))
            ]
    return []


def _head_counts(layout: Layout, rows: Collection[int]) -> list[str]:
    """The workers of a station are numbered without gaps, and the sizes of teams are not."""
    table, (station, worker, *_) = layout.table, layout.plan
    if not (station and worker) or worker in layout.picked or layout.rules.workers:
        return []
    numbers, by_station = table.numbers(worker), defaultdict(set)
    for row in (row for row in rows if row in numbers):
        by_station[table.sheet.text(row, station.index)].add(numbers[row])
    counted = [numbers[row] for row in rows if row in numbers]
    gaps = sum(max(own) - min(own) >= len(own) for own in by_station.values())
    unled = sum(min(own) > 1 for own in by_station.values())
    again = sum(map(len, by_station.values())) > len(set(counted))
    odd = 2 * gaps > len(by_station) or (again and 2 * unled > len(by_station))
    if not (odd and are_counts([1, 1, *counted])):
        return []
    roles = naming(workers=typed_header(table, worker), ignore=typed_header(table, station))
    return [
        f"{worker} was read as numbering each station's workers, though its numbers have gaps"
        + advise("if it counts the workers that a task needs", roles)
    ]
