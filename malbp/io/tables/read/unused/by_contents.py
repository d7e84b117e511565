"""What an unused column looks like by its cells, where its header does not account for it."""

import re

from malbp.io.tables.formats.sheet import as_text, listing
from malbp.io.tables.infer.cells.ids import means_none
from malbp.io.tables.infer.columns import contents, frequency, time_parts, time_study
from malbp.io.tables.infer.columns.choice import option, option_for_each
from malbp.io.tables.infer.columns.time_columns import is_same_time
from malbp.io.tables.read.unused.by_header import HARMLESS, shared_things
from malbp.io.tables.read.unused.suspect import Suspect
from malbp.problem.messages import advise

# A header with one of these says what its column is, and that is nothing that a balance needs.
_KNOWN = {"other", "level", "id", "serial", "order", "name", "value", "unit", "relation"}


def other_tasks(it: Suspect) -> str | None:
    """Ids of other tasks, in some rows only, under a header that is not about links."""
    table, column = it.table, it.column
    cells = [cell for cell in table.sample(column) if not means_none(as_text(cell))]
    if column.role == "time" or len(cells) >= len(it.body.ids) or contents.is_flag(table, column):
        return None
    # A few small numbers are ids by chance, unless no header and no other rule explains them.
    by_chance = it.numbers and (column.kinds & _KNOWN - {"id"} or len(set(cells)) < len(cells) / 3)
    if by_chance or not cells or not all(it.index.knows(as_text(cell)) for cell in cells):
        return None
    own = (table.sheet.text(rows[0], column.index) for rows in it.body.rows)
    if any(text and text == task for text, task in zip(own, it.body.ids, strict=True)):
        return None
    return (
        "is ignored, but seems to list tasks"
        + it.advice("if they come before", "predecessors", hunch=True)
        + it.advice("if they come after", "successors", hunch=True)
        + it.advice("if they must share its station", "together", hunch=True)
        + it.advice("if they must not", "apart", hunch=True)
    )


def take_rate(it: Suspect) -> str | None:
    """Shares of which some are whole, or that stand for a few tasks only, under any header."""
    if not it.numbers or it.column.role == "time" or it.column.kinds & {"crew", "value"}:
        return None
    every = frequency.rates_in(it.table, it.column)
    rates = [every[row] for row in it.numbers if row in every]
    shares = any(0 < rate < 1 for rate in rates) and max(rates) <= 1
    if not shares or not (1 in rates or 2 * len(rates) <= len(it.body.ids)):
        return None
    derived = contents.follows_from(it.sampled, it.table.numbers(it.layout.timed[0]))
    if derived or frequency.is_included(it.table, it.layout.times, it.column):
        return HARMLESS
    return "is ignored, but looks like a share" + it.advice(
        "if so many of the units need the task", "frequency"
    )


def known_header(it: Suspect) -> str | None:
    column = it.column
    if column.measures_other:
        return HARMLESS
    is_total = column.kinds & {"total", "average"} and not column.has_own_words
    if is_total and len(it.layout.timed) > 1:
        return HARMLESS
    said = column.kinds & _KNOWN and column.role != "time" and "reading" not in column.hints
    return (
        HARMLESS if said or (column.hints & {"start", "finish"} and column.is_only_terms) else None
    )


def flag(it: Suspect) -> str | None:
    if not contents.is_flag(it.table, it.column):
        return None
    same = len(it.numbers) == len(it.body.ids) and len(set(it.numbers.values())) == 1
    if same or "status" in it.column.hints:
        return HARMLESS
    return "is ignored, but says yes for some tasks" + shared_things(it, "aid for them")


def plain_numbers(it: Suspect) -> str | None:
    """Text; or numbers that are all alike, only count, or follow from the times."""
    table, layout, numbers = it.table, it.layout, list(it.sampled.values())
    if not any(numbers):
        return HARMLESS
    same = len(set(numbers)) == 1 and len(numbers) > 2 and len(it.numbers) == len(it.body.ids)
    scales = numbers[0] % 1 and contents.are_factors(numbers)
    if same and not (scales or _is_percent(it) or _is_one_lot(it)):
        return HARMLESS
    coded = any(re.match(r"0\d+$", as_text(cell)) for cell in table.sample(it.column))
    longest = max(n for column in layout.timed for n in (0, *table.numbers(column).values()))
    unlike = (
        min(numbers) > 10 * longest
        or max(numbers) <= len(numbers) + 1
        or numbers == sorted(numbers)
    )
    if coded or (contents.are_labels(numbers) and unlike and it.column.role != "time"):
        return HARMLESS
    for timed in layout.timed:
        twice = is_same_time(table, timed, it.column) or is_same_time(table, it.column, timed)
        if twice or contents.follows_from(it.sampled, table.numbers(timed)):
            return HARMLESS
    return HARMLESS if frequency.is_included(table, layout.times, it.column) else None


