"""The limits on the size of a line and on its numbers."""

from numbers import Integral, Real
from typing import Any

MAX_TASKS = 10_000
MAX_PRODUCTS = 50
MAX_STATIONS = 10_000
MAX_CREW = 100
MAX_ARCS = 500_000
MAX_TRAITS = 50
MAX_THINGS = 1_000  # zones and tools
MAX_OCCUPIED = 10_000  # those that are taken in turn
MAX_AMOUNTS = 50
MAX_COPIES = 100
MAX_SEQUENCE = 1_000  # the drift rule looks at every run of launches, so at this number squared
MAX_ORDERS = 2_000
MAX_OPTIONS = 500
MAX_CONDITION = 2_000  # characters
MAX_NUMBER = 1e15  # squares and sums of these stay far from overflow


def is_amount(value: Any) -> bool:
    """Whether a value is a finite number, 0 or more."""
    if not isinstance(value, float | int | Real) or isinstance(value, bool):
        return False
    return not value < 0 and value <= MAX_NUMBER  # NaN fails the second test


def is_count(value: Any, least: int = 1) -> bool:
    """Whether a value is a whole number, `least` or more."""
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least


def is_name(value: Any) -> bool:
    """Whether a value is text with something in it."""
    return isinstance(value, str) and bool(value.strip())
