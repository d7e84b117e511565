"""What the page can ask for. Each edit is one step of the history, with words for its Undo."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from malbp.app.derived import edits
from malbp.app.derived.question import AFRESH, GOALS, LEAST_CHANGE, Question, applying
from malbp.app.derived.work import Work
from malbp.app.desk import Desk, present
from malbp.app.editing import (
    advice,
    lists,
    pins,
    plans,
    reading,
    scenarios,
    searching,
    settings,
    stations,
    tasks,
)
from malbp.app.fields import Fields
from malbp.app.files import opening
from malbp.app.stored.project import Project
from malbp.app.stored.state import Draft, Edit, Placed, Scenario, Search, State
from malbp.examples import EXAMPLES
from malbp.problem.changes import Post
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_TASKS
from malbp.problem.messages import count

_MOST_SECONDS = 24 * 3600


class Change(NamedTuple):
    """`keeping` are scenarios for what the new state would otherwise put out of sight."""

    state: State
    words: str
    keeping: Sequence[Scenario] = ()


def run(desk: Desk, project: Project | None, fields: Fields) -> Project | None:
    """Carry out the command that `do` names, and return the project that is then on show."""
    name = fields.one_of("do", (*OPENING, *_EDITS, *_REPLACING, *_OTHERS))
    if name in OPENING:
        return OPENING[name](desk, project, fields)
    if project is None:
        raise InputError("no file is open")
    work = present(project)
    if name in _OTHERS:
        _OTHERS[name](desk, project, fields)
    else:
        change = (
            _EDITS[name](work, fields)
            if name in _EDITS
            else _REPLACING[name](project, work, fields)
        )
        _commit(project, work, Change(*change))
    return project


def task_in(work: Work, fields: Fields, key: str = "task") -> str:
    return fields.one_of(key, work.line.loads)


def source_in(work: Work, fields: Fields) -> Post | None:
    """Return the worker that a task is taken from, if it has one."""
    return (
        _post(work, Fields(fields.values["from"]), plans.UNATTENDED) if fields.has("from") else None
    )


def _commit(project: Project, before: Work, change: Change) -> None:
    """Make a change, and say what it has set aside besides."""
    project.commit(*change)
    said = [f"Your earlier work is kept as the scenario “{kept.name}”." for kept in change.keeping]
    old, new = before.state, change.state
    lost = len(old.pins) - len(new.pins) + len(old.pinned_stations) - len(new.pinned_stations)
    if lost > 0 and "pin" not in change.words and "freeze" not in change.words:
        said.append(f"That takes out {count(lost, 'pin')}; Undo brings back all as it was.")
    project.notice = " ".join(said)


def _station(work: Work, fields: Fields) -> int:
    return fields.whole("station", 1, len(work.keys))


def _post(work: Work, fields: Fields, first: int = 1) -> Post:
    crews = work.plan.stations
    station = fields.whole("station", 1, len(crews))
    return Post(station, fields.whole("worker", first, len(crews[station - 1])))


def _name(fields: Fields) -> str:
    return fields.text("name").strip()[: scenarios.LONGEST_NAME] if fields.has("name") else ""


def _move(work: Work, fields: Fields) -> Change:
    task = task_in(work, fields)
    if work.line.task(task).workers:
        target = _post(work, fields)
        others = set(target.tasks(work.plan)) - {task}
        place = fields.whole("place", 0, len(others))
    else:
        target, place = (
            Post(fields.whole("station", 1, len(work.plan.stations)), plans.UNATTENDED),
            0,
        )
    return Change(
        plans.moved(work, task, source_in(work, fields), target, place), f"move task {task}"
    )


def _turn(work: Work, fields: Fields) -> Change:
    task = fields.one_of("task", work.plan.station_by_task())
    return Change(plans.with_earlier_turn(work, task), f"give task {task} an earlier turn")


def _pin(work: Work, fields: Fields) -> Change:
    on = fields.flag("on")
    verb = "pin" if on else "unpin"
    if fields.has("task"):
        task = task_in(work, fields)
        return Change(pins.with_task_pins(work, [task], on), f"{verb} task {task}")
    number = fields.whole("station", 1, len(work.plan.stations))
    return Change(
        pins.with_station_pin(work, number, on), f"{verb} station {work.line.station_name(number)}"
    )


def _freeze(work: Work, fields: Fields) -> Change:
    number, on = _station(work, fields), fields.flag("on")
    words = f"{'freeze' if on else 'unfreeze'} station {work.line.station_name(number)}"
    return Change(pins.with_frozen(work, number, on), words)


def _release(work: Work, fields: Fields) -> Change:
    state = work.state
    if fields.has("task"):
        task = fields.one_of("task", state.pins)
        return Change(
            state.replace(pins={i: k for i, k in state.pins.items() if i != task}),
            f"unpin task {task}",
        )
    key = fields.one_of("key", (*state.pinned_stations, *state.frozen))
    return Change(pins.released(state, key), "unpin a station")


def _untie(work: Work, _: Fields) -> Change:
    state = settings.with_typed(work, {"window": ""})
    return Change(state.replace(pins={}, pinned_stations=(), frozen=()), "unpin and unfreeze all")


def _edit_task(work: Work, fields: Fields) -> Change:
    task = task_in(work, fields)
    return Change(tasks.edited(work, task, fields), f"change task {task}")


def _add_task(work: Work, fields: Fields) -> Change:
    return Change(tasks.edited(work, None, fields), f"add task {fields.text('id').strip()}")


def _edit(work: Work, edit: Edit) -> Change:
    return Change(lists.with_edits(work, [edit]), edits.described(edit, work.stations))


def _remove_task(work: Work, fields: Fields) -> Change:
    task = task_in(work, fields)
    state, words, _ = _edit(work, Edit("remove-task", task))
    return Change(state.replace(pins={i: key for i, key in state.pins.items() if i != task}), words)


def _link(work: Work, fields: Fields) -> Change:
    task, before, on = task_in(work, fields), task_in(work, fields, "after"), fields.flag("on")
    if on == (before in work.line.task(task).after):
        return Change(work.state, "")
    return _edit(work, Edit("link" if on else "unlink", task, before))


def _take_back(work: Work, fields: Fields) -> Change:
    number = fields.whole("edit", 0, len(work.state.edits) - 1)
    words = edits.described(work.state.edits[number], work.stations)
    return Change(lists.taken_back(work, number), f"take back the edit to {words}")


def _add_station(work: Work, fields: Fields) -> Change:
    position = fields.whole("station", 1, len(work.plan.stations) + 1)
    return Change(stations.with_station(work, position, _name(fields)), "add a station")


def _remove_station(work: Work, fields: Fields) -> Change:
    number = _station(work, fields)
    return Change(
        stations.without_station(work, number), f"remove station {work.line.station_name(number)}"
    )


def _name_person(work: Work, fields: Fields) -> Change:
    state = stations.with_name(
        work, _post(work, fields), _name(fields), everywhere=fields.flag("everywhere")
    )
    return Change(state, "name a worker")


def _alternative(work: Work, fields: Fields) -> Change:
    answer = applying(work, work.state.latest)
    if answer is None or not (rows := answer.result.rebalances):
        raise InputError("those plans were for other pins or settings; re-solve again")
    row = rows[fields.whole("alternative", 0, len(rows) - 1)]
    return Change(searching.with_offer(work, row.plan), "take another number of workers")


def _baseline(work: Work, fields: Fields) -> Change:
    """Count changes from the plan on show, or else from the file's own plan again."""
    if not fields.flag("on"):
        own = work.draft and work.draft._replace(edited=True)
        return Change(work.state.replace(baseline=None, plan=own), "count from the file's plan")
    today = Draft(Placed(work.plan, work.keys), "today")
    return Change(work.state.replace(baseline=today, plan=None), "make this plan today's")


