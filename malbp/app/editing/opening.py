"""Reading a project's file, as the planner has corrected it, into a state."""

import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from malbp.app.controls import as_control
from malbp.app.editing import settings
from malbp.app.fields import Fields, Json
from malbp.app.work.state import State
from malbp.io import read_plans, read_result
from malbp.io.overrides import Overrides
from malbp.io.reading import read_today
from malbp.io.saved.plan_json import plan_to_json
from malbp.io.tables.infer.columns.choice import ROLES, ROW_NUMBERS
from malbp.io.tables.options import TableOptions
from malbp.io.today import Today
from malbp.problem.errors import MOST_FAULTS_SHOWN, InputError
from malbp.problem.line import Line
from malbp.problem.messages import worded
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Status

TODAY = "Today's plan"
PART = "time_part"  # columns of this role are added up to one time
ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp1254", "cp932", "cp949", "gb18030")
_OPTIONS = ("sheet", "encoding", "decimal", "numbered", "two_sided", "edges", "roles")
_SEVERAL = ("time", PART, "predecessors", "successors", "time_std", "frequency", "info")

Reading = Mapping[str, Any]


def reader_options(folder: Path, reading: Reading) -> Json:
    """Return the keywords of `malbp.read` for the planner's corrections."""
    columns: dict[str, list[str]] = {}
    for column, role in reading.get("roles", {}).items():
        columns.setdefault(role, []).append(column)
    if parts := columns.pop(PART, None):
        columns.setdefault("time", []).append("+".join(parts))
    return {
        **{key: reading.get(key) or None for key in ("sheet", "encoding", "decimal")},
        "columns": columns or None,
        "edges": folder / reading["edges"]["stored"] if reading.get("edges") else None,
        "two_sided": bool(reading.get("two_sided")),
    }


def reread(state: State, folder: Path, reading: Reading) -> State:
    """Read the file again. The typed settings stay, and what is wrong is recorded.

    A table's own plan becomes today's, unless the planner has edited it or taken up another.
    """
    notes: list[str] = []
    path, faults, line, plan = folder / reading["file"]["stored"], [], None, None
    try:
        line, plan = _today(path, reader_options(folder, reading), notes)
    except InputError as error:
        faults = [fault.message for fault in error.faults]
    if (more := len(faults) - MOST_FAULTS_SHOWN) > 0:
        faults[MOST_FAULTS_SHOWN:] = [f"and {more:,} more"]
    remarks = [_named(remark, folder, reading) for remark in line.remarks] if line else []
    notes = [_named(note, folder, reading) for note in notes]
    said = {
        "faults": [_named(fault, folder, reading) for fault in faults],
        "warnings": [remark for remark in remarks if remark not in notes],
        "notes": notes,
    }
    unedited = state.plan is None or plan_to_json(state.plan) == reading.get("plan")
    state = state.replace(reading={**reading, **said})
    if line is None:
        return state.replace(line=None, bound=None, result=None, failure=None)
    name = PurePath(reading["file"]["name"]).stem if line.name == path.stem else line.name
    state = settings.applied(state, line.replace(name=name, remarks=remarks), state.typed)
    if plan is None or not unedited:
        return state
    state = as_today(state, plan)
    return state.replace(reading={**state.reading, "plan": state.plan and plan_to_json(state.plan)})


def with_saved_plan(state: State, folder: Path) -> State:
    """Take up the plans of a file that malbp saved."""
    path, line = folder / state.reading["file"]["stored"], state.line
    if line is None or not carries_plans(path):
        return state
    with suppress(InputError):
        if (result := read_result(path)).plans and result.line == line:
            # A file can claim any proof, so only its plans are taken.
            checked = Result(
                line=result.line,
                status=Status.FEASIBLE,
                plans=result.plans,
                workers_lower_bound=state.bound,
            )
            return as_today(state.replace(result=checked), result.plans[0])
    with suppress(InputError):
        for plan in read_plans(path, line=line)[:1]:
            return as_today(state, plan)
    return state