def readings(it: Suspect) -> str | None:
    table, layout = it.table, it.layout
    series = time_study.numbered_series(table, layout.ignored)
    if it.column not in series or not time_study.are_alike(table, series):
        return None
    if it.column != series[0] or contents.keeps_pace(it.sampled, table.numbers(layout.timed[0])):
        return HARMLESS
    mean = advise("if the times are their mean", option_for_each(table, "reading", series))
    return f"to {series[-1]} are ignored, but look like repeated readings of a time" + mean


def counts(it: Suspect) -> str | None:
    numbers = list(it.numbers.values())
    stated = it.column.kinds & {"count", "worker"} and contents.are_counts([1, 1, *numbers])
    if it.column.role == "time" or not (stated or contents.are_counts(numbers)):
        return None
    rising = numbers == sorted(numbers) and 2 * numbers.count(1) < len(numbers) and len(numbers) > 3
    if rising and not it.column.kinds & {"count", "worker"}:
        return HARMLESS  # sections, or today's stations
    tasks = it.tasks_with([row for row, number in it.numbers.items() if number > 1])
    return (
        f"is ignored, but holds small whole numbers, above 1 for task {listing(tasks)}"
        + it.advice("if it counts workers", "workers")
        + it.advice("if it counts repeats", "frequency")
    )


def factor(it: Suspect) -> str | None:
    numbers = list(it.numbers.values())
    if it.column.role == "time":
        return None
    if contents.are_lots(numbers) or _is_one_lot(it):
        return (
            "is ignored, but looks like a base quantity"
            + it.advice("if the times are to be divided by it", "per")
            + it.advice("if it is the percentage of units that need the task", "frequency", True)
        )
    if contents.are_factors(numbers):
        return "is ignored, but looks like a factor" + it.advice("to multiply by it", "rating")
    if _is_percent(it) and max(numbers) <= (100 if "%" in it.column.header else 1):
        return (
            "is ignored, but looks like a share"
            + it.advice("if so many of the units need the task", "frequency")
            + it.advice("if it is an allowance", "allowance")
        )
    return None


def rival_time(it: Suspect) -> str | None:
    table, layout, column = it.table, it.layout, it.column
    used = layout.timed[0]
    # The steps of a time study, and the extremes beside a usual time.
    graded = column.kinds & {"partial", "average"} or ("standard" in used.kinds and column.kinds)
    near = any(contents.keeps_pace(it.sampled, table.numbers(timed)) for timed in layout.timed)
    numeric = [c for c in layout.ignored if table.is_numeric(c) and c.role == "time"]
    if (graded and near) or (column in numeric and time_parts.adds_up(table, numeric, used)):
        return HARMLESS
    several = len(layout.products) > 1 and not layout.times[0].part
    instead = advise("if they are the times", option(table, "time", column))
    return (
        f"is ignored, but holds numbers that may be times, other than those in {used}"
        + (it.advice("if they are one more product's", "time") if several else instead)
        + it.added_to_times("if they add to those")
    )


def _is_one_lot(it: Suspect) -> bool:
    """Whether every row has 100, or under a header such as Per, any one number above 1."""
    numbers = set(it.numbers.values())
    per = it.column.kinds == {"filler"} and not it.column.has_own_words
    return (
        len(numbers) == 1
        and not _is_percent(it)
        and (numbers == {100} or (per and min(numbers) > 1))
    )


def _is_percent(it: Suspect) -> bool:
    cell = it.table.sample(it.column)[0]
    return frequency.is_percent(cell) or "%" in it.column.header


RULES = (
    other_tasks,
    take_rate,
    known_header,
    flag,
    plain_numbers,
    readings,
    counts,
    factor,
    rival_time,
)
