"""The versions of a project's file, and what changed from one to the next."""

import dataclasses

from malbp.app.derived.reading import File, read_file
from malbp.app.derived.work import Work
from malbp.app.fields import Json
from malbp.app.stored.project import Head
from malbp.app.stored.state import Upload
from malbp.problem.changes import reassignments
from malbp.problem.messages import count
from malbp.report import facts, wording

_MOST_NAMED = 5  # tasks in one phrase


def versions_view(work: Work, head: Head) -> Json:
    """Return the versions, the latest first, and how the one in use differs from the one before."""
    reading, files = work.state.reading, [Upload(name, part) for name, part, _ in head.versions]
    place = files.index(reading.file) if reading.file in files else 0
    earlier = read_file(work.folder, reading._replace(file=files[place - 1])) if place else None
    listed = [
        {"name": name, "part": part, "added": added, "inUse": (name, part) == reading.file}
        for name, part, added in reversed(head.versions)
    ]
    return {"versions": listed, "changed": differences(earlier, work.file) if earlier else ""}


def differences(before: File, after: File) -> str:
    if before.line is None or after.line is None:
        return ""
    old, new = before.line, after.line
    pairs = [(old.task(task.id), task) for task in new.tasks if task.id in old.loads]
    tasks = {
        "New": [task.id for task in new.tasks if task.id not in old.loads],
        "Gone": [task.id for task in old.tasks if task.id not in new.loads],
        "Other times": [b.id for a, b in pairs if a.times != b.times],
        "Other predecessors": [b.id for a, b in pairs if set(a.after) != set(b.after)],
        "Other cells": [
            b.id for a, b in pairs if dataclasses.replace(a, times=b.times, after=b.after) != b
        ],
    }
    said = [f"{label}: {_named(ids)}." for label, ids in tasks.items() if ids]
    was = dict(facts.line_facts(old))
    settings = (
        (label, words)
        for label, words in facts.line_facts(new)
        if label not in ("Tasks", "Total work")
    )
    said += [f"{label}: now {words}." for label, words in settings if was.get(label) != words]
    if before.plan != after.plan:
        moved = before.plan and after.plan and reassignments(before.plan, after.plan)
        said.append(
            f"Today's plan differs by {count(moved, 'reassignment')}."
            if moved
            else "Today's plan differs."
        )
    return " ".join(said) or "Its line is the same."


def _named(ids: list[str]) -> str:
    return (
        count(len(ids), "task")
        if ids[_MOST_NAMED:]
        else f"task{'s' * bool(ids[1:])} {wording.listed(ids)}"
    )
