"""Reading lines, results and plans, whatever kind of file holds them."""

import dataclasses
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Literal

from malbp.io.benchmark_formats import draft_from_alb, draft_from_in2, refuse_times_by_worker
from malbp.io.draft import Draft
from malbp.io.files.decoding import decode, evident_encoding
from malbp.io.files.source import MAX_FILE_BYTES, MAX_RESULT_BYTES, Rows, check_size, read_bytes
from malbp.io.order_book import GivenBook
from malbp.io.overrides import Overrides
from malbp.io.saved import json_text
from malbp.io.saved.plan_json import plans_from_json
from malbp.io.saved.result_json import draft_in, result_from_json
from malbp.io.tables.formats.frames import Frame, frame_rows, task_rows
from malbp.io.tables.options import Stations, TableOptions
from malbp.io.today import Today
from malbp.problem.errors import InputError
from malbp.problem.line import CycleRule, Line
from malbp.problem.messages import Figures, Message, Option, joined
from malbp.problem.plan import Plan
from malbp.problem.result import Result


def read(
    path: str | os.PathLike[str] | Rows | Frame,
    *,
    cycle_time: float | str | None = None,
    stations: int | Literal["open"] | None = None,
    max_workers: int | Sequence[int] | None = None,
    mix: Mapping[str, float] | None = None,
    cycle_rule: CycleRule | None = None,
    drift: float | str | None = None,
    sequence: str | os.PathLike[str] | Sequence[str] | None = None,
    two_sided: bool = False,
    demand: float | Mapping[str, float] | None = None,
    working_time: float | str | None = None,
    unit: str | None = None,
    target: float | str | None = None,
    precedence: Literal["rows"] | None = None,
    move_window: int | None = None,
    freeze: Sequence[str | int] = (),
    copies: int | Sequence[int] | Mapping[str | int, int] | None = None,
    worker_limits: Mapping[str, float] | None = None,
    station_limits: Mapping[str, float | Sequence[float]] | None = None,
    split: Mapping[str, int | None] | None = None,
    order_book: GivenBook | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    encoding: str | None = None,
    edges: str | os.PathLike[str] | Rows | Frame | None = None,
    decimal: str | None = None,
    notify: Callable[[str], object] | None = None,
) -> Line:
    """Read a line from JSON, a workbook, a CSV or TSV table, Scholl's .IN2 or Otto's .alb.

    Parameters
    ----------
    path
        A file, a pandas or polars data frame, or a list of rows with the headers first.
    cycle_time, stations, max_workers, mix, cycle_rule
        These override the file. `mix` gives the demand of every product. A time is a number in
        the unit of the task times, or a duration such as "4.8min" or "4:48" (minutes:seconds).
        "open" drops the file's cycle time or station count. A table that holds today's plan
        gives the station count and the crew limit, where nothing else does.
    drift
        How late a crew may run: a time, or a share of the cycle such as "10%". It implies the
        cycle rule drift.
    sequence
        The launch order: the products, "level", or a file that lists them.
    two_sided
        Allow one worker on each side of a station; see `Line.two_sided`.
    demand, working_time
        In place of a cycle time: the units to build, in all or by product, and the time to build
        them in, such as "7.5h" or "7:30" (hours:minutes).
    unit
        Of the task times, where the file does not name it.
    target
        The share of the cycle time to plan to, such as "90%" or 0.9. The rest is a reserve.
    precedence
        "rows" puts each task after its worker's previous one in the file's plan, or with no plan,
        after the row above.
    move_window, freeze
        Allow each task only so many stations from where the file's plan has it, and no task into
        or out of these stations.
    copies
        How many times the stations are built: one number, one for each, or some by their labels.
    worker_limits, station_limits
        The most of an amount, by its name. A table's column with that header gives the amounts.
    split
        The parts of each unattended task that may go on while the unit moves, by its id. `None`
        takes parts of at most a tenth of the cycle time.
    order_book
        A file or table of orders, or "drawn" for a seeded book with the tasks' take rates.
    sheet
        The sheet that holds the tasks, where a workbook leaves it open; "A+B" for one a product.
    columns
        A header, or several, by role, such as id, time, predecessors or ignore. The manual lists
        the roles. Those left out are found by their headers.
    encoding
        Of a text file that is not Unicode, such as cp1252 or gb18030.
    edges
        A second file, a sheet of the workbook or a table, that lists the precedence arcs.
    decimal
        The decimal mark of numbers that are stored as text: "." or ",".
    notify
        Called with each sentence on what was used, ignored or assumed.

    Raises
    ------
    InputError
        Listing every fault with its place. What is only suspect gives an `InputWarning`.
    """
    overrides = Overrides(
        mix=mix,
        cycle_time=cycle_time,
        stations=stations,
        max_workers=max_workers,
        cycle_rule=cycle_rule,
        drift=drift,
        sequence=sequence,
        two_sided=two_sided,
        demand=demand,
        working_time=working_time,
        unit=unit,
        target=target,
        precedence=precedence,
        move_window=move_window,
        freeze=freeze,
        copies=copies,
        worker_limits=worker_limits,
        station_limits=station_limits,
        split=split,
        order_book=order_book,
    )
    edges = frame_rows(edges) if isinstance(edges, Frame) else edges
    options = TableOptions(sheet, columns, encoding, edges, decimal)
    return read_today(path, overrides, options, notify).line


