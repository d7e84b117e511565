"""A workbook with a sheet for each product. Each is read by itself, and then they are joined."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Sheet, listing
from malbp.io.tables.infer.columns.choice import checked_choice
from malbp.io.tables.infer.columns.sheet_choice import best_tables, sheet_named
from malbp.io.tables.options import TableOptions
from malbp.io.tables.read import demand
from malbp.io.tables.read.unused.rows import different_names
from malbp.io.tables.words import fold, kinds_in
from malbp.problem.errors import InputError
from malbp.problem.task import Task

_MOST_WARNED = 3


def product_sheets(sheets: Sequence[Sheet], options: TableOptions) -> list[Sheet]:
    """Return the sheets that the user joined with +, or task tables named like `Model A`."""
    if options.sheet is not None:
        named = [sheet_named(sheets, name) for name in options.sheet.split("+")]
        whole = sheet_named(sheets, options.sheet) or not all(named)
        return [] if whole else list({sheet.name: sheet for sheet in named if sheet}.values())
    models = [s for s in sheets if not s.hidden and kinds_in(s.name) == {"product"}]
    if len(models) < 2:
        return []
    tables = best_tables([s for s in sheets if not s.hidden], checked_choice(options.columns))
    found = [table.sheet.name for table in tables]
    models = [sheet for sheet in models if sheet.name in found]
    return models if len(models) == len(found) > 1 else []


def join(drafts: Mapping[str, Draft], others: Sequence[Sheet], draft: Draft) -> None:
    """Put into the draft the tasks of all the products, whose own drafts are given by name."""
    first, tasks, places = next(iter(drafts.values())), dict[str, Task](), dict[str, str]()
    draft.settings |= {**first.settings, "together": [], "apart": []}
    draft.setting_faults, draft.pace = first.setting_faults, first.pace
    renamed = []
    for product, own in drafts.items():
        _check(product, own, first)
        for task, place in zip(own.tasks, own.places, strict=True):
            times = dict(zip([product], task.times.values(), strict=False))
            spread = dict(zip([product], task.time_std.values(), strict=False))
            task = dataclasses.replace(task, times=times, time_std=spread)
            if (known := tasks.get(task.id)) and product not in known.times:
                if fold(known.name) != fold(task.name) and known.name and task.name:
                    renamed.append(different_names(place, task.id, known.name, task.name))
                task = _joined(known, task, place, draft)
            elif known:
                draft.faults.append(f"{place}: task {task.id}: this id is repeated")
            tasks[task.id] = task
            places.setdefault(task.id, place)
        for key in ("together", "apart"):
            draft.settings[key] += [
                g for g in own.settings.get(key, ()) if g not in draft.settings[key]
            ]
    draft.tasks, draft.places = list(tasks.values()), list(places.values())
    for name in ("faults", "notes", "warnings", "ignored", "advice", "cures", "plan_faults"):
        said = (text for own in (draft, *drafts.values()) for text in getattr(own, name))
        setattr(draft, name, list(dict.fromkeys(said)))
    draft.warnings += renamed[:_MOST_WARNED]
    draft.no_precedence = (
        first.no_precedence if all(d.no_precedence for d in drafts.values()) else ""
    )
    draft.cell_of_arc = lambda *arc: next(
        filter(None, (d.cell_of_arc(*arc) for d in drafts.values())), None
    )
    if all(own.plan == first.plan for own in drafts.values()):
        draft.plan, draft.states_turns = first.plan, first.states_turns
    else:
        draft.plan_faults.append("the sheets differ in their plans; list all tasks on one sheet")
    given = next(filter(None, map(demand.demand_in_sheet, others)), [])
    demand.apply_demand(given, list(drafts), None, "", draft)
    draft.notes.append(f"Each of the sheets {listing([*map(repr, drafts)])} is a product.")


def _check(product: str, own: Draft, first: Draft) -> None:
    if len(own.settings["products"]) > 1:
        raise InputError(f"sheet {product!r} has the times of several products, so it is not one")
    if own.settings["unit"] != first.settings["unit"]:
        units = [draft.settings["unit"] or "no unit" for draft in (own, first)]
        raise InputError(f"sheet {product!r} has times in {units[0]}, and the first in {units[1]}")


def _joined(known: Task, task: Task, place: str, draft: Draft) -> Task:
    merged = {
        key: {**getattr(known, key), **getattr(task, key)} for key in ("times", "time_std", "info")
    }
    own: dict[str, Any] = {
        **merged,
        "after": [*known.after, *task.after],
        "name": known.name or task.name,
    }
    if dataclasses.replace(task, **own) != (joined := dataclasses.replace(known, **own)):
        cause = "its rules differ from those on another product's sheet; make them two tasks"
        draft.faults.append(f"{place}: task {task.id}: {cause}")
    return joined
