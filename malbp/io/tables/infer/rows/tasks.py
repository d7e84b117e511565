"""The tasks of a table, each with its rows and its id, and the groups that they form."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Broken, listing, unquoted
from malbp.io.tables.infer.cells.ids import id_texts
from malbp.io.tables.infer.columns.choice import ROW_NUMBERS, Chosen, naming, option
from malbp.io.tables.infer.columns.identity import is_wordy
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.rows.outline import heading_groups, outline_groups, phase_groups
from malbp.io.tables.infer.rows.row_facts import RowFacts
from malbp.io.tables.infer.rows.row_sorting import RowSorter, unused_slots
from malbp.io.tables.infer.rows.sums import Summary, find_sums
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS, MAX_TASKS
from malbp.problem.messages import Message, advise

_COLUMNS_TRIED = 10


class Entry(NamedTuple):
    """Something that precedence may refer to: a task, or a group that stands for its tasks."""

    id: str
    rows: Sequence[int]
    tasks: Sequence[int]
    is_group: bool = False


@dataclass
class Body:
    """The tasks and groups in the table's order, and the rows that hold neither."""

    listed: list[Entry] = field(default_factory=list)
    numbered: bool = False  # the ids count the rows
    demand_row: int | None = None
    others: list[int] = field(default_factory=list)
    unexplained: list[int] = field(default_factory=list)  # those of them judged by their looks
    teammates: dict[int, list[int]] = field(default_factory=dict)  # rows that repeat a task's row

    @cached_property
    def ids(self) -> list[str]:
        return [entry.id for entry in self.listed if not entry.is_group]

    @cached_property
    def rows(self) -> list[Sequence[int]]:
        """The rows of each task: mostly one."""
        return [entry.rows for entry in self.listed if not entry.is_group]


def check_length(table: Table, chosen: Chosen) -> None:
    """Refuse a table that is far too long before any work is spent on its rows."""
    stated = any("product" in c.kinds and not c.has_own_words for c in table.columns)
    if len(table.rows) > (MAX_PRODUCTS if stated or "product" in chosen else 2) * MAX_TASKS:
        raise InputError(f"{len(table.rows):,} rows are more than the limit of {MAX_TASKS:,} tasks")


def find_tasks(layout: Layout, template: bool, draft: Draft) -> Body:
    sheet, sorter, body = layout.table.sheet, RowSorter(layout, template), Body()
    sorts = {row: sorter.sort(row) for row in layout.table.rows}
    rows = [row for row, sort in sorts.items() if sort in ("task", "no id")]
    body.teammates = _teammates(layout, rows)
    for row in (row for repeats in body.teammates.values() for row in repeats):
        del sorts[row]
    rows = [row for row in rows if row in sorts]
    summaries: list[Summary] = []
    if not template:
        slots = unused_slots(RowFacts(layout, rows), draft)
        summaries = _summaries(layout, [row for row in rows if row not in slots], draft)
        sorts |= dict.fromkeys([*slots, *(summary.row for summary in summaries)], "other")
    for row, sort in sorts.items():
        if sort == "demand":
            body.demand_row = row
        elif sort == "no id" and layout.id and not layout.numbered:
            draft.faults.append(f"{sheet.place(row, layout.id.index)}: this task has no id")
        elif sort not in ("task", "no id"):
            body.others.append(row)
            body.unexplained += [row] * (sort in ("total", "heading"))
            if sort == "stray":
                draft.warnings.append(f"{sheet.place(row)} looks like no task, and is ignored")
    kept = ("task", "no id") if layout.numbered else ("task",)
    groups = {summary.row: summary.members for summary in summaries if summary.heads}
    _list(layout, [r for r, sort in sorts.items() if sort in kept], groups, template, body, draft)
    if len(body.ids) > MAX_TASKS:
        raise InputError(f"{len(body.ids):,} tasks are more than the limit of {MAX_TASKS:,}")
    if body.others:
        shown = [f"{_place(layout, row)} ({sorter.label(row)!r:.32})" for row in body.others]
        draft.ignore(f"Ignored, as they hold no task: {listing(shown, most=5)}.")
    return body


def _teammates(layout: Layout, rows: list[int]) -> dict[int, list[int]]:
    """Return the rows that list a task again, with its times and station, for another worker."""
    sheet, (station, worker, *_) = layout.table.sheet, layout.plan
    if not (layout.id and station and worker) or layout.numbered or layout.product:
        return {}
    if layout.id == layout.plan.order or is_wordy(layout.table, layout.id):
        return {}  # two people may each have a first step, or a "Fetch part" of their own
    same = [column.index for column in (layout.id, layout.name, *layout.timed) if column]
    alike, at, by = defaultdict(list), "", ""
    for row in rows:
        at, by = sheet.text(row, station.index) or at, sheet.text(row, worker.index) or by
        if sheet.text(row, layout.id.index):
            alike[at, *(sheet.text(row, column) for column in same)].append((row, by))
    teams = (dict(own) for own in alike.values() if len({by for _, by in own}) == len(own) > 1)
    return {first: others for first, *others in teams}


