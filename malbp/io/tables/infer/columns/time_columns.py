"""Which columns hold the task times, and for which products."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from malbp.io.draft import ONLY_PRODUCT
from malbp.io.tables.formats.sheet import Cell, as_text, is_blank, listing
from malbp.io.tables.infer.cells.amounts import SECONDS_IN, last_digit
from malbp.io.tables.infer.columns.choice import option, option_for_each
from malbp.io.tables.infer.columns.column import ASIDE, LINKS, NAMING, Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.words import fold, meanings
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS
from malbp.problem.messages import Message, advise

_MOST_CANDIDATES = 4 * MAX_PRODUCTS  # each product may have statistics beside its time
_TICKS = frozenset("✓✔√●•○◯〇☑")
_SIZE = re.compile(r"(?:^|[\s_])([SH])$", re.IGNORECASE)
_GRADE = re.compile(r"time[\s_]+(standard|basic|normal|manual)", re.IGNORECASE)
_NEVER_PRODUCTS = ASIDE | LINKS | NAMING | {"worker", "order", "before", "total", "unit"}


class TimeColumn(NamedTuple):
    """A product's times. With `used`, they count only in the rows ticked in that column."""

    product: str
    column: Column
    unit: str
    used: Column | None = None
    rate: Column | None = None  # how often the task is done for a unit
    part: str = ""  # how it joins the product's other columns: added, reading, start or finish


def candidates(table: Table, free: Sequence[Column]) -> list[Column]:
    """Return the columns that may hold times: those that say so, or else nameless numbers."""
    stated = [column for column in free if column.role == "time"]
    numeric = [column for column in stated if table.is_numeric(column)]
    unstated = [
        column
        for column in free
        if column.header and not column.role and not column.kinds & _NEVER_PRODUCTS
        if table.is_numeric(column) and not is_ticks(table, column) and not column.means("crew")
        if not column.measures_other
    ]
    if any(not _is_summary(column) for column in numeric):
        # A product that skips the first tasks, or all, is still a product.
        named = [c for c in stated if is_named(c) and not table.sample(c)]
        models = [c for c in unstated if "product" in c.kinds and c.has_own_words]
        return sorted([*numeric, *named, *models], key=lambda column: column.index)
    if numeric and sum(not _is_summary(column) for column in unstated) < 2:
        return numeric
    if numeric and not all(c.kinds & {"average", "total"} for c in numeric):
        return numeric
    return sorted([*numeric, *(unstated or stated)], key=lambda column: column.index)


def choose_times(table: Table, free: Sequence[Column]) -> list[TimeColumn]:
    """Return the time columns, or raise if the headers leave the choice open."""
    found = candidates(table, free)
    if len(found) > _MOST_CANDIDATES:
        raise InputError(f"{len(found):,} products are more than the limit of {MAX_PRODUCTS}")
    found = _in_one_unit(table, _without_deviations(found))
    named = [column for column in found if is_named(column)]
    named = [column for column in found if column in named or _is_named_like(column, named)]
    plain = [column for column in found if column not in named]
    if any(re.search(r"(?i)max$", column.header) for column in plain):
        plain = [c for c in plain if not re.search(r"(?i)min$", c.header)]  # no unit, then
    # `Observed time A` gives way to `Standard time A`.
    named = [c for c in named if all(_rank(c) >= _rank(r) for r in named if r.product == c.product)]
    if len(named) > 1:
        if all(map(_is_summary, plain)) and not any("worker" in c.kinds for c in named):
            return as_products(named)
        raise _undecided(table, found)
    best = max(map(_rank, plain), default=0)
    rivals = [c for c in plain if _rank(c) == best] or named
    if len({column.label.casefold() for column in rivals}) > 1 or (
        len({column.unit for column in rivals}) < len(rivals)
    ):
        raise _undecided(table, rivals)
    column = max(rivals, key=lambda rival: bool(rival.unit))  # one time, given in two units
    return with_ticks(table, as_products([column]), free)


def as_products(columns: Sequence[Column]) -> list[TimeColumn]:
    """Name each column's product. One column that names none is for `ONLY_PRODUCT`."""
    if len(columns) == 1:
        column = columns[0]
        short = len(column.product) <= 2 and not column.product.islower()
        own = column.product if short or "product" in column.kinds else ""
        return [TimeColumn(own or ONLY_PRODUCT, column, column.unit)]
    units = {column.unit for column in columns if column.product} - {""}
    times = []
    for column in columns:
        size = _SIZE.search(column.header)
        if size and not column.product and not units:
            times.append(TimeColumn(size[1], column, ""))
        else:
            times.append(TimeColumn(column.product or _last_resort(column), column, column.unit))
    repeated = Counter(time.product for time in times)
    return [t._replace(product=t.column.header) if repeated[t.product] > 1 else t for t in times]


def as_sums(sums: Sequence[Sequence[Column]]) -> list[TimeColumn]:
    """Give each product the columns that add up to its time. The first one names it."""
    firsts = [columns[0] for columns in sums]
    names = [column.own_words or column.label for column in firsts]
    if len(set(names)) < len(names) or not all(names):
        names = [column.header or str(column) for column in firsts]
    times = []
    for name, columns in zip(names if len(sums) > 1 else [ONLY_PRODUCT], sums, strict=True):
        unit = next((column.unit for column in columns if column.unit), "")
        times += [TimeColumn(name, column, column.unit or unit, part="added") for column in columns]
    return times