def plan_in(line: Line, path: Path, name: str) -> Plan:
    """Return the first plan of a result or an assignment sheet."""
    try:
        plans = read_plans(path, line=line)
    except InputError as error:
        raise InputError(error.faults, name) from None
    if not plans or not plans[0].station_by_task().keys() & line.loads.keys():
        raise InputError("this file places none of the line's tasks", name)
    return plans[0]


def as_today(state: State, plan: Plan) -> State:
    """Make a plan the one being edited, and the one that moves are counted from."""
    state = state.replace(pinned_tasks=(), pinned_stations=()).with_plan(plan)
    return state.replace(origin=state.snapshot(TODAY).replace(plan=Plan(plan.stations)))


def with_role(reading: Reading, shown: Mapping[str, str], fields: Fields) -> Reading:
    """Give a column a role. `shown` is the present role of each column.

    The reader stops looking for a role once it is given, so the columns it found are named too.
    """
    column, role = fields.one_of("column", shown), fields.one_of("role", (*ROLES, PART))
    roles = dict(reading.get("roles", {}))
    for affected in {role, shown[column]}.intersection(_SEVERAL):
        roles |= {other: affected for other in shown if shown[other] == affected}
    if role == PART and PART not in shown.values():
        roles |= {other: PART for other in shown if shown[other] == "time"}
    if role not in (*_SEVERAL, "needs", "uses", "ignore"):
        roles = {other: held for other, held in roles.items() if held != role}
    roles[column] = role
    order = {name: place for place, name in enumerate(shown)}
    return {**reading, "roles": dict(sorted(roles.items(), key=lambda r: order.get(r[0], 0)))}


def with_option(reading: Reading, fields: Fields) -> Reading:
    """Change one of the other things that a file can leave open."""
    match fields.one_of("option", _OPTIONS):
        case "numbered":
            roles = {c: role for c, role in reading.get("roles", {}).items() if role != "id"}
            return {
                **reading,
                "roles": roles | ({ROW_NUMBERS: "id"} if fields.flag("value") else {}),
            }
        case "sheet":
            return {**reading, "sheet": fields.text("value"), "roles": {}}
        case "encoding":
            return {**reading, "encoding": fields.one_of("value", ("", *ENCODINGS)), "roles": {}}
        case "decimal":
            return {**reading, "decimal": fields.one_of("value", ("", ".", ","))}
        case "two_sided":
            return {**reading, "two_sided": fields.flag("value")}
        case cleared:
            return {**reading, cleared: {}}


def _today(path: Path, options: Json, notes: list[str]) -> Today:
    """Read a line. A cycle time that cannot be read is left open, since Set up asks for it."""
    table, given = TableOptions(**options), Overrides(two_sided=options["two_sided"])
    try:
        return read_today(path, given, table, notes.append)
    except InputError as error:
        with suppress(InputError):
            line, plan = read_today(path, dataclasses.replace(given, cycle_time=1), table)
            if line.drift is None:
                remarks = [*(fault.message for fault in error.faults), *line.remarks]
                return Today(line.replace(cycle_time=None, remarks=remarks), plan)
        raise


def carries_plans(path: Path) -> bool:
    """Whether a file is JSON, or a workbook with a plan's sheet."""
    from malbp.io.draft import Draft
    from malbp.io.tables.formats.loading import is_workbook, load_sheets
    from malbp.io.tables.template.plan_workbook import ASSIGNMENT

    if not is_workbook(data := path.read_bytes()):
        return data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    with suppress(InputError):
        return any(s.name == ASSIGNMENT for s in load_sheets(data, None, Draft(""), lambda _: []))
    return False


def _named(message: str, folder: Path, reading: Reading) -> str:
    """Call the files by the planner's names, and not by those of our copies.

    The message is worded now, since it is stored as text.
    """
    message = worded(message, as_control)
    for upload in filter(None, (reading["file"], reading.get("edges"))):
        message = message.replace(str(folder / upload["stored"]), upload["name"])
    return message
