"""What becomes of a file: a project of its own, a new version of one, its arcs, or today's plan."""

import dataclasses
import json
import re
import tempfile
from contextlib import suppress
from pathlib import Path

from malbp.app.derived.question import AFRESH, Question
from malbp.app.derived.work import Work, work_of
from malbp.app.desk import Desk, present
from malbp.app.editing import scenarios
from malbp.app.files import memo
from malbp.app.stored import document, first_format
from malbp.app.stored.parts import Parts, digest
from malbp.app.stored.project import Head, Project, versions_of
from malbp.app.stored.records import Records
from malbp.app.stored.state import Draft, Reading, Search, State, Upload
from malbp.app.views.launch import days_line
from malbp.app.views.versions import differences
from malbp.examples import example, example_plan
from malbp.io import read_plans, read_result
from malbp.io.draft import Draft as Notes
from malbp.io.saved.line_json import line_to_json
from malbp.io.saved.plan_json import plan_to_json
from malbp.io.tables.formats.loading import foreign_kind, is_workbook, load_sheets
from malbp.io.tables.template.plan_workbook import ASSIGNMENT
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import count
from malbp.problem.plan import Plan
from malbp.problem.result import Result, Status

NEW, VERSION, TODAY = USES = "new", "version", "today"


class OpeningTuning:
    least_overlap = 0.5  # of the tasks, for a file to be about the same line


class UndecidedError(Exception):
    """A file may be meant in several ways, and only the planner knows."""

    def __init__(self, uses: list[str]) -> None:
        super().__init__(uses)
        self.uses = uses


def open_file(
    desk: Desk, shown: Project | None, name: str, data: bytes, use: str = "", *, ask: bool = False
) -> Project:
    """Return the project that a file belongs to. `shown` is the one on the planner's screen."""
    if document.is_document(name, data):
        return _open_document(desk, name, data)
    if kind := foreign_kind(data):
        raise InputError(
            f"this is {kind}, and no line; the app opens spreadsheets and saved plans", name
        )
    if not use and (known := _known(desk, shown, name, data)):
        return known
    namesake = None if use or _is_saved_plan(data) else _namesake(desk, shown, name)
    if namesake and VERSION in (uses := _uses(present(namesake), name, data)):
        return _add_version(desk.resume(namesake.id), name, data)
    if ask and not use and shown:
        uses = _uses(present(shown), name, data, strict=True)
        if uses := [VERSION, *uses] if namesake is shown else uses:
            raise UndecidedError([*uses, NEW])
    if shown and use == VERSION:
        return _add_version(shown, name, data)
    if shown and use == TODAY:
        return add_today(shown, name, data)
    return desk.create(lambda parts: _first_head(parts, name, data))


def open_example(desk: Desk, name: str) -> Project:
    fields = line_to_json(example(name))
    if plan := example_plan(name):
        fields = {"line": fields, "plans": [plan_to_json(plan)]}
    title, data = f"{name} (example)", json.dumps(fields).encode()
    return _known(desk, None, title, data) or open_file(desk, None, title, data, NEW)


def add_edges(project: Project, name: str, data: bytes) -> Project:
    reading = project.state.reading._replace(edges=project.parts.keep_upload(name, data))
    project.commit(project.state.replace(reading=reading), "add the precedence file")
    return project


def add_book(project: Project, name: str, data: bytes) -> Project:
    """A book that cannot be read is refused, so that the line stays usable."""
    work = present(project)
    new = work.then(reading=work.state.reading._replace(book=project.parts.keep_upload(name, data)))
    if work.has_line and not new.has_line:
        raise InputError(new.file.faults)
    project.commit(new.state, "add the order book")
    return project


def add_day(project: Project, name: str, data: bytes) -> Project:
    work = present(project).then(day=project.parts.keep_upload(name, data))
    days_line(work)
    project.commit(work.state, "add a day's orders")
    return project


def add_today(project: Project, name: str, data: bytes) -> Project:
    """Make a file's plan the one on show, and the one that changes are counted from."""
    work = present(project)
    # A count that was lowered must not cut off today's last stations.
    plan = _plan_in(
        work.derived.untyped, project.parts.path(project.parts.keep_upload(name, data).part), name
    )
    today = Draft(work.stations.placed(plan), "today")
    kept = (
        scenarios.unsaved(project, work, "Before today's plan was added") if work.has_plan else []
    )
    state = work.state.replace(baseline=today, plan=None, pins={}, pinned_stations=())
    project.commit(state, "add today's plan", kept)
    unknown = len(plan.station_by_task().keys() - work.line.loads.keys())
    said = [
        "Today's plan is loaded.",
        f"{unknown} of its tasks are not in the line, and are left out." * bool(unknown),
        *(f"Your plan is kept as the scenario “{scenario.name}”." for scenario in kept),
    ]
    if (more := len(plan.stations) - (work.line.stations or len(plan.stations))) > 0:
        said.append(f"It has {count(more, 'station')} more than the line, whose tasks must move.")
    project.notice = " ".join(filter(None, said))
    return project


# The files that go with a line.
BESIDES = {"edges": add_edges, "today": add_today, "book": add_book, "day": add_day}


