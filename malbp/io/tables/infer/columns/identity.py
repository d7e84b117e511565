"""Which columns say which task, and which product, a row is about."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from malbp.io.tables.formats.sheet import as_text
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.cells.ids import Index, id_texts, means_none
from malbp.io.tables.infer.columns.choice import Picked
from malbp.io.tables.infer.columns.column import ASIDE, Column
from malbp.io.tables.infer.columns.table import Table
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS


class _Tuning:
    COLUMNS_TRIED = 30  # a table's ids are never further right
    LONGEST_CODE = 12
    MOSTLY = 0.8  # the rest may be slips, totals and headings
    CLEAR_LEAD = 1.5  # a slip or two must be reported, not explained away by another column
    ROWS_FOR_A_CODE = 1.2  # with a row for each task and product, ids come back at least so often
    ROWS_FOR_A_NAME = 1.5  # and names, which also repeat by themselves, so often


class Identity(NamedTuple):
    id: Column | None  # none if nothing tells the rows apart
    key: Column | None  # what the links refer to: mostly the id. None stands for row numbers
    product: Column | None  # says which product each row's time is for


def find_identity(
    table: Table, picked: Picked, free: Sequence[Column], links: Sequence[Column]
) -> Identity:
    free = free[: _Tuning.COLUMNS_TRIED]
    naming = [c for c in free if c.role == "naming"]
    naming = [column for column in naming if table.sample(column)] or naming
    naming.sort(key=lambda column: -_id_rank(table, column))
    others = [c for c in free if c not in naming and c.role != "time" and _is_unique(table, c)]
    unheaded = [c for c in others if c == free[0] and not c.header]  # as pandas saves an index
    keys = [*picked.get("id", []), *naming, *picked.get("name", []), *unheaded]
    keys = keys or [c for c in free if not c.kinds and _could_name_tasks(table, c)][:1]
    product = next(iter(picked.get("product", [])), None)
    if keys and not product and not _is_unique(table, keys[0], wholly=True):
        for ids in keys[:1] if "id" in picked else keys:
            if product := product_column(table, ids, free):
                keys = [ids, *(column for column in keys if column not in (ids, product))]
                break
    first = keys[0] if keys else None
    key = _key(table, keys, others, links)
    if key is None or first is None:
        return Identity(first or key, key, product)
    preferred = _id_rank(table, first) >= 5 or is_wordy(table, key)
    stays = "id" in picked or (preferred and (bool(product) or _is_unique(table, first)))
    return Identity(first if stays else key, key, product)


def find_name(table: Table, free: Sequence[Column]) -> Column | None:
    naming = [c for c in free if c.role == "naming" and not c.kinds & {"id", "serial", "order"}]
    named = [c for c in naming if "name" in c.kinds or is_wordy(table, c)]
    return min(named, key=lambda c: (c.has_own_words, "name" not in c.kinds), default=None)


def product_column(table: Table, ids: Column, free: Sequence[Column]) -> Column | None:
    """Return the column of products, if the table has a row for each task and product."""
    tasks = {row: text for row, text in table.texts(ids).items() if text}
    distinct = len(set(tasks.values()))
    for column in sorted(free, key=lambda column: "product" not in column.kinds):
        stated = "product" in column.kinds and not column.has_own_words
        stated = stated and "task" not in column.kinds
        aside = column.kinds & (ASIDE | {"worker"}) or column.kinds > {"task"}
        if column == ids or column.role == "time" or aside:
            continue
        products = table.filled_down(column)
        pairs = {(task, products[row]) for row, task in tasks.items() if products[row]}
        named = is_wordy(table, ids) and not stated
        often = _Tuning.ROWS_FOR_A_NAME if named else _Tuning.ROWS_FOR_A_CODE
        if not pairs or len(pairs) < often * distinct:
            continue
        sizes = Counter(product for _, product in pairs)
        if stated and len(sizes) > MAX_PRODUCTS:
            raise InputError(f"{len(sizes):,} products are more than the limit of {MAX_PRODUCTS}")
        few = len(sizes) <= min(distinct, MAX_PRODUCTS) and min(sizes.values()) > 1
        once = len(pairs) >= _Tuning.MOSTLY * len(tasks)
        name = find_name(table, [other for other in free if other != column])
        if stated or (few and once and _names_agree(table, tasks, name)):
            return column
    return None


def is_wordy(table: Table, column: Column) -> bool:
    """Whether a column reads like descriptions rather than codes."""
    texts = [as_text(cell) for cell in table.sample(column)]
    return 2 * sum(map(is_code, texts)) < len(texts)


def is_code(text: str) -> bool:
    if len(text) > _Tuning.LONGEST_CODE:
        return False
    marked = any(map(str.isdigit, text)) or (text.isupper() and not text.isalpha())
    return (len(text) <= 2 and text.isascii()) or text[-1].isdigit() or (marked and " " not in text)


def _key(
    table: Table, keys: Sequence[Column], others: Sequence[Column], links: Sequence[Column]
) -> Column | None:
    """Return the column in which the linked tasks are found, or `None` for the row numbers."""
    cells = [c for column in links for c in table.sample(column) if not means_none(as_text(c))]

    def known(column: Column | None) -> int:
        numbers = range(1, len(table.rows) + 1)
        own = [table.sheet.own(row, column.index) for row in table.rows] if column else numbers
        index, count = Index(id_texts(own)), 0
        index.accept_bare_numbers()
        for cell in cells:
            with suppress(CellError):
                count += bool(index.resolve(cell).found)
        return count

    first = keys[0] if keys else None
    least = _Tuning.CLEAR_LEAD * known(first) if cells and first else 0
    if least >= len(cells):
        return first
    if keys and known(best := max(keys, key=known)) > least:
        return best
    # Numbers that no header calls ids may well hold a few of them by chance.
    rest = [*others, *([None] if first is None or is_wordy(table, first) else [])]
    least = max(least, _Tuning.MOSTLY * len(cells))
    return next((column for column in rest if known(column) >= least), first)


def _id_rank(table: Table, column: Column) -> int:
    kinds, wordy = column.kinds, is_wordy(table, column)
    if not wordy and not kinds & {"id", "serial"} and _is_measure(table, column):
        return -1
    if column.has_own_words:
        return 2 if kinds & {"id", "serial"} else 0
    if kinds & {"id", "serial"} and "task" in kinds:
        return 6
    if "id" in kinds:
        return 5
    if kinds & {"serial", "order"}:
        return 3
    return 1 if wordy or "name" in kinds else 4


def _is_measure(table: Table, column: Column) -> bool:
    """Whether a column holds a pace or the like, such as an Activity of 85%, 100% and 100%."""
    numbers = list(table.numbers(column).values())
    if not table.is_numeric(column) or not numbers:
        return False
    in_order = numbers == sorted(numbers)
    fractions = any(0 < number < 1 for number in numbers)
    restarts = numbers.count(numbers[0]) > 1 and numbers[0] == min(numbers) < 50 and not fractions
    repeats = len(set(numbers)) <= _Tuning.MOSTLY * len(numbers)
    return not in_order and (fractions or (repeats and not restarts))


def _is_unique(table: Table, column: Column, wholly: bool = False) -> bool:
    texts = [text for text in table.texts(column).values() if text]
    if wholly:
        return len(set(texts)) == len(texts)
    if len(set(texts)) <= _Tuning.MOSTLY * len(texts):
        return False
    return 2 * len(texts) > len(table.rows) or 2 * len(texts) > _rows_in_use(table)


def _rows_in_use(table: Table) -> int:
    """Count the rows, bar a form's unused ones, which have a number or a formula's 0 at most."""
    rows = (table.sheet.rows[row] for row in table.rows)
    return sum(sum(cell not in (None, 0, "0") for cell in cells) > 1 for cells in rows)


def _could_name_tasks(table: Table, column: Column) -> bool:
    """Whether a column under an unknown header has its own text in each row, or counts them."""
    numbers = list(table.numbers(column).values())
    if table.is_numeric(column):
        return column.index == 0 and numbers == sorted(set(numbers))
    texts = [text for text in table.texts(column).values() if text]
    return 2 * len(set(texts)) > len(table.rows)


def _names_agree(table: Table, tasks: dict[int, str], name: Column | None) -> bool:
    """Tell one task in several products from numbering that starts again in each section."""
    if name is None:
        return True
    names, texts = defaultdict(list), table.texts(name)
    for row, task in tasks.items():
        names[task].append(texts[row].casefold())
    shared = [listed for listed in names.values() if len(listed) > 1]
    return 2 * sum(len(set(listed) - {""}) <= 1 for listed in shared) >= len(shared)
