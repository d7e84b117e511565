"""The line's settings and rules, given as a label with its value in the next cell."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from malbp.io.draft import Draft
from malbp.io.saved.json_text import NEWEST_FORMAT, check_format
from malbp.io.tables.formats.sheet import Cell, Sheet, as_text, is_blank, unquoted
from malbp.io.tables.infer.cells.amounts import (
    CellError,
    Numbers,
    looks_like_amount,
    unit_named,
    whole_if_possible,
)
from malbp.io.tables.infer.cells.ids import items
from malbp.io.tables.infer.cells.pairs import pairs_in
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.read import pace
from malbp.io.tables.read.links import Arcs
from malbp.io.tables.template.orders import ORDER_LABEL, read_orders
from malbp.problem.line import CYCLE_RULES, share_of
from malbp.problem.messages import Message, Option, message_of

_RULES = ("together", "apart")
_ANYWHERE = ("cycle_time", "stations", "max_workers", "cycle_rule", *_RULES)
_IN_TEMPLATE = ("format", "line_name", "time_unit")
_TODAY = {"station names": "station_names", "planned share": "planned_share"}
_HEAVY = {"copies": "copies", "worker limits": "worker_limits", "station limits": "station_limits"}
_PACE = {
    "drift": "drift",
    "sequence": "sequence",
    "working time": "working_time",
    "demand": "units",
}
_OPTIONS = {
    "drift": Message(Option("drift")),
    "working_time": Message(Option("working_time"), " and ", Option("demand")),
}
_DEMAND = re.compile(r"demand:\s*(.+)", re.IGNORECASE | re.DOTALL)
_HEADINGS = ("setting", "rule")


class Entry(NamedTuple):
    """A label and its value. `key` is empty if the label is unknown."""

    key: str
    label: Column
    value: Cell
    sheet: Sheet
    row: int

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.label.index + 1)

    @property
    def unit(self) -> str:
        """The unit of time that stands in the label, or after the value."""
        return self.label.unit or unit_named(self.sheet.text(self.row, self.label.index + 2))

    @property
    def pace(self) -> str:
        """The key of a setting that only the template has, and that options may complete."""
        return "" if self.key == "demand" else _PACE.get(self.label.label.casefold(), "")

    @property
    def product(self) -> str:
        """The product in the label `Demand: A`."""
        match = _DEMAND.fullmatch(self.label.header)
        return unquoted(match[1]) if match else ""


def entries(sheet: Sheet, rows: Iterable[int]) -> Iterator[Entry]:
    """Yield the first label of each row, and any later label that is a known one."""
    for row in rows:
        filled = [(c, cell) for c, cell in enumerate(sheet.rows[row]) if cell is not None]
        for number, (c, cell) in enumerate(filled[:10]):
            after = c + 1
            while sheet.anchor(row, after) == (row, c):
                after += 1
            label, value = Column(after - 1, as_text(cell)), sheet.own(row, after)
            if value is None and (
                typed := re.fullmatch(r"([^:：=]+)[:：=]\s*(\d.*)", label.header)
            ):
                label, value = Column(c - 1, typed[1]), typed[2]
            key = next((key for key in _ANYWHERE + _IN_TEMPLATE if label.means(key)), "")
            key = "demand" if _DEMAND.fullmatch(label.header) else key
            if number == 0 and _PACE.get(label.label.casefold()) in _OPTIONS:
                key = "pace"
            key = _TODAY.get(label.header.casefold(), key) if number == 0 else key
            key = _HEAVY.get(label.header.casefold(), key) if number == 0 else key
            if number == 0 and ORDER_LABEL.fullmatch(as_text(cell)):
                key = "order"
            if key in _RULES and (rest := filled[number + 1 :]):
                value = rest[0][1] if len(rest) == 1 else "; ".join(as_text(c) for _, c in rest)
            if key or number == 0:
                yield Entry(key, label, value, sheet, row)
            if (
                key
                in ("line_name", "time_unit", "station_names", "order", *_HEAVY.values(), *_RULES)
                or label.header == "Sequence"
            ):
                break  # their values are free text


def is_template(found: Sequence[Entry], source: str) -> bool:
    """Whether the file has the template's mark. A later format is refused."""
    marks = [as_text(entry.value) for entry in found if entry.key == "format"]
    for mark in marks:
        number = re.fullmatch(r"(\d{1,9})(\.0+|\.0+E\+?0+)?", mark, re.IGNORECASE)
        check_format({"format": int(number[1]) if number else mark or None}, source, NEWEST_FORMAT)
    return bool(marks)


def stated_text(found: Sequence[Entry], key: str) -> str:
    return next((unquoted(as_text(entry.value)) for entry in found if entry.key == key), "")