def _summaries(layout: Layout, rows: list[int], draft: Draft) -> list[Summary]:
    """Return the totals and the heads of groups, and warn where that is not certain."""
    by_product = defaultdict(list)
    products = layout.table.filled_down(layout.product) if layout.product else {}
    for row in rows:
        by_product[products.get(row)].append(row)
    summaries, doubts = [], []
    for left in by_product.values():
        for search in (outline_groups, heading_groups, phase_groups, find_sums):
            found = search(RowFacts(layout, left), left)
            summaries += found.summaries
            doubts += found.doubts
            gone = {summary.row for summary in found.summaries}
            left = [row for row in left if row not in gone]
    for summary in sorted(summaries):
        if summary.doubt:
            facts = RowFacts(layout, rows)
            heads = facts.is_untimed(summary.row)
            what = f"the heading {facts.id(summary.row)} over" if heads else "a sum of"
            what = f"{what} {_span(layout, summary)}" if summary.members else "a summary"
            draft.warnings.append(
                f"{layout.table.sheet.place(summary.row)} was read as {what}, and not as a task, "
                + summary.doubt
            )
    for row, doubt in {doubt.row: doubt for doubt in doubts}.items():
        draft.warnings.append(
            f"{layout.table.sheet.place(row)} was read as a task, but may be a sum of "
            f"{_span(layout, doubt)}; if so, delete the row"
        )
    return summaries


def _span(layout: Layout, summary: Summary) -> str:
    first, last = (_place(layout, end(summary.members)) for end in (min, max))
    return first if first == last else f"{first} to {last}"


def _place(layout: Layout, row: int) -> str:
    return layout.table.sheet.place(row).split(", ")[-1]


def _list(
    layout: Layout,
    rows: list[int],
    groups: dict[int, Sequence[int]],
    template: bool,
    body: Body,
    draft: Draft,
) -> None:
    """Join the rows that share a merged id, or that time one task for several products."""
    sheet, index = layout.table.sheet, layout.id.index if layout.id else -1
    rows = sorted([*rows, *groups])
    cells = [sheet.cell(row, index) if layout.id else None for row in rows]
    joined: dict[object, tuple[str, list[int]]] = {}
    for row, cell, text in zip(rows, cells, id_texts(cells), strict=True):
        if isinstance(cell, Broken) and not layout.numbered:
            draft.faults.append(f"{sheet.place(row, index)}: {cell.cause}")
            continue
        key = (text, row in groups) if layout.product and text else sheet.anchor(row, index)
        joined.setdefault(key, (unquoted(text) if template else text, []))[1].append(row)
    tasks = [(text, own) for text, own in joined.values() if own[0] not in groups]
    body.numbered = layout.numbered or (not template and _must_number(layout, tasks, draft))
    at = {row: task for task, (_, own) in enumerate(tasks) for row in own}
    for number, (text, own) in enumerate(joined.values(), 1):
        members = [member for row in own for member in groups.get(row, [row])]
        positions = list(dict.fromkeys(at[row] for row in members if row in at))
        name = str(number) if body.numbered else text
        body.listed.append(Entry(name, own, positions, is_group=own[0] in groups))


def _must_number(layout: Layout, tasks: list[tuple[str, list[int]]], draft: Draft) -> bool:
    """Number the rows where descriptions repeat, or numbers start again in each section."""
    counts = Counter(text for text, _ in tasks)
    repeated = [text for text, count in counts.items() if count > 1]
    if not repeated or layout.id is None:
        return False
    restarts = len(repeated) > 1 and tasks[0][0] in repeated and layout.name and not layout.links
    if layout.id not in layout.picked and (restarts or is_wordy(layout.table, layout.id)):
        draft.warnings.append(
            f"{layout.id} has {repeated[0]!r:.40} more than once, so each row is a task of its own "
            "and is numbered" + _by_product(layout)
        )
        return True
    draft.advice.append(_by_product(layout))
    draft.advice.append(advise("if each row is a task", naming(id=ROW_NUMBERS), hunch=True))
    return False


def _by_product(layout: Layout) -> Message:
    """Advise each column that has a few values, as the products."""
    table, clauses = layout.table, []
    for column in layout.ignored[:_COLUMNS_TRIED]:
        cells = table.sample(column)
        if 1 < len(set(cells)) <= min(MAX_PRODUCTS, len(cells) - 1):
            case = f"if {column} names each row's product"
            clauses.append(advise(case, option(table, "product", column), hunch=True))
    return Message(*clauses)
