"""Each column that is not used is plainly harmless, or gets a warning with the option to use it."""

from collections.abc import Sequence

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import listing
from malbp.io.tables.infer.cells.ids import Index
from malbp.io.tables.infer.columns import time_study
from malbp.io.tables.infer.columns.choice import naming, option, typed_header
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.contents import lists_tasks
from malbp.io.tables.infer.columns.layout import Layout
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.read.settings import Entry
from malbp.io.tables.read.unused import by_contents, by_header
from malbp.io.tables.read.unused.suspect import Suspect
from malbp.problem.messages import Message, Option, Placeholder, advise

_COLUMNS_TRIED = 100
_MOST_WARNED = 8


def warn_of_unused(
    layout: Layout, body: Body, index: Index, settings: Sequence[Entry], draft: Draft
) -> None:
    """The first rule that knows a column has the last word on it."""
    warnings, suspects = {}, _suspects(layout)
    for column in suspects[:_COLUMNS_TRIED] if body.ids else ():
        it = Suspect(layout, body, index, column)
        if note := _note(it):
            draft.notes.append(note)
            continue
        said = (rule(it) for rule in (*by_header.RULES, *by_contents.RULES))
        if warning := next((text for text in said if text is not None), ""):
            warnings[column] = f"{column} " + warning
    draft.warnings += list(warnings.values())[:_MOST_WARNED]
    if more := [*list(warnings)[_MOST_WARNED:], *suspects[_COLUMNS_TRIED:]]:
        draft.warnings.append(f"{listing(more)} are ignored too, and may hold times or rules")
    for entry in settings:
        roles = entry.label.hints & {"rating", "allowance"} if entry.label.is_only_terms else ()
        if entry.value and any(time_study.lacks(layout.times, r) is not False for r in roles):
            draft.warnings.append(
                f"{entry.place}: {entry.label} is not applied to the times; if it should be, give "
                "it a column"
            )


def check_no_links(layout: Layout, index: Index, draft: Draft) -> None:
    """With no precedence found, refuse a column that looks like it, and otherwise warn."""
    table = layout.table
    # Who names the columns of a table without a header has seen the others, and is only warned.
    for column in _suspects(layout)[:_COLUMNS_TRIED] if table.bottom >= table.top else ():
        unknown = not column.kinds - {"task"} and not column.hints
        if "before" in column.kinds or (unknown and lists_tasks(table, column, index)):
            draft.faults.append(
                f"{table.sheet.place(table.top, column.index)}: {column} seems to list tasks"
                + advise("if they come before", option(table, "predecessors", column))
                + advise("if they come after", option(table, "successors", column))
                + advise("if they are no precedence", option(table, "ignore", column))
            )
            return
    draft.no_precedence = Message(
        "found no precedence, so the tasks may be done in any order; if there is some, add a "
        "column Predecessors, or name the file that has it with ",
        Option("edges", Placeholder("FILE")),
    )


def _suspects(layout: Layout) -> list[Column]:
    return [c for c in layout.ignored if c not in layout.picked and not layout.table.is_empty(c)]


def _note(it: Suspect) -> str:
    """Return a hint for a column that could be put to use, but without which the line is right."""
    column, kinds, plan = it.column, it.column.kinds, it.layout.plan
    if "station" in kinds and not kinds & {"time", "crew", "count"} and not column.hints:
        header = typed_header(it.table, column)
        labels = {} if it.numbers or plan.station else {"current_station": header}
        tie = advise("if it should", naming(stations=header, **labels))
        today = it.advice("if it is today's plan", "current_station")
        return f"{column} does not tie tasks to stations" + tie + today
    if kinds == {"worker"} and not (plan.station or it.numbers):
        alone = it.advice("if each is at a station of their own", "current_station")
        return f"With no column of stations, {column} is not read as today's plan" + alone
    if kinds & {"deviation", "variance"} and it.numbers:
        return f"The spread in {column} is not read" + it.advice("to simulate with it", "time_std")
    return ""
