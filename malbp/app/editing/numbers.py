"""Numbers as a planner types them, and as they are shown for typing over."""

import re

from malbp.io.durations import Clock, duration, typed_amount
from malbp.io.tables.infer.cells.amounts import unit_named, whole_if_possible
from malbp.problem.limits import MAX_NUMBER


def shown(number: float | None) -> str:
    """Return a number in full, so that typing it back changes nothing."""
    return "" if number is None else str(whole_if_possible(float(number)))


def amount(text: str) -> float:
    """Return a plain number, 0 or more, or raise `ValueError`."""
    try:
        value, unit = typed_amount(_pointed(text))
    except ValueError:
        value, unit = 0, "unreadable"
    if unit or value > MAX_NUMBER:
        raise ValueError("type a number, 0 or more, with no separator of thousands")
    return whole_if_possible(value)


def count(text: str, most: int) -> int:
    """Return a whole number from 1 to `most`, or raise `ValueError`."""
    if not re.fullmatch(r"[0-9]{1,9}", text.strip()) or not 1 <= int(text) <= most:
        raise ValueError(f"type a whole number from 1 to {most:,}")
    return int(text)


def counts(text: str, most: int) -> list[int]:
    """Return the whole numbers of a list such as `2, 3, 2`."""
    return [count(item, most) for item in re.split(r"[,;\s]+", text.strip()) if item]


def time(text: str, unit: str, clock: Clock = "m:ss") -> float:
    """Return a time such as `288`, `4.8 min` or `4:48` in the line's unit."""
    text = _pointed(text)
    if typed_amount(text).unit and not unit_named(unit):
        raise ValueError("the task times have no known unit, so choose one or type a plain number")
    return duration(text, unit, clock)


def _pointed(text: str) -> str:
    """Take the comma of 4,8 for a decimal mark. That of 4,800 could be either, and is refused."""
    return re.sub(r"^\s*(\d+),(\d{1,2}|\d{4,})(?![\d,.])", r"\1.\2", text)
