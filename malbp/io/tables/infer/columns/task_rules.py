"""The columns that give a task its team, traits, zones and tools, amounts and condition."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from malbp.io.tables.formats.sheet import Cell, as_text, is_blank
from malbp.io.tables.infer.cells.pairs import pairs_in
from malbp.io.tables.infer.columns.choice import Picked
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.options import TableOptions
from malbp.io.tables.words import fold, kinds_in, meanings, sides_named
from malbp.problem.features.table import OF_TASKS

_MOST_SIDES = 30  # spellings in one column
_SEWING_TIMES = {"smv", "sam"}  # beside these, a head count is the result of a balance


@dataclass(frozen=True)
class RuleColumns:
    workers: Sequence[Column] = ()
    needs: Sequence[Column] = ()
    uses: Sequence[Column] = ()
    occupies: Sequence[Column] = ()
    amounts: Sequence[Column] = ()
    when: Sequence[Column] = ()
    take_rate: Sequence[Column] = ()  # with which the times are averaged already
    exact: bool = False  # the cells are the template's, so that no word means anything else
    limits: Mapping[str, str] = field(default_factory=dict)  # the user's names, by their fold

    @property
    def by_role(self) -> dict[str, Sequence[Column]]:
        roles = (own.name for own in dataclasses.fields(self) if own.name in OF_TASKS)
        return {role: getattr(self, role) for role in roles}


def rule_columns(
    table: Table, picked: Picked, free: Sequence[Column], options: TableOptions
) -> RuleColumns:
    """Return the columns that the user named, and those whose meaning is certain."""
    exact, two_sided = table.is_templated, options.two_sided

    def own(role: str) -> list[Column]:
        return [c for c in free if exact and c.header.lower() == OF_TASKS[role].column.lower()]

    teams = own("workers") or [column for column in free if _is_team(table, column)]
    sides = [c for c in free if "side" in c.kinds or two_sided]
    sides = [c for c in sides if _is_side(table, c, two_sided)]
    sides.sort(key=lambda column: "side" not in column.kinds)
    if any(sides_in(table, column) for column in picked.get("needs", [])):
        sides = []
    needs = [c for c in free if c.means("needs") and (exact or _has_pairs(table, c))]
    limits = {fold(name): name for name in options.limited if isinstance(name, str)}
    limited = [c for c in free if limits and fold(amount_name(c)) in limits]
    conditions = [column for column in free if options.has_book and is_condition(table, column)]
    return RuleColumns(
        workers=picked.get("workers") or (teams if len(teams) == 1 else []),
        needs=[*picked.get("needs", []), *needs, *sides[:1]],
        uses=[*picked.get("uses", []), *own("uses")],
        occupies=[*picked.get("occupies", []), *(c for c in free if c.means("occupies"))],
        amounts=[*picked.get("amounts", []), *own("amounts"), *limited],
        when=picked.get("when") or own("when") or (conditions if len(conditions) == 1 else []),
        take_rate=picked.get("take_rate") or own("take_rate"),
        exact=exact,
        limits=limits,
    )


def amount_name(column: Column) -> str:
    """Return a header without what it has in brackets, such as a unit."""
    return " ".join(re.sub(r"[(（\[].*?[)）\]]", " ", column.header).split()) or str(column)


def is_condition(table: Table, column: Column) -> bool:
    """Whether a header such as When or Option stands over text."""
    worded = "option" in column.hints and column.is_only_terms and "take" not in column.kinds
    return worded and bool(table.sample(column)) and column.role not in ("time", "predecessors")


def sides_in(table: Table, column: Column) -> dict[str, str]:
    """Return what each text of a column means, if it holds sides and nothing else."""
    texts = {text for text in set(table.texts(column).values()) if not is_none(text or None)}
    totals = (
        {text for text in texts if "total" in kinds_in(text)} if len(texts) < _MOST_SIDES else ()
    )
    return sides_named(texts - {column.header, *totals})


def is_none(cell: Cell) -> bool:
    """Whether a cell asks for nothing. A zone may well be called End."""
    meant = meanings(as_text(cell))
    return is_blank(cell) or ("none" in meant and not meant & {"from", "to"}) or "any" in meant


def _is_side(table: Table, column: Column, two_sided: bool) -> bool:
    found = set(sides_in(table, column).values())
    return bool(found) and (two_sided or "both" not in found)


def _is_team(table: Table, column: Column) -> bool:
    """Whether a header says how many workers a task needs, and the cells are such numbers."""
    kinds, words = column.kinds, fold(column.header)
    counts = "crew" in kinds or {"worker", "count"} <= kinds
    if not counts or "needed" not in kinds or kinds & {"time", "station", "total", "other"}:
        return False
    sewing = any(_SEWING_TIMES & set(fold(other.header).split()) for other in table.columns)
    if sewing or "power" in words or column.has_own_words:
        return False
    numbers = table.numbers(column).values()
    return table.is_numeric(column) and not any(number % 1 for number in numbers)


def _has_pairs(table: Table, column: Column) -> bool:
    cells = table.sample(column)
    return bool(cells) and all(pairs_in(as_text(cell)) for cell in cells)
