"""Warning of each ignored column that may ask for something, with the option that applies it."""

from collections.abc import Iterator

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import as_text, listing
from malbp.io.tables.infer.cells.ids import Index
from malbp.io.tables.infer.columns import frequency, time_parts
from malbp.io.tables.infer.columns.choice import (
    HEADER,
    naming,
    option,
    option_for_each,
    typed_header,
)
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.contents import lists_tasks
from malbp.io.tables.infer.columns.identity import product_column
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.columns.task_rules import sides_in
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.words import sides_named
from malbp.problem.messages import Message, Option, Placeholder, advise

_LARGEST_USUAL_TEAM = 6
_TEXTS_TRIED = 10
_COLUMNS_TRIED = 100
_VAGUE = {"count", "task", "worker", "needed", "filler", "serial"}  # words that may head a count


def warn_of_unused(layout: Layout, body: Body, draft: Draft) -> None:
    table = layout.table
    checks = (_sides, _team, _frequency, _portion, _floor_rule, _other_rule, _product)
    for column in _suspects(layout):
        if "station" in column.kinds and not column.kinds & {"time", "crew", "count"}:
            tie = option(table, "stations", column)
            today = option(table, "current_station", column)
            draft.notes.append(
                f"{column} does not tie tasks to stations; if it should, add "
                + Message(tie, ". If it is today's plan, add ", today, ".")
            )
        elif column.kinds == {"worker"} and not (layout.plan.station or table.is_numeric(column)):
            draft.notes.append(
                f"With no column of stations, {column} is not read as today's plan; if each is at "
                "a station of their own, add " + option(table, "current_station", column) + "."
            )
        elif column.kinds & {"deviation", "variance"} and table.is_numeric(column):
            use = option(table, "time_std", column)
            draft.notes.append(f"To simulate with the spread in {column}, add " + use + ".")
        elif request := next(filter(None, (check(layout, body, column) for check in checks)), ""):
            draft.warnings.append(f"{column} " + request)


def check_no_links(layout: Layout, index: Index, draft: Draft) -> None:
    """With no precedence found, refuse a column that looks like it, and otherwise warn."""
    table = layout.table
    for column in _suspects(layout):
        unknown = not column.kinds - {"task"}
        if "before" in column.kinds or (unknown and lists_tasks(table, column, index)):
            draft.faults.append(
                f"{table.sheet.place(table.top, column.index)}: {column} seems to list tasks"
                + advise("if they come before", option(table, "predecessors", column))
                + advise("if they come after", option(table, "successors", column))
                + advise("if they are no precedence", option(table, "ignore", column))
            )
            return
    draft.no_precedence = (
        "found no precedence, so the tasks may be done in any order; if there is some, name it "
        + Message(
            "with ", naming(predecessors=HEADER), " or ", Option("edges", Placeholder("FILE"))
        )
    )


def _suspects(layout: Layout) -> Iterator[Column]:
    for column in layout.ignored[:_COLUMNS_TRIED]:
        if column not in layout.picked and not layout.table.is_empty(column):
            yield column


def _sides(layout: Layout, body: Body, column: Column) -> str:
    table, found = layout.table, set(sides_in(layout.table, column).values())
    if len(found) < 2 and "side" not in column.kinds:
        texts = list(dict.fromkeys(map(as_text, table.sample(column))))[:_TEXTS_TRIED]
        among = {side for text in texts if len(text) > 1 for side in sides_named({text}).values()}
        if not among >= {"left", "right"}:
            return ""
    needs = option(table, "needs", column)
    if not found:
        return "is ignored; if each worker keeps to one side, add " + needs
    return Message(
        "is ignored, but seems to give each task's side; add ",
        Option("two_sided", True),
        " for one worker a side, or " + needs + " for any number",
    )


def _team(layout: Layout, body: Body, column: Column) -> str:
    table, kinds = layout.table, column.kinds
    numbers = _by_task(layout, body, column)
    tasks = [task for task, number in numbers.items() if number > 1]
    whole = not any(number % 1 for number in numbers.values())
    stated = "crew" in kinds or {"worker", "count"} <= kinds or column.means("crew")
    if not tasks or "time" in kinds:
        return ""
    if stated and not whole:
        return "is ignored: as it has fractions, it is rather a balance's result than a team's size"
    if stated:
        return (
            f"is ignored, but may ask for more than one worker on task {listing(tasks)}; if they "
            "do it together, add " + option(table, "workers", column)
        )
    counts = list(numbers.values())
    # Numbers that only rise are rather today's stations.
    likely = 2 * counts.count(1) >= len(counts) or "count" in kinds or counts != sorted(counts)
    small = whole and max(numbers.values()) <= _LARGEST_USUAL_TEAM
    if small and likely and min(counts) in (1, 2) and kinds <= _VAGUE:
        return (
            f"is ignored, and is above 1 for task {listing(tasks)}; if it counts workers, add "
            + option(table, "workers", column)
            + "; if it counts repeats, add "
            + option(table, "frequency", column)
        )
    return ""


