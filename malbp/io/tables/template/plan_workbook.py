"""A plan's workbook as a line: its report is set aside, and its template sheets are read."""

import math
from collections.abc import Sequence

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Cell, Sheet, as_text, listing, unquoted
from malbp.io.tables.template.overflow import restored
from malbp.problem.errors import InputError
from malbp.problem.limits import is_amount
from malbp.problem.messages import Message, Option

ASSIGNMENT = "Assignment"
APP_SHEET = "App"  # hidden: what the app notes beside the line and the plan
ASSIGNMENT_HEADER = ("Station", "Worker", "Order", "Task", "Name", "Load")
TURN, UNATTENDED = "Turn", "unattended"  # the column after those, and the worker of such a task

_REPORT: tuple[str, ...] = (
    "Summary",
    "Front",
    "Moves",
    "Loads",
    "Station times",
    "Plant rules",
    "Shares",
)
_REPORT += ("Amounts", "Heaviest orders", "Overruns")
_CHANGES = ("Changes", "Reversals", "Work sheets", APP_SHEET)
_SAME_LOAD = 1e-6


def sheets_to_read(names: Sequence[str]) -> list[str]:
    """Leave out the report of a plan's workbook, whose schedules may be its larger part."""
    ours = any(
        {"Summary", *pair} <= {*names} for pair in ((ASSIGNMENT, "Loads"), ("Tasks", "Line"))
    )
    return [
        n for n in names if not (ours and (n in _REPORT + _CHANGES or n.startswith("Schedule ")))
    ]


def line_sheets(
    sheets: Sequence[Sheet], named: str | None, timed: bool, draft: Draft
) -> list[Sheet]:
    """Return the sheets that can hold the line, which a plan's report never does.

    `named` is the sheet that the user chose. `timed` says that they chose the column of times,
    and so may take the loads of a lone table for a line.
    """
    whole, warnings = restored(sheets)
    draft.recall(warnings)
    read = sheets_to_read([sheet.name for sheet in whole])
    kept = [sheet for sheet in whole if sheet.name in read]
    others = [sheet for sheet in kept if not _is_assignment(sheet)]
    aside = {s.name.casefold() for s in whole} - {s.name.casefold() for s in others}
    if not aside or any(len(sheet.filled_rows) > 1 for sheet in others):
        if named and named.strip().casefold() in aside:
            advice = Message("for its line, leave out ", Option("sheet"))
            raise InputError(f"sheet {named!r} is about the plan; " + advice)
        return others
    if timed and len(whole) == 1:
        return kept
    raise InputError(
        "this is a plan that does not carry its line, like the workbooks of earlier versions: its "
        "Load column is an average over the products, and their own times, the demand and the "
        "settings are missing. Give the file that it was solved from, or the result's JSON. It "
        "still serves as a plan, as in: malbp check LINE PLAN"
    )


def warn_of_typed_loads(sheets: Sequence[Sheet], draft: Draft) -> None:
    """A load that was typed over moves the chart, but is no time of any product."""
    demand = draft.settings.get("products", {})
    total = sum(demand.values())
    times = {task.id: task.times for task in draft.tasks if not draft.settings.get("orders")}
    for sheet in filter(_is_assignment, sheets) if is_amount(total) and total else ():
        differing = []
        for row in sheet.filled_rows[1:]:
            task_id, shown = unquoted(sheet.text(row, 3)), sheet.own(row, 5)
            if task_id in times and isinstance(shown, int | float):
                load = sum(demand.get(p, 0) * time for p, time in times[task_id].items()) / total
                differing += [task_id] * (not math.isclose(shown, load, rel_tol=_SAME_LOAD))
        if differing:
            draft.warnings.append(
                f"{sheet.title}: the Load of task {listing([*dict.fromkeys(differing)])} is not "
                "what the sheets Tasks and Products give, and is ignored; change the times there"
            )


def is_assignment_header(cells: Sequence[Cell]) -> bool:
    return tuple(as_text(cell).split(" (")[0] for cell in cells[:6]) == ASSIGNMENT_HEADER


def _is_assignment(sheet: Sheet) -> bool:
    return bool(sheet.rows) and is_assignment_header(sheet.rows[0])
