"""The planner's edits of tasks and names, applied in order to the file's line and plan.

Each names only what it changes, so a mended file shows through everywhere else.
"""

import dataclasses
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from malbp.app.derived import numbers, stations
from malbp.app.derived.reading import Conflict
from malbp.app.derived.stations import Stations
from malbp.app.stored.state import Edit, frozen
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station
from malbp.problem.splitting import split, with_parts
from malbp.problem.task import Task

GROUPS = ("together", "apart")
LABELS = {
    "name": "Name",
    "after": "Comes after",
    "stations": "Only at stations",
    "together": "Same station as",
    "apart": "Never at the station of",
    "workers": "Workers on it",
    "needs": "Needs",
    "uses": "Uses",
    "occupies": "Takes in turn",
    "amounts": "Amounts",
    "when": "Only with options",
    "parts": "Split into parts",
}


class Edited(NamedTuple):
    """`unapplied` has the cause for each edit that was passed over, by its place in the list."""

    line: Line
    plan: Plan | None
    conflicts: list[Conflict]
    unapplied: dict[int, str]


def edited(line: Line, plan: Plan | None, layout: Stations, edits: Sequence[Edit]) -> Edited:
    """Apply the edits. The line is checked once, unless they make it faulty."""
    with suppress(InputError):
        return _Editor(line, plan, layout).applied(edits, check_each=False)
    return _Editor(line, plan, layout).applied(edits, check_each=True)


def described(edit: Edit, layout: Stations) -> str:
    """Return an edit as the words of a command."""
    subject, detail, value = edit.subject, edit.detail, edit.value
    if edit.kind in stations.KINDS:
        named = f"station {edit.was or layout.label(subject)}"
        verb = edit.kind.partition("-")[0]
        return f"rename {named} to {value}" if edit.kind == stations.RENAME else f"{verb} {named}"
    match edit.kind:
        case "time":
            time = f"{numbers.shown(value)} {edit.unit}".strip()
            return f"set the time of task {subject} for {detail} to {time}"
        case "set":
            return f"change “{LABELS.get(detail, detail)}” of task {subject}"
        case "link" | "unlink":
            return (
                f"{'add' if edit.kind == 'link' else 'remove'} the arc from {detail} to {subject}"
            )
        case "group" | "ungroup":
            how = "at one station" if subject == "together" else "at different stations"
            return f"{'keep' if edit.kind == 'group' else 'stop keeping'} {', '.join(value)} {how}"
        case "rename-task":
            return f"rename task {subject} to {value}"
        case "rename-person":
            return f"rename {subject} to {value}"
        case "name-post":
            return f"name {value} as the one who does task {subject} today"
        case "split":
            return f"split task {subject} into {value} parts"
    return f"{edit.kind.partition('-')[0]} task {subject}"


def renamed(plan: Plan, edit: Edit) -> Plan:
    """Return a plan after an edit that names a task or a person."""

    def new(names: Sequence[Any], kind: str) -> list[Any]:
        return [edit.value if (edit.kind, name) == (kind, edit.subject) else name for name in names]

    if edit.kind == "name-post":
        posts = [zip(old, old.people, strict=True) for old in plan.station_values]
        named = [
            [n or (edit.value if edit.subject in ids else None) for ids, n in own] for own in posts
        ]
        return plan.with_people(named)
    return Plan(
        [
            Station(
                [new(ids, "rename-task") for ids in old],
                new(old.people, "rename-person"),
                new(old.turns, "rename-task"),
            )
            for old in plan.station_values
        ]
    )


def value_of(task: Task, field: str, layout: Stations) -> Any:
    """Return a field of a task as an edit holds it, which is with stations by key."""
    if field != "stations":
        return frozen(getattr(task, field))
    keys = layout.keys(max(task.stations, default=0))
    return tuple(keys[number - 1] for number in task.stations)