def read_today(
    path: str | os.PathLike[str] | Rows | Frame,
    overrides: Overrides,
    options: TableOptions,
    notify: Callable[[str], object] | None = None,
    *,
    needs_plan: bool = False,
    ties: bool = True,
) -> Today:
    """Like `read`, with the plan that the file holds. See `Overrides.today`."""
    from malbp.io.advising import Adviser, followed

    table = task_rows(path, options.columns or ()) if isinstance(path, Frame) else path
    file = _LineFile(table)

    def attempt(advised: Sequence[Option]) -> Figures:
        settings, answers = followed(advised, overrides, options)
        draft = file.draft(settings, answers)
        draft.adviser = None
        settings.today(draft, ties=False)
        assert draft.figures
        return draft.figures

    adviser = Adviser(attempt)
    try:
        draft = file.draft(overrides, options)
        draft.adviser = adviser.message
        elsewhere = None if isinstance(table, list | tuple) else partial(_plan_beside, draft.source)
        return overrides.today(draft, notify, elsewhere, needs_plan=needs_plan, ties=ties)
    except InputError as error:
        if not error.advice:
            raise
        raise adviser.error(error) from None


def read_result(path: str | os.PathLike[str]) -> Result:
    """Read a result that `write_result` saved.

    Raises
    ------
    InputError
        If the file is no such result, or the evaluator finds a plan invalid or misreported.
    """
    data = read_bytes(path, MAX_RESULT_BYTES)
    if _kind(path, data) != "json":
        message = Message("this is not a result; give the file that ", Option("json"), " wrote")
        raise InputError(message, str(path))
    return result_from_json(_parse_strictly(data, str(path)), str(path))


def read_plans(
    path: str | os.PathLike[str] | Rows | Frame, *, line: Line | None = None
) -> tuple[Plan, ...]:
    """Read the plans of anyone's result JSON, a bare plan, or an assignment sheet or frame.

    The plans are not checked: `evaluate` does that. Given the `line`, a sheet's ids find their
    tasks even if a spreadsheet made `10` of `010`, a cell may list several tasks, and stations are
    matched by its `station_names`. A table of tasks that says who does each is such a sheet.

    Raises
    ------
    InputError
        If the file cannot be read as plans. A result without plans gives an empty tuple.
    """
    from malbp.io.tables.read.assignment import plan_from_table

    if isinstance(path, Frame | list | tuple):
        rows = frame_rows(path) if isinstance(path, Frame) else path
        return (plan_from_table(rows, "table", line),)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"give a file's path or a table, not {path!r:.40}")
    data, source = read_bytes(path, MAX_RESULT_BYTES), str(path)
    if _kind(path, data) == "json":
        return plans_from_json(_parse_strictly(data, source), source)
    check_size(len(data), MAX_FILE_BYTES, source)
    return (plan_from_table(data, source, line),)


