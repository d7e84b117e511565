"""A line as the rows of the template, whether they go to a workbook or to a CSV file."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from malbp.io.saved.line_json import format_of, plain_drift, plain_number
from malbp.io.tables.template.spelling import spell_id, spell_item, spell_product, spell_text
from malbp.problem.line import Line
from malbp.problem.sequence import level_sequence

Row = list[Any]

FIRST_TIME_COLUMN = 2


def setting_rows(line: Line) -> list[Row]:
    """Return each label with its value. The first release passes over a label that has none."""
    limits = line.max_workers
    crews = plain_number(limits) if not isinstance(limits, tuple) else _list(limits)
    level = tuple(line.sequence) == level_sequence(line.products)  # so that it follows the demand
    return [
        ["malbp format", format_of(line)],
        ["Name", spell_text(line.name)],
        ["Unit", spell_text(line.unit)],
        ["Cycle time", plain_number(line.cycle_time)],
        ["Stations", plain_number(line.stations)],
        ["Max workers", f"{crews};" if isinstance(limits, tuple) and len(limits) == 1 else crews],
        ["Cycle rule", line.cycle_rule],
        ["Drift", plain_drift(line)],
        ["Sequence", "level" if level else _list(map(spell_item, line.sequence))],
        ["Working time", None],
        ["Demand", None],
    ]


def product_rows(line: Line) -> list[Row]:
    return [[spell_product(name), plain_number(demand)] for name, demand in line.products.items()]


def rule_rows(line: Line) -> list[Row]:
    rules = (("Together", line.together), ("Apart", line.apart))
    return [[rule, _list(map(spell_id, ids)) or '""'] for rule, groups in rules for ids in groups]


def task_rows(line: Line) -> list[Row]:
    """Return the header, then a row for each task. Floor rules have columns only if used."""
    varying = [p for p in line.products if any(p in task.time_std for task in line.tasks)]
    header = ["Task", "Name", *(f"Time: {spell_product(name)}" for name in line.products)]
    header += ["Predecessors", "Allowed stations"]
    header += ["Workers", "Needs", "Uses"] * line.has_floor_rules
    rows: list[Row] = [header + [f"Std dev: {spell_product(name)}" for name in varying]]
    spelled = cache(spell_id)
    for task in line.tasks:
        skipped = None if task.times else "-"  # an empty row would look forgotten
        times = [plain_number(task.times[p]) if p in task.times else skipped for p in line.products]
        row = [spelled(task.id), spell_text(task.name), *times]
        row += [_list(map(spelled, task.after)), _list(task.stations)]
        if line.has_floor_rules:
            needs = (f"{spell_item(trait)}={spell_item(v)}" for trait, v in task.needs.items())
            row += [int(task.workers), _list(needs), _list(map(spell_item, task.uses))]
        rows.append(row + [plain_number(task.time_std.get(product)) for product in varying])
    return rows


def _list(items: Iterable[object]) -> str:
    return "; ".join(map(str, items))