def with_ticks(table: Table, times: list[TimeColumn], free: Sequence[Column]) -> list[TimeColumn]:
    """Share one time column among the products whose own columns tick the tasks they need."""
    ticks = [c for c in free if "product" in c.kinds and c.has_own_words and is_ticks(table, c)]
    ticks = [column for column in ticks if column != times[0].column] if times else []
    if len(times) != 1 or len(ticks) < 2:
        return times
    return [times[0]._replace(product=column.label, used=column) for column in ticks]


def other_times(table: Table, columns: Sequence[Column]) -> Message:
    """Advise each of these columns that holds numbers, as the times."""
    numeric = [c for c in columns if table.is_numeric(c) and any(table.numbers(c).values())]
    return Message(
        *(advise(f"if they are in {c}", option(table, "time", c), hunch=True) for c in numeric[:4])
    )


def is_ticked(cell: Cell) -> bool | None:
    """Return whether a cell says yes, or `None` if it says neither yes nor no."""
    text = as_text(cell)
    if text in ("1", "1.0", "１", "×", "*") or text in _TICKS or "yes" in meanings(text):
        return True
    denies = is_blank(cell) or text in ("0", "0.0", "０", "✗", "✘", "☐") or "no" in meanings(text)
    return False if denies else None


def ticked_in(table: Table, column: Column, cell: Cell) -> bool | None:
    """Like `is_ticked`. Beside ticks or circles, a cross says no."""
    crossed = cell in ("×", "x", "X") and not _TICKS.isdisjoint(table.sample(column))
    return False if crossed else is_ticked(cell)


def is_same_time(table: Table, fine: Column, coarse: Column) -> bool:
    """Whether one column is another in a larger unit, to the digits that it shows."""
    if not (fine.unit and coarse.unit and SECONDS_IN[fine.unit] < SECONDS_IN[coarse.unit]):
        return False
    scale = float(SECONDS_IN[fine.unit] / SECONDS_IN[coarse.unit])
    exact, rounded = table.numbers(fine), table.numbers(coarse)
    digit = min(map(last_digit, rounded.values()), default=0)
    near = [
        abs(time * scale - rounded.get(row, 0)) < max(digit, scale) for row, time in exact.items()
    ]
    return bool(near) and all(near) and rounded.keys() <= exact.keys()


def _in_one_unit(table: Table, found: list[Column]) -> list[Column]:
    """One time may stand twice, in seconds and in rounded minutes."""
    return [
        column
        for column in found
        if not any(c.product == column.product and is_same_time(table, c, column) for c in found)
    ]


def _without_deviations(found: list[Column]) -> list[Column]:
    """Beside a mean, `std` is a deviation. It is `standard` only as a time study uses it."""
    others = [column for column in found if "std" not in fold(column.header).split()]
    kinds = {kind for column in others for kind in column.kinds}
    studied = "partial" in kinds or "average" not in kinds
    standard = [c for c in found if studied and re.match("std (time|dur)", fold(c.header))]
    return [c for c in found if c in others or c in standard] if others else found


def is_ticks(table: Table, column: Column) -> bool:
    cells = table.sample(column)
    rows = len(table.rows)
    return bool(cells) and rows > 2 and all(is_ticked(cell) is not None for cell in cells)


def is_named(column: Column) -> bool:
    if "time" in column.kinds:
        return bool(column.product) and column.has_own_words
    return bool(column.label) and not _is_summary(column) and not column.kinds & {"task"}


def _is_named_like(column: Column, named: Sequence[Column]) -> bool:
    """Beside `Time L`, the S of `Time S` is a size; beside `Time Deluxe`, Standard is a product."""
    if not named or _GRADE.fullmatch(column.label):
        return bool(named)
    return bool(_SIZE.search(column.header)) and all(
        len(c.product) <= 3 and not c.unit for c in named
    )


def _is_summary(column: Column) -> bool:
    """Whether a column is a mean, a total or the like, and names no product."""
    kinds = {"average", "total"} | ({"partial"} if column.role == "time" else set())
    return bool(column.kinds & kinds) and not column.has_own_words


def _rank(column: Column) -> int:
    if column.kinds & {"partial", "total", "worker"}:
        return 2 if "average" in column.kinds else 1
    return 3 if "average" in column.kinds else 5 if "standard" in column.kinds else 4


def _last_resort(column: Column) -> str:
    grade = _GRADE.fullmatch(column.label)
    return grade[1] if grade else column.label or column.header or str(column)


def _undecided(table: Table, columns: Sequence[Column]) -> InputError:
    return InputError(
        Message(
            f"{table.sheet.place(table.top)}: the times could be in {listing(columns)}",
            *(advise(f"if they are in {c}", option(table, "time", c)) for c in columns[:3]),
            advise("if each is a product's", option_for_each(table, "time", columns)),
            advise("if they add up", option(table, "time", *columns)),
        )
    )
