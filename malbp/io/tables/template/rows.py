"""A line as the rows of the template, whether they go to a workbook or to a CSV file."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from malbp.io.saved.line_json import format_of, plain_drift, plain_number
from malbp.io.tables.formats.sheet import MAX_COLUMNS
from malbp.io.tables.template.spelling import (
    spell_id,
    spell_item,
    spell_label,
    spell_product,
    spell_station,
    spell_text,
)
from malbp.problem.errors import InputError
from malbp.problem.features.feature import Shape, TaskFeature
from malbp.problem.features.table import OF_TASKS
from malbp.problem.line import Line
from malbp.problem.sequence import level_sequence

Row = list[Any]

FIRST_TIME_COLUMN = 2
# The features that have a place of their own. Any other needs a column, or is refused.
_PLACED = {"cycle_rule", "drift", "drift_share", "sequence", "together", "apart", "time_std"}
_PLACED |= {"station_names", "planned_share", "info", "orders", "copies"}
_PLACED |= {"worker_limits", "station_limits"}


def setting_rows(line: Line) -> list[Row]:
    """Return each label with its value. The first release passes over a label that has none."""
    level = tuple(line.sequence) == level_sequence(line.products)  # so that it follows the demand
    rows: list[Row] = [
        ["malbp format", format_of(line)],
        ["Name", spell_text(line.name)],
        ["Unit", spell_text(line.unit)],
        ["Cycle time", plain_number(line.cycle_time)],
        ["Stations", plain_number(line.stations)],
        ["Max workers", _numbers(line.max_workers, ";")],
        ["Cycle rule", line.cycle_rule],
        ["Drift", plain_drift(line)],
        ["Sequence", "level" if level else _list(map(spell_item, line.sequence))],
        ["Working time", None],
        ["Demand", None],
    ]
    if line.station_names:
        rows.append(["Station names", _list(map(spell_label, line.station_names))])
    if line.planned_share != 1:
        rows.append(["Planned share", plain_number(line.planned_share)])
    if line.copies != 1:
        rows.append(["Copies", _numbers(line.copies, ";")])
    for label, by_name in (("Worker", line.worker_limits), ("Station", line.station_limits)):
        if by_name:
            pairs = (f"{spell_item(name)}={_numbers(most, '/')}" for name, most in by_name.items())
            rows.append([f"{label} limits", _list(pairs)])
    return rows


def product_rows(line: Line) -> list[Row]:
    return [[spell_product(name), plain_number(demand)] for name, demand in line.products.items()]


def rule_rows(line: Line) -> list[Row]:
    rules = (("Together", line.together), ("Apart", line.apart))
    return [[rule, _list(map(spell_id, ids)) or '""'] for rule, groups in rules for ids in groups]


def task_rows(line: Line) -> list[Row]:
    """Return the header, then a row for each task."""
    varying = [p for p in line.products if any(p in task.time_std for task in line.tasks)]
    header = ["Task", "Name", *(f"Time: {spell_product(name)}" for name in line.products)]
    features = _in_columns(line)
    header += ["Predecessors", *(feature.column for feature in features)]
    header += [f"Std dev: {spell_product(name)}" for name in varying]
    others = list(dict.fromkeys(title for task in line.tasks for title in task.info))
    if len(header) + len(others) > MAX_COLUMNS:
        raise InputError(f"the template cannot hold {len(others):,} kinds of info; save it as JSON")
    rows: list[Row] = [header + [f"Info: {spell_text(title)}" for title in others]]
    spelled = cache(spell_id)
    for task in line.tasks:
        skipped = None if task.times else "-"  # an empty row would look forgotten
        times = [plain_number(task.times[p]) if p in task.times else skipped for p in line.products]
        row = [spelled(task.id), spell_text(task.name), *times, _list(map(spelled, task.after))]
        row += [_cell(line, feature.shape, getattr(task, feature.key)) for feature in features]
        row += [plain_number(task.time_std.get(product)) for product in varying]
        rows.append(row + [_info_cell(task.info.get(title)) for title in others])
    return rows


def _in_columns(line: Line) -> list[TaskFeature]:
    """Return those of the first format, and those in use, and all floor rules if one is."""
    format_of(line)
    columns = [feature for feature in OF_TASKS.values() if feature.column]
    held = _PLACED | {feature.key for feature in columns}
    if lost := [feature.label for feature in line.features if feature.key not in held]:
        raise InputError(f"the template cannot hold {' or '.join(lost)}; save the line as JSON")
    keys = {feature.key for feature in line.features}
    families = {feature.family for feature in line.features if feature.format == 2} - {""}
    return [f for f in columns if f.format == 1 or f.key in keys or f.family in families]


def _info_cell(text: str | None) -> str | None:
    return None if text is None else spell_text(text) or '""'


def _cell(line: Line, shape: Shape, value: Any) -> float | str | None:
    match shape:
        case Shape.SINGLE:
            return spell_text(value) if isinstance(value, str) else plain_number(value)
        case Shape.NUMBER_BY_NAME:
            return _list(f"{spell_item(name)}={plain_number(n)}" for name, n in value.items())
        case Shape.WHOLE:
            return int(value)
        case Shape.WHOLES:
            return _list(spell_station(line, station) for station in value)
        case Shape.NAMES:
            return _list(map(spell_item, value))
        case Shape.NAME_BY_NAME:
            return _list(f"{spell_item(name)}={spell_item(text)}" for name, text in value.items())
    raise NotImplementedError(f"the template has no spelling for {shape}")


def _numbers(value: Any, mark: str) -> float | str | None:
    """Return one number, or a list of them, which has its mark even if it is a list of one."""
    if not isinstance(value, tuple):
        return plain_number(value)
    texts = [str(plain_number(number)) for number in value]
    return (mark + " " * (mark == ";")).join(texts) + mark * (len(texts) == 1)


def _list(items: Iterable[object]) -> str:
    return "; ".join(map(str, items))
