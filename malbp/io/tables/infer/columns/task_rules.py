"""The columns that tie a task to stations, a team, traits, and zones or tools."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Broken, Cell, as_text, is_blank, unquoted
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import items
from malbp.io.tables.infer.columns.choice import Picked
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.words import fold, meanings, sides_named
from malbp.problem.limits import MAX_CREW
from malbp.problem.messages import message_of
from malbp.problem.sides import SIDE

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_NEED = re.compile(rf'\s*({_QUOTED}|[^=;,\n"]+?)\s*=\s*({_QUOTED}|[^=;,\n]+?)\s*(?:[;,\n]\s*|$)')
_SEWING_TIMES = {"smv", "sam"}  # beside these, a head count is the result of a balance


@dataclass(frozen=True)
class RuleColumns:
    workers: Sequence[Column] = ()
    needs: Sequence[Column] = ()
    uses: Sequence[Column] = ()
    exact: bool = False  # the cells are the template's, so that no word means anything else


def rule_columns(
    table: Table, picked: Picked, free: Sequence[Column], two_sided: bool
) -> RuleColumns:
    """Return the columns that the user named, and those whose meaning is certain."""
    exact = table.is_templated
    teams = [c for c in free if _is_team(table, c) or (exact and c.header.lower() == "workers")]
    sides = [c for c in free if "side" in c.kinds or two_sided]
    sides = [c for c in sides if _is_side(table, c, two_sided)]
    sides.sort(key=lambda column: "side" not in column.kinds)
    if any(sides_in(table, column) for column in picked.get("needs", [])):
        sides = []
    needs = [c for c in free if c.means("needs") and (exact or _has_pairs(table, c))]
    uses = [column for column in free if exact and column.means("uses")]
    return RuleColumns(
        picked.get("workers") or (teams if len(teams) == 1 else []),
        [*picked.get("needs", []), *needs, *sides[:1]],
        [*picked.get("uses", []), *uses],
        exact,
    )


def sides_in(table: Table, column: Column) -> dict[str, str]:
    """Return what each text of a column means, if it holds sides and nothing else."""
    texts = {text for text in table.texts(column).values() if not _is_none(text or None)}
    return sides_named(texts - {column.header})


class RuleReader:
    """Reads the rules of each task, and reports each cell that it cannot read."""

    def __init__(self, table: Table, columns: RuleColumns, draft: Draft) -> None:
        self.table, self.columns, self.draft = table, columns, draft
        self._spellings: dict[tuple[Column, str], str] = {}
        self.sides = {
            column: sides_in(table, column)
            for column in (*columns.needs, *columns.uses)
            if not (columns.exact and (column.means("needs") or column.means("uses")))
        }
        for column in (column for column, sides in self.sides.items() if "both" in sides.values()):
            both = next(text for text, side in self.sides[column].items() if side == "both")
            draft.warnings.append(
                f"{both!r} in {column} was read as either side; if it takes a worker on each side, "
                "give the task two workers in a column headed Workers needed"
            )

    def read(self, rows: Sequence[int], task_id: str) -> dict[str, Any]:
        """Return a task's `workers`, `needs` and `uses`, which any of its rows may give."""
        teams: set[int] = set()
        needs: dict[str, str] = {}
        uses: list[str] = []

        def add_needs(column: Column, cell: Cell) -> None:
            for trait, value in self._needs(column, cell):
                if needs.setdefault(trait, value) != value:
                    raise CellError(f"it needs two values of {trait}; a worker has only one")

        def add_team(_: Column, cell: Cell) -> None:
            teams.add(self._workers(cell))
            if len(teams) > 1:
                raise CellError("its rows differ in the number of workers; make them two tasks")

        self._each(self.columns.workers, rows, task_id, add_team)
        self._each(self.columns.needs, rows, task_id, add_needs)
        self._each(self.columns.uses, rows, task_id, lambda *at: uses.extend(self._names(*at)))
        return {"workers": max(teams, default=1), "needs": needs, "uses": uses}

    def _each(
        self,
        columns: Sequence[Column],
        rows: Sequence[int],
        task_id: str,
        add: Callable[[Column, Cell], None],
    ) -> None:
        sheet = self.table.sheet
        for column, row in ((column, row) for column in columns for row in rows):
            try:
                if isinstance(cell := sheet.cell(row, column.index), Broken):
                    raise CellError(cell.cause)
                if not is_blank(cell):
                    add(column, cell)
            except CellError as error:
                place = f"{sheet.place(row, column.index)} ({column})"
                self.draft.faults.append(f"{place}: task {task_id}: " + message_of(error))

    def _workers(self, cell: Cell) -> int:
        number = self.table.number(cell)
        if number is None or not 0 <= number <= MAX_CREW or number % 1:
            raise CellError(
                f"{as_text(cell)!r:.40} is not a whole number of workers up to {MAX_CREW}"
            )
        return max(int(number), 1)  # a task that runs by itself still takes a place in the plan

    def _needs(self, column: Column, cell: Cell) -> list[tuple[str, str]]:
        if pairs := _pairs(as_text(cell)):
            return pairs
        if column.means("needs") and not _is_none(cell):
            raise CellError(f"{as_text(cell)!r:.40} is no list such as side=left; trade=fitter")
        values = self._names(column, cell)
        if len(values) > 1:
            raise CellError(f"{as_text(cell)!r:.40} names several, and a worker has only one")
        sided = self.sides.get(column) or "side" in column.kinds
        trait = SIDE if sided else column.label.lower() or str(column)
        return [(trait, value) for value in values]

    def _names(self, column: Column, cell: Cell) -> list[str]:
        text = as_text(cell)
        if column not in self.sides:
            return [unquoted(item) for item in items(text)]
        if side := self.sides[column].get(text):
            return [side] if side in ("left", "right") else []
        listed = [item for item in items(text.strip("[]")) if not _is_none(item)]
        return [self._spelling(column, unquoted(item).strip("'")) for item in listed]

    def _spelling(self, column: Column, name: str) -> str:
        """`Hoist` and `hoist` are one thing, spelled as it first was."""
        return self._spellings.setdefault((column, name.casefold()), name)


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
    return bool(cells) and all(_pairs(as_text(cell)) for cell in cells)


def _pairs(text: str) -> list[tuple[str, str]]:
    """Read `side=left; trade=fitter`, or return nothing if the text is anything else."""
    pairs, position = [], 0
    while "=" in text and (match := _NEED.match(text, position)):
        pairs.append((unquoted(match[1]), unquoted(match[2])))
        position = match.end()
    return pairs if position == len(text) else []


def _is_none(cell: Cell) -> bool:
    """Whether a cell asks for nothing. A zone may well be called End."""
    meant = meanings(as_text(cell))
    return is_blank(cell) or ("none" in meant and not meant & {"from", "to"}) or "any" in meant
