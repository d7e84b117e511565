"""Telling the user how a table was read."""

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import listing
from malbp.io.tables.infer.columns.choice import ROW_NUMBERS, naming, option, typed_header
from malbp.io.tables.infer.columns.layout import TIME_PART, Layout
from malbp.io.tables.infer.columns.task_rules import sides_in
from malbp.io.tables.infer.columns.time_parts import looks_like_product
from malbp.io.tables.infer.rows.tasks import Body
from malbp.io.tables.read.info import kept_columns
from malbp.problem.messages import Option, advise

_FEWEST_OPERATIONS = 4
_HELD = {
    "id": "ids",
    "name": "names",
    "time": "times",
    TIME_PART: "times, added up,",
    "reading": "times, as the mean of the readings taken,",
    "start": "times, as finish less start, with starts",
    "finish": "finishes",
    "frequency": "frequencies",
    "per": "base quantities",
    "time_std": "standard deviations",
    "unit": "units",
    "product": "products",
    "ticks": "products",
    "stations": "allowed stations",
    "together": "tasks that share a station",
    "apart": "tasks kept apart",
    "current_station": "today's stations",
    "operator": "people",
    "order": "their order",
}


def describe(layout: Layout, draft: Draft) -> None:
    """Note which columns were used for what, and which were ignored."""
    sheet, parts = layout.table.sheet, ["the rows are numbered"] * layout.numbered
    parts += [
        f"{_HELD.get(role, role.replace('_', ' '))} from {listing(columns)}"
        for role, columns in layout.roles.items()
        if role != "info"
    ]
    if layout.matrix:
        columns = layout.matrix.columns
        parts.append(f"a matrix from {columns[0]} to {columns[-1]}, {layout.matrix.how}")
    if layout.key != layout.id and layout.links:
        parts.append(f"the links refer to {layout.key or 'the tasks, counted from 1'}")
    where = f"Read {sheet.title}" if sheet.title else "Read the table"
    turned = ", with a task in each column" if sheet.turned else ""
    draft.notes.append(f"{where}{turned}: {'; '.join(parts)}.")
    if ignored := layout.ignored:
        kept = kept_columns(layout)
        which = "" if kept == ignored else f"{listing(kept, most=30)} "
        also = f" ({which}kept with each task, but not used for balancing)" if kept else ""
        draft.ignore(f"Ignored columns: {listing(ignored, most=30)}{also}.")


def warn_of_guesses(layout: Layout, two_sided: bool, draft: Draft) -> None:
    """Warn of each role that no header bears out."""
    table, only, product = layout.table, layout.times[0], layout.product
    stated = only.column.role == "time" or "total" in only.column.kinds or only.part
    if len(layout.times) == 1 and not stated and only.column not in layout.picked:
        draft.warnings.append(
            f"{only.column} was taken for the times, being the only column of numbers"
            + advise("to confirm that", option(table, "time", only.column))
        )
    if product and "product" not in product.kinds and product not in layout.picked:
        draft.warnings.append(
            f"{product} was taken to name products, as tasks come back under each"
            + advise(
                "if every row is a task of one product",
                naming(id=ROW_NUMBERS, ignore=typed_header(table, product)),
            )
        )
    many = len(layout.products) >= max(len(table.rows), _FEWEST_OPERATIONS) and not layout.links
    unlike = not any(looks_like_product(column) for column in layout.timed)
    if many and unlike and layout.id and not (layout.picked or table.across):
        draft.warnings.append(
            f"{listing(layout.timed)} were read as products, though they outnumber the tasks"
            + advise("if each row is a product", option(table, "product", layout.id), hunch=True)
        )
    if spilled := [c for c in layout.links if not c.header and c not in layout.picked]:
        draft.warnings.append(f"{listing(spilled)} has no header, and was read as more links")
    sided = [column for column in layout.rules.needs if sides_in(table, column)]
    if sided and not two_sided and sided[0] not in layout.rules.uses:
        draft.notes.append(
            f"Each worker keeps to one side of {sided[0]}"
            + advise("for one worker a side", Option("two_sided", True))
        )


def check_row_lengths(layout: Layout, body: Body, draft: Draft) -> None:
    """Refuse rows that an unquoted comma has pushed past the last header."""
    table, sheet = layout.table, layout.table.sheet
    if not sheet.delimiter or sheet.turned or table.bottom < table.top:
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