def first_state(parts: Parts, file: Upload) -> State:
    """Return the state of a file just opened, with all that a saved plan carries."""
    work = work_of(parts.folder, State(reading=Reading(file)))
    if not work.ready or not _is_saved_plan(data := parts.read(file.part)):
        return work.state
    carried = memo.memo_in(data)
    with suppress(InputError):
        if (result := read_result(parts.path(file.part))).plans and result.line == work.line:
            today = result.settings.current
            carried = carried or {"today": today and plan_to_json(today)}
            work = memo.with_memo(work, carried)
            # A file can claim any proof, so only its plans are taken.
            bound = work.derived.quick[0]
            checked = Result(
                line=result.line,
                status=Status.FEASIBLE,
                plans=tuple(dataclasses.replace(plan, reassignments=None) for plan in result.plans),
                workers_lower_bound=bound,
            )
            return work.state.replace(front=Question(work, Search(AFRESH, 1)).answer(checked))
    return memo.with_memo(work, carried).state if carried else work.state


def _first_head(parts: Parts, name: str, data: bytes) -> Head:
    state = first_state(parts, parts.keep_upload(name, data))
    history = [(Records(parts).put(state), "")]
    return Head(id="", name=name, history=history, versions=versions_of([state]))


def _open_document(desk: Desk, name: str, data: bytes) -> Project:
    """Work that has gone on since it was saved is not overwritten: the file opens beside it."""
    saved = document.head_of(name, data)
    entries = [entry for entry in desk.library.entries() if entry.head]
    if same := next((e for e in entries if e.head and e.head.revision == saved.revision), None):
        return desk.resume(same.key)
    project = desk.create(lambda parts: document.unpack(name, data, parts))
    if project.id != saved.id:
        project.notice = "Your own work on this project differs, and stays under Earlier work."
    return project


def _known(desk: Desk, shown: Project | None, name: str, data: bytes) -> Project | None:
    """Return the project that has had this very file, and put that version in use."""
    stem, old_key = digest(data), first_format.key_of(name, data)
    entries = sorted(desk.library.entries(), key=lambda entry: not shown or entry.key != shown.id)
    for entry in entries:
        versions = entry.head.versions if entry.head else ()
        if entry.key == old_key or any(
            n == name and part.startswith(stem) for n, part, _ in versions
        ):
            try:
                project = desk.resume(entry.key)
            except InputError:
                if entry.damaged:
                    continue
                raise
            if len(project.versions) > 1 and not project.state.reading.file.part.startswith(stem):
                return _add_version(project, name, data)
            if len(project.head.history) > 1 and not project.notice:
                project.notice = (
                    "You have worked on this file before, and are back where you left it."
                )
            return project
    return None


def _namesake(desk: Desk, shown: Project | None, name: str) -> Project | None:
    """Return the project whose file has this name: the one on screen, or else the latest."""
    if shown and _plain(shown.state.reading.file.name) == _plain(name):
        return shown
    for entry in desk.library.entries():
        names = [own for own, _, _ in entry.head.versions] if entry.head else [entry.name]
        if _plain(name) in map(_plain, names):
            with suppress(InputError):
                return desk.project(entry.key)
    return None


def _plain(name: str) -> str:
    """A browser or a mail program calls a second copy `line (1).xlsx`."""
    return re.sub(r" ?\(\d{1,3}\)(?=\.\w+$)", "", name).casefold()


def _uses(work: Work, name: str, data: bytes, strict: bool = False) -> list[str]:
    """Return what a file could be to some work. Unless `strict`, an unreadable one is a version."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        parts = Parts(Path(folder))
        file = parts.keep_upload(name, data)
        new = Work(
            parts.folder,
            State(reading=work.state.reading._replace(file=file, edges=None, book=None)),
        )
        if not work.has_line:
            return [VERSION] * (not strict or new.has_line)
        known, uses = work.derived.untyped.loads.keys(), []
        least = OpeningTuning.least_overlap * len(known)
        if len(known & new.line.loads.keys()) >= least if new.has_line else not strict:
            uses.append(VERSION)
        with suppress(InputError):
            plan = _plan_in(work.derived.untyped, parts.path(file.part), name)
            uses += [TODAY] * (len(known & plan.station_by_task().keys()) >= least)
    return uses


def _add_version(project: Project, name: str, data: bytes) -> Project:
    before = present(project)
    reading = before.state.reading._replace(file=project.parts.keep_upload(name, data))
    project.commit(before.state.replace(reading=reading), "take a new version of the file")
    after = present(project)
    stale = len(after.conflicts)
    project.notice = " ".join(
        filter(
            None,
            (
                "This is a new version of the file, and all your work is kept.",
                differences(before.file, after.file),
                f"{count(stale, 'thing')} that you gave no longer fit{'s' * (stale == 1)}."
                * bool(stale),
            ),
        )
    )
    return project


def _plan_in(line: Line, path: Path, name: str) -> Plan:
    """Return the first plan of a result or an assignment sheet."""
    try:
        plans = read_plans(path, line=line)
    except InputError as error:
        raise InputError(error.faults, name) from None
    if not plans or not plans[0].station_by_task().keys() & line.loads.keys():
        raise InputError("this file places none of the line's tasks", name)
    return plans[0]


def _is_saved_plan(data: bytes) -> bool:
    """Whether a file is JSON with plans, or a plan's workbook. It has its own settings."""
    if not is_workbook(data):
        return data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and b'"plans"' in data
    with suppress(InputError):
        return any(s.name == ASSIGNMENT for s in load_sheets(data, None, Notes(""), lambda _: []))
    return False
