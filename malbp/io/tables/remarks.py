"""Telling the user how a table was read, and what in it was not."""

from collections.abc import Iterator, Sequence

from malbp.io.draft import Draft
from malbp.io.tables.amounts import CellError, Numbers
from malbp.io.tables.column import Column
from malbp.io.tables.ids import Index, means_none
from malbp.io.tables.layout import Layout
from malbp.io.tables.rows import Body
from malbp.io.tables.sheet import as_text, is_blank, listing


def describe(layout: Layout, draft: Draft) -> None:
    """Note which columns were used for what, and which were ignored."""
    sheet = layout.table.sheet
    timed = list(dict.fromkeys(time.column for time in layout.times))
    roles: dict[str, Sequence[Column | None]] = {
        "ids": [layout.id],
        "names": [layout.name],
        "times": timed,
        "units": [layout.unit],
        "products": [layout.product, *(time.used for time in layout.times)],
        "predecessors": layout.predecessors,
        "successors": layout.successors,
        "allowed stations": [layout.stations],
    }
    used = {role: [c for c in columns if c] for role, columns in roles.items()}
    parts = [f"{role} from {listing(columns)}" for role, columns in used.items() if columns]
    if layout.key != layout.id:
        parts.append(f"the links refer to {layout.key}")
    where = f"Read {sheet.title}" if sheet.title else "Read the table"
    turned = ", with a task in each column" if sheet.turned else ""
    draft.notes.append(f"{where}{turned}: {'; '.join(parts)}.")
    if ignored := layout.ignored:
        draft.ignore(f"Ignored columns: {listing(ignored, most=30)}.")


def warn_of_unused(layout: Layout, body: Body, draft: Draft) -> None:
    """Warn of each ignored column that asks for something, and of each that was a guess."""
    for column in _suspects(layout):
        if "station" in column.kinds and not column.kinds & {"time", "crew", "count"}:
            draft.notes.append(
                f"{column} does not tie tasks to stations; if it should, add "
                f'--column "stations={column.header}".'
            )
        elif request := _unmet_request(layout, body, column):
            draft.warnings.append(f"{column} {request}")
    only = layout.times[0].column
    if len(layout.times) == 1 and only.role != "time" and only not in layout.picked:
        draft.warnings.append(
            f"{only} was taken for the times, being the only column of numbers; "
            "confirm or change that with --column time=HEADER"
        )
    if spilled := [column for column in layout.links if not column.header]:
        draft.warnings.append(f"{listing(spilled)} has no header, and was read as more links")


def _unmet_request(layout: Layout, body: Body, column: Column) -> str:
    kinds = column.kinds
    crew = "crew" in kinds or {"worker", "count"} <= kinds
    if crew and (tasks := _tasks_above_one(layout, body, column)):
        return (
            f"asks for more than one worker on task {listing(tasks)}; malbp gives each task one "
            "worker, and ignores this column"
        )
    if "repeat" in kinds and (tasks := _tasks_above_one(layout, body, column)):
        return f"is above 1 for task {listing(tasks)}; times are not multiplied by it"
    if "restriction" in kinds:
        return (
            "is ignored; of the rules it may hold, malbp models only allowed stations, together "
            "and apart, as the template gives them"
        )
    if column.role == "time" and column.product and layout.table.is_numeric(column):
        return (
            "is not read as a product's times; if it is one, give each time column with "
            "--column time=HEADER"
        )
    names_products = kinds - {"name", "id"} == {"product"} and "typ" not in column.header.lower()
    if names_products and len(layout.times) == 1:
        return (
            "is ignored, so every task counts for every unit; for several products, give each "
            "its own column of times"
        )
    return ""


def check_row_lengths(layout: Layout, body: Body, draft: Draft) -> None:
    """Refuse rows that an unquoted comma has pushed past the last header."""
    table, sheet = layout.table, layout.table.sheet
    if not sheet.delimiter or sheet.turned:
        return
    width = max(len(sheet.rows[row]) for row in range(table.top, table.bottom + 1))
    lengths = {row: len(sheet.rows[row]) for rows in body.rows for row in rows}
    linking = {column.index for column in layout.links}
    if width - 1 in linking:
        return  # a list in the last column may run on
    padded = all(length > width for length in lengths.values())
    for row, length in lengths.items():
        spills = any(cell is not None for cell in sheet.rows[row][width:])
        if length > width and (spills or (not padded and sheet.rows[row][width - 1] is not None)):
            draft.faults.append(
                f"{sheet.place(row)} has {length} cells, but the header has {width}; put double "
                f"quotes around a value that holds {sheet.delimiter!r}"
            )


def check_no_links(layout: Layout, index: Index, draft: Draft) -> None:
    """With no precedence found, refuse a column that looks like it, and otherwise warn."""
    for column in _suspects(layout):
        if "before" in column.kinds or (
            not column.kinds - {"task"} and _lists(layout, column, index)
        ):
            header = column.header or str(column).split()[-1]
            draft.faults.append(
                f"{layout.table.sheet.place(layout.table.top, column.index)}: {column} seems to "
                f'list tasks; say what it is with --column "predecessors={header}", '
                f'"successors={header}" or "ignore={header}"'
            )
            return
    draft.warnings.append(
        "found no precedence, so the tasks may be done in any order; if there is some, name it "
        "with --column predecessors=HEADER or --edges FILE"
    )


def _suspects(layout: Layout) -> Iterator[Column]:
    for column in layout.ignored:
        if column not in layout.picked and not layout.table.is_empty(column):
            yield column


def _tasks_above_one(layout: Layout, body: Body, column: Column) -> list[str]:
    numbers, tasks = Numbers([], usual="."), []
    for task_id, rows in zip(body.ids, body.rows, strict=True):
        cell = layout.table.sheet.cell(rows[0], column.index)
        try:
            tasks += [task_id] if not is_blank(cell) and numbers.amount(cell).value > 1 else []
        except CellError:
            continue  # such as workers' names
    return tasks


def _lists(layout: Layout, column: Column, index: Index) -> bool:
    """Whether a column names various tasks, nothing else, and none for some task."""
    cells = [cell for cell in layout.table.sample(column) if not means_none(as_text(cell))]
    try:
        lists = [index.resolve(cell) for cell in cells]
    except CellError:
        return False
    named = {task for listed in lists for task in listed.found}
    varied = len(named) > max(1, min(len(index.keys), len(cells)) / 3)
    return varied and len(cells) < len(index.keys) and not any(r.unknown for r in lists)
