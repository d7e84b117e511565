"""The form for one task: its name, times and rules as text, and that text applied to the line."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

from malbp.app.editing import numbers
from malbp.app.editing.plans import Seat, moved
from malbp.app.fields import Fields, Json
from malbp.app.work.state import State
from malbp.io.tables.plan.stations import Names
from malbp.io.tables.template.spelling import spell_station
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_CREW, MAX_STATIONS
from malbp.problem.line import Line
from malbp.problem.messages import message_of
from malbp.problem.task import Task

_GROUPS = ("together", "apart")
_LABELS = {
    "after": "Comes after",
    "stations": "Only at stations",
    "workers": "Workers on it",
    "needs": "Needs",
    "uses": "Uses",
    "together": "Same station as",
    "apart": "Never at the station of",
}


def task_form(line: Line, task: Task) -> Json:
    return {
        "name": task.name,
        "times": [numbers.shown(task.times.get(product, 0)) for product in line.products],
        "after": ", ".join(task.after),
        "stations": ", ".join(str(spell_station(line, station)) for station in task.stations),
        "workers": str(task.workers),
        "needs": ", ".join(f"{trait} = {value}" for trait, value in task.needs.items()),
        "uses": ", ".join(task.uses),
        **{rule: ", ".join(_partners(line, rule, task.id)) for rule in _GROUPS},
    }


def edited(state: State, task_id: str, fields: Fields) -> State:
    """Apply the fields that differ from `task_form`, so that the others stay exactly the same."""
    line = state.needs_line()
    task = line.task(task_id)
    form = task_form(line, task)
    readers: dict[str, Callable[[str], Any]] = {
        "name": str.strip,
        "stations": lambda text: _stations(text, line),
        "workers": lambda text: numbers.count(text, MAX_CREW),
        "needs": _needs,
        "uses": _items,
        **dict.fromkeys(("after", *_GROUPS), lambda text: _other_tasks(text, line, task_id)),
    }
    changes = {"times": _times(line, task, fields.texts("times"), form["times"])}
    for field, reader in readers.items():
        if (text := fields.text(field)) != form[field]:
            changes[field] = _labelled(_LABELS.get(field, field), reader, text)
    groups = {r: _regrouped(line, r, task_id, changes.pop(r)) for r in _GROUPS if r in changes}
    new = dataclasses.replace(task, **changes)
    tasks = [new if other is task else other for other in line.tasks]
    state = state.with_line(line.replace(tasks=tasks, **groups))
    return _with_team(state, task_id) if new.workers != task.workers and state.has_plan else state


def _labelled(label: str, reader: Callable[[str], Any], text: str) -> Any:
    try:
        return reader(text)
    except ValueError as error:
        raise InputError(f"{label}: " + message_of(error)) from None


def _times(line: Line, task: Task, typed: list[str], shown: list[str]) -> Any:
    if len(typed) != len(shown):
        raise InputError("give a time for each product")
    times = dict(task.times)
    for product, text, old in zip(line.products, typed, shown, strict=True):
        if text != old:
            label = f"Time for {product}" if len(shown) > 1 else "Time"
            times[product] = _labelled(label, lambda t: numbers.time(t, line.unit), text or "0")
    return times


def _stations(text: str, line: Line) -> list[int]:
    if line.station_names:
        return Names(line.station_names).listed(text)
    return numbers.counts(text, line.stations or MAX_STATIONS)


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _other_tasks(text: str, line: Line, own: str) -> list[str]:
    ids = [text] if text in line.loads else _items(text)
    for task_id in ids:
        if task_id not in line.loads or task_id == own:
            raise ValueError(f"there is no other task {task_id!r:.40}; put commas between the ids")
    return list(dict.fromkeys(ids))


def _needs(text: str) -> dict[str, str]:
    pairs = [[part.strip() for part in item.split("=")] for item in _items(text)]
    if any(len(pair) != 2 or not all(pair) for pair in pairs):
        raise ValueError("type pairs such as trade = fitter, side = left")
    if len(needs := {pair[0]: pair[1] for pair in pairs}) < len(pairs):
        raise ValueError("a worker has only one value of a trait")
    return needs


def _partners(line: Line, rule: str, task_id: str) -> list[str]:
    groups = (group for group in getattr(line, rule) if task_id in group)
    return list(dict.fromkeys(other for group in groups for other in group if other != task_id))


def _regrouped(line: Line, rule: str, task_id: str, partners: Any) -> list[Sequence[str]]:
    """Return a rule's groups with a task tied to these partners. The others' ties stay."""
    groups, tied = [], set[str]()
    for group in getattr(line, rule):
        rest = [other for other in group if other != task_id]
        stays = task_id not in group or set(rest) <= set(partners)
        tied.update(rest if stays and task_id in group else ())
        groups.append(group if stays else rest)
    pairs = [[task_id, partner] for partner in partners if partner not in tied]
    return [group for group in groups if len(group) > 1] + pairs


def _with_team(state: State, task_id: str) -> State:
    """Give a placed task as many workers as it now takes."""
    for station, crew in enumerate(state.needs_plan().stations, 1):
        for worker, ids in enumerate(crew, 1):
            if task_id in ids:
                return moved(state, task_id, None, Seat(station, worker), ids.index(task_id))
    return state
