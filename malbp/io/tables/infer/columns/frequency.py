"""How often a task is done for each unit: a take rate or a count, which scales its time."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from malbp.io.draft import Draft, product_named
from malbp.io.tables.formats.sheet import Broken, Cell, Percent, as_text, is_blank, listing
from malbp.io.tables.infer.cells.amounts import CellError, Numbers
from malbp.io.tables.infer.columns.choice import option_for_each
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.time_columns import TimeColumn
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_NUMBER
from malbp.problem.messages import Message, Option, advise

_ONE_IN = re.compile(r"(\d{1,6})\s*(?:/|:|in|of|per|von|sur|de)\s*([1-9]\d{0,6})", re.IGNORECASE)
_ROUNDING = 0.02  # a product of rounded numbers may be off by this share


class Rates:
    """Reads a column of frequencies: `0.2`, `20%`, `1/5` or `2x`. An empty cell is 1."""

    def __init__(self, table: Table, column: Column) -> None:
        cells = table.sample(column)
        self.numbers = Numbers(cells, table.decimal, usual="," if "," in str(cells) else ".")
        bare = [cell for cell in cells if not is_percent(cell)]
        most = max((table.number(cell) or 0 for cell in bare), default=0)
        # Nobody does a task 100 times for a unit, and a take rate is never above 1.
        percents = "%" in column.header or "take" in column.kinds
        self.scale = 100 if (percents and most > 1) or (most == 100 and bare.count(1) == 0) else 1

    def read(self, cell: Cell) -> Fraction:
        if cell is None:
            return Fraction(1)
        if is_blank(cell):
            return Fraction(0)
        if isinstance(cell, str) and (one_in := _ONE_IN.fullmatch(cell)):
            return Fraction(int(one_in[1]), int(one_in[2]))
        bare = cell.strip("%％xX× ") if isinstance(cell, str) else cell
        try:
            value, unit = self.numbers.amount(bare)
        except CellError:
            if isinstance(cell, Broken):
                raise
            value, unit = -1, ""
        if unit or not 0 <= value <= MAX_NUMBER:
            raise CellError(f"{as_text(cell)!r:.40} is not a frequency such as 0.2, 20%, 1/5 or 2")
        scale = 1 if isinstance(cell, Percent) else 100 if is_percent(cell) else self.scale
        return Fraction(str(value)) / scale


def rates_in(table: Table, column: Column) -> dict[int, Fraction]:
    """Return a column's frequencies by row, or nothing if it holds anything else."""
    rates = Rates(table, column)
    cells = {row: table.sheet.cell(row, column.index) for row in table.rows}
    try:
        return {
            row: rates.read(cell)
            for row, cell in cells.items()
            if not is_blank(cell) and cell != column.header
        }
    except CellError:
        return {}


def is_product(table: Table, result: Column, time: Column, rates: dict[int, Fraction]) -> bool:
    """Whether one column is another times the frequency, in every row where that shows."""
    results, times = table.numbers(result), table.numbers(time)
    scaled = [row for row, rate in rates.items() if rate != 1 and times.get(row)]
    return bool(scaled) and all(
        math.isclose(results.get(row, 0), times[row] * rates[row], rel_tol=_ROUNDING, abs_tol=0.005)
        for row in times.keys() & rates.keys()
    )


def is_included(
    table: Table, times: Sequence[TimeColumn], column: Column, divided: bool = False
) -> bool:
    """Whether the times were worked out from this frequency and another column."""
    rates, time = rates_in(table, column), times[0].column
    if divided:
        rates = {row: 1 / Fraction(str(n)) for row, n in table.numbers(column).items() if n}
    others = [c for c in table.columns if c not in (column, time) and table.is_numeric(c)]
    return any(is_product(table, time, other, rates) for other in others)


def with_rates(
    table: Table, times: list[TimeColumn], picked: list[Column], free: list[Column], draft: Draft
) -> list[TimeColumn]:
    """Give each time its frequency: the user's, or one whose meaning is certain."""
    columns = picked or _certain(table, times, free)
    if columns and not picked:
        ignore = option_for_each(table, "ignore", columns)
        draft.averaged = (
            f"the times were multiplied by {listing(columns)}, so they are averages, and a unit "
            "that needs a task takes longer"
            + advise("if they already are", ignore)
            + advise("to plan for such units", Option("order_book", "drawn"), hunch=True)
        )
        draft.warnings.append(draft.averaged)
    if len(columns) < 2:
        return [time._replace(rate=columns[0]) for time in times] if columns else times
    products = list(dict.fromkeys(time.product for time in times))
    if len(products) == 1:
        return [t._replace(product=c.own_words or c.label, rate=c) for c in columns for t in times]
    rates = by_product(table, columns, products, "frequency")
    return [time._replace(rate=rates.get(time.product)) for time in times]


def by_product(
    table: Table, columns: Sequence[Column], products: Sequence[str], role: str
) -> dict[str, Column]:
    """Match columns to products: by the names in their headers, or else by their order."""
    named = {product_named(column.own_words, products): column for column in columns}
    if None not in named and len(named) == len(columns):
        return {str(product): column for product, column in named.items()}
    if len(columns) in (1, len(products)):
        return {product: columns[n % len(columns)] for n, product in enumerate(products)}
    raise InputError(
        Message(f"{table.sheet.place(table.top)}: ", Option("columns"), f" {role}: ")
        + "give one column for all products, or "
        f"one for each of {listing(products)}, in that order"
    )


def _certain(table: Table, times: list[TimeColumn], free: list[Column]) -> list[Column]:
    """Return the take rates, or a count by which the sheet itself multiplies the time."""
    stated = [c for c in free if c.kinds & {"take", "repeat"} and "base" not in c.hints]
    stated = [c for c in stated if any(rate != 1 for rate in rates_in(table, c).values())]
    stated = [column for column in stated if not is_included(table, times, column)]
    takes = [c for c in stated if "take" in c.kinds and max(rates_in(table, c).values()) <= 1]
    if takes and (len(takes) == 1 or all(column.own_words for column in takes)):
        return takes
    results = [column for column in free if table.is_numeric(column) and column not in stated]
    for column in stated:
        rates = rates_in(table, column)
        if any(is_product(table, result, times[0].column, rates) for result in results):
            return [column]
    return []


def is_percent(cell: Cell) -> bool:
    return isinstance(cell, Percent) or (isinstance(cell, str) and bool(re.search("[%％]", cell)))
