"""Columns that say which tasks must, or must not, share a station."""

from collections import Counter, defaultdict

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Broken
from malbp.io.tables.infer.cells.ids import items, means_none
from malbp.io.tables.infer.cells.spellings import spelling_key
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.read.links import Arcs, link_index


def read_groups(layout: Layout, body: Body, arcs: Arcs, draft: Draft) -> None:
    """A cell lists other tasks, or gives a label that the tasks of a group share."""
    for role, columns in layout.groups.items():
        for column in columns:
            groups = _by_label(layout, body, arcs, column) or _pairs(layout, body, arcs, column)
            _warn_of_numbers(layout, column, draft)
            once = {frozenset(group): group for group in groups if len(set(group)) > 1}
            draft.settings.setdefault(role, []).extend(
                [body.ids[task] for task in group] for group in once.values()
            )


def _warn_of_numbers(layout: Layout, column: Column, draft: Draft) -> None:
    counts = Counter(number for number in layout.table.numbers(column).values() if number)
    if layout.table.is_numeric(column) and len(counts) > 1 and min(counts.values()) > 1:
        draft.warnings.append(
            f"a number in {column} is read as a task's id, if there is such a task; if they number "
            "groups, write them as G1, G2"
        )


def _by_label(layout: Layout, body: Body, arcs: Arcs, column: Column) -> list[list[int]]:
    sheet, index, groups = layout.table.sheet, link_index(layout, body, arcs), defaultdict(list)
    for task, (row, *_) in enumerate(body.rows):
        for label in items(sheet.text(row, column.index)):
            if not means_none(label):
                if index.knows(label) or isinstance(sheet.cell(row, column.index), Broken):
                    return []
                groups[spelling_key(label)].append(task)
    return list(groups.values()) if all(len(group) > 1 for group in groups.values()) else []


def _pairs(layout: Layout, body: Body, arcs: Arcs, column: Column) -> list[list[int]]:
    sheet, index, pairs = layout.table.sheet, link_index(layout, body, arcs), []
    for task, rows in enumerate(body.rows):
        for row in (row for row in rows if sheet.cell(row, column.index) is not None):
            place = f"{sheet.place(row, column.index)} ({column}): task {body.ids[task]}"
            others = arcs.resolve(sheet.cell(row, column.index), place, "the task", index)
            pairs += [[task, other] for other in others]
    return pairs
