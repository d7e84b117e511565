"""The settings that give a line its pace: cycle time, working time, drift and sequence."""

from collections.abc import Sequence

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import Broken, Cell, Clock, Percent, as_text, unquoted
from malbp.io.tables.infer.cells.amounts import (
    SECONDS_IN,
    CellError,
    Numbers,
    convert,
    unit_named,
    whole_if_possible,
)
from malbp.io.tables.infer.cells.ids import items
from malbp.problem.messages import Message, Option


def cycle_time(cell: Cell, stated_unit: str, numbers: Numbers, draft: Draft) -> float:
    """Return a cycle time in the line's unit. `stated_unit` stands in its label, or beside it."""
    value, unit = numbers.amount(cell)
    if value <= 0:
        raise CellError("it must be above 0")
    line_unit = unit_named(draft.settings.get("unit", ""))
    if (unit or stated_unit) and not line_unit:
        named = "s" if ":" in unit else unit or stated_unit
        cause = f"it is in {named}, but the task times have no unit"
        raise CellError(Message(cause, "; give ", Option("cycle_time")))
    if ":" in unit:
        return _clock_time(cell, value if unit == "m:ss" else value / 60, line_unit, draft)
    unit = unit or stated_unit
    return whole_if_possible(convert(value, unit, line_unit) if unit else value)


def typed_time(cell: Cell, stated_unit: str, numbers: Numbers, clock: bool = False) -> float | str:
    """Return a number, or text such as `7.5 h` as an option would give it.

    With `clock`, a time cell that shows 7:30 is taken as the hours and minutes that it holds.
    """
    if isinstance(cell, Percent):
        return f"{100 * cell:.12g}%"
    if isinstance(cell, str) and cell.endswith("%"):
        return f"{whole_if_possible(numbers.amount(cell[:-1].strip()).value)}%"
    value, unit = numbers.amount(cell)
    if unit == "m:ss" or (unit == "h:mm" and not clock):
        return as_text(cell).replace(",", ".")
    unit = "s" if unit == "h:mm" else unit or stated_unit
    return f"{whole_if_possible(value)} {unit}" if unit else whole_if_possible(value)


def typed_sequence(cell: Cell) -> str | Sequence[str]:
    if isinstance(cell, Broken):
        raise CellError(cell.cause)
    text = as_text(cell)
    return "level" if text.casefold() == "level" else [unquoted(item) for item in items(text)]


def _clock_time(cell: Cell, seconds: float, unit: str, draft: Draft) -> float:
    """Tell 4:48 as minutes and seconds from hours and minutes, which Excel makes of it."""
    short, long = (whole_if_possible(convert(s, "s", unit)) for s in (seconds, 60 * seconds))
    if not isinstance(cell, Clock) and SECONDS_IN[unit] <= SECONDS_IN["min"]:
        readings = [short]
    else:
        longest = [max(task.times.values(), default=0) for task in draft.tasks]
        readings = [time for time in (short, long) if max(longest, default=0) <= time]
        readings = [time for time in readings if time <= sum(longest)] or readings
    if len(readings) != 1:
        raise CellError(
            f"{as_text(cell)} could be {short:g} {unit} or {long:g} {unit}; type one of these"
        )
    parts = "minutes:seconds" if readings[0] == short else "hours:minutes"
    draft.notes.append(f"Cycle time: {as_text(cell)} ({parts}) = {readings[0]:.12g} {unit}.")
    return readings[0]