def _plan_beside(path: str | os.PathLike[str], line: Line) -> Plan | None:
    """Return the plan of a saved result, or the one on another sheet of a workbook."""
    from malbp.io.tables.formats.loading import is_workbook
    from malbp.io.tables.read.assignment import NoPlanError

    data = read_bytes(path)
    is_result = _kind(path, data) == "json" and "plans" in json_text.parse(data, str(path))
    with suppress(NoPlanError):
        if is_result or is_workbook(data):
            return next(iter(read_plans(path, line=line)), None)
    return None


class _LineFile:
    """A file or a table that is loaded once, however often it is read with other options."""

    def __init__(self, path: str | os.PathLike[str] | Rows) -> None:
        from malbp.io.tables.read.task_table import TableFile

        if isinstance(path, list | tuple):
            self.data, self.source, self.kind = b"", "table", "table"
        elif isinstance(path, str | os.PathLike):
            self.data, self.source = read_bytes(path), str(path)
            self.kind = _kind(path, self.data)
        else:
            raise InputError(f"give a file's path or a table, not {path!r:.40}")
        self.table = TableFile(path if isinstance(path, list | tuple) else self.data, self.source)

    def draft(self, overrides: Overrides, options: TableOptions) -> Draft:
        data, source, encoding = self.data, self.source, options.encoding
        if self.kind in ("table", "in2") and not options.columns:
            refuse_times_by_worker(data, source)
        # A bare list of times begins as an .IN2 file does.
        guessed = self.kind == "in2" and Path(source).suffix.lower() != ".in2"
        if self.kind == "table" or (guessed and options.need_a_table):
            return self.table.draft(
                dataclasses.replace(
                    options,
                    two_sided=overrides.two_sided,
                    has_mix=bool(overrides.mix) or isinstance(overrides.demand, Mapping),
                    has_book=overrides.order_book is not None,
                    limited=overrides.limited,
                    stations=Stations(overrides.station_count),
                )
            )
        if options.need_a_table:
            named = joined(", ", map(Option, ("sheet", "columns", "edges")))
            cause = Message(named, " and ", Option("decimal"), " are only for tables")
            raise InputError(cause, source)
        if self.kind == "json":
            return draft_in(json_text.parse(data, source, encoding), source)
        # Only comments can be other than ASCII, so any code page will do.
        text = decode(data, encoding or evident_encoding(data) or "latin-1", source)
        draft = (draft_from_in2 if self.kind == "in2" else draft_from_alb)(text, source)
        draft.settings["name"] = Path(source).stem
        return draft


def _kind(path: str | os.PathLike[str], data: bytes) -> str:
    """Go by the suffix where it is telling, and otherwise by how the file begins."""
    suffix = Path(path).suffix.lower()
    if data.startswith(b"PK\x03\x04") or suffix in (".csv", ".tsv"):
        return "table"
    if suffix in (".json", ".in2", ".alb"):
        return suffix[1:]
    head = data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if head.startswith((b"{", b"[")):
        return "json"
    if head.startswith(b"<number of tasks>"):
        return "alb"
    return "in2" if re.match(rb"(\d+\s*[\r\n]\s*){2}", head) else "table"


def _parse_strictly(data: bytes, source: str) -> Any:
    if not evident_encoding(data):
        raise InputError("this file is not UTF-8 text; save it as UTF-8", source)
    value = json_text.parse(data, source)
    json_text.refuse_repeated_keys(value, source)
    return value
