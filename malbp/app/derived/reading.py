"""The line and the plan of a project's file, read as the planner has corrected it."""

import dataclasses
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path, PurePath
from typing import NamedTuple

from malbp.app.fields import Json
from malbp.app.stored.parts import Parts
from malbp.app.stored.state import Reading, Upload, frozen
from malbp.io.order_book import DRAWN
from malbp.io.overrides import Overrides
from malbp.io.reading import read_today
from malbp.io.tables.formats.sheet import column_letters
from malbp.io.tables.infer.columns import choice
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.options import TableOptions
from malbp.io.tables.understood import TIME_PART, Understood, understood
from malbp.io.today import Today
from malbp.problem.errors import Fault, InputError
from malbp.problem.line import Line
from malbp.problem.messages import Message
from malbp.problem.plan import Plan

UNREAD_PLAN = "today's plan cannot be read, and is not used: "


class ReadingTuning:
    remembered = 6  # a file's versions and the scenarios' corrections


class Conflict(NamedTuple):
    """Something that the planner gave and that no longer fits, with the command that drops it."""

    text: str
    command: Json


@dataclass(frozen=True)
class File:
    """What was read. `reading` is the part of the planner's corrections that still applies."""

    folder: Path
    reading: Reading
    line: Line | None = None
    plan: Plan | None = None
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    conflicts: tuple[Conflict, ...] = ()

    @cached_property
    def seen(self) -> Understood:
        """The table, as far as the reader gets."""
        seen = _seen(Parts(self.folder), self.reading)
        return seen._replace(table=None, roles={}) if seen.guessed and self.line else seen

    @cached_property
    def roles(self) -> dict[str, str]:
        """Each column's role, by the name under which the reader finds the column."""
        table, roles = self.seen.table, self.seen.roles
        found = {name_of(table, column): role for column, role in roles.items() if table}
        return {name: self.reading.roles.get(name, role) for name, role in found.items()}


@lru_cache(ReadingTuning.remembered)
def read_file(folder: Path, reading: Reading) -> File:
    """Read a file among the parts in a folder. A correction that names nothing is set aside."""
    file = _read(Parts(folder), reading)
    if file.line is None and (reading.roles or reading.options.get("sheet")):
        usable, conflicts = _usable(Parts(folder), reading)
        if conflicts:
            return dataclasses.replace(_read(Parts(folder), usable), conflicts=tuple(conflicts))
    return file


def name_of(table: Table, column: Column) -> str:
    """Return a column's header or, if that would find another, its letters."""
    header = column.header
    unique = header and "+" not in header and choice.matching(table, header) == [column]
    return header if unique else column_letters(column.index)


def table_options(parts: Parts, reading: Reading) -> TableOptions:
    columns: dict[str, list[str]] = {}
    for column, role in reading.roles.items():
        columns.setdefault(role, []).append(column)
    if added := columns.pop(TIME_PART, None):
        columns.setdefault("time", []).append("+".join(added))
    given: Json = {
        key: reading.options.get(key) or None for key in ("sheet", "encoding", "decimal")
    }
    return TableOptions(
        **given,
        columns=columns or None,
        edges=parts.path(reading.edges.part)
        if reading.edges
        else reading.options.get("edges") or None,
        two_sided=bool(reading.options.get("two_sided")),
    )


def _read(parts: Parts, reading: Reading) -> File:
    path, notes = parts.path(reading.file.part), list[str]()

    def ours(messages: Iterable[str]) -> tuple[str, ...]:
        return tuple(named(message, parts, reading.uploads) for message in messages)

    try:
        line, plan = _today(path, table_options(parts, reading), _overrides(parts, reading), notes)
    except InputError as error:
        source = "" if error.source == str(path) else f"{error.source}: " * bool(error.source)
        said = ours(source + fault.message for fault in error.faults)
        faults = tuple(f._replace(message=m) for f, m in zip(error.faults, said, strict=True))
        return File(parts.folder, reading, faults=faults, notes=ours(notes))
    name = PurePath(reading.file.name).stem if line.name == path.stem else line.name
    line = line.replace(name=name, remarks=ours(line.remarks))
    warnings = tuple(remark for remark in line.remarks if remark not in ours(notes))
    return File(parts.folder, reading, line, plan, warnings=warnings, notes=ours(notes))


def _overrides(parts: Parts, reading: Reading) -> Overrides:
    options = reading.options
    return Overrides(
        two_sided=bool(options.get("two_sided")),
        precedence=options.get("precedence") or None,
        order_book=parts.path(reading.book.part)
        if reading.book
        else DRAWN
        if options.get("order_book")
        else None,
    )


def _today(path: Path, table: TableOptions, given: Overrides, notes: list[str]) -> Today:
    """A plan or a cycle time that cannot be read is only warned of: the app can go on without."""
    first: InputError | None = None
    for needs_plan, cycle_time in ((True, None), (False, None), (True, 1), (False, 1)):
        said: list[str] = []
        overrides = dataclasses.replace(given, cycle_time=cycle_time)
        try:
            line, plan = read_today(path, overrides, table, said.append, needs_plan=needs_plan)
        except InputError as error:
            if cycle_time is None:
                first, notes[:] = error, said
            continue
        if cycle_time and line.drift is not None:
            break
        if first and cycle_time:
            remarks = [*(fault.message for fault in first.faults), *line.remarks]
            return Today(line.replace(cycle_time=None, remarks=remarks), plan)
        if first and not any(remark.startswith(UNREAD_PLAN) for remark in line.remarks):
            line = line.replace(remarks=[UNREAD_PLAN + first.faults[0].message, *line.remarks])
        notes[:] = said
        return Today(line, plan)
    assert first
    raise first


def _seen(parts: Parts, reading: Reading) -> Understood:
    path, data = parts.path(reading.file.part), b""
    with suppress(OSError):
        data = path.read_bytes()
    if path.suffix in (".json", ".in2", ".alb") or data.lstrip()[:1] in (b"{", b"[", b"<", b""):
        return Understood([], None, {})
    return understood(data, table_options(parts, reading))


def _usable(parts: Parts, reading: Reading) -> tuple[Reading, list[Conflict]]:
    conflicts, bare = [], reading._replace(roles=frozen({}))
    sheet, sheets = reading.options.get("sheet"), _seen(parts, bare).sheets
    if sheet and not {sheet, *sheet.split("+")} & {other.name for other in sheets}:
        text = f"The file has no sheet “{sheet}” any more."
        conflicts.append(Conflict(text, {"do": "option", "option": "sheet", "value": ""}))
        bare = bare._replace(options=frozen({**reading.options, "sheet": ""}))
    table = _seen(parts, bare).table
    gone = list(_missing_columns(table, reading)) if table else []
    for column in gone:
        text = f"The table has no column “{column}” for the role that you gave it."
        conflicts.append(Conflict(text, {"do": "role", "column": column, "role": ""}))
    roles = {column: role for column, role in reading.roles.items() if column not in gone}
    return bare._replace(roles=frozen(roles)), conflicts


def _missing_columns(table: Table, reading: Reading) -> Iterator[str]:
    letters = {column_letters(column.index) for column in table.columns}
    for name in reading.roles:
        if name != choice.ROW_NUMBERS and name not in letters and not choice.matching(table, name):
            yield name


def named(message: str, parts: Parts, uploads: Iterable[Upload]) -> str:
    """Call the files by the planner's names, and not by those of our copies."""
    pieces = list(Message(message).parts)
    for upload in uploads:
        ours = str(parts.path(upload.part))
        pieces = [p.replace(ours, upload.name) if isinstance(p, str) else p for p in pieces]
    return Message(*pieces)
