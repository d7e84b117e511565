"""The form for one task: its times and rules as text, and that text as edits of the line."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from malbp.app.derived import numbers
from malbp.app.derived.edits import GROUPS, LABELS, value_of
from malbp.app.derived.settings import split_names
from malbp.app.derived.work import Work, without
from malbp.app.editing.lists import with_edits
from malbp.app.editing.plans import UNATTENDED, moved
from malbp.app.fields import FieldError, Fields, Json
from malbp.app.stored.state import Edit, State
from malbp.io.tables.plan.stations import Names
from malbp.io.tables.template.spelling import spell_station
from malbp.problem.changes import Post
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_CREW, MAX_STATIONS, MAX_TASKS
from malbp.problem.line import Line
from malbp.problem.messages import message_of
from malbp.problem.orders.condition import parse_condition
from malbp.problem.plan import Plan
from malbp.problem.sides import SIDE, sided_tasks
from malbp.problem.task import Task

TIME = "time:"  # followed by a product, as the key of a field
_PLAIN = ("name", "stations", "workers", "needs", "uses", "occupies", "amounts", "when")


def task_form(line: Line, task: Task) -> Json:
    return {
        "id": task.id,
        "name": task.name,
        "times": [numbers.shown(task.times.get(product, 0)) for product in line.products],
        "after": ", ".join(task.after),
        "stations": ", ".join(str(spell_station(line, station)) for station in task.stations),
        "workers": str(task.workers),
        "needs": ", ".join(f"{trait} = {value}" for trait, value in task.needs.items()),
        "uses": ", ".join(task.uses),
        "occupies": ", ".join(task.occupies),
        "amounts": ", ".join(f"{name} = {numbers.shown(n)}" for name, n in task.amounts.items()),
        "when": task.when,
        "parts": "",
        **{rule: ", ".join(_partners(line, rule, task.id)) for rule in GROUPS},
    }


def new_task_form(line: Line) -> Json:
    return task_form(line, Task("", {})) | {"times": [""] * len(line.products)}


def edited(work: Work, task_id: str | None, fields: Fields) -> State:
    """Apply the fields that differ from the form as it was shown. With no id, add a task."""
    line = work.line
    old = line.task(task_id) if task_id else Task("", {})
    form = task_form(line, old) if task_id else new_task_form(line)
    values = _read(line, old, form, fields)
    new_id = values.get("id", old.id)
    own = old.id or new_id
    new = dataclasses.replace(old, id=own, **{key: values[key] for key in _PLAIN if key in values})
    if work.state.reading.options.get("two_sided") and new.needs != old.needs:
        uses = [thing for thing in new.uses if thing != old.needs.get(SIDE)]
        [new] = sided_tasks([dataclasses.replace(new, uses=uses)])
    edits = [] if task_id else [Edit("add-task", own)]
    edits += _changes(work, old, new, values)
    edits += [Edit("rename-task", own, value=new_id)] * (own != new_id)
    after = work.then(with_edits(work, edits))
    if new.workers != old.workers:
        after = work.then(_with_team(work, after, own, new_id))
    parts = values.get("parts", 1)
    return with_edits(after, [Edit("split", new_id, value=parts)]) if parts > 1 else after.state


def _read(line: Line, task: Task, form: Json, fields: Fields) -> Json:
    """Return the value of each changed field, or name every fault at its field."""
    readers: dict[str, Callable[[str], Any]] = {
        "id": lambda text: _new_id(text, line, task.id),
        "name": str.strip,
        "stations": lambda text: _stations(text, line),
        "workers": lambda text: numbers.count(text, MAX_CREW, 0),
        "needs": lambda text: _needs(text, line),
        "uses": lambda text: _things(text, line),
        "occupies": lambda text: _things(text, line),
        "amounts": lambda text: _amounts(text, line),
        "when": _condition,
        "parts": lambda text: numbers.count(text or "1", MAX_TASKS),
        **dict.fromkeys(("after", *GROUPS), lambda text: _other_tasks(text, line, task.id)),
    }
    typed = {
        key: fields.text(key) for key in readers if fields.has(key) or key == "id" * (not task.id)
    }
    if len(times := fields.texts("times")) != len(line.products):
        raise InputError("give a time for each product")
    shown, labels = dict(form), {"id": "Task id", **LABELS}
    for product, text, old in zip(line.products, times, form["times"], strict=True):
        key = TIME + product
        typed[key], shown[key], readers[key] = text, old, lambda text: _time(text, line)
        labels[key] = f"Time for {product}" if len(times) > 1 else "Time"
    values, causes = {}, {}
    for key, text in typed.items():
        try:
            if text != shown[key] or not task.id:
                values[key] = readers[key](text)
        except ValueError as error:
            causes[key] = message_of(error)
    if causes:
        raise FieldError(causes, labels)
    return values


def _changes(work: Work, old: Task, new: Task, values: Json) -> Iterator[Edit]:
    line, layout = work.line, work.stations
    for product in line.products:
        if (time := values.get(TIME + product)) is not None:
            yield Edit("time", new.id, product, time, old.times.get(product, 0), line.unit)
    for field in _PLAIN:
        if (value := value_of(new, field, layout)) != (was := value_of(old, field, layout)):
            yield Edit("set", new.id, field, value, was)
    after = values.get("after", old.after)
    yield from (Edit("unlink", new.id, other) for other in old.after if other not in after)
    yield from (Edit("link", new.id, other) for other in after if other not in old.after)
    for rule in filter(values.__contains__, GROUPS):
        yield from _regrouped(line, rule, new.id, values[rule])


def _time(text: str, line: Line) -> float:
    if not text.strip():
        raise ValueError("type a time, or 0 if the task is not done")
    return numbers.time(text, line.unit)


def _condition(text: str) -> str:
    if text := text.strip():
        parse_condition(text)
    return text


def _new_id(text: str, line: Line, own: str) -> str:
    if not (text := text.strip()):
        raise ValueError("type an id")
    if text != own and text in line.loads:
        raise ValueError(f"the line has a task {text} already")
    return text


def _stations(text: str, line: Line) -> list[int]:
    if line.station_names:
        return Names(line.station_names).listed(text)
    return [numbers.count(item, line.stations or MAX_STATIONS) for item in numbers.items(text)]


def _other_tasks(text: str, line: Line, own: str) -> list[str]:
    ids = split_names(text, line.loads)
    for task_id in ids:
        if task_id not in line.loads or task_id == own:
            raise ValueError(f"there is no other task {task_id!r:.40}; put commas between the ids")
    return list(dict.fromkeys(ids))


def _spelt(word: str, known: Iterable[str]) -> str:
    """Return the line's own spelling of a word, since Trade is the same trait as trade."""
    alike = [other for other in dict.fromkeys(known) if other.casefold() == word.casefold()]
    return alike[0] if alike and word not in alike else word


