"""What the page can ask for. Each edit is one step of the history, with words for its Undo."""

from collections.abc import Callable

from malbp.app.desk import Desk
from malbp.app.editing import opening, plans, searching, settings, tasks
from malbp.app.editing.plans import Seat
from malbp.app.editing.searching import Search
from malbp.app.fields import Fields
from malbp.app.views.table import column_roles
from malbp.app.work.library import keep_upload
from malbp.app.work.project import Project
from malbp.app.work.state import State
from malbp.examples import EXAMPLES
from malbp.problem.errors import InputError

Change = tuple[State, str]
_LONGEST_NAME = 80


def run(desk: Desk, fields: Fields) -> None:
    """Carry out the command that `do` names."""
    name = fields.one_of("do", (*_EDITS, *_OTHERS))
    if name in _OTHERS:
        _OTHERS[name](desk, fields)
    else:
        project = desk.needs_project()
        project.commit(*_EDITS[name](project, fields))


def upload(desk: Desk, kind: str, name: str, data: bytes) -> None:
    """Take in a line, the precedence that goes with it, or today's plan."""
    if kind == "line":
        desk.open_file(name, data)
        return
    project = desk.needs_project()
    state, copy = project.state, keep_upload(project.folder, name, data)
    if kind == "edges":
        reading = {**state.reading, "edges": copy}
        project.commit(opening.reread(state, project.folder, reading), "add the precedence file")
        return
    line = state.needs_line()
    plan = opening.plan_in(line, project.folder / copy["stored"], name)
    _keep_own_work(project, "Before today's plan was added")
    project.commit(opening.as_today(state, plan), "add today's plan")
    unknown = len(plan.station_by_task().keys() - line.loads.keys())
    left_out = f" {unknown} of its tasks are not in the line, and are left out." * bool(unknown)
    desk.notice = f"Today's plan is loaded.{left_out}"


def task_in(state: State, fields: Fields) -> str:
    return fields.one_of("task", state.needs_line().loads)


def source_in(state: State, fields: Fields) -> Seat | None:
    """Return the worker that a task is taken from, if it has one."""
    return _seat(state, Fields(fields.values["from"])) if fields.has("from") else None


def _station(state: State, fields: Fields) -> int:
    return fields.whole("station", 1, len(state.needs_plan().stations))


def _seat(state: State, fields: Fields) -> Seat:
    station = _station(state, fields)
    return Seat(station, fields.whole("worker", 1, len(state.needs_plan().stations[station - 1])))


def _role(project: Project, fields: Fields) -> Change:
    state, folder = project.state, project.folder
    reading = opening.with_role(state.reading, column_roles(folder, state.reading), fields)
    return opening.reread(state, folder, reading), "change a column's role"


def _option(project: Project, fields: Fields) -> Change:
    reading = opening.with_option(project.state.reading, fields)
    return opening.reread(project.state, project.folder, reading), "change how the file is read"


def _start_over(project: Project, _: Fields) -> Change:
    folder = project.folder
    state = opening.reread(State(), folder, {"file": project.state.reading["file"]})
    return opening.with_saved_plan(state, folder), "start again from the file"


def _setting(project: Project, fields: Fields) -> Change:
    state = project.state
    line = state.needs_line()
    form = settings.form_of(line, state.typed)
    typed = {fields.one_of("field", form): fields.text("value").strip()}
    if "flow" in typed:  # so that the drift on show outlasts a look at another movement
        typed["drift"] = form["drift"]
    return settings.applied(state, line, {**state.typed, **typed}), "change a setting"


def _choose(project: Project, fields: Fields) -> Change:
    found = project.state.result.plans if project.state.result else ()
    number = fields.whole("plan", 1, len(found))
    _keep_own_work(project, f"Before choosing plan {number}")
    return searching.with_choice(project.state, found[number - 1]), f"choose plan {number}"


def _alternative(project: Project, fields: Fields) -> Change:
    offered = project.state.alternatives
    _, plan = offered[fields.whole("alternative", 0, len(offered) - 1)]
    return project.state.replace(plan=plan), "take another number of workers"


def _move(project: Project, fields: Fields) -> Change:
    state = project.state
    task, target = task_in(state, fields), _seat(state, fields)
    others = plans.without(state.needs_plan().stations[target.station - 1], task)
    place = fields.whole("place", 0, len(others[target.worker - 1]))
    return plans.moved(state, task, source_in(state, fields), target, place), f"move task {task}"


