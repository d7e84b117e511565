"""Which column of a task table plays which role."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from malbp.io.tables import time_columns
from malbp.io.tables.amounts import CellError, looks_like_amount, unit_named
from malbp.io.tables.column import LINKS, Column
from malbp.io.tables.ids import Index, id_texts
from malbp.io.tables.sheet import as_text, column_letters, listing
from malbp.io.tables.table import Table
from malbp.io.tables.time_columns import TimeColumn
from malbp.io.tables.words import fold
from malbp.problem.errors import InputError

ROLES = ("id", "name", "time", "predecessors", "successors", "stations", "ignore")
Chosen = Mapping[str, Sequence[str]]  # the headers that the user gave for each role


@dataclass(frozen=True)
class Layout:
    table: Table
    id: Column
    key: Column  # what the links refer to: mostly the id, but it may be a name or a row number
    name: Column | None
    times: Sequence[TimeColumn]
    predecessors: Sequence[Column]
    successors: Sequence[Column]
    stations: Column | None
    unit: Column | None  # gives each row's time unit
    product: Column | None  # says which product each row's time is for
    picked: Sequence[Column]  # those whose role is beyond doubt, as the user gave it

    @property
    def links(self) -> list[Column]:
        return [*self.predecessors, *self.successors]

    @property
    def ignored(self) -> list[Column]:
        used = [self.id, self.key, self.name, self.stations, self.unit, self.product, *self.links]
        used += [column for time in self.times for column in (time.column, time.used)]
        unused = [column for column in self.table.columns if column not in used]
        return [column for column in unused if column.header or not self.table.is_empty(column)]


def checked_choice(columns: Mapping[str, str | Sequence[str]] | None) -> Chosen:
    """Return the `columns` option with a list of headers for each role, or raise."""
    chosen: dict[str, list[str]] = {}
    for given, headers in (columns or {}).items():
        role = next((r for r in ROLES if r.rstrip("s") == str(given).lower().rstrip("s")), "")
        if not role:
            raise InputError(f"--column has no role {given!r}; the roles are {', '.join(ROLES)}")
        listed = headers if isinstance(headers, list | tuple) else [headers]
        chosen[role] = list(dict.fromkeys([*chosen.get(role, []), *map(str, listed)]))
        if role in ("id", "name", "stations") and len(chosen[role]) > 1:
            raise InputError(f"--column {role} takes one column, not {listing(chosen[role])}")
    return chosen


def header_score(table: Table, chosen: Chosen) -> float:
    """Score a row as the header of a task table: 0 unless it names the tasks and may time them."""
    hits = sum(bool(_matching(table, header)) for role in chosen for header in chosen[role])
    if table.is_templated:
        return 10 * hits + 5
    keyed = table.having("naming") or "id" in chosen
    if not keyed and not hits and not (table.having("time") and table.having(*LINKS)):
        return 0
    timed = time_columns.candidates(table, table.columns)
    stated = any(column.role == "time" and table.is_numeric(column) for column in timed)
    linked = bool(table.having(*LINKS))
    if not (timed or hits or linked or "time" in chosen):
        return 0
    # A row of tasks gives itself away: a name such as `Check time` is no header, nor is a number.
    if any(column.role and not column.has_own_words for column in table.columns):
        return 10 * hits + bool(keyed) + bool(timed) + stated + linked
    return 0 if any(looks_like_amount(column.header) for column in table.columns) else 10 * hits


def find_layout(table: Table, chosen: Chosen, template: bool) -> Layout:
    """Give each role its column, or raise with the option that would settle it."""
    picked = {role: [_pick(table, role, h) for h in headers] for role, headers in chosen.items()}
    free = [c for c in table.columns if not any(c in columns for columns in picked.values())]
    fixed = [c for c in free if template and c.template_product]
    free = [column for column in free if column not in fixed]
    links = {role: picked.get(role) or _links(table, free, role) for role in LINKS}
    linking = [*links["predecessors"], *links["successors"]]
    free = [column for column in free if column not in linking]
    id_column, key = _identity(table, picked, free, [] if template else linking)
    free = [column for column in free if column != id_column]
    times = _times(table, picked.get("time", []), fixed, [c for c in free if c != key])
    allowed = picked.get("stations") or [c for c in free if c.role == "allowed"]
    return Layout(
        table,
        id_column,
        key,
        picked["name"][0] if picked.get("name") else _name(table, free),
        times,
        links["predecessors"],
        links["successors"],
        allowed[0] if allowed else None,
        next((c for c in free if "unit" in c.kinds and _holds_units(table, c)), None),
        _product(table, free, id_column) if len(times) == 1 else None,
        [*fixed, *(column for columns in picked.values() for column in columns)],
    )


def _matching(table: Table, header: str) -> list[Column]:
    exact = [column for column in table.columns if column.header == header.strip()]
    folded = fold(header)
    alike = [c for c in table.columns if folded and folded in (fold(c.header), fold(c.label))]
    return exact or alike or [c for c in table.columns if folded and folded == fold(c.product)]


def _pick(table: Table, role: str, header: str) -> Column:
    lettered = [c for c in table.columns if column_letters(c.index) == header]
    found = _matching(table, header) or lettered
    if len(found) == 1:
        return found[0]
    if found:
        letters = listing([column_letters(column.index) for column in found])
        cause = f"several columns have that header; give one of the letters {letters}"
    else:
        cause = f"there is no such column among {_headers(table)}"
    raise InputError(f"{table.sheet.place(table.top)}: --column {role}={header}: {cause}")


def _links(table: Table, free: Sequence[Column], role: str) -> list[Column]:
    """Return a role's columns, and those with no header into which its lists run on."""
    found: list[Column] = []
    for column in free:
        runs_on = found and found[-1].index == column.index - 1 and not column.header
        if column.role == role or (runs_on and not table.is_empty(column)):
            found.append(column)
    return found


