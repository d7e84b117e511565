"""A line as JSON."""

from collections.abc import Mapping, Sequence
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
from malbp.problem.features.feature import Feature, Shape, TaskFeature
from malbp.problem.features.table import OF_LINES, OF_TASKS, PLAIN_LINE, PLAIN_TASK
from malbp.problem.limits import MAX_ORDERS, MAX_TASKS
from malbp.problem.line import Line, share_of
from malbp.problem.orders.book import Order, check_book_size
from malbp.problem.task import Task

_PLAIN_SETTINGS = ("name", "unit", "cycle_time", "stations", "max_workers")
# The drift's key also holds a share of an open cycle time.
_LINE_FEATURES = {key: feature for key, feature in OF_LINES.items() if key != "drift_share"}
_LINE_KEYS = ("format", *PLAIN_LINE, *_LINE_FEATURES)
_TASK_KEYS = (*PLAIN_TASK, *OF_TASKS)
_ORDER_KEYS = ("id", "product", "options")
_ORDER_SYNONYMS = {"model": "product", "features": "options"}
_BARE_TASK = Task("", {})
_LINE_SYNONYMS = {"models": "products", "demand": "products", "mix": "products"}
_LINE_SYNONYMS |= {"takt": "cycle_time", "takt_time": "cycle_time"}
_TASK_SYNONYMS = {"predecessors": "after", "preds": "after", "depends_on": "after"}
_TASK_SYNONYMS |= {"duration": "times", "description": "name"}
_TASK_SYNONYMS |= {"team": "workers", "side": "needs", "trade": "needs", "traits": "needs"}
_TASK_SYNONYMS |= {"zone": "uses", "zones": "uses", "tools": "uses"}


def format_of(line: Line) -> int:
    """Return the oldest format that holds all of a line, so that older releases can open it.

    Every writer asks this first, so a line with a field that no format holds is never cut down.
    """
    if unknown := [feature.label for feature in line.features if feature.format is None]:
        raise InputError(f"this line cannot be saved: no file format holds {' or '.join(unknown)}")
    return max([FORMAT, *(feature.format or FORMAT for feature in line.features)])


def line_to_json(line: Line) -> dict[str, Any]:
    """Return a line as plain JSON values. What is empty or left open is left out."""
    of_tasks = [feature.key for feature in line.features if isinstance(feature, TaskFeature)]
    groups = [key for key, feature in _LINE_FEATURES.items() if feature.shape is Shape.GROUPS]
    last = (*groups, "orders")
    settings = [key for key in (*_PLAIN_SETTINGS, *_LINE_FEATURES) if key not in last]
    # The order must stay: a campaign knows its saved runs by a digest of this.
    fields = {
        "format": format_of(line),
        **{key: _plain(getattr(line, key)) for key in settings},
        "drift": plain_drift(line),
        "planned_share": None if line.planned_share == 1 else plain_number(line.planned_share),
        "copies": None if line.copies == 1 else _plain(line.copies),
        "products": _plain(line.products),
        "tasks": [_task_to_json(task, of_tasks) for task in line.tasks],
        **{key: _plain(getattr(line, key)) for key in groups},
        "orders": [*map(_order_to_json, line.orders)],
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
    draft.settings = {key: fields[key] for key in _PLAIN_SETTINGS if key in fields}
    for key in ("stations", "max_workers"):
        if key in fields:
            draft.settings[key] = whole(fields[key])
    draft.settings |= _features(_LINE_FEATURES, fields, "", draft)
    if "drift" in fields:
        draft.settings.setdefault("cycle_rule", "drift")
        if isinstance(drift := fields["drift"], str) and drift.endswith("%"):
            with suppress(ValueError):  # the line then says what a drift must be
                draft.settings |= {"drift_share": share_of(float(drift[:-1]), 0.01), "drift": None}
    _read_tasks(fields.get("tasks"), draft)
    draft.settings["products"] = _products(fields.get("products"), draft)
    return draft


def _task_to_json(task: Task, features: Sequence[str]) -> dict[str, Any]:
    given = [key for key in features if getattr(task, key) != getattr(_BARE_TASK, key)]
    keys = ["id", *["name"] * bool(task.name), "times", "after", *given]
    return {key: _plain(getattr(task, key)) for key in keys}


def _order_to_json(order: Order) -> dict[str, Any]:
    fields = {"id": order.id, "product": order.product, "options": list(order.options)}
    return {key: value for key, value in fields.items() if value}


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    return [*map(_plain, value)] if isinstance(value, Sequence) else plain_number(value)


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
    by_product = 'a time by product, such as {"A": 14}'
    times = _object(fields.get("times"), f"{place}: ", "times", by_product, draft)
    after = _names(fields.get("after", []), f"{place}: after", "a task id", draft)
    features = _features(OF_TASKS, fields, f"{place}: ", draft)
    if not isinstance(task_id, str) or not task_id.strip():
        draft.faults.append(f'{place}: "id" must be given as text, not {task_id!r:.40}')
        return None
    return Task(task_id, times, after, fields.get("name", ""), **features)


def _features(
    table: Mapping[str, Feature], fields: Mapping[str, Any], place: str, draft: Draft
) -> dict[str, Any]:
    return {key: _value(table[key], fields[key], place, draft) for key in table if key in fields}


def _value(feature: Feature, value: Any, place: str, draft: Draft) -> Any:
    """Return a value in its feature's shape. Whether it makes sense is for the line to judge."""
    key, holds = feature.key, feature.holds
    match feature.shape:
        case Shape.WHOLE:
            return whole(value)
        case Shape.WHOLES:
            numbers = whole(_list(value, place + key, draft))
            if not any(isinstance(number, list | dict) for number in numbers):
                return numbers
            draft.faults.append(f"{place}{key} must be a list of {holds}")
            return []
        case Shape.NAMES:
            return _names(value, place + key, holds, draft)
        case Shape.GROUPS:
            groups = enumerate(_list(value, place + key, draft), 1)
            return [_names(ids, f"{place}{key} group {n}", holds, draft) for n, ids in groups]
        case Shape.NAME_BY_NAME:
            pairs = _object(value, place, key, holds, draft).items()
            return {name: id_from_json(text) for name, text in pairs if text is not None}
        case Shape.NUMBER_BY_NAME:
            return _object(value, place, key, holds, draft)
        case Shape.ORDERS:
            return _orders(_list(value, key, draft), draft)
    return value


def _orders(entries: list[Any], draft: Draft) -> list[Order]:
    check_book_size(len(entries), "orders", MAX_ORDERS, draft.source)
    orders = []
    for position, entry in enumerate(entries):
        place = f"orders[{position}]"
        if not isinstance(entry, Mapping):
            draft.faults.append(f'{place} must be an object with "id" and "options"')
            continue
        fields = _known_fields(entry, _ORDER_KEYS, _ORDER_SYNONYMS, draft, f"{place}: ")
        options = _names(fields.get("options", []), f"{place}: options", "an option", draft)
        product = id_from_json(fields.get("product", ""))
        try:
            orders.append(Order(id_from_json(fields.get("id")), options, product))
        except InputError as error:
            draft.faults.append(f"{place}: {error}")
    return orders


def _object(value: Any, place: str, key: str, holds: str, draft: Draft) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        draft.faults.append(f'{place}"{key}" must give {holds}')
        return {}
    draft.faults += [f"{place}{key}: {message}" for message in repeated_keys(value)]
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
