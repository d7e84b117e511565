"""Durations that a user types for a line, such as `4:48`, `4.8min` and `10%`, in the line's unit.

Each function raises `ValueError` with the cause, to which the caller adds the place.
"""

import math
from typing import Literal

from malbp.io.tables.infer.cells.amounts import (
    SECONDS_IN,
    Amount,
    CellError,
    Numbers,
    convert,
    unit_named,
    whole_if_possible,
)
from malbp.problem.line import share_of
from malbp.problem.messages import Message, Option

Clock = Literal["m:ss", "h:mm"]  # what a time of two parts, such as 4:48, stands for

_CLOCK_WORDS = {"m:ss": "minutes:seconds", "h:mm": "hours:minutes"}


def typed_amount(text: str) -> Amount:
    """Return the number, 0 or more, and the unit that a text gives, whatever the line."""
    if "," in text:
        raise ValueError(f"{text!r:.40} is not a number; write decimals with a point")
    try:
        amount = Numbers([], decimal=".").amount(text.strip())
    except CellError:
        message = f"{text!r:.40} is not a number, or a duration such as 288s, 4.8min or 4:48"
        raise ValueError(message) from None
    if not 0 <= amount.value < math.inf:
        raise ValueError(f"{text!r:.40} is not a finite number from 0 up")
    return amount


def duration(given: float | str, unit: str, clock: Clock = "m:ss") -> float:
    """Return a duration in the line's `unit`. A plain number is in that unit already."""
    if not isinstance(given, str):
        return given
    value, typed_unit = typed_amount(given)
    if typed_unit and not unit_named(unit):
        known = f"are in {unit!r:.40}, which is no known unit of time" if unit else "have no unit"
        advice = "" if unit else Message(", or name that unit, as in ", Option("unit", "s"))
        raise ValueError(
            f"{given} cannot be converted, since the task times {known}; "
            "give a plain number in the unit of the task times" + advice
        )
    if typed_unit == "m:ss":
        if clock == "m:ss" and SECONDS_IN[unit_named(unit)] > SECONDS_IN["min"]:
            raise ValueError(
                f"{given} could be hours:minutes or minutes:seconds; write {given}:00 or 0:{given}"
            )
        typed_unit = "s" if clock == "m:ss" else "min"
    return whole_if_possible(convert(value, typed_unit, unit_named(unit)) if typed_unit else value)


def drift_time(given: float | str, cycle_time: float | None, unit: str) -> float:
    """Return a drift in the line's `unit`, from a duration or a share of the cycle such as 10%."""
    if not is_share(given):
        return duration(given, unit)
    if cycle_time is None:
        raise ValueError(
            f"{given} is a share of the cycle time, which is open; give the drift as a time"
        )
    return share_of(cycle_time, drift_share(str(given)))


def drift_share(text: str) -> float:
    """Return 0.1 for 10%."""
    return share_of(share_in_percent(text), 0.01)


def target_share(given: float | str) -> float:
    """Return 0.9 for 90% or 0.9."""
    try:
        share = drift_share(str(given)) if is_share(given) else float(given)
    except (TypeError, ValueError):
        share = 0
    if isinstance(given, bool) or not 0 < share <= 1:
        raise ValueError(f"{given!r:.40} is not a share above 0 and up to 100%, such as 90% or 0.9")
    return whole_if_possible(share)


def is_share(given: object) -> bool:
    return isinstance(given, str) and given.rstrip().endswith("%")


def share_in_percent(text: str) -> float:
    try:
        percent, unit = typed_amount(text.rstrip().removesuffix("%"))
    except ValueError:
        percent, unit = 0, "unreadable"
    if unit or percent > 1e15:
        raise ValueError(f"{text!r:.40} is not a share of the cycle time, such as 10% or 2.5%")
    return percent


def as_understood(given: float | str, unit: str, clock: Clock = "m:ss") -> str:
    """Return a duration as it was typed, with what that was taken to mean."""
    typed_unit = typed_amount(given).unit if isinstance(given, str) else ""
    if typed_unit == "m:ss":
        return f"{given} ({_CLOCK_WORDS[clock]})"
    return str(given) if typed_unit else f"{given} {unit}".strip()


def units_per_hour(takt: float, unit: str) -> float | None:
    """Return the rate, if the unit is known. A working day may have any number of hours."""
    known = unit_named(unit)
    return (
        float(SECONDS_IN["h"] / SECONDS_IN[known]) / takt
        if takt and known not in ("", "d")
        else None
    )