def apply_settings(
    found: Sequence[Entry], numbers: Numbers, arcs: Arcs, template: bool, draft: Draft
) -> None:
    """Put the settings into the draft. Only in the template is a bad one a fault."""
    used, read = [], (*_ANYWHERE, *_TODAY.values(), *(_HEAVY.values() if template else ()))
    if template and (orders := [entry for entry in found if entry.key == "order"]):
        read_orders(orders[0].sheet, [entry.row for entry in orders], draft)
    for entry in found:
        # A value whose label is missing must not pass for a note.
        if entry.value is None and (entry.key or entry.label.index != 1):
            continue
        if entry.key in _RULES:
            group = arcs.resolve(entry.value, f"{entry.place}: {entry.key}", "task")
            draft.settings.setdefault(entry.key, []).append([arcs.ids[task] for task in group])
        elif entry.key in read and not is_blank(entry.value):
            try:
                value = _value(entry, numbers, draft)
                if draft.settings.setdefault(entry.key, value) != value:
                    raise CellError("it is given twice, with different values")
                used.append(f"{entry.label.label} {as_text(entry.value)[:40]} ({entry.place})")
            except CellError as error:
                message = f"{entry.place}: {entry.label.header}: " + message_of(error)
                if template:
                    draft.setting_faults[entry.key] = message
                else:
                    draft.notes.append("Ignored " + message + ".")
        elif template and not (entry.key or entry.pace or entry.label.header.lower() in _HEADINGS):
            draft.faults.append(
                f"{entry.sheet.place(entry.row)}: {entry.label} is no setting or rule; those are "
                "Name, Unit, Cycle time, Stations, Max workers, Cycle rule, Drift, Sequence, "
                "Working time, Demand, Station names, Planned share, Copies, Worker limits, "
                "Station limits, Together and Apart"
            )
    for entry in found if not template else ():
        if (option := _OPTIONS.get(entry.pace)) and looks_like_amount(entry.value):
            draft.ignore(
                f"Ignored {entry.label.label} ({entry.place}); give it with " + option + "."
            )
    if template:
        _apply_pace([e for e in found if e.pace and not is_blank(e.value)], numbers, draft)
    elif used:
        draft.notes.append(f"Settings in the file: {'; '.join(used)}.")


def _apply_pace(found: Sequence[Entry], numbers: Numbers, draft: Draft) -> None:
    """Keep these as typed: a drift of 10% is a share of whatever the cycle time comes to be."""
    for entry in found:
        try:
            value = _pace_value(entry, numbers, draft)
            if draft.pace.setdefault(entry.pace, value) != value:
                raise CellError("it is given twice, with different values")
        except CellError as error:
            setting = entry.pace if entry.pace in ("drift", "sequence") else "cycle_time"
            draft.setting_faults[setting] = f"{entry.place}: {entry.label.header}: " + message_of(
                error
            )
            draft.pace.pop(entry.pace, None)
    if "drift" in draft.pace:
        draft.settings.setdefault("cycle_rule", "drift")


def _pace_value(entry: Entry, numbers: Numbers, draft: Draft) -> Any:
    if entry.pace == "sequence":
        return pace.typed_sequence(entry.value)
    if entry.pace == "drift":
        if (rule := draft.settings.get("cycle_rule", "drift")) != "drift":
            raise CellError(f"the Cycle rule is {rule}; make it drift, or empty this cell")
        return pace.typed_time(entry.value, entry.unit, numbers)
    if "cycle_time" in draft.settings:
        raise CellError("the Cycle time is given too; empty one of the two")
    if entry.pace == "working_time":
        return pace.typed_time(entry.value, entry.unit, numbers, clock=True)
    units, unit = numbers.amount(entry.value)
    if unit or units <= 0:
        raise CellError(f"{as_text(entry.value)!r:.40} is not a number of units above 0")
    return whole_if_possible(units)


def _value(entry: Entry, numbers: Numbers, draft: Draft) -> Any:
    text = as_text(entry.value)
    if entry.key == "cycle_rule":
        rule = re.sub(r"[\s_]+", "-", text.lower())
        if rule not in CYCLE_RULES:
            raise CellError(f"it must be average, every-product or drift, not {text!r:.40}")
        return rule
    if entry.key in ("max_workers", "copies") and re.search(r"[,;\s]", text):
        if not re.fullmatch(r"(?:\d{1,9}(?:[,;\s]+|$))+", listed := text.strip("[]() ")):
            raise CellError(f"{text!r:.40} is not a list of whole numbers such as 1; 2")
        return [int(number) for number in re.findall(r"\d+", listed)]
    if entry.key in ("worker_limits", "station_limits"):
        return _limits(text)
    if entry.key == "station_names":
        return [unquoted(item) for item in items(text)]
    if entry.key == "planned_share":
        percent = text.endswith("%")
        share, unit = numbers.amount(text.removesuffix("%") if percent else entry.value)
        share = share_of(share, 0.01) if percent else share
        if unit or not 0 < share <= 1:
            raise CellError(f"{text!r:.40} is not a share above 0 and up to 1, such as 0.9")
        return whole_if_possible(share)
    if entry.key == "cycle_time":
        return pace.cycle_time(entry.value, entry.unit, numbers, draft)
    value, unit = numbers.amount(entry.value)
    if unit or value < 1 or not isinstance(whole_if_possible(value), int):
        raise CellError(f"{text!r:.40} is not a whole number from 1 up")
    return int(value)


def _limits(text: str) -> dict[str, float | list[float]]:
    """Read `strain=80; rack=6/6/9`."""
    if not (pairs := pairs_in(text, numbers=True)):
        raise CellError(f"{text!r:.40} is no list such as strain=80; rack=6")
    numbers, limits = Numbers([], usual="."), dict[str, float | list[float]]()
    for name, typed in pairs:
        parts = (numbers.amount(part.strip()).value for part in typed.split("/") if part)
        each = [whole_if_possible(part) for part in parts]
        limits[name] = each if "/" in typed else each[0]
    return limits
