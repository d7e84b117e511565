"""Times that must be worked out: from stopwatch readings, from a start and a finish, by factors."""

import re
import statistics
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from malbp.io.draft import ONLY_PRODUCT, Draft
from malbp.io.tables.formats.sheet import Cell, as_text, is_blank, listing
from malbp.io.tables.infer.cells.amounts import CellError
from malbp.io.tables.infer.columns.choice import Picked, option_for_each
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.frequency import Rates, is_included, is_percent
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.time_columns import TimeColumn
from malbp.problem.errors import InputError
from malbp.problem.messages import Message, Option, advise

FACTORS = ("rating", "allowance", "per")

_ORDINAL = re.compile(r"(?i)(?<![\d.])(\d{1,2})(?:st|nd|rd|th)?(?!\d)")


class _Tuning:
    ALIKE = 1.6  # the slowest reading of a task over the quickest, as a rule
    FEWEST_READINGS = 3  # where the headers could as well number products
    RATINGS = (0.3, 2)  # the slowest and the quickest pace that is ever recorded
    LEAST_PERCENT = 5  # a rating from here up is out of 100


class Factor:
    """Reads a column of ratings, allowances or base quantities, as what multiplies a time."""

    def __init__(self, table: Table, role: str, column: Column) -> None:
        self.role, self.column, self._rates = role, column, Rates(table, column)
        bare = [table.number(c) or 0 for c in table.sample(column) if not is_percent(c)]
        most, marked = max(bare, default=0), "%" in column.header
        # An allowance of 15% is also written 15, 0.15 and 1.15.
        self._is_factor = not marked and bool(bare) and min(bare) >= 1 and 1 < most < 2
        out_of_100 = {
            "rating": most >= _Tuning.LEAST_PERCENT,
            "allowance": (most >= 1 or (marked and most > 1 / 2)) and not self._is_factor,
        }
        self._rates.scale = 100 if out_of_100.get(role) else 1
        self.is_plain = role != "allowance" or marked or most < 1 or self._is_factor

    def read(self, cell: Cell) -> Fraction:
        if is_blank(cell):
            return Fraction(1)
        try:
            value = self._rates.read(cell)
        except CellError:
            value = Fraction(-1)
        if value < 0 or (not value and self.role != "allowance"):
            raise CellError(f"{as_text(cell)!r:.40} is not a number above 0")
        if self.role == "allowance":
            return value if self._is_factor and not is_percent(cell) else 1 + value
        return 1 / value if self.role == "per" else value


