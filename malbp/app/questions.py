"""What the page can ask about a project. States are immutable, so a long answer holds no lock."""

from collections.abc import Callable
from typing import Any, NamedTuple

from malbp.app import commands
from malbp.app.derived.work import Work
from malbp.app.editing import tasks
from malbp.app.editing.places import places
from malbp.app.fields import Fields, Json
from malbp.app.files import exports
from malbp.app.job import Job
from malbp.app.stored import document
from malbp.app.stored.project import Head, Project
from malbp.app.views import comparison, plans
from malbp.app.views.changes import changes_view
from malbp.app.views.launch import launch_view
from malbp.app.views.table import table_view
from malbp.app.views.tasks import task_facts, task_list
from malbp.app.views.today import today_view
from malbp.app.views.versions import versions_view
from malbp.report import facts

PROJECT, COMPARISON = f"project{document.SUFFIX}", "comparison.xlsx"


class Moment(NamedTuple):
    """A project as it stood when it was asked about."""

    project: Project
    head: Head
    work: Work
    job: Job | None


def _task(now: Moment, fields: Fields) -> Json:
    line = now.work.line
    return tasks.task_form(line, line.task(commands.task_in(now.work, fields)))


def _task_facts(now: Moment, fields: Fields) -> Json:
    line, task = now.work.line, commands.task_in(now.work, fields)
    return {"task": task, "facts": list(task_facts(line, line.task(task)))}


def _places(now: Moment, fields: Fields) -> list[Json]:
    work = now.work
    return places(work, commands.task_in(work, fields), commands.source_in(work, fields))


def _comparison(now: Moment, fields: Fields) -> Json:
    variation = fields.one_of("variation", comparison.VARIATIONS)
    reference = fields.text("reference") if fields.has("reference") else ""
    kept, deleted = (
        [*map(now.project.records.scenario, own)] for own in (now.head.scenarios, now.head.deleted)
    )
    compared = comparison.comparison(now.work, kept, variation, reference)
    return compared | {"deleted": [[scenario.id, scenario.name] for scenario in deleted]}


def _export(now: Moment, fields: Fields) -> bytes:
    kind = fields.one_of("kind", (*exports.KINDS, PROJECT, COMPARISON))
    if kind == PROJECT:
        return document.packed(now.project, now.head)
    return (
        comparison.as_workbook(_comparison(now, fields))
        if kind == COMPARISON
        else exports.export(now.work, kind)
    )


QUESTIONS: dict[str, Callable[[Moment, Fields], Any]] = {
    "table": lambda now, _: table_view(now.work),
    "versions": lambda now, _: versions_view(now.work, now.head),
    "tasks": lambda now, _: [[i, facts.label(now.work.line, i)] for i in now.work.line.loads],
    "task-list": lambda now, _: task_list(now.work),
    "task": _task,
    "task-facts": _task_facts,
    "new-task": lambda now, _: tasks.new_task_form(now.work.line),
    "today": lambda now, _: today_view(now.work),
    "changes": lambda now, _: changes_view(now.work),
    "launch": lambda now, _: launch_view(now.work),
    "live": lambda now, _: plans.live_view(now.job),
    "front": lambda now, _: plans.front_view(now.work),
    "places": _places,
    "comparison": _comparison,
    "export": _export,
}
