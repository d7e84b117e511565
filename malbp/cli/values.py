"""Parsers for the values of options. Each raises `ValueError` with what is expected."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import click

from malbp.cli.flags import as_flag
from malbp.problem.messages import message_of, worded

LONGEST_RANGE = 1000
OPEN = "open"  # in place of a setting: have the search find it


class Parsed(click.ParamType):
    """An option type made from a parser, whose complaint becomes a usage error."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(worded(message_of(error), as_flag), param, ctx)


def number(text: str) -> float:
    """Parse a finite number. A whole one stays whole, so that files show it as it was typed."""
    try:
        value = float(text)
    except ValueError:
        hint = "; write decimals with a point" if "," in text else ""
        raise ValueError(f"{text!r} is not a number{hint}") from None
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a finite number")
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def positive(text: str) -> float:
    """Parse a number above 0."""
    if (value := number(text)) <= 0:
        raise ValueError(f"{text} is not above 0")
    return value


def duration(text: str) -> float | str:
    """Parse a time from 0 up. One with a unit stays text, until the line's unit is known."""
    from malbp.io.durations import typed_amount

    return text.strip() if typed_amount(text).unit else number(text)


def positive_duration(text: str) -> float | str:
    """Parse a time above 0, such as 288, 4.8min or 4:48."""
    from malbp.io.durations import typed_amount

    try:
        float(text)
    except ValueError:
        if typed_amount(text).value == 0:
            raise ValueError(f"{text} is not above 0") from None
        return duration(text)
    return positive(text)


def drift(text: str) -> float | str:
    """Parse a time from 0 up, or a share of the cycle such as 10%."""
    from malbp.io.durations import is_share, share_in_percent

    if not is_share(text):
        return duration(text)
    share_in_percent(text)
    return text.strip()


def target(text: str) -> float:
    """Parse a share of the cycle time, such as 90% or 0.9."""
    from malbp.io.durations import target_share

    return target_share(text)


def labels(text: str) -> list[str]:
    """Parse stations, as in ST10,ST30. Double quotes keep a comma in a label."""
    from malbp.io.tables.formats.sheet import unquoted
    from malbp.io.tables.infer.cells.ids import items

    if not (listed := items(text)):
        raise ValueError("name a station, or several as in ST10,ST30")
    return [*map(unquoted, listed)]


def demand(text: str) -> float | dict[str, float]:
    """Parse a number of units, in all or by product."""
    return mix(text) if "=" in text else positive(text)


def seconds(text: str) -> float:
    """Parse a time limit, which may be inf."""
    return math.inf if text.lower() == "inf" else positive(text)


def count(text: str) -> int:
    """Parse a whole number from 1 up."""
    if not text.strip().isdecimal() or int(text) < 1:
        raise ValueError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def open_or(parse: Callable[[str], float | str]) -> Callable[[str], float | str]:
    """Return a parser that also takes the word open."""
    return lambda text: OPEN if text.lower() == OPEN else parse(text)


def series(parse: Callable[[str], float], text: str) -> list[float]:
    """Parse values and ranges FROM:TO[:STEP], with commas between. A range includes its end."""
    listed = []
    for item in text.split(","):
        # Decimals, so that 0.1:0.3:0.1 ends on 0.3 exactly.
        first, *rest = (Decimal(str(parse(part))) for part in item.split(":"))
        last, step = (*rest, Decimal(1))[:2] if rest else (first, Decimal(1))
        if len(rest) > 2 or last < first:
            raise ValueError(f"{item!r} is not a rising range FROM:TO or FROM:TO:STEP")
        if (last - first) / step >= LONGEST_RANGE:
            raise ValueError(f"{item!r} holds more than {LONGEST_RANGE:,} values")
        listed += [number(str(first + n * step)) for n in range(int((last - first) / step) + 1)]
    return listed


def crew_limits(text: str) -> int | tuple[int, ...]:
    """Parse one crew limit, or one per station, as in 2,0,3."""
    if "," not in text:
        return count(text)
    return tuple(0 if item.strip() == "0" else count(item) for item in text.split(","))


def copies(text: str) -> int | tuple[int, ...] | dict[str, int]:
    """Parse one number, one per station as in 1,2,1, or those of some, as in ST30=2."""
    if "=" in text:
        return {station: count(number) for station, number in map(pair, text.split(","))}
    return tuple(map(count, text.split(","))) if "," in text else count(text)


def limit(text: str) -> tuple[str, float]:
    """Parse NAME=X."""
    name, value = _last_pair(text)
    return name, number(value)


def limit_by_station(text: str) -> tuple[str, float | tuple[float, ...]]:
    """Parse NAME=X, or NAME=X,Y,Z."""
    name, value = _last_pair(text)
    return name, tuple(map(number, value.split(","))) if "," in value else number(value)


def parts(text: str) -> tuple[str, int | None]:
    """Parse ID=N, or ID alone."""
    if "=" not in text:
        return text.strip(), None
    task, value = _last_pair(text)
    return task, count(value)


def _last_pair(text: str) -> tuple[str, str]:
    """A user's name may itself hold an equals sign."""
    name, _, value = (part.strip() for part in text.rpartition("="))
    return (name, value) if name and value else pair(text)


def weights(text: str) -> tuple[float, ...]:
    """Parse W1,W2,W3."""
    if text.count(",") != 2:
        raise ValueError(f"{text!r} is not three numbers, such as 10,1,0.1")
    return tuple(map(number, text.split(",")))


def pair(text: str) -> tuple[str, str]:
    """Parse NAME=VALUE."""
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise ValueError(f"{text!r} needs a name, then =, then a value")
    return name, value


def mix(text: str) -> dict[str, float]:
    """Parse demand by product, as in A=3,B=5."""
    demands: dict[str, float] = {}
    for item in text.split(","):
        product, _, demand = (part.strip() for part in item.rpartition("="))
        if not product or not demand:
            raise ValueError(f"{item!r} is not PRODUCT=DEMAND; write a mix like A=3,B=5")
        if product in demands:
            raise ValueError(f"product {product} is given twice")
        demands[product] = number(demand)
    return demands