def _version(project: Project, work: Work, fields: Fields) -> Change:
    files = {file.part: file for file in project.versions}
    chosen = work.state.reading._replace(file=files[fields.one_of("part", files)])
    return Change(work.state.replace(reading=chosen), "take another version of the file")


def _start_over(project: Project, work: Work, _: Fields) -> Change:
    return Change(
        opening.first_state(project.parts, work.state.reading.file), "start again from the file"
    )


def _choose(project: Project, work: Work, fields: Fields) -> Change:
    front = applying(work, work.state.front)
    found = front.result.plans if front else ()
    number = fields.whole("plan", 1, len(found))
    same = searching.in_use(work, [found[number - 1]]) is not None
    kept = [] if same else scenarios.unsaved(project, work, f"Before choosing plan {number}")
    return Change(
        searching.with_found(work, found[number - 1], "chosen", front),
        f"choose plan {number}",
        kept,
    )


def _back_to_today(project: Project, work: Work, _: Fields) -> Change:
    if work.today is None:
        raise InputError("there is no today's plan")
    kept = scenarios.unsaved(project, work, "Before going back to today's plan")
    return Change(
        work.state.replace(plan=None, pins={}, pinned_stations=()), "go back to today's plan", kept
    )


def _restore(project: Project, work: Work, fields: Fields) -> Change:
    scenario = scenarios.named(project, fields)
    replaced = scenarios.differs_in_line(work, scenario)
    kept = scenarios.unsaved(project, work, "Before going back to a scenario", edits=replaced)
    state = scenarios.restored(work, scenario, fields.flag("keep_edits"))
    return Change(state, f"go back to {scenario.name}", kept)


def _keep(_: Desk, project: Project, fields: Fields) -> None:
    work = present(project)
    work.plan  # noqa: B018
    scenario = scenarios.of_work(project, work, fields.text("name"))
    project.keep(
        f"keep the scenario {scenario.name}", [*project.scenarios, scenario], project.deleted
    )
    project.notice = f"Kept as “{scenario.name}”."


