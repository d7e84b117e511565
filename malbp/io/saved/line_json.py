"""A line as JSON."""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Integral
from typing import Any

from malbp.io.draft import Draft
from malbp.io.saved.json_text import (
    FORMAT,
    NEWEST_FORMAT,
    check_format,
    key_faults,
    meant_key,
    repeated_keys,
)
from malbp.problem.errors import MOST_FAULTS_SHOWN, InputError
from malbp.problem.limits import MAX_TASKS
from malbp.problem.line import Line, share_of
from malbp.problem.task import Task

_SETTINGS = ("name", "unit", "cycle_time", "stations", "max_workers", "cycle_rule", "drift")
_LINE_KEYS = ("format", *_SETTINGS, "sequence", "products", "tasks", "together", "apart")
_TASK_KEYS = ("id", "name", "times", "after", "stations", "workers", "needs", "uses", "time_std")
_TASK_OBJECTS = {
    "times": 'a time by product, such as {"A": 14}',
    "needs": 'a value by trait, such as {"side": "left"}',
    "time_std": 'a standard deviation by product, such as {"A": 1.5}',
}
_LINE_SYNONYMS = {"models": "products", "demand": "products", "mix": "products"}
_LINE_SYNONYMS |= {"takt": "cycle_time", "takt_time": "cycle_time"}
_TASK_SYNONYMS = {"predecessors": "after", "preds": "after", "depends_on": "after"}
_TASK_SYNONYMS |= {"duration": "times", "description": "name"}
_TASK_SYNONYMS |= {"team": "workers", "side": "needs", "trade": "needs", "traits": "needs"}
_TASK_SYNONYMS |= {"zone": "uses", "zones": "uses", "tools": "uses"}


def format_of(line: Line) -> int:
    """Return the oldest format that holds all of a line, so that older releases can open it."""
    varies = any(task.time_std for task in line.tasks)
    newer = line.has_floor_rules or line.cycle_rule == "drift" or line.sequence or varies
    return NEWEST_FORMAT if newer else FORMAT


def line_to_json(line: Line) -> dict[str, Any]:
    """Return a line as plain JSON values. What is empty or left open is left out."""
    limits = line.max_workers
    fields = {
        "format": format_of(line),
        "name": line.name,
        "unit": line.unit,
        "cycle_time": plain_number(line.cycle_time),
        "stations": plain_number(line.stations),
        "max_workers": [*map(int, limits)] if isinstance(limits, tuple) else plain_number(limits),
        "cycle_rule": line.cycle_rule,
        "drift": plain_drift(line),
        "sequence": list(line.sequence),
        "products": _by_product(line.products),
        "tasks": [_task_to_json(task) for task in line.tasks],
        "together": [list(group) for group in line.together],
        "apart": [list(group) for group in line.apart],
    }
    return {key: value for key, value in fields.items() if value or value == 0}


def line_from_json(fields: Any, source: str = "") -> Line:
    """Return the line that these JSON values describe, or raise with every fault in them."""
    return draft_from_json(fields, source).build()


def plain_drift(line: Line) -> int | float | str | None:
    """Return the drift as it would be typed: a time, or a share of an open cycle time."""
    share = line.drift_share
    return plain_number(line.drift) if share is None else f"{share_of(100, share)}%"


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
    check_format(fields, source, NEWEST_FORMAT)
    draft = Draft(source)
    fields = _known_fields(fields, _LINE_KEYS, _LINE_SYNONYMS, draft, "")
    draft.settings = {key: fields[key] for key in _SETTINGS if key in fields}
    for key in ("stations", "max_workers"):
        if key in fields:
            draft.settings[key] = whole(fields[key])
    if "drift" in fields:
        draft.settings.setdefault("cycle_rule", "drift")
        if isinstance(drift := fields["drift"], str) and drift.endswith("%"):
            with suppress(ValueError):  # the line then says what a drift must be
                draft.settings |= {"drift_share": share_of(float(drift[:-1]), 0.01), "drift": None}
    if "sequence" in fields:
        draft.settings["sequence"] = _names(fields["sequence"], "sequence", "a product", draft)
    _read_tasks(fields.get("tasks"), draft)
    draft.settings["products"] = _products(fields.get("products"), draft)
    for rule in ("together", "apart"):
        groups = enumerate(_list(fields.get(rule, []), rule, draft), 1)
        draft.settings[rule] = [
            _names(ids, f"{rule} group {n}", "a task id", draft) for n, ids in groups
        ]
    return draft


def _task_to_json(task: Task) -> dict[str, Any]:
    return {
        "id": task.id,
        **({"name": task.name} if task.name else {}),
        "times": _by_product(task.times),
        "after": list(task.after),
        **({"stations": [*map(int, task.stations)]} if task.stations else {}),
        **({"workers": int(task.workers)} if task.workers > 1 else {}),
        **({"needs": dict(task.needs)} if task.needs else {}),
        **({"uses": list(task.uses)} if task.uses else {}),
        **({"time_std": _by_product(task.time_std)} if task.time_std else {}),
    }


def _by_product(amounts: Mapping[str, float]) -> dict[str, Any]:
    return {product: plain_number(amount) for product, amount in amounts.items()}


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
    task_id = id_from_json(fields.get("id"))
    times, needs, time_std = (
        _object({"needs": {}, "time_std": {}} | fields, key, place, draft) for key in _TASK_OBJECTS
    )
    after = _names(fields.get("after", []), f"{place}: after", "a task id", draft)
    uses = _names(fields.get("uses", []), f"{place}: uses", "a zone or tool", draft)
    allowed = whole(_list(fields.get("stations", []), f"{place}: stations", draft))
    if any(isinstance(station, list | dict) for station in allowed):
        draft.faults.append(f"{place}: stations must be a list of station numbers")
        allowed = []
    if not isinstance(task_id, str) or not task_id.strip():
        draft.faults.append(f'{place}: "id" must be given as text, not {task_id!r:.40}')
        return None
    needs = {trait: id_from_json(value) for trait, value in needs.items() if value is not None}
    team = whole(fields.get("workers", 1))
    return Task(task_id, times, after, fields.get("name", ""), allowed, team, needs, uses, time_std)


def _object(fields: Mapping[str, Any], key: str, place: str, draft: Draft) -> Mapping[str, Any]:
    value = fields.get(key)
    if not isinstance(value, Mapping):
        draft.faults.append(f'{place}: "{key}" must give {_TASK_OBJECTS[key]}')
        return {}
    draft.faults += [f"{place}: {key}: {message}" for message in repeated_keys(value)]
    return value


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


def _names(value: Any, place: str, what: str, draft: Draft) -> list[str]:
    ids = [id_from_json(item) for item in _list(value, place, draft)]
    wrong = [i for i in ids if not isinstance(i, str)][:MOST_FAULTS_SHOWN]
    draft.faults += [f"{place}: {i!r:.40} is not {what}" for i in wrong]
    return [i for i in ids if isinstance(i, str)]


def whole(value: Any) -> Any:
    """Return 2.0 as 2, also in a list: JSON does not tell them apart."""
    if isinstance(value, list):
        return [item if isinstance(item, list) else whole(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