def _identity(
    table: Table, picked: Mapping[str, list[Column]], free: Sequence[Column], links: list[Column]
) -> tuple[Column, Column]:
    """Return the column of ids, and the column that the links refer to."""
    naming = [c for c in free if c.role == "naming"]
    naming = [column for column in naming if table.sample(column)] or naming
    naming.sort(key=lambda column: -_id_rank(table, column))
    unheaded = [c for c in free[:1] if not c.header and table.sample(c)]  # as pandas saves an index
    keys = [*picked.get("id", []), *naming, *picked.get("name", []), *unheaded]
    if not keys:
        raise _missing(table, "id", "names the tasks")
    if len(keys) == 1 or not links:
        return keys[0], keys[0]
    cells = [cell for column in links for cell in table.sample(column)]

    def known(column: Column) -> int:
        index = Index(id_texts([table.sheet.own(row, column.index) for row in table.rows]))
        count = 0
        for cell in cells:
            with suppress(CellError):
                count += bool(index.resolve(cell).found)
        return count

    # A slip or two must be reported, not explained away by another column.
    key = max(keys, key=known)
    key = key if known(key) > 1.5 * known(keys[0]) else keys[0]
    stays = "id" in picked or _id_rank(table, keys[0]) >= 5 or _is_wordy(table, key)
    return keys[0] if stays else key, key


def _id_rank(table: Table, column: Column) -> int:
    kinds, wordy = column.kinds, _is_wordy(table, column)
    if column.has_own_words:
        return 2 if kinds & {"id", "serial"} else 0
    if kinds & {"id", "serial"} and "task" in kinds:
        return 6
    if "id" in kinds:
        return 5
    if kinds & {"serial", "order"}:
        return 3
    return 1 if wordy or "name" in kinds else 4


def _is_wordy(table: Table, column: Column) -> bool:
    """Whether a column reads like descriptions rather than codes."""
    texts = [as_text(cell) for cell in table.sample(column)]
    codes = [
        t for t in texts if (len(t) <= 2 and t.isascii()) or (len(t) <= 12 and t[-1].isdigit())
    ]
    return 2 * len(codes) < len(texts)


def _name(table: Table, free: Sequence[Column]) -> Column | None:
    naming = [c for c in free if c.role == "naming" and not c.kinds & {"id", "serial", "order"}]
    named = [c for c in naming if "name" in c.kinds or _is_wordy(table, c)]
    return min(named, key=lambda c: (c.has_own_words, "name" not in c.kinds), default=None)


def _times(
    table: Table, picked: list[Column], fixed: list[Column], free: Sequence[Column]
) -> list[TimeColumn]:
    if fixed or any(column.template_product for column in picked):
        columns = picked or sorted(
            [*fixed, *(c for c in free if c.role == "time" and c.product)], key=lambda c: c.index
        )
        names = [column.template_product for column in columns]
        return [
            TimeColumn(name or column.product, column, "" if name else column.unit)
            for name, column in zip(names, columns, strict=True)
        ]
    if picked:
        return time_columns.with_ticks(table, time_columns.as_products(picked), free)
    if not time_columns.candidates(table, free):
        raise _missing(table, "time", "holds the task times")
    return time_columns.choose_times(table, free)


def _holds_units(table: Table, column: Column) -> bool:
    cells = table.sample(column)
    return bool(cells) and 2 * sum(bool(unit_named(as_text(c))) for c in cells) >= len(cells)


def _product(table: Table, free: Sequence[Column], id_column: Column) -> Column | None:
    """Return the column of products, if the table has a row for each task and product."""
    ids = [table.sheet.text(row, id_column.index) for row in table.rows]
    for column in free:
        if "product" in column.kinds and not column.has_own_words and "task" not in column.kinds:
            products = [table.sheet.text(row, column.index) for row in table.rows]
            pairs = {pair for pair in zip(ids, products, strict=True) if pair[0]}
            if len(pairs) >= 1.2 * len(set(ids) - {""}) and pairs:
                return column
    return None


def _headers(table: Table) -> str:
    return listing([column for column in table.columns if column.header], most=20)


def _missing(table: Table, role: str, purpose: str) -> InputError:
    return InputError(
        f"{table.sheet.place(table.top)}: found no column that {purpose} among {_headers(table)}; "
        f"name it with --column {role}=HEADER"
    )
