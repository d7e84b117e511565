"""The rows of an outline that head a group of tasks, such as 1 above 1.1 and 1.2."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.rows.row_facts import RowFacts
from malbp.io.tables.infer.rows.sums import Found, Summary, is_sum

_COLUMNS_TRIED = 10
_DEEPEST = 10
_STALE = 1.25  # a sum typed before the tasks were improved may be this much too high


def outline_groups(facts: RowFacts, rows: Sequence[int]) -> Found:
    """Return the groups that numbering or levels show, and that the times bear out."""
    layout = facts.layout
    others = [c for c in layout.ignored[:_COLUMNS_TRIED] if c not in layout.picked]
    first = Found()
    for column in filter(None, [layout.id, *(c for c in others if _may_outline(c))]):
        by_level = "level" in column.kinds
        below = _by_level(facts, rows, column) if by_level else _by_number(facts, rows, column)
        found = _borne_out(facts, rows, below)
        if found.summaries:
            return found
        first = first if first.doubts or column != layout.id else found
    return first


def heading_groups(facts: RowFacts, rows: Sequence[int]) -> Found:
    """Return the rows with no time and an odd id. Each heads the tasks up to the next one."""
    found, members = Found(), list[int]()
    for row in reversed(rows):
        timed = any(facts.text(row, column) for column in facts.layout.timed)
        if timed or not facts.has_odd_id(row):
            members.append(row)
        elif members:
            found.summaries.append(Summary(row, members[::-1], heads=True))
            members = []
    # One such row among the tasks is rather a task whose time was forgotten.
    return found if len(found.summaries) > 1 or not members else Found()


def phase_groups(facts: RowFacts, rows: Sequence[int]) -> Found:
    """Return the rows with no time that are linked only to each other, and each head some tasks."""
    heads = [row for row in rows if facts.is_untimed(row)]
    if len(heads) < 2 or heads[0] != rows[0] or not any(map(facts.own_links, heads)):
        return Found()
    keys = {facts.text(row, facts.layout.key).casefold() for row in heads}
    tasks = sorted(set(rows) - set(heads))
    apart = all(
        keys.intersection(facts.own_links(row)) or not facts.own_links(row) for row in heads
    )
    apart = apart and not any(keys.intersection(facts.own_links(row)) for row in tasks)
    spans = pairwise([*heads, rows[-1] + 1])
    members = [tasks[bisect(tasks, head) : bisect(tasks, end)] for head, end in spans]
    doubt = "since it takes no time and is linked only to other such rows"
    pairs = zip(heads, members, strict=True)
    return Found([Summary(*pair, True, doubt) for pair in pairs] if apart and all(members) else [])


def _may_outline(column: Column) -> bool:
    return column.role == "naming" or column.kinds <= {"level"}


def _by_number(facts: RowFacts, rows: Sequence[int], column: Column) -> dict[int, list[int]]:
    """Return each row's descendants: 1.2 and 1.2.1 for 1 or 1.0, and A1 for A."""
    paths = {row: _path(facts.text(row, column)) for row in rows}
    at = {path: row for row, path in paths.items() if path}
    below = defaultdict(list)
    for row, path in paths.items():
        for depth in range(1, min(len(path), _DEEPEST)):
            if path[:depth] in at:
                below[at[path[:depth]]].append(row)
    return below


def _path(text: str) -> tuple[str, ...]:
    parts = [part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", text.casefold())]
    if not any(map(str.isdigit, text)) and len(parts) > 1 and " " in text:
        return ()  # a description
    while len(parts) > 1 and not parts[-1] and not parts[-2].isalpha():
        parts.pop()
    return tuple(parts)


def _by_level(facts: RowFacts, rows: Sequence[int], column: Column) -> dict[int, list[int]]:
    levels = facts.table.numbers(column)
    below, above = defaultdict(list), list[int]()
    for row in (row for row in rows if row in levels):
        above = [parent for parent in above if levels[parent] < levels[row]]
        for parent in above:
            below[parent].append(row)
        above = [*above[-_DEEPEST:], row]
    # A level of skill or of effort goes up and down at will.
    steps = pairwise(levels[row] for row in rows if row in levels)
    starts_on_top = levels.get(rows[0]) == min(levels.values(), default=0)
    return below if starts_on_top and all(b - a <= 1 for a, b in steps) else {}


def _borne_out(facts: RowFacts, rows: Sequence[int], below: dict[int, list[int]]) -> Found:
    """Task 10 may also be a task of its own, with 10.1 put in after it: the times tell."""
    leaves = {parent: [row for row in rest if row not in below] for parent, rest in below.items()}
    empty = {parent for parent in below if facts.is_untimed(parent)}
    summed = {parent for parent in below if is_sum(facts, parent, leaves[parent])} - empty
    sure = {parent for parent in empty | summed if len(leaves[parent]) > 1}
    # A project planner gives a group the span of its tasks, and a typed sum goes stale.
    spans = {p for p in below.keys() - empty - summed if _may_span(facts, p, leaves[p])}
    grouped = {row for rest in below.values() for row in rest}
    throughout = len(below) > 1 and all(row in below or row in grouped for row in rows)
    throughout = throughout and below.keys() == empty | summed | spans and bool(sure or spans)
    if throughout or (sure and 2 * len(empty | summed) >= len(below)):
        unequal = spans if throughout else {p for p in below if len(leaves[p]) > 1} - empty - summed
        groups = empty | summed | unequal
    else:
        unequal, groups = set(), sure
    return Found(
        [
            Summary(
                parent,
                [row for row in below[parent] if row not in groups],
                heads=True,
                doubt="though the times differ" if parent in unequal else "",
            )
            for parent in sorted(groups)
        ],
        [Summary(parent, leaves[parent], heads=True) for parent in sorted(spans - groups)],
    )


def _may_span(facts: RowFacts, parent: int, leaves: Sequence[int]) -> bool:
    own, parts = sum(facts.times(parent)), [sum(facts.times(row)) for row in leaves]
    return len(parts) > 1 and max(parts) <= own <= _STALE * sum(parts)
