"""Messages that were written for the command line, with the app's controls in place of options."""

import re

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
    "time_std": "Variation of time",
    "ignore": "Not used",
}

_COLUMN = re.compile(r'( ?)--column (?:"(\w+)=([^"]*)"|(\w+)=(\w+))(?=( --column)?)')
_CONTROLS = {
    r"--sheet(?: NAME)?": "the menu “Sheet”",
    r"--edges(?: FILE| SHEET)?": "“Add precedence from a second file”",
    r"--decimal \. or --decimal ,|--decimal": "the menu “Decimal mark”",
    r"--encoding(?: [a-z]+[-\d]+)?": "the menu “Text encoding”",
    r"--two-sided": "a tick at “Two-sided line”",
    r"--mix(?: [^)]*=1(?=\)))?": "“Mix” under Set up",
    r"--max-workers": "“Crew limit” under Set up",
    r"--cycle-time": "“Cycle time” under Set up",
    r"--stations": "“Stations” under Set up",
    r"the limit --max-moves": "the limit on moves of",
}


def plain(message: str) -> str:
    """Return a message as a sentence that names no command-line option."""
    message = _COLUMN.sub(_role, message)
    for option, control in _CONTROLS.items():
        message = re.sub(rf"(?<![\w'-])(?:{option})(?![\w-])", control, message)
    return sentence(message)


def _role(match: re.Match[str]) -> str:
    role, header = match[2] or match[4], match[3] or match[5]
    words = f"the role “{ROLE_NAMES.get(role, role)}”"
    if (role, header) == ("id", "row"):
        words = "a tick at “Number the rows”"
    elif "+" in header and role == "time":
        words = f"the role “{ROLE_NAMES['time_part']}” for {header.replace('+', ' and ')}"
    elif header != "HEADER":
        words += f" for {header!r}"
    return match[1] + words + " and" * bool(match[6])
