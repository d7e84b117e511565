"""The columns that the user names, and how a message should name one."""

import re
from collections.abc import Mapping, Sequence

from malbp.io.tables.formats.sheet import column_letters, listing
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.words import fold
from malbp.problem.errors import InputError
from malbp.problem.features.table import OF_TASKS
from malbp.problem.messages import Message, Option, Placeholder

_PLAIN_ROLES = ("id", "name", "time", "predecessors", "successors", "product", "frequency")
_STUDY_ROLES = ("rating", "allowance", "per", "start", "finish")
_PLAN_ROLES = ("current_station", "operator", "order", "turn")
PROCESS_ROLES, GROUP_ROLES = ("machine_time", "cure_time"), ("together", "apart")
ROLES: tuple[str, ...] = (
    *_PLAIN_ROLES,
    "reading",
    *_STUDY_ROLES,
    *PROCESS_ROLES,
    *OF_TASKS,
    *GROUP_ROLES,
)
ROLES += (*_PLAN_ROLES, "ignore")
# Advice adds a column to those that the user gave one of these roles, and replaces any other's.
ADDING_UP = frozenset({"needs", "uses", "occupies", "amounts", "info", "ignore"})
ROW_NUMBERS = "row"  # as the header of the ids
HEADER = Placeholder("HEADER")
ONE_COLUMN: tuple[str, ...] = ("id", "name", "product", "stations", "workers", "when", "take_rate")
ONE_COLUMN += (*_STUDY_ROLES, *_PLAN_ROLES)
_LONGEST_HEADER_QUOTED = 40

Chosen = Mapping[str, Sequence[str]]  # the headers that the user gave for each role
Picked = Mapping[str, list[Column]]


def checked_choice(columns: Mapping[str, str | Sequence[str]] | None) -> Chosen:
    """Return the `columns` option with a list of headers for each role, or raise."""
    chosen: dict[str, list[str]] = {}
    for given, headers in (columns or {}).items():
        spelled = str(given).lower().replace("-", "_").rstrip("s")
        role = next((role for role in ROLES if role.rstrip("s") == spelled), "")
        if not role:
            raise InputError(
                Message(
                    Option("columns"), f" has no role {given!r}; the roles are {', '.join(ROLES)}"
                )
            )
        listed = headers if isinstance(headers, list | tuple) else [headers]
        chosen[role] = list(dict.fromkeys([*chosen.get(role, []), *map(str, listed)]))
        if role in ONE_COLUMN and len(chosen[role]) > 1:
            raise InputError(
                Message(Option("columns"), f" {role} takes one column, not {listing(chosen[role])}")
            )
    return chosen


def matching(table: Table, header: str) -> list[Column]:
    """Return the columns that have this header, or one much like it."""
    exact = [column for column in table.columns if column.header == header.strip()]
    if exact or not (folded := fold(header)):
        return exact
    alike = [c for c in table.columns if folded in (fold(c.header), fold(c.label))]
    return alike or [c for c in table.columns if folded == fold(c.product)]


def parts(table: Table, header: str) -> list[str]:
    """Split `Manual+Walk` into its headers, unless that is one header."""
    whole = "+" not in header.strip("+") or matching(table, header)
    return [header] if whole else [part.strip() for part in header.split("+")]


def has_all(table: Table, chosen: Chosen) -> bool:
    named = (part for headers in chosen.values() for h in headers for part in parts(table, h))
    return all(name == ROW_NUMBERS or _found(table, name) for name in named)


def asks_for_row_numbers(table: Table, chosen: Chosen) -> bool:
    return chosen.get("id") == [ROW_NUMBERS] and not matching(table, ROW_NUMBERS)


def pick(table: Table, role: str, header: str) -> Column:
    found = _found(table, header)
    if len(found) == 1:
        return found[0]
    if found:
        letters = listing([column_letters(column.index) for column in found])
        cause = f"several columns have that header; give one of the letters {letters}"
    else:
        cause = f"there is no such column among {headers_of(table)}"
    raise InputError(f"{table.sheet.place(table.top)}: " + naming(**{role: header}) + f": {cause}")


def naming(**headers: str | list[str]) -> Message:
    """Return the option that gives each role its header, or several."""
    return Message(Option("columns", headers))


def option(table: Table, role: str, *columns: Column) -> Message:
    """Return the option that gives a column, or the sum of some, a role."""
    return naming(**{role: typed_header(table, *columns)})


def option_for_each(table: Table, role: str, columns: Sequence[Column]) -> Message:
    return naming(**{role: [typed_header(table, column) for column in columns]})


def typed_header(table: Table, *columns: Column) -> str:
    """Return what names a column, or the sum of some, safely in any shell."""

    def name(column: Column) -> str:
        header, letters = column.header, column_letters(column.index)
        typable = 0 < len(header) <= _LONGEST_HEADER_QUOTED and header.isprintable()
        typable = typable and not re.search(r'["$`!\\+]', header)
        if (typable and _found(table, header) == [column]) or _found(table, letters) != [column]:
            return header or letters
        return letters

    return "+".join(map(name, columns))


def headers_of(table: Table) -> str:
    return listing([column for column in table.columns if column.header] or table.columns, most=20)


def _found(table: Table, header: str) -> list[Column]:
    lettered = [c for c in table.columns if column_letters(c.index) == header]
    return matching(table, header) or lettered