def _discard(_: Desk, project: Project, fields: Fields) -> None:
    gone = scenarios.named(project, fields)
    kept = [scenario for scenario in project.scenarios if scenario.id != gone.id]
    project.keep(f"delete the scenario {gone.name}", kept, [*project.deleted, gone])


def _undelete(_: Desk, project: Project, fields: Fields) -> None:
    back = scenarios.named(project, fields, project.deleted)
    deleted = [scenario for scenario in project.deleted if scenario.id != back.id]
    project.keep(f"bring back the scenario {back.name}", [*project.scenarios, back], deleted)


def _rename_scenario(_: Desk, project: Project, fields: Fields) -> None:
    old = scenarios.named(project, fields)
    new = old._replace(name=_name(fields) or old.name)
    kept = [new if scenario.id == old.id else scenario for scenario in project.scenarios]
    project.keep(f"rename the scenario {old.name}", kept, project.deleted)


def _solve(desk: Desk, project: Project, fields: Fields) -> None:
    work, aim, most = present(project), fields.one_of("aim", GOALS), None
    if aim not in (AFRESH, LEAST_CHANGE) and work.ready:
        given = fields.has("max_moves")
        most = fields.whole("max_moves", 0, MAX_TASKS) if given else work.value("max_moves")
    desk.start(
        project, Question(work, Search(aim, fields.whole("seconds", 1, _MOST_SECONDS), most))
    )


def _remedy(desk: Desk, project: Project, fields: Fields) -> None:
    work = present(project)
    answer = applying(work, work.state.latest)
    remedies = answer.result.remedies if answer else ()
    remedy = remedies[fields.whole("remedy", 0, len(remedies) - 1)]
    assert answer
    desk.check_idle()
    question = searching.remedied(work, answer, remedy)
    kept = scenarios.unsaved(project, work, "Before the remedy") if question.afresh else []
    _commit(project, work, Change(question.work.state, "apply a remedy", kept))
    desk.start(project, question)


def _forget(desk: Desk, shown: Project | None, fields: Fields) -> Project | None:
    if shown and shown.id == fields.text("work"):
        raise InputError("this work is open; open another file first")
    desk.forget(fields.text("work"))
    return shown


OPENING: dict[str, Callable[[Desk, Project | None, Fields], Project | None]] = {
    "example": lambda desk, _, fields: opening.open_example(
        desk, fields.one_of("example", EXAMPLES)
    ),
    "resume": lambda desk, _, fields: desk.resume(fields.text("work")),
    "forget": _forget,
}
_EDITS: dict[str, Callable[[Work, Fields], Change]] = {
    "role": lambda w, fields: Change(reading.with_role(w, fields), "change a column's role"),
    "option": lambda w, fields: Change(
        reading.with_option(w, fields), "change how the file is read"
    ),
    "advice": lambda w, fields: Change(advice.with_advice(w, fields), "follow advice"),
    "setting": lambda w, fields: Change(settings.with_setting(w, fields), "change a setting"),
    "edit-task": _edit_task,
    "add-task": _add_task,
    "remove-task": _remove_task,
    "link": _link,
    "take-back": _take_back,
    "add-station": _add_station,
    "remove-station": _remove_station,
    "rename-station": lambda w, f: Change(
        stations.with_station_name(w, _station(w, f), _name(f)), "rename a station"
    ),
    "add-worker": lambda w, f: Change(
        plans.with_worker(w, _station(w, f), _name(f) or None), "add a worker"
    ),
    "drop-worker": lambda w, fields: Change(
        plans.without_worker(w, _post(w, fields)), "remove a worker"
    ),
    "name": _name_person,
    "move": _move,
    "turn": _turn,
    "pin": _pin,
    "pin-moved": lambda w, _: Change(
        pins.with_task_pins(w, pins.moved_by_hand(w), True), "pin the moved tasks"
    ),
    "unpin-all": lambda w, _: Change(w.state.replace(pins={}, pinned_stations=()), "unpin all"),
    "freeze": _freeze,
    "release": _release,
    "untie": _untie,
    "alternative": _alternative,
    "baseline": _baseline,
    "end-day": lambda w, _: Change(w.state.replace(day=None), "leave out the day's orders"),
}
_REPLACING: dict[str, Callable[[Project, Work, Fields], Change]] = {
    "version": _version,
    "start-over": _start_over,
    "choose": _choose,
    "back-to-today": _back_to_today,
    "restore": _restore,
}
_OTHERS: dict[str, Callable[[Desk, Project, Fields], None]] = {
    "solve": _solve,
    "remedy": _remedy,
    "undo": lambda _, project, __: project.step(-1),
    "redo": lambda _, project, __: project.step(1),
    "keep": _keep,
    "discard": _discard,
    "undelete": _undelete,
    "rename-scenario": _rename_scenario,
}
