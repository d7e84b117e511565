"""Numbers as a planner types them, and as they are shown for typing over."""

import re

from malbp.io.durations import Clock, duration, typed_amount
from malbp.io.tables.infer.cells.amounts import unit_named, whole_if_possible
from malbp.problem.limits import MAX_NUMBER

_TWO_UNITS = {
    r"(\d{1,6}) ?h ?([0-5]?\d) ?(?:m|min)?": "min",
    r"(\d{1,6}) ?(?:m|min) ?([0-5]?\d) ?s?": "s",
}


def shown(number: float | None) -> str:
    """Return a number in full, so that typing it back changes nothing."""
    return "" if number is None else str(whole_if_possible(float(number)))


def amount(text: str) -> float:
    """Return a plain number, 0 or more, or raise `ValueError`."""
    if thousands := re.fullmatch(r"\s*([1-9]\d{0,2})[.,](\d{3})\s*", text):
        whole, part = thousands.groups()
        raise ValueError(f"that could be either, so type {whole}{part} or {whole}.{part}0")
    try:
        value, unit = typed_amount(_pointed(text))
    except ValueError:
        value, unit = 0, "unreadable"
    if unit or value > MAX_NUMBER:
        raise ValueError("type a number, 0 or more, with no separator of thousands")
    return whole_if_possible(value)


def count(text: str, most: int, least: int = 1) -> int:
    """Return a whole number from `least` to `most`, or raise `ValueError`."""
    if not re.fullmatch(r"[0-9]{1,9}", text.strip()) or not least <= int(text) <= most:
        raise ValueError(f"type a whole number from {least} to {most:,}")
    return int(text)


def items(text: str) -> list[str]:
    """Return the numbers of a list such as `2, 3, 2`, as text."""
    return [item for item in re.split(r"[,;\s]+", text.strip()) if item]


def time(text: str, unit: str, clock: Clock = "m:ss") -> float:
    """Return a time such as `288`, `4.8 min`, `4:48` or `7h30` in the line's unit."""
    if has_unit(text) and not unit_named(unit):
        raise ValueError("the task times have no known unit, so choose one or type a plain number")
    return duration(_in_one_unit(text), unit, clock)


def has_unit(text: str) -> bool:
    """Whether a time names its unit. `ValueError` if it is no time."""
    return bool(typed_amount(_in_one_unit(text)).unit)


def _in_one_unit(text: str) -> str:
    for pattern, smaller in _TWO_UNITS.items():
        if match := re.fullmatch(pattern, text.strip(), re.IGNORECASE):
            return f"{60 * int(match[1]) + int(match[2])} {smaller}"
    return _pointed(text)


def _pointed(text: str) -> str:
    """Take the comma of 4,8 for a decimal mark. That of 4,800 could be either, and is refused."""
    return re.sub(r"^\s*(\d+),(\d{1,2}|\d{4,})(?![\d,.])", r"\1.\2", text)