class _Editor:
    def __init__(self, line: Line, plan: Plan | None, layout: Stations) -> None:
        self.line, self.plan, self.layout = line, plan, layout
        self.tasks = {task.id: task for task in line.tasks}
        self.groups = {rule: list(getattr(line, rule)) for rule in GROUPS}

    def applied(self, edits: Sequence[Edit], check_each: bool) -> Edited:
        conflicts, unapplied, changed = [], {}, False
        for number, edit in enumerate(edits):
            before = dict(self.tasks), dict(self.groups), self.plan
            try:
                if number in self.layout.unapplied:
                    raise LookupError("the line no longer has that station")
                if edit.kind in stations.KINDS:
                    continue
                remark, changed = _KINDS[edit.kind](self, edit), True
                if check_each:
                    self._built()
            except (ValueError, LookupError, TypeError) as error:
                self.tasks, self.groups, self.plan = before
                cause = error.faults[0].message if isinstance(error, InputError) else error.args[0]
                unapplied[number], remark = cause, f"no longer applies: {cause}"
            if remark:
                text = f"Your edit to {described(edit, self.layout)} {remark}."
                conflicts.append(Conflict(text, {"do": "take-back", "edit": number}))
        return Edited(self._built() if changed else self.line, self.plan, conflicts, unapplied)

    def _built(self) -> Line:
        return self.line.replace(tasks=list(self.tasks.values()), **self.groups)

    def _task(self, task_id: str) -> Task:
        if task_id not in self.tasks:
            raise LookupError(f"the line has no task {task_id}")
        return self.tasks[task_id]

    def _change(self, task_id: str, **changes: Any) -> None:
        self.tasks[task_id] = dataclasses.replace(self._task(task_id), **changes)

    def time(self, edit: Edit) -> str | None:
        times, unit = self._task(edit.subject).times, self.line.unit
        if edit.detail not in self.line.products:
            raise LookupError(f"the line has no product {edit.detail}")
        if unit and edit.unit and unit != edit.unit:
            raise ValueError(f"the file's times are now in {unit}")
        self._change(edit.subject, times={**times, edit.detail: edit.value})
        if (own := times.get(edit.detail, 0)) in (edit.was, edit.value):
            return None
        return f"still stands, though the file now says {numbers.shown(own)}"

    def set(self, edit: Edit) -> str | None:
        own = value_of(self._task(edit.subject), edit.detail, self.layout)
        value = self.layout.positions(edit.value) if edit.detail == "stations" else edit.value
        self._change(edit.subject, **{edit.detail: value})
        same = own in (edit.was, edit.value) or edit.detail == "stations"
        return None if same else "still stands, though the file has changed that too"

    def link(self, edit: Edit) -> None:
        after = [*self._task(edit.subject).after, self._task(edit.detail).id]
        self._change(edit.subject, after=after)

    def unlink(self, edit: Edit) -> None:
        if task := self.tasks.get(edit.subject):
            self._change(task.id, after=[other for other in task.after if other != edit.detail])

    def group(self, edit: Edit) -> None:
        group = tuple(self._task(task_id).id for task_id in edit.value)
        self.ungroup(edit)
        self.groups[edit.subject] = [*self.groups[edit.subject], group]

    def ungroup(self, edit: Edit) -> None:
        groups = self.groups[edit.subject]
        self.groups[edit.subject] = [group for group in groups if {*group} != {*edit.value}]

    def add_task(self, edit: Edit) -> str | None:
        """If the file has come to have the task, the edits that follow still fill it in."""
        if edit.subject in self.tasks:
            return "is not needed, as the file now has that task"
        self.tasks[edit.subject] = Task(edit.subject, {})
        return None

    def remove_task(self, edit: Edit) -> None:
        """Its successors take over its predecessors, so that the order of the others is kept."""
        if gone := self.tasks.pop(edit.subject, None):
            self._replace_mentions(gone.id, gone.after, ())

    def rename_task(self, edit: Edit) -> None:
        if edit.value in self.tasks:
            if edit.subject in self.tasks:
                raise ValueError(f"the line has a task {edit.value} already")
            return  # the file has followed suit
        self._change(edit.subject, id=edit.value)
        self.tasks = {task.id: task for task in self.tasks.values()}
        self._replace_mentions(edit.subject, [edit.value], [edit.value])
        self.rename_person(edit)

    def rename_person(self, edit: Edit) -> None:
        self.plan = self.plan and renamed(self.plan, edit)

    def split(self, edit: Edit) -> None:
        line = split(self._built(), {edit.subject: edit.value})
        self.tasks = {task.id: task for task in line.tasks}
        self.groups = {rule: list(getattr(line, rule)) for rule in GROUPS}
        self.plan = self.plan and with_parts(self.plan, line)

    def _replace_mentions(self, old: str, after: Sequence[str], grouped: Sequence[str]) -> None:
        def instead(ids: Sequence[str], new: Sequence[str]) -> list[str]:
            return [i for other in ids for i in (new if other == old else [other])]

        for task in [task for task in self.tasks.values() if old in task.after]:
            self._change(task.id, after=instead(task.after, after))
        for rule, groups in self.groups.items():
            changed = (instead(group, grouped) for group in groups)
            self.groups[rule] = [group for group in changed if len(group) > 1]


_KINDS: dict[str, Callable[[_Editor, Edit], str | None]] = {
    "time": _Editor.time,
    "set": _Editor.set,
    "link": _Editor.link,
    "unlink": _Editor.unlink,
    "group": _Editor.group,
    "ungroup": _Editor.ungroup,
    "add-task": _Editor.add_task,
    "remove-task": _Editor.remove_task,
    "rename-task": _Editor.rename_task,
    "rename-person": _Editor.rename_person,
    "split": _Editor.split,
    "name-post": _Editor.rename_person,
}
