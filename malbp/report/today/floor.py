"""The change list and the reversals, as the rows and words that every report shows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from malbp.problem.changes import reversals
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.report import facts, wording
from malbp.report.today.changes import Change

REVERSALS = (
    "Each now comes before tasks that it follows today. No rule of the line forbids that; "
    "check that the product allows it."
)


class ChangeRow(NamedTuple):
    """One thing that changes for one person. A change to the whole post has no task."""

    person: str
    station: str
    change: str
    task: str = ""
    name: str = ""
    whom: str = ""
    load: float | None = None
    info: Mapping[str, str] = {}


class Reversal(NamedTuple):
    task: str
    name: str
    where: str
    passes: tuple[str, ...]


def change_rows(line: Line, change: Change) -> Iterator[ChangeRow]:
    who = change.who, line.station_name(change.post.station)
    if change.event:
        yield ChangeRow(*who, change.event)
    for handover in change.handovers:
        row = ChangeRow(*who, handover.kind, handover.task, whom=handover.whom)
        if handover.task in line.loads:
            task = line.task(handover.task)
            load = line.loads[task.id] / change.copies if task.workers else None
            row = row._replace(name=task.name, load=load, info=task.info)
        yield row
    if change.order:
        yield ChangeRow(*who, "new order", name=", ".join(change.order))


def load_words(line: Line, change: Change) -> str:
    """Return "load 38.00 min, was 41.00"; nothing for someone who is freed."""
    if change.load_after is None:
        return ""
    now = f"load {wording.rounded(change.load_after, line)}"
    was = wording.time_text(change.load_before or 0, line)
    same = change.load_before is None or was == wording.time_text(change.load_after, line)
    return now if same else f"{now}, was {was}"


def brief(change: Change) -> str:
    """Return a person's changes as one phrase, with tasks by id."""
    parts = [change.event] * bool(change.event)
    for kind in dict.fromkeys(handover.kind for handover in change.handovers):
        tasks: dict[str, list[str]] = {}
        for handover in change.tasks(kind):
            whom = f"({handover.why})" if handover.why else handover.whom
            tasks.setdefault(whom, []).append(handover.task)
        phrases = (f"{wording.listed(ids)} {whom}".strip() for whom, ids in tasks.items())
        parts.append(f"{kind} {' and '.join(phrases)}")
    if change.order:
        parts.append(f"new order {wording.listed(change.order)}")
    return "; ".join(parts)


def by_person(changes: Sequence[Change]) -> list[tuple[str, list[Change]]]:
    """Return each person with the changes to all their posts."""
    grouped = groupby(changes, lambda change: (change.who, _holder(change)))
    return [(who, list(own)) for (who, _), own in grouped]


def _holder(change: Change) -> object:
    return change.name if change.name and change.post.worker else change.post


def heading(changes: Sequence[Change]) -> str:
    return f"Changes at {places(changes)}"


def places(changes: Sequence[Change]) -> str:
    """Return "3 posts", with the stations whose turns or unattended tasks change."""
    posts = sum(change.post.worker > 0 for change in changes)
    stations = len({change.post for change in changes if not change.post.worker})
    counts = (wording.count(n, noun) for n, noun in ((posts, "post"), (stations, "station")) if n)
    return " and ".join(counts) or "0 posts"


def reversal_rows(line: Line, today: Plan, plan: Plan) -> list[Reversal]:
    was, now, rows = today.station_by_task(), plan.station_by_task(), []
    for task, passes in reversals(today, plan).items():
        where = " to ".join(map(line.station_name, dict.fromkeys((was[task], now[task]))))
        rows.append(Reversal(task, line.task(task).name, where, passes))
    return rows


def passed_tasks(line: Line, reversal: Reversal) -> str:
    return "; ".join(facts.label(line, task) for task in reversal.passes)
