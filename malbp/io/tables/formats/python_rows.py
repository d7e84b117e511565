"""Rows of Python values, such as those of a data frame, as a sheet."""

import datetime
import math
from collections.abc import Iterable, Set
from decimal import Decimal
from numbers import Integral, Real

from malbp.io.files.source import Rows
from malbp.io.tables.formats.sheet import (
    DATE,
    Broken,
    Cell,
    Clock,
    Sheet,
    as_text,
    check_extent,
    quoted,
    tidy,
)
from malbp.problem.errors import InputError


def sheet_from_rows(rows: Rows) -> Sheet:
    if not all(isinstance(row, list | tuple) for row in rows):
        raise InputError("give a list of rows, each a list of cells, with the headers first")
    check_extent(len(rows), max(map(len, rows), default=0), sum(map(len, rows)), "the table")
    return Sheet([[cell_from(value) for value in row] for row in rows])


def cell_from(value: object) -> Cell:
    """Return a value as a cell. NaN is an empty one, and a list is a list of ids."""
    if value is None or isinstance(value, str):
        return tidy(value or "")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return None if math.isnan(value) else float(value)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return Clock(value.total_seconds())
    if isinstance(value, datetime.date):
        return Broken(value.isoformat()[:10], DATE)
    if isinstance(value, Iterable):
        texts = [as_text(cell_from(item)) for item in value]
        texts = sorted(texts) if isinstance(value, Set) else texts
        return "; ".join(t if t.isalnum() else quoted(t) for t in texts if t) or None
    return tidy(str(value))