def numbered_series(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Return the most columns of numbers whose headers differ only in counting from 1."""
    series: dict[str, dict[int, Column]] = defaultdict(dict)
    for column in columns:
        if len(found := _ORDINAL.findall(column.label)) == 1 and "product" not in column.kinds:
            series[_ORDINAL.sub("", column.label).casefold()][int(found[0])] = column
    counted = [own for own in series.values() if sorted(own) == [*range(1, len(own) + 1)]]
    timed = ([c for c in own.values() if table.is_numeric(c)] for own in counted)
    return max((columns for columns in timed if len(columns) > 1), key=len, default=[])


def are_alike(table: Table, columns: Sequence[Column]) -> bool:
    """Whether columns differ no more than repeated timings of one task do."""
    numbers = [table.numbers(column) for column in columns]
    rows = ([time for own in numbers if (time := own.get(row, 0)) > 0] for row in table.rows)
    spreads = [max(times) / min(times) for times in rows if len(times) > 1]
    close = bool(spreads) and statistics.median(spreads) <= _Tuning.ALIKE
    return close and len(columns) >= _Tuning.FEWEST_READINGS


def readings(table: Table, free: Sequence[Column]) -> list[Column]:
    """Return the columns that are surely stopwatch readings, such as Cycle 1 to Cycle 5."""
    series = numbered_series(table, [c for c in free if "reading" in c.hints and c.is_only_terms])
    sure = series and ("time" not in series[0].kinds or are_alike(table, series))
    return series if sure else []


def span(table: Table, free: Sequence[Column]) -> list[Column]:
    """Return the columns of each task's start and finish, or none."""
    ends = [
        [c for c in free if c.hints & {"start", "finish"} == {end} and c.is_only_terms]
        or [c for c in free if c.unit and c.means(word) and len(c.label) > 1]
        for end, word in (("start", "from"), ("finish", "to"))
    ]
    ends = [[column for column in columns if table.sample(column)] for columns in ends]
    return [columns[0] for columns in ends] if all(ends) else []


def studied_times(table: Table, picked: Picked, free: Sequence[Column]) -> list[TimeColumn]:
    """Return the readings or the two moments that give the time, if no column states it."""
    taken, ends = picked.get("reading", []), [*picked.get("start", []), *picked.get("finish", [])]
    if len(ends) == 1 or sum(map(bool, (taken, ends, picked.get("time")))) > 1:
        ways = ": give the times one way: as time, as reading, or as both start and finish"
        raise InputError(Message(Option("columns"), ways))
    if not (taken or ends or picked.get("time")):
        taken, ends = readings(table, free), span(table, free)
        stated = [c for c in free if c.role == "time" and c not in (*taken, *ends)]
        stated = [column for column in stated if table.is_numeric(column)]
        if any(
            not c.kinds & {"partial", "total", "average"} or "standard" in c.kinds for c in stated
        ):
            return []
        _refuse_running_clock(table, taken)
        # The sheet's own mean may leave out the readings that went wrong.
        means = [
            c for c in free if c not in taken and ("average" in c.kinds or "observed" in c.hints)
        ]
        taken = [*filter(table.is_numeric, means)][:1] or taken if taken else []
        ends = [] if stated or taken or not all(map(table.is_numeric, ends)) else ends
    columns = taken or ends
    unit = next((column.unit for column in columns if column.unit), "")
    parts = ["reading"] * len(taken) or ["start", "finish"]
    pairs = zip(columns, parts, strict=False)
    return [TimeColumn(ONLY_PRODUCT, c, c.unit or unit, part=part) for c, part in pairs]


def _refuse_running_clock(table: Table, taken: Sequence[Column]) -> None:
    moments = [moment for column in taken for moment in table.numbers(column).values()]
    rising = all(earlier < later for earlier, later in pairwise(moments))
    if rising and len(moments) > max(len(taken), 2 * _Tuning.FEWEST_READINGS - 1):
        raise InputError(
            f"{table.sheet.place(table.top)}: {listing(taken)} only ever rise, as on a stopwatch "
            "that runs on; give each task's own time, which is its reading less the one before"
        )


def are_moments(table: Table, columns: Sequence[Column]) -> bool:
    """Whether, of two columns, the first mostly goes on from the second's row above."""
    if len(columns) != 2:
        return False
    starts, ends = (list(table.numbers(column).values()) for column in columns)
    on = sum(end == start for end, start in zip(ends, starts[1:], strict=False))
    return 2 * on > len(starts) and len(set(starts)) == len(starts)


def factor_columns(table: Table, columns: Sequence[Column]) -> dict[str, Column]:
    """Return the columns whose headers name a factor, by role."""
    found: dict[str, Column] = {}
    for column in columns:
        hints = {"per" if hint in ("base", "batch") else hint for hint in column.hints}
        for role in hints.intersection(FACTORS) if not column.unit else ():
            percents = "%" in column.header or any(map(is_percent, table.sample(column)))
            # An allowance may be given as a time, and a time may be that of a batch.
            timed = column.role == "time" and not percents and role != "rating"
            if not timed and any(factor != 1 for factor in factors_in(table, role, column)):
                found.setdefault(role, column)
    return found


def factors_in(table: Table, role: str, column: Column) -> list[Fraction]:
    """Return a column's first factors, or none if it holds anything else."""
    factor = Factor(table, role, column)
    try:
        return [factor.read(cell) for cell in table.sample(column) if cell != column.header]
    except CellError:
        return []


def lacks(times: Sequence[TimeColumn], role: str) -> bool | None:
    """Return whether the times are still without a factor, or `None` if no header tells."""
    column = times[0].column
    if role == "per":
        return False if "filler" in column.kinds and "unit" in column.kinds else None
    if "standard" in column.kinds:
        return False
    if "basic" in column.hints:
        return role == "allowance"
    timed = times[0].part == "reading" or "observed" in column.hints
    return True if timed else None


def find_factors(
    table: Table, times: Sequence[TimeColumn], picked: Picked, free: Sequence[Column], draft: Draft
) -> dict[str, Column]:
    """Return the user's factors, and those that the times surely lack."""
    sure = {
        role: column
        for role, column in factor_columns(table, free).items()
        if role not in picked and _is_sure(table, times, role, column)
    }
    if sure:
        done = {"rating": "multiplied by", "allowance": "raised by", "per": "divided by"}
        how = listing([f"{done[role]} {column}" for role, column in sure.items()])
        undo = advise("if they already are", option_for_each(table, "ignore", [*sure.values()]))
        draft.warnings.append(f"the times were {how}" + undo)
    return sure | {role: picked[role][0] for role in FACTORS if role in picked}


def _is_sure(table: Table, times: Sequence[TimeColumn], role: str, column: Column) -> bool:
    if role == "per":
        based = "base" in column.hints and lacks(times, role) is None
        return based and not is_included(table, times, column, divided=True)
    slowest, quickest = _Tuning.RATINGS
    usual = all(slowest <= factor <= quickest for factor in factors_in(table, role, column))
    plain = column.is_only_terms and Factor(table, role, column).is_plain
    return bool(lacks(times, role)) and usual and plain
