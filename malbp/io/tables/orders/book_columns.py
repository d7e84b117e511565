"""Which column of an order book plays which role. The options that tasks name are the evidence."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from malbp.io.draft import product_named
from malbp.io.tables.formats.sheet import as_text, unquoted
from malbp.io.tables.infer.cells.conditions import option_key, option_name
from malbp.io.tables.infer.cells.ids import items
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.task_rules import is_none
from malbp.io.tables.infer.columns.time_columns import is_ticked, is_ticks
from malbp.io.tables.words import fold

_ROLE_POINTS = 10  # against 1 for an option's name, which an order's own row may hold too
_LAUNCH = {"place", "position", "launch", "launch order", "sequence", "seq", "seq no"}


class Options:
    """The options that a line's tasks name, found however a book spells them."""

    def __init__(self, named: Iterable[str]) -> None:
        self.named = dict.fromkeys(named)
        self._by_key = {option_key(name): name for name in self.named}
        self._families = {key.partition("=")[0] for key in self._by_key if "=" in key}
        self._others: dict[str, str] = {}

    def knows(self, text: str) -> bool:
        return text in self.named or option_key(text) in self._by_key

    def has_values(self, header: str) -> bool:
        """Whether tasks name such options as `cab=high`, for the header Cab."""
        return option_key(header) in self._families

    def spelt(self, text: str) -> str:
        if text in self.named or text.startswith('"'):
            return unquoted(text)
        key = option_key(text)
        return self._by_key.get(key) or self._others.setdefault(key, option_name(text))

    def listed(self, text: str) -> list[str]:
        """Split a cell. Spaces and signs part options only where that brings out a known one."""
        names: list[str] = []
        for item in items(text.strip("[]")):
            item = item if item.startswith('"') else item.strip("'")
            parts = [part for part in re.split(r"[\s/+&]+", re.sub(r"\s*=\s*", "=", item)) if part]
            whole = item.startswith('"') or self.knows(item) or not any(map(self.knows, parts))
            names += [item] if whole else parts
        return [name for name in names if self.knows(name) or not (is_none(name) or name == "0")]


@dataclass
class BookColumns:
    id: Column | None = None
    product: Column | None = None
    quantity: Column | None = None
    launch: Column | None = None  # each order's place in the sequence
    ticks: list[Column] = field(default_factory=list)  # each is an option
    values: list[Column] = field(default_factory=list)  # such as Cab, with high or low
    lists: list[Column] = field(default_factory=list)
    ignored: list[Column] = field(default_factory=list)

    @property
    def of_options(self) -> list[Column]:
        return [*self.ticks, *self.values, *self.lists]


def book_columns(table: Table, options: Options, products: Sequence[str]) -> BookColumns:
    found, ids = BookColumns(), []
    for column in (c for c in table.columns if c.header or table.sample(c)):
        texts, kinds = [as_text(cell) for cell in table.sample(column)], column.kinds
        plain = column.is_only_terms and bool(column.header)
        if options.knows(column.header):
            found.ticks.append(column)
        elif not found.product and _names_products(column, texts, products):
            found.product = column
            found.values += [column] * options.has_values(column.header)
        elif options.has_values(column.header):
            found.values.append(column)
        elif (
            plain and kinds & {"repeat", "demand", "count", "unit"} and "option" not in column.hints
        ):
            found.ignored += [column] * bool(found.quantity)
            found.quantity = found.quantity or column
        elif fold(column.header) in _LAUNCH and table.is_numeric(column):
            found.launch = column
        elif plain and "option" in column.hints and not kinds & {"count", "other"}:
            found.lists.append(column)
        elif _id_rank(column) and (_id_rank(column) > 2 or table.is_numeric(column)):
            ids.append(column)
        elif any(options.knows(name) for text in set(texts) for name in options.listed(text)):
            (found.ignored if kinds & {"other", "name"} else found.lists).append(column)
        elif _id_rank(column):
            ids.append(column)
        elif column.header and texts and all(is_ticked(text) is not None for text in texts):
            (found.ignored if fold(column.header) == "overruns" else found.ticks).append(column)
        else:
            found.ignored.append(column)
    found.id = max(ids, key=_id_rank, default=None)
    found.ignored += [column for column in ids if column != found.id]
    return found


def header_score(table: Table, options: Options, products: Sequence[str]) -> int:
    """Score a row as a book's header, by its own cells: an order's row may name options too."""
    named, roles = 0, set()
    for column in (column for column in table.columns if column.header):
        if options.knows(column.header) or options.has_values(column.header):
            named += 1
        elif _id_rank(column):
            roles |= set() if column.means("no") and is_ticks(table, column) else {"id"}
        elif column.is_only_terms and product_named(column.header, products) is None:
            roles |= column.kinds & {"product", "repeat", "demand"}
            roles |= {"options"} if _lists_options(table, column) else set()
    return _ROLE_POINTS * len(roles) + named


def _lists_options(table: Table, column: Column) -> bool:
    """Over a second header row and its ticks, Options only groups the columns."""
    if "option" not in column.hints:
        return False
    later = table.sample(column)[2:]  # past that row and one of units
    return not later or any(is_ticked(cell) is None for cell in later)


def _id_rank(column: Column) -> int:
    if not column.header or not column.is_only_terms or column.kinds & {"other", "product", "time"}:
        return 0
    if "sale" in column.hints or "order" in column.kinds:
        return 3 + bool(column.kinds & {"id", "serial"})
    return 2 * ("id" in column.kinds) or int("serial" in column.kinds)


def _names_products(column: Column, texts: Sequence[str], products: Sequence[str]) -> bool:
    known = [product_named(unquoted(text), products) is not None for text in set(texts)]
    stated = "product" in column.kinds and column.is_only_terms
    if len(products) == 1:  # a book may name a model that the line has no name for
        return stated and any(known)
    return (stated and (any(known) or "typ" not in fold(column.header))) or (
        len(known) > 1 and all(known)
    )