def _frequency(layout: Layout, body: Body, column: Column) -> str:
    table = layout.table
    stated = column.kinds & {"repeat", "take"}
    if not stated and (column.role == "time" or column.kinds & {"crew", "value", "portion"}):
        return ""
    rates = frequency.rates_in(table, column)
    own = {
        task: rates[rows[0]]
        for task, rows in zip(body.ids, body.rows, strict=True)
        if rows[0] in rates
    }
    tasks = [task for task, rate in own.items() if rate != 1]
    if stated and not rates:
        return "is ignored; if it says how often a task is done, write it as 0.2, 20%, 1/5 or 2"
    # Under any header, shares of which some are whole, or that stand for a few tasks only.
    shares = any(0 < rate < 1 for rate in own.values()) and max(own.values()) <= 1
    shares = shares and (
        len(tasks) < len(own) or 2 * len(own) <= len(body.ids) or "demand" in column.kinds
    )
    if not tasks or not (stated or shares) or frequency.is_included(table, layout.times, column):
        return ""
    side = "above" if min(own[task] for task in tasks) > 1 else "not"
    return (
        f"is {side} 1 for task {listing(tasks)}, but the times are not multiplied by it"
        + advise("if they should be", option(table, "frequency", column))
    )


def _portion(layout: Layout, body: Body, column: Column) -> str:
    table, time = layout.table, layout.timed[0]
    portions = time_parts.time_portions(table, layout.ignored)
    if column not in portions or any("value" in portion.kinds for portion in portions):
        return ""
    rest = [c for c in layout.ignored if c not in portions and table.is_numeric(c)]
    if any(time_parts.adds_up(table, [*portions, *more], time) for more in ([], *zip(rest))):
        return ""
    sums = naming(time=[typed_header(table, timed, column) for timed in layout.timed])
    return "is not added to the times; if it should be, give " + sums


def _floor_rule(layout: Layout, body: Body, column: Column) -> str:
    table, kinds = layout.table, column.kinds
    if kinds & {"time", "other", "count", "crew"} or column.unit:
        return ""
    if "trade" in kinds:
        return "is ignored; if a worker has only one of them, add " + option(table, "needs", column)
    if "equipment" in kinds or column.means("uses"):
        return (
            "is ignored; if a station has one of each, which its workers cannot share, add "
            + option(table, "uses", column)
        )
    return ""


def _other_rule(layout: Layout, body: Body, column: Column) -> str:
    if "restriction" not in column.kinds:
        return ""
    return (
        "is ignored; setup times are not modelled, and tasks are kept together or apart on the "
        "template's sheet Rules"
    )


def _product(layout: Layout, body: Body, column: Column) -> str:
    table = layout.table
    if column.role == "time" and column.product and table.is_numeric(column):
        if len(layout.products) == 1 and _is_part_of_time(layout, column):
            return ""
        if layout.times[0].part:
            summed = option(table, "time", *layout.timed, column)
            advice = "; if it should be, give " + summed if len(layout.products) == 1 else ""
            return "is not added to the times" + advice
        each = option_for_each(table, "time", [*layout.timed, column])
        return "is not read as a product's times; if it is one, give " + each
    if len(layout.products) > 1 or layout.product or len(set(table.sample(column))) < 2:
        return ""
    use = option(table, "product", column)
    for ids in filter(None, [layout.name, *(c for c in layout.ignored[:5] if c.role == "naming")]):
        if product_column(table, ids, [column]):
            return (
                "is ignored, so every task counts for every unit; if there is a row for each task "
                "and product, add "
                + naming(id=typed_header(table, ids), product=typed_header(table, column))
            )
    if column.kinds - {"name", "id"} == {"product"} and "typ" not in column.header.lower():
        return "is ignored, so every task counts for every unit; if it names products, add " + use
    return ""


def _is_part_of_time(layout: Layout, column: Column) -> bool:
    parts = [c for c in layout.ignored if c.role == "time" and c.product]
    return time_parts.adds_up(layout.table, parts, layout.timed[0])


def _by_task(layout: Layout, body: Body, column: Column) -> dict[str, float]:
    numbers = layout.table.numbers(column)
    pairs = zip(body.ids, body.rows, strict=True)
    return {task: numbers[rows[0]] for task, rows in pairs if rows[0] in numbers}