def _add_worker(project: Project, fields: Fields) -> Change:
    return plans.with_worker(project.state, _station(project.state, fields)), "add a worker"


def _drop_worker(project: Project, fields: Fields) -> Change:
    return plans.without_worker(project.state, _seat(project.state, fields)), "remove a worker"


def _pin(project: Project, fields: Fields) -> Change:
    state, on = project.state, fields.flag("on")
    verb = "pin" if on else "unpin"
    if fields.has("task"):
        task = fields.one_of("task", state.needs_plan().station_by_task())
        ids = sorted({*state.pinned_tasks} - {task}) + [task] * on
        return state.replace(pinned_tasks=tuple(ids)), f"{verb} task {task}"
    number = _station(state, fields)
    name = state.needs_line().station_name(number)
    numbers = sorted({*state.pinned_stations} - {number}) + [number] * on
    return state.replace(pinned_stations=tuple(numbers)), f"{verb} station {name}"


def _unpin_all(project: Project, _: Fields) -> Change:
    return project.state.replace(pinned_tasks=(), pinned_stations=(), failure=None), "unpin all"


def _edit_task(project: Project, fields: Fields) -> Change:
    task = task_in(project.state, fields)
    return tasks.edited(project.state, task, fields), f"change task {task}"


def _restore(project: Project, fields: Fields) -> Change:
    scenario = project.scenarios[fields.whole("scenario", 0, len(project.scenarios) - 1)]
    _keep_own_work(project, "Before going back to a scenario")
    return scenario.replace(name="", origin=project.state.origin), f"go back to {scenario.name}"


def _keep(desk: Desk, fields: Fields) -> None:
    project = desk.needs_project()
    project.state.needs_plan()
    name = fields.text("name").strip()[:_LONGEST_NAME] or f"Scenario {len(project.scenarios) + 1}"
    project.keep([*project.scenarios, project.state.snapshot(name)])
    desk.notice = f"Kept as “{name}”."


def _keep_own_work(project: Project, name: str) -> None:
    """Keep an edited plan as a scenario before another takes its place."""
    state = project.state
    known = [(other.plan, other.line) for other in (*project.scenarios, state.origin) if other]
    if state.has_plan and searching.is_own_work(state) and (state.plan, state.line) not in known:
        project.keep([*project.scenarios, state.snapshot(name)])


def _discard(desk: Desk, fields: Fields) -> None:
    scenarios = desk.needs_project().scenarios
    del scenarios[fields.whole("scenario", 0, len(scenarios) - 1)]
    desk.needs_project().keep(scenarios)


def _remedy(desk: Desk, fields: Fields) -> None:
    project = desk.needs_project()
    remedies = project.state.failure.remedies if project.state.failure else ()
    remedy = remedies[fields.whole("remedy", 0, len(remedies) - 1)]
    state, search = searching.remedied(project.state, remedy)
    project.commit(state, "apply a remedy")
    desk.start(search, remedy.plan)


def _forget(desk: Desk, fields: Fields) -> None:
    if desk.project and desk.project.folder.name == fields.text("work"):
        raise InputError("this work is open; open another file first")
    desk.library.delete(fields.text("work"))


_EDITS: dict[str, Callable[[Project, Fields], Change]] = {
    "role": _role,
    "option": _option,
    "start-over": _start_over,
    "setting": _setting,
    "choose": _choose,
    "alternative": _alternative,
    "move": _move,
    "add-worker": _add_worker,
    "drop-worker": _drop_worker,
    "pin": _pin,
    "unpin-all": _unpin_all,
    "edit-task": _edit_task,
    "restore": _restore,
}
_OTHERS: dict[str, Callable[[Desk, Fields], None]] = {
    "example": lambda desk, fields: desk.open_example(fields.one_of("example", EXAMPLES)),
    "resume": lambda desk, fields: desk.resume(desk.library.find(fields.text("work"))),
    "forget": _forget,
    "solve": lambda desk, fields: desk.start(Search.of(fields)),
    "remedy": _remedy,
    "undo": lambda desk, _: desk.needs_project().step(-1),
    "redo": lambda desk, _: desk.needs_project().step(1),
    "keep": _keep,
    "discard": _discard,
}
