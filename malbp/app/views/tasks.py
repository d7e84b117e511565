"""The tasks with all their cells, for finding one and for drawing the precedence."""

from collections.abc import Iterator

from malbp.app.derived.edits import described
from malbp.app.derived.work import Work
from malbp.app.fields import Json
from malbp.problem.line import Line
from malbp.problem.task import Task
from malbp.report import book, wording


def task_list(work: Work) -> Json:
    """Return the tasks and the planner's edits. Predecessors are by position."""
    line, edits = work.line, work.state.edits
    positions = {task.id: position for position, task in enumerate(line.tasks)}
    posts = _posts(work) if work.has_plan else {}
    return {
        "tasks": [
            {
                "id": task.id,
                "name": task.name,
                "time": wording.rounded(line.loads[task.id], line),
                "after": [positions[before] for before in task.after],
                "cells": [*task_facts(line, task), *posts.get(task.id, ())],
            }
            for task in line.tasks
        ],
        "edits": [wording.sentence(described(edit, work.stations)) for edit in edits],
    }


def task_facts(line: Line, task: Task) -> Iterator[tuple[str, str]]:
    """Yield a task's rules and other cells, each under its label."""
    if task.workers != 1:
        yield "Workers", f"a team of {task.workers}" if task.workers else "none, it runs unattended"
    yield from task.needs.items()
    yield from [("Only with", book.when(line, task))] * bool(task.when)
    listed = {
        "Uses": task.uses,
        "Takes in turn": task.occupies,
        "Only at": [line.station_name(number) for number in task.stations],
        "Same station as": [
            i for group in line.together if task.id in group for i in group if i != task.id
        ],
        "Never with": [
            i for group in line.apart if task.id in group for i in group if i != task.id
        ],
    }
    yield from ((label, ", ".join(items)) for label, items in listed.items() if items)
    yield from ((name, f"{amount:.6g}") for name, amount in task.amounts.items())
    yield from task.info.items()


def _posts(work: Work) -> dict[str, list[tuple[str, str]]]:
    posts = {}
    for number, station in enumerate(work.plan.station_values, 1):
        for task in station.tasks:
            names = ", ".join(
                n for n, ids in zip(station.people, station, strict=True) if n and task in ids
            )
            posts[task] = [
                ("Station", work.line.station_name(number)),
                *[("Done by", names)] * bool(names),
            ]
    return posts
