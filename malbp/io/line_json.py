"""A line as JSON."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from malbp.io.draft import Draft
from malbp.io.json_text import FORMAT, check_format, key_faults, meant_key, repeated_keys
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_TASKS
from malbp.problem.line import Line
from malbp.problem.task import Task

_SETTINGS = ("name", "unit", "cycle_time", "stations", "max_workers", "cycle_rule")
_LINE_KEYS = ("format", *_SETTINGS, "products", "tasks", "together", "apart")
_TASK_KEYS = ("id", "name", "times", "after", "stations")
_LINE_SYNONYMS = {"models": "products", "demand": "products", "mix": "products"}
_LINE_SYNONYMS |= {"takt": "cycle_time", "takt_time": "cycle_time"}
_TASK_SYNONYMS = {"predecessors": "after", "preds": "after", "depends_on": "after"}
_TASK_SYNONYMS |= {"duration": "times", "description": "name"}


def line_to_json(line: Line) -> dict[str, Any]:
    """Return a line as plain JSON values. What is empty or left open is left out."""
    limits = line.max_workers
    fields = {
        "format": FORMAT,
        "name": line.name,
        "unit": line.unit,
        "cycle_time": plain_number(line.cycle_time),
        "stations": plain_number(line.stations),
        "max_workers": [*map(int, limits)] if isinstance(limits, tuple) else plain_number(limits),
        "cycle_rule": line.cycle_rule,
        "products": {name: plain_number(demand) for name, demand in line.products.items()},
        "tasks": [_task_to_json(task) for task in line.tasks],
        "together": [list(group) for group in line.together],
        "apart": [list(group) for group in line.apart],
    }
    return {key: value for key, value in fields.items() if value}


def line_from_json(fields: Any, source: str = "") -> Line:
    """Return the line that these JSON values describe, or raise with every fault in them."""
    return draft_from_json(fields, source).build()


def plain_number(number: Any) -> int | float | None:
    """Return a NumPy number or a fraction as one that `json` can write."""
    if number is None:
        return None
    return int(number) if isinstance(number, Integral) else float(number)


def id_from_json(value: Any) -> Any:
    """Return a whole number as the id it spells; anything else stays, to be judged later."""
    value = whole(value)
    return str(value) if type(value) is int else value


def draft_from_json(fields: Any, source: str) -> Draft:
    if not isinstance(fields, Mapping):
        raise InputError('a line is a JSON object with the keys "products" and "tasks"', source)
    check_format(fields, source)
    draft = Draft(source)
    fields = _known_fields(fields, _LINE_KEYS, _LINE_SYNONYMS, draft, "")
    draft.settings = {key: fields[key] for key in _SETTINGS if key in fields}
    for key in ("stations", "max_workers"):
        if key in fields:
            draft.settings[key] = whole(fields[key])
    _read_tasks(fields.get("tasks"), draft)
    draft.settings["products"] = _products(fields.get("products"), draft)
    for rule in ("together", "apart"):
        groups = enumerate(_list(fields.get(rule, []), rule, draft), 1)
        draft.settings[rule] = [_ids(group, f"{rule} group {n}", draft) for n, group in groups]
    return draft


def _task_to_json(task: Task) -> dict[str, Any]:
    return {
        "id": task.id,
        **({"name": task.name} if task.name else {}),
        "times": {product: plain_number(time) for product, time in task.times.items()},
        "after": list(task.after),
        **({"stations": [*map(int, task.stations)]} if task.stations else {}),
    }


def _known_fields(
    fields: Mapping[str, Any],
    known: tuple[str, ...],
    synonyms: Mapping[str, str],
    draft: Draft,
    place: str,
) -> dict[str, Any]:
    """Report unknown keys, and drop nulls. A misspelt key is one fault, not also a missing key."""
    draft.faults += [place + message for message in key_faults(fields, known, synonyms)]
    mended = {meant_key(k, known, synonyms) or k: v for k, v in fields.items() if k not in known}
    return {key: value for key, value in {**mended, **fields}.items() if value is not None}


def _read_tasks(entries: Any, draft: Draft) -> None:
    if not isinstance(entries, list):
        draft.faults.append('"tasks" must be given, as a list of tasks')
        return
    if len(entries) > MAX_TASKS:
        message = f"{len(entries):,} tasks are more than the limit of {MAX_TASKS:,}"
        raise InputError(message, draft.source)
    for position, entry in enumerate(entries):
        place = f"tasks[{position}]"
        if not isinstance(entry, Mapping):
            draft.faults.append(f'{place} must be an object with "id" and "times"')
        elif task := _task(entry, place, draft):
            draft.add(task, place)


def _task(entry: Mapping[str, Any], place: str, draft: Draft) -> Task | None:
    if isinstance(named := id_from_json(entry.get("id")), str):
        place += f": task {named}"
    fields = _known_fields(entry, _TASK_KEYS, _TASK_SYNONYMS, draft, f"{place}: ")
    task_id, times = id_from_json(fields.get("id")), fields.get("times")
    if not isinstance(times, Mapping):
        draft.faults.append(f'{place}: "times" must give a time by product, such as {{"A": 14}}')
        times = {}
    draft.faults += [f"{place}: times: {message}" for message in repeated_keys(times)]
    after = _ids(fields.get("after", []), f"{place}: after", draft)
    allowed = whole(_list(fields.get("stations", []), f"{place}: stations", draft))
    if any(isinstance(station, list | dict) for station in allowed):
        draft.faults.append(f"{place}: stations must be a list of station numbers")
        allowed = []
    if not isinstance(task_id, str) or not task_id.strip():
        draft.faults.append(f'{place}: "id" must be given as text, not {task_id!r:.40}')
        return None
    return Task(task_id, times, after, fields.get("name", ""), allowed)


def _products(products: Any, draft: Draft) -> Mapping[str, float]:
    if isinstance(products, Mapping) and products:
        draft.faults += [f"products: {message}" for message in repeated_keys(products)]
        return products
    draft.faults.append('"products" must give a demand by product, such as {"A": 3, "B": 5}')
    return {product: 1 for task in draft.tasks for product in task.times} or {"A": 1}


def _list(value: Any, place: str, draft: Draft) -> list[Any]:
    if isinstance(value, list):
        return value
    draft.faults.append(f"{place} must be a list in [ ], not {value!r:.40}")
    return []


def _ids(value: Any, place: str, draft: Draft) -> list[str]:
    ids = [id_from_json(item) for item in _list(value, place, draft)]
    draft.faults += [f"{place}: {i!r:.40} is not a task id" for i in ids if not isinstance(i, str)]
    return [i for i in ids if isinstance(i, str)]


def whole(value: Any) -> Any:
    """Return 2.0 as 2, also in a list: JSON does not tell them apart."""
    if isinstance(value, list):
        return [item if isinstance(item, list) else whole(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