def _pairs(text: str, names: Sequence[str], example: str) -> dict[str, str]:
    pairs = [[part.strip() for part in item.split("=")] for item in split_names(text, ())]
    if any(len(pair) != 2 or not all(pair) for pair in pairs):
        raise ValueError(f"type pairs such as {example}")
    if len({name.casefold() for name, _ in pairs}) < len(pairs):
        raise ValueError("give each name once")
    return {_spelt(name, names): value for name, value in pairs}


def _needs(text: str, line: Line) -> dict[str, str]:
    known = [pair for task in line.tasks for pair in task.needs.items()]
    needs = _pairs(text, [trait for trait, _ in known], "trade = fitter, side = left")
    return {t: _spelt(value, (v for own, v in known if own == t)) for t, value in needs.items()}


def _amounts(text: str, line: Line) -> dict[str, float]:
    amounts = _pairs(text, line.amount_names, "strain = 12, rack = 1.5")
    return {name: numbers.amount(amount) for name, amount in amounts.items()}


def _things(text: str, line: Line) -> list[str]:
    known = [thing for task in line.tasks for thing in (*task.uses, *task.occupies)]
    return [_spelt(thing, known) for thing in split_names(text, known)]


def _partners(line: Line, rule: str, task_id: str) -> list[str]:
    groups = (group for group in getattr(line, rule) if task_id in group)
    return list(dict.fromkeys(other for group in groups for other in group if other != task_id))


def _regrouped(line: Line, rule: str, task_id: str, partners: Sequence[str]) -> Iterator[Edit]:
    """Yield the edits that tie a task to these partners. The others' ties stay."""
    tied = set[str]()
    for group in (group for group in getattr(line, rule) if task_id in group):
        rest = tuple(other for other in group if other != task_id)
        if set(rest) <= set(partners):
            tied.update(rest)
        else:
            yield Edit("ungroup", rule, value=tuple(group))
            yield from [Edit("group", rule, value=rest)] * (len(rest) > 1)
    yield from (Edit("group", rule, value=(task_id, own)) for own in partners if own not in tied)


def _with_team(before: Work, after: Work, old_id: str, task: str) -> State:
    """Give a placed task as many workers as it now takes."""
    number = (
        before.plan.station_by_task().get(old_id) if before.has_plan and after.has_plan else None
    )
    if number is None:
        return after.state
    crew = before.plan.stations[number - 1]
    if not after.line.task(task).workers:
        return moved(after, task, None, Post(number, UNATTENDED), 0)
    worker = next((k for k, ids in enumerate(crew) if old_id in ids), None)
    if worker is None:  # it was unattended, and waits to be given to someone
        stations = [without(station, {task}) for station in after.plan.station_values]
        return after.with_plan(Plan(stations))
    return moved(after, task, None, Post(number, worker + 1), crew[worker].index(old_id))
