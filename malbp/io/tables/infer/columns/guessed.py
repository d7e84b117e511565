"""A table whose headers say nothing, or that has none: its roles can only be offered."""

from collections.abc import Sequence

from malbp.io.tables.formats.sheet import Sheet, as_text
from malbp.io.tables.infer.cells.amounts import looks_like_amount
from malbp.io.tables.infer.cells.ids import Index, id_texts
from malbp.io.tables.infer.columns.choice import ROW_NUMBERS, naming, typed_header
from malbp.io.tables.infer.columns.column import Column
from malbp.io.tables.infer.columns.contents import are_labels, lists_tasks
from malbp.io.tables.infer.columns.identity import is_wordy
from malbp.io.tables.infer.columns.table import Table
from malbp.problem.messages import Message, advise

_TITLE_ROWS = 10  # among which the header is looked for
_COLUMNS_TRIED = 20
_TIMES_OFFERED = 3


def guessed_table(sheets: Sequence[Sheet], named: str | None = None) -> Table | None:
    """Return the fullest sheet, or the named one, under its first row that is about full."""
    filled = [sheet for sheet in sheets if sheet.filled_rows]
    if not filled:
        return None
    sheet = max(filled, key=lambda s: (s.name == named, len(s.filled_rows)))
    sizes = {r: sum(c is not None for c in sheet.rows[r]) for r in sheet.filled_rows[:_TITLE_ROWS]}
    top = next(row for row, size in sizes.items() if 3 * size >= 2 * max(sizes.values()))
    while top - 1 in sizes and sum(map(looks_like_amount, sheet.rows[top - 1])) > 1:
        top -= 1  # the first task has no predecessors, and so a shorter row
    if any(map(looks_like_amount, sheet.rows[top])):  # a task, which must not be lost as a header
        return Table(sheet, top, top - 1, [Column(c, "") for c in range(sheet.width)])
    return Table(sheet, top, top, [Column(c, sheet.text(top, c)) for c in range(sheet.width)])


def guessed_roles(table: Table) -> Message:
    """Advise the roles that the cells suggest, with each column that may hold the times."""
    columns = [column for column in table.columns[:_COLUMNS_TRIED] if table.sample(column)]
    unique = [c for c in columns if len(set(table.sample(c))) == len(table.sample(c))]
    fullest = max((len(table.sample(column)) for column in columns), default=0)
    unique = [c for c in unique if 2 * len(table.sample(c)) > fullest and len(columns) > 1]
    pairs = ((ids, links) for ids in unique for links in _links(table, ids, columns))
    ids, links = next(pairs, (next(iter(unique), None), None))
    rest = [column for column in columns if column not in (ids, links)]
    names = [c for c in rest if not table.is_numeric(c) and is_wordy(table, c)]
    timed = [c for c in rest if table.is_numeric(c)]
    timed.sort(key=lambda column: (_is_other(table, column), -len(set(table.sample(column)))))
    clauses = []
    for times in timed[:_TIMES_OFFERED]:
        roles = {"id": ids, "name": next(iter(names), None), "time": times, "predecessors": links}
        headers = {role: typed_header(table, column) for role, column in roles.items() if column}
        case = f"if the times are in {times}" + ", with no header" * (table.bottom < table.top)
        clauses.append(advise(case, naming(**{"id": ROW_NUMBERS, **headers})))
    if ids and ids.header and not links and len(timed) >= _TIMES_OFFERED:
        across = naming(product=typed_header(table, ids))
        clauses.append(advise("if each row is a product", across, hunch=True))
    return Message(*clauses)


def evenness(table: Table) -> float:
    """Return the share of the cells that are numbers, or text, as most in their column are."""
    samples = [table.sample(column) for column in table.columns[:_COLUMNS_TRIED]]
    numbers = [sum(map(looks_like_amount, cells)) for cells in samples]
    alike = sum(max(n, len(cells) - n) for n, cells in zip(numbers, samples, strict=True))
    return alike / max(sum(map(len, samples)), 1)


def _is_other(table: Table, column: Column) -> bool:
    numbers = list(table.numbers(column).values())
    return column.measures_other or "other" in column.kinds or are_labels(numbers)


def _links(table: Table, ids: Column, columns: Sequence[Column]) -> list[Column]:
    cells = [table.sheet.own(row, ids.index) for row in table.rows]
    index = Index(id_texts([cell for cell in cells if as_text(cell)]))
    return [c for c in columns if c != ids and lists_tasks(table, c, index)]
