"""From a table of orders to a line's book."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial

from malbp.io.draft import Draft, product_named
from malbp.io.tables.formats.sheet import Broken, Cell, Sheet, as_text, is_blank, listing, unquoted
from malbp.io.tables.infer.cells.amounts import CellError, Numbers
from malbp.io.tables.infer.cells.conditions import option_key
from malbp.io.tables.infer.cells.ids import id_texts
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.identity import is_code
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.time_columns import ticked_in
from malbp.io.tables.orders.book_columns import Options, book_columns, header_score
from malbp.io.tables.words import hints_in
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_OPTIONS, MAX_ORDERS
from malbp.problem.messages import count
from malbp.problem.orders.book import Order, check_book_size
from malbp.problem.orders.condition import parse_condition

_ROWS_FOR_AN_ORDER = 50  # where each of its options has a row
_TITLE_ROWS = 15  # among which the header is looked for
_ERROR = re.compile(r"#\S+[!?]|#N/A")  # as a CSV file has it
_NEAR = 0.75  # difflib's likeness, from which an option that no task names may be a slip
_MOST_WARNED = 5


def is_book_sheet(sheet: Sheet) -> bool:
    return "sale" in hints_in(sheet.name) or sheet.name.casefold() in ("order book", "book")


def read_book(sheets: Sequence[Sheet], draft: Draft) -> None:
    """Put the orders into a draft that has its tasks and products."""
    named: list[str] = []
    for task in draft.tasks:
        with suppress(InputError):  # the line says so
            named += parse_condition(task.when).options if isinstance(task.when, str) else ()
    options, products = Options(named), list(draft.settings["products"])
    _BookReader(_find(sheets, options, products), options, products, draft).read()


def _find(sheets: Sequence[Sheet], options: Options, products: list[str]) -> Table:
    score = partial(header_score, options=options, products=products)
    shown = [sheet for sheet in sheets if not sheet.hidden]
    tables = [t for s in [*filter(is_book_sheet, shown)] or shown if (t := _best(s, score))]
    tables = [t for t in tables if not any(c.role == "predecessors" for c in t.columns)]
    if not tables:
        raise InputError(
            "found no order book: it needs a header row with Order, and a column for each option "
            "or one headed Options that lists them"
        )
    rivals = [table for table in tables if score(table) == max(map(score, tables))]
    if len(rivals) > 1:
        names = listing([repr(table.sheet.name) for table in rivals])
        raise InputError(f"the sheets {names} could each be the book; name just one of them Orders")
    return rivals[0]


def _best(sheet: Sheet, score: Callable[[Table], int]) -> Table | None:
    """Return the table under the likeliest header, whose blanks the row above it may fill."""
    tables = []
    for row in sheet.filled_rows[:_TITLE_ROWS]:
        above = (
            row - 1
            if row and len(sheet.rows[row - 1]) - sheet.rows[row - 1].count(None) > 1
            else row
        )
        headers = (sheet.text(row, c) or sheet.text(above, c) for c in range(sheet.width))
        tables.append(Table(sheet, row, row, [Column(*pair) for pair in enumerate(headers)]))
    best = max(tables, key=score, default=None)
    return best if best and score(best) else None


class _BookReader:
    def __init__(self, table: Table, options: Options, products: list[str], draft: Draft) -> None:
        check_book_size(len(table.rows), "rows", _ROWS_FOR_AN_ORDER * MAX_ORDERS)
        self.table, self.sheet, self.draft = table, table.sheet, draft
        self.options, self.products = options, products
        self.columns = book_columns(table, options, products)
        self.first_cells: dict[str, str] = {}  # the place of each option that a cell spells out
        self.without_product: list[str] = []

    def read(self) -> None:
        columns, top = self.columns, self.sheet.place(self.table.top)
        if self.options.named and not columns.of_options:
            named = listing(list(self.options.named))
            raise InputError(f"{top}: no column is, or lists, an option that tasks name: {named}")
        headers = Counter(option_key(c.header) for c in (*columns.ticks, *columns.values))
        if twice := [
            c for c in (*columns.ticks, *columns.values) if headers[option_key(c.header)] > 1
        ]:
            raise InputError(f"{top}: the header {twice[-1]} is repeated; rename one")
        rows = self._rows()
        # Only a list lets one order take several rows.
        if not ((columns.lists and columns.id) or columns.quantity):
            check_book_size(len(rows), "orders", MAX_ORDERS)
        orders = list(self._orders(rows))
        if not orders and not self.draft.faults:
            raise InputError(f"{top}: no orders follow the header")
        check_book_size(len({name for o in orders for name in o.options}), "options", MAX_OPTIONS)
        self.draft.settings["orders"] = orders
        self._describe(orders)

    def _rows(self) -> list[int]:
        """Return the orders' rows in launch order, without totals, notes and repeated headers."""
        sheet, column, rows, others = self.sheet, self.columns.id, list[int](), list[int]()
        ids = [as_text(cell) for cell in self.table.sample(column)] if column else []
        coded = 2 * sum(map(is_code, ids)) > len(ids)
        for row in self.table.rows:
            texts = [as_text(cell) for cell in sheet.rows[row] if cell is not None]
            own = sheet.text(row, column.index) if column else ""
            note = len(texts) == 1 and not is_code(texts[0]) and (coded or not own)
            note = note and not any(map(self.options.knows, self.options.listed(texts[0])))
            note = note and product_named(texts[0], self.products) is None
            labels = [text for text in texts[:3] if not self.options.knows(text)]
            total = any(Column(0, text).is_total for text in labels)
            again = sheet.rows[row] == sheet.rows[self.table.top]
            again = again or (row == self.table.rows[0] and all(map(_is_unit, texts)))
            (others if (note or total or again) and not own.startswith('"') else rows).append(row)
        if others:
            places = listing([sheet.place(row) for row in others], most=5)
            self.draft.ignore(f"Ignored in the order book, as they hold no order: {places}.")
        if launch := self.columns.launch:
            places_in_line = self.table.numbers(launch)
            for row in (row for row in rows if row not in places_in_line):
                self._fault(row, launch, "it has no number for its place in the sequence")
            rows.sort(key=lambda row: places_in_line.get(row, 0))
        return rows

    def _orders(self, rows: list[int]) -> Iterator[Order]:
        column, found = self.columns.id, dict[str, tuple[Order, int]]()
        cells = [
            self.sheet.cell(row, column.index) if column else n for n, row in enumerate(rows, 1)
        ]
        for row, cell, text in zip(rows, cells, id_texts(cells), strict=True):
            if column and (is_blank(cell) or isinstance(cell, Broken) or _ERROR.fullmatch(text)):
                cause = cell.cause if isinstance(cell, Broken) else "this order has no id"
                self._fault(row, column, cause)
                continue
            order = Order(unquoted(text), self._options(row), self._product(row))
            units = self._quantity(row)
            if column and order.id in found:
                earlier, earlier_units = found[order.id]
                same = (earlier.product, earlier_units) == (order.product, units)
                if not (same and self._has_a_row_for_each_option):
                    self._fault(row, column, f"the order {order.id} is listed twice")
                order = Order(order.id, (*earlier.options, *order.options), order.product)
            found[order.id] = order, units
        check_book_size(sum(units for _, units in found.values()), "orders", MAX_ORDERS)
        for order, units in found.values():
            ids = [f"{order.id}/{n}" for n in range(1, units + 1)] if units != 1 else [order.id]
            yield from (Order(own, order.options, order.product) for own in ids)

    @cached_property
    def _has_a_row_for_each_option(self) -> bool:
        columns = self.columns
        if len(columns.lists) != 1 or columns.ticks or columns.values:
            return False
        cells = set(self.table.sample(columns.lists[0]))
        return all(len(self.options.listed(as_text(cell))) <= 1 for cell in cells)

    def _options(self, row: int) -> list[str]:
        names = []
        for column in self.columns.of_options:
            if (cell := self.sheet.cell(row, column.index)) is None:
                continue
            try:
                names += self._in_cell(row, column, cell)
            except CellError as error:
                self._fault(row, column, str(error))
        return names

    def _in_cell(self, row: int, column: Column, cell: Cell) -> list[str]:
        if isinstance(cell, Broken):
            raise CellError(cell.cause)
        text = id_texts([cell])[0] if not isinstance(cell, int) else str(cell)
        if column in self.columns.ticks:
            if (ticked := ticked_in(self.table, column, text)) is None and option_key(
                text
            ) != option_key(column.header):
                raise CellError(f"{text!r:.40} says neither yes nor no")
            return [self.options.spelt(column.header)] if ticked is not False else []
        if _ERROR.fullmatch(text):
            raise CellError(f"this cell shows the error {text}")
        valued = [] if is_blank(cell) else [f"{column.header}={text}"]
        typed = valued if column in self.columns.values else self.options.listed(text)
        names = [self.options.spelt(name) for name in typed]
        for name in (name for name in names if name not in self.first_cells):
            self.first_cells[name] = self.sheet.place(row, column.index)
        return names

    def _product(self, row: int) -> str:
        if not (column := self.columns.product):
            return ""
        text = self.sheet.text(row, column.index)
        product = product_named(unquoted(text), self.products) if text else ""
        if product is None:
            known = listing(self.products)
            self._fault(row, column, f"there is no product {text!r:.40}; the products are {known}")
        elif not product and len(self.products) > 1:
            self.without_product.append(self.sheet.place(row, column.index))
        return product or ""

    def _quantity(self, row: int) -> int:
        if not (column := self.columns.quantity):
            return 1
        cell = self.sheet.cell(row, column.index)
        try:
            units, unit = Numbers([], ".").amount(cell)
        except CellError:
            units, unit = -1, ""
        if unit or not 0 <= units < 1e9 or units % 1 or re.search(r"[.,]\d{3}$", as_text(cell)):
            self._fault(row, column, f"{as_text(cell)!r:.40} is not a whole number of units")
            return 1
        return int(units)

    def _describe(self, orders: Sequence[Order]) -> None:
        columns, draft = self.columns, self.draft
        used: dict[str, Sequence[Column | None]] = {
            "ids": [columns.id],
            "products": [columns.product],
            "quantities": [columns.quantity],
            "the sequence": [columns.launch],
            "options": columns.of_options,
        }
        parts = [f"{role} from {listing(own)}" for role, own in used.items() if any(own)]
        where = f" in {self.sheet.title}" * bool(self.sheet.title)
        draft.notes.append(f"Read {count(len(orders), 'order')}{where}: {'; '.join(parts)}.")
        if columns.ignored:
            draft.ignore(f"Ignored columns of the order book: {listing(columns.ignored, most=30)}.")
        if len(self.products) > 1 and not columns.product:
            draft.warnings.append(f"no column names products, so every order is {self.products[0]}")
        for place in self.without_product[:1]:
            draft.warnings.append(f"{place}: an order with no product is {self.products[0]}")
        for column in (c for c in columns.ignored if not columns.quantity and self._counts(c)):
            draft.warnings.append(
                f"{column} is ignored, so each row is one unit; if it counts them, head it Quantity"
            )
        self._warn_of_slips()

    def _counts(self, column: Column) -> bool:
        numbers = list(self.table.numbers(column).values())
        whole = self.table.is_numeric(column) and not any(number % 1 for number in numbers)
        varied = numbers != sorted(numbers) and 1 < max(numbers) <= MAX_ORDERS
        return whole and varied and not column.kinds & {"other", "id", "serial"}

    def _warn_of_slips(self) -> None:
        named = {option_key(name): name for name in self.options.named}
        slips = []
        for name, place in self.first_cells.items():
            if name in self.options.named:
                continue
            family, _, value = option_key(name).rpartition("=")
            values = {
                key.rpartition("=")[2]: key for key in named if key.rpartition("=")[0] == family
            }
            wordy = [own for own in values if not any(map(str.isdigit, own))]  # codes are all alike
            near = [own for own in wordy if len(own) > 2 and own in value]
            for own in (near or difflib.get_close_matches(value, wordy, 1, _NEAR))[:1]:
                meant = named[values[own]]
                slips.append(f"{place}: no task names the option {name!r:.40}; is it {meant!r}?")
        self.draft.warnings += slips[:_MOST_WARNED]

    def _fault(self, row: int, column: Column, cause: str) -> None:
        self.draft.faults.append(f"{self.sheet.place(row, column.index)} ({column}): {cause}")


def _is_unit(text: str) -> bool:
    """Whether a cell could be of a row of units under the header."""
    return is_blank(text) or (text[0] in "([" and text[-1] in ")]") or text.lower() == "pcs"
