"""Options as the controls that set them in the app."""

from collections.abc import Sequence

from malbp.io.tables.infer.columns.choice import ROW_NUMBERS
from malbp.problem.messages import Option, Placeholder, column_roles, worded
from malbp.report.wording import sentence

ROLE_NAMES = {
    "id": "Task id",
    "name": "Task name",
    "time": "Time",
    "time_part": "Time, added up",
    "predecessors": "Comes after",
    "successors": "Comes before",
    "product": "Product",
    "frequency": "Frequency",
    "stations": "Allowed stations",
    "workers": "Workers on it",
    "needs": "Needs (trade, side)",
    "uses": "Uses (zone, tool)",
    "occupies": "Takes in turn (zone, tool)",
    "amounts": "Amount (strain, space)",
    "machine_time": "Machine time",
    "cure_time": "Cure time",
    "when": "Only with options",
    "take_rate": "Share of units",
    "turn": "Turn at the station",
    "together": "Same station as",
    "apart": "Never at the station of",
    "reading": "Stopwatch reading",
    "rating": "Rating",
    "allowance": "Allowance",
    "per": "Quantity that the time is for",
    "start": "Start time",
    "finish": "Finish time",
    "time_std": "Variation of time",
    "current_station": "Today's station",
    "operator": "Who does it today",
    "order": "Order in their work",
    "info": "Only shown (part, note)",
    "ignore": "Not used",
}

_CONTROLS = {
    "sheet": "the menu “Sheet”",
    "columns": "the menu above each column",
    "edges": "“Add precedence from a second file”",
    "decimal": "the menu “Decimal mark”",
    "encoding": "the menu “Text encoding”",
    "two_sided": "a tick at “Two-sided line”",
    "max_moves": "“Most tasks to move”",
    "order_book": "“Add an order book”",
    "split": "“Split into parts” in the task's form",
    "precedence": "a tick at “Keep the order of the rows”",
    "move_window": "“Move window”",
    "freeze": "a tick at “Freeze”",
    "workers": "“Most people”",
    "time_limit": "a longer search",
    "current": "today's plan",
    "simulate": "the step Compare",
}
_SET_UP = {
    "cycle_time": "Cycle time",
    "demand": "Units to build",
    "working_time": "Working time",
    "unit": "The task times are in",
    "stations": "Stations",
    "max_workers": "Crew limit",
    "mix": "Mix",
    "target": "Plan to",
    "copies": "Copies of each station",
    "worker_limits": "A worker's limit",
    "station_limits": "A station's limit",
    "drift": "How late a crew may run",
    "buffers": "Buffer places between stations",
    "sequence": "Launch order",
}
_MOVEMENTS = {
    "every-product": "All units move together",
    "drift": "On a moving conveyor",
    "average": "Each moves on when done",
}
_ACTIONS = {
    "sheet": "read the sheet “{}”",
    "edges": "take the precedence from the sheet “{}”",
    "encoding": "read it as {}",
    "decimal": "take “{}” as the decimal mark",
    "order_book": "draw orders from the take rates",
    "split": "let the cures go on while the unit moves",
    "two_sided": "make it a two-sided line",
    "precedence": "keep the order of the rows",
    "move_window": "set the move window to {}",
    "drift": "plan for a conveyor, running up to {} late",
}
_NOT_OFFERED = (Option("cycle_time", "open"), Option("sequence", "best"))


def as_control(option: Option) -> str:
    """Name the control for an option; nothing if the app has none."""
    setting, value = option
    if option in _NOT_OFFERED:
        return ""
    if roles := column_roles(option) if setting == "columns" else ():
        return " and ".join(_role(*pair) for pair in roles)
    if setting == "order_book" and value == "drawn":
        return "orders drawn from the take rates"
    if setting == "cycle_rule":
        return f"“{_MOVEMENTS.get(str(value), 'How does the line move?')}” under Set up"
    if setting in _SET_UP:
        return f"“{_SET_UP[setting]}”{_set_to(value)} under Set up"
    control = _CONTROLS.get(setting, "")
    return control + _set_to(value) if control.endswith("”") and "tick" not in control else control


def as_action(options: Sequence[Option], unit: str) -> str:
    """Return the label of a button that sets some options."""
    return ", and ".join(_action(option, unit) for option in options)


def plain(message: str) -> str:
    """Return a message as a sentence of the app's."""
    return sentence(worded(message, as_control))


def _set_to(value: object) -> str:
    if isinstance(value, Placeholder | bool) or not isinstance(value, str | int | float):
        return ""
    return f" set to “{value}”" if isinstance(value, str) else f" set to {value:.12g}"


def _role(role: str, header: str) -> str:
    if (role, header) == ("id", ROW_NUMBERS):
        return "a tick at “Number the rows”"
    if "+" in header and role == "time":
        return f"the role “{ROLE_NAMES['time_part']}” for {header.replace('+', ' and ')}"
    column = "" if isinstance(header, Placeholder) else f" for {header!r}"
    return f"the role “{ROLE_NAMES.get(role, role)}”{column}"


def _action(option: Option, unit: str) -> str:
    setting, value = option
    if setting == "columns":
        return " and ".join(_role_action(*pair) for pair in column_roles(option))
    if setting == "cycle_rule":
        return f"switch to “{_MOVEMENTS[str(value)]}”"
    shown = value if isinstance(value, str | None | bool) else f"{value:.6g}"
    if setting in ("drift", "cycle_time") and not isinstance(value, str):
        shown = f"{shown} {unit}".strip()
    return _ACTIONS.get(setting, "set “{1}” to {0}").format(shown, _SET_UP.get(setting))


def _role_action(role: str, header: str) -> str:
    if (role, header) == ("id", ROW_NUMBERS):
        return "number the rows"
    if role == "time" and "+" in header:
        return f"add up “{header.replace('+', '” and “')}”"
    return (
        f"leave out “{header}”"
        if role == "ignore"
        else f"use “{header}” as “{ROLE_NAMES.get(role, role)}”"
    )
