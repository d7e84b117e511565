"""Each task's team, traits, zones and tools, amounts and condition, from their columns."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Broken, Cell, as_text, is_blank, listing, unquoted
from malbp.io.tables.infer.cells.amounts import CellError, Numbers, whole_if_possible
from malbp.io.tables.infer.cells.conditions import checked_condition, option_key, typed_condition
from malbp.io.tables.infer.cells.ids import items
from malbp.io.tables.infer.cells.pairs import pairs_in
from malbp.io.tables.infer.cells.spellings import near_spellings, spelling_key, usual_spellings
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.frequency import Rates
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.task_rules import RuleColumns, amount_name, is_none, sides_in
from malbp.io.tables.infer.columns.time_columns import is_ticks, ticked_in
from malbp.io.tables.words import fold, meanings
from malbp.problem.limits import MAX_CREW
from malbp.problem.messages import message_of
from malbp.problem.sides import SIDE

_MOST_WARNED = 3

Rules = dict[str, Any]  # arguments of `Task`


class RuleReader:
    """Reads the rules of each task, and reports each cell that it cannot read."""

    def __init__(self, table: Table, columns: RuleColumns, draft: Draft) -> None:
        self.table, self.columns, self.draft = table, columns, draft
        self._read = [
            (column, getattr(self, f"_add_{role}"))
            for role, own in columns.by_role.items()
            for column in own
        ]
        things = (*columns.uses, *columns.occupies)
        typed = [
            column
            for column in (*columns.needs, *things)
            if not (columns.exact and any(map(column.means, ("needs", "uses", "occupies"))))
        ]
        self.sides = {column: sides_in(table, column) for column in typed}
        self._flags = {c for c in things if c in typed and is_ticks(table, c)}
        self._spellings = {
            column: usual_spellings(self._typed_names(column), spelling_key) for column in typed
        }
        self._options: dict[str, str] = {}
        self._numbers = {c: Numbers(table.sample(c), table.decimal, ".") for c in columns.amounts}
        self._rates = {column: Rates(table, column) for column in columns.take_rate}
        for column in typed:
            self._warn_of_doubts(column)

    def read(self, rows: Sequence[int], task_id: str) -> Rules:
        """Return a task's rules, which any of its rows may give."""
        sheet, rules = self.table.sheet, Rules()
        for column, add in self._read:
            for row in rows:
                try:
                    if isinstance(cell := sheet.cell(row, column.index), Broken):
                        raise CellError(cell.cause)
                    if not is_blank(cell):
                        add(rules, column, cell)
                except CellError as error:
                    place = f"{sheet.place(row, column.index)} ({column})"
                    self.draft.faults.append(f"{place}: task {task_id}: " + message_of(error))
        return rules

    def _add_workers(self, rules: Rules, column: Column, cell: Cell) -> None:
        number = 0 if "unattended" in meanings(as_text(cell)) else self.table.number(cell)
        if number is None or not 0 <= number <= MAX_CREW or number % 1:
            raise CellError(
                f"{as_text(cell)!r:.40} is not a whole number of workers up to {MAX_CREW}"
            )
        _set_once(rules, "workers", int(number), "the number of workers")

    def _add_needs(self, rules: Rules, column: Column, cell: Cell) -> None:
        if not (pairs := pairs_in(as_text(cell))):
            if column.means("needs") and not is_none(cell):
                raise CellError(f"{as_text(cell)!r:.40} is no list such as side=left; trade=fitter")
            values = self._names(column, cell)
            if len(values) > 1:
                raise CellError(f"{as_text(cell)!r:.40} names several, and a worker has only one")
            sided = self.sides.get(column) or "side" in column.kinds
            pairs = [(SIDE if sided else column.label.lower() or str(column), v) for v in values]
        for trait, value in pairs:
            if rules.setdefault("needs", {}).setdefault(trait, value) != value:
                raise CellError(f"it needs two values of {trait}; a worker has only one")

    def _add_uses(self, rules: Rules, column: Column, cell: Cell) -> None:
        rules.setdefault("uses", []).extend(self._names(column, cell))

    def _add_occupies(self, rules: Rules, column: Column, cell: Cell) -> None:
        rules.setdefault("occupies", []).extend(self._names(column, cell))

    def _add_amounts(self, rules: Rules, column: Column, cell: Cell) -> None:
        text, name = as_text(cell), amount_name(column)
        pairs: Sequence[tuple[str, Cell]] = pairs_in(text, numbers=True)
        if not pairs and ("=" in text or (self.columns.exact and fold(name) == "amounts")):
            raise CellError(f"{text!r:.40} is no list such as strain=12; rack=1.5")
        for key, typed in pairs or [(self.columns.limits.get(fold(name), name), cell)]:
            value, unit = self._numbers[column].amount(typed)
            if unit or value < 0:
                raise CellError(f"{as_text(typed)!r:.40} is not an amount of 0 or more")
            _set_once(rules.setdefault("amounts", {}), key, whole_if_possible(value), key)

    def _add_when(self, rules: Rules, column: Column, cell: Cell) -> None:
        text = as_text(cell)
        if self.columns.exact:
            _set_once(rules, "when", checked_condition(unquoted(text)), "their options")
        elif not (is_none(cell) or "all" in meanings(text)):
            _set_once(rules, "when", typed_condition(text, self._option), "their options")

    def _add_take_rate(self, rules: Rules, column: Column, cell: Cell) -> None:
        if not 0 < (rate := self._rates[column].read(cell)) <= 1:
            raise CellError(f"{as_text(cell)!r:.40} is not a share above 0 and up to 100%")
        _set_once(rules, "take_rate", whole_if_possible(float(rate)), "the take rate")

    def _option(self, name: str) -> str:
        return self._options.setdefault(option_key(name), name.rstrip(".") or name)

    def _names(self, column: Column, cell: Cell) -> list[str]:
        text = as_text(cell)
        if column not in self.sides:
            return [unquoted(item) for item in items(text)]
        if column in self._flags:
            if (ticked := ticked_in(self.table, column, cell)) is None:
                raise CellError(f"{text!r:.40} says neither yes nor no")
            return [amount_name(column)] * ticked
        if side := self.sides[column].get(text):
            return [side] if side in ("left", "right") else []
        return [self._spellings[column].get(spelling_key(name), name) for name in _listed(text)]

    def _typed_names(self, column: Column) -> list[str]:
        texts = self.table.texts(column).values()
        lists = {text: _listed(text) for text in set(texts)}
        return [name for text in texts if text != column.header for name in lists[text]]

    def _warn_of_doubts(self, column: Column) -> None:
        sides, usual, warnings = self.sides[column], self._spellings[column], self.draft.warnings
        for both in [text for text, side in sides.items() if side == "both"][:1]:
            warnings.append(
                f"{both!r} in {column} was read as either side; if it takes a worker on each side, "
                "give the task two workers in a column headed Workers needed"
            )
        if sides or column in self._flags:
            return
        others = defaultdict(list)
        for name in dict.fromkeys(self._typed_names(column)):
            if name.casefold() != usual[spelling_key(name)].casefold():
                others[usual[spelling_key(name)]].append(repr(name))
        for name, spellings in list(others.items())[:_MOST_WARNED]:
            warnings.append(f"{listing(spellings)} in {column} was read as {name!r}")
        for one, other in near_spellings(usual.values())[:_MOST_WARNED]:
            warnings.append(f"{one!r} and {other!r} in {column} were read as two, though so alike")


def _listed(text: str) -> list[str]:
    return [unquoted(item).strip("'") for item in items(text.strip("[]")) if not is_none(item)]


def _set_once(values: dict[str, Any], key: str, value: object, what: str) -> None:
    if values.setdefault(key, value) != value:
        raise CellError(f"its rows differ in {what}; make them two tasks")
