"""From a CSV file or a workbook to a draft of the line: the steps, in order."""

import dataclasses
from pathlib import Path

from malbp.io.draft import Draft
from malbp.io.files.source import Rows
from malbp.io.tables.formats.loading import load_sheets
from malbp.io.tables.formats.sheet import Sheet, listing, unquoted
from malbp.io.tables.infer.cells.amounts import Numbers
from malbp.io.tables.infer.columns.choice import checked_choice, has_all
from malbp.io.tables.infer.columns.column import LINKS
from malbp.io.tables.infer.columns.layout import Layout, find_layout
from malbp.io.tables.infer.columns.sheet_choice import choose_table
from malbp.io.tables.infer.columns.table import split_off_below, split_off_side
from malbp.io.tables.infer.rows.tasks import Body, check_length, find_tasks
from malbp.io.tables.options import TableOptions
from malbp.io.tables.orders.book_table import is_book_sheet, read_book
from malbp.io.tables.read import demand, remarks, settings
from malbp.io.tables.read.edge_sources import named_edges, spare_edges
from malbp.io.tables.read.edges import EdgeList, add_edges
from malbp.io.tables.read.groups import read_groups
from malbp.io.tables.read.info import InfoReader
from malbp.io.tables.read.links import Arcs, link_index, namings, read_links
from malbp.io.tables.read.own_plan import read_allowed_stations, read_own_plan
from malbp.io.tables.read.process_tasks import add_process_tasks
from malbp.io.tables.read.product_sheets import join, product_sheets
from malbp.io.tables.read.rules import RuleReader
from malbp.io.tables.read.times import TimeReader, Times
from malbp.io.tables.read.unused.columns import check_no_links, warn_of_unused
from malbp.io.tables.read.unused.rows import warn_of_rows
from malbp.io.tables.template import plan_workbook
from malbp.io.tables.template.orders import is_own_book, read_orders
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.errors import InputError
from malbp.problem.messages import Message, Option
from malbp.problem.task import Task

_RULES = LINKS | {"restriction", "side", "trade"}


class TableFile:
    """A table's file, whose sheets are loaded once for any number of readings."""

    def __init__(self, data: bytes | Rows, source: str) -> None:
        self.data, self.source = data, source
        self._loading = Draft(source)  # keeps what was said of the encoding
        self._sheets: list[Sheet] = []

    def draft(self, options: TableOptions) -> Draft:
        try:
            if options.decimal not in (None, ".", ","):
                cause = f" must be . or , and not {options.decimal!r}"
                raise InputError(Message(Option("decimal"), cause))
            self._sheets = self._sheets or load_sheets(
                self.data, options.encoding, self._loading, plan_workbook.sheets_to_read
            )
            draft = Draft(self.source, warnings=list(self._loading.warnings))
            timed = "time" in checked_choice(options.columns)
            kept = plan_workbook.line_sheets(self._sheets, options.sheet, timed, draft)
            if by_product := product_sheets(kept, options):
                self._read_each(by_product, kept, options, draft)
            else:
                TableReader(kept, options, draft).read()
            plan_workbook.warn_of_typed_loads(self._sheets, draft)
        except InputError as error:
            raise InputError(error.faults, error.source or self.source) from None
        return draft

    def _read_each(
        self, products: list[Sheet], sheets: list[Sheet], options: TableOptions, draft: Draft
    ) -> None:
        others = [sheet for sheet in sheets if sheet not in products]
        shared = [sheet for sheet in others if not demand.demand_in_sheet(sheet)]
        drafts = {sheet.name: Draft(self.source) for sheet in products}
        for sheet in products:
            own = dataclasses.replace(options, sheet=sheet.name, has_mix=False)
            TableReader([sheet, *shared], own, drafts[sheet.name]).read()
        join(drafts, others, draft)


class TableReader:
    def __init__(self, sheets: list[Sheet], options: TableOptions, draft: Draft) -> None:
        self.sheets, self.options, self.draft = sheets, options, draft
        self.chosen = checked_choice(options.columns)
        table = choose_table(sheets, options.sheet, self.chosen, draft)
        self.table = dataclasses.replace(table, decimal=options.decimal)
        if table.across:
            self.chosen = {}  # they were about the table before it was turned
        check_length(self.table, self.chosen)
        # The sheets not yet put to use.
        self.spare = [s for s in sheets if s.name != self.table.sheet.name and not s.hidden]
        self.entries = self._setting_entries()
        self.template = settings.is_template(self.entries, draft.source)
        for split_off in () if self.template or table.across else (split_off_side, split_off_below):
            kept, rest = split_off(self.table)
            if rest and has_all(kept, self.chosen):
                self.table = kept
                self.spare.append(rest)
        # 1.234 is taken at its face only where nobody groups digits with a point.
        self.usual_decimal = "." if self.table.sheet.delimiter == "," else ""

    def layout(self) -> Layout:
        has_mix = self.options.has_mix or demand.states_demand(self.table, self.entries, self.spare)
        has_book = self.options.has_book or any(map(is_book_sheet, self.spare))
        options = dataclasses.replace(self.options, has_mix=has_mix, has_book=has_book)
        return find_layout(self.table, self.chosen, options, self.template, self.draft)

    def read(self) -> None:
        draft, options, layout = self.draft, self.options, self.layout()
        remarks.describe(layout, draft)
        body = find_tasks(layout, self.template, draft)
        if not body.ids and not draft.faults:
            raise InputError(
                f"{self.table.sheet.place(self.table.top)}: no tasks follow the header"
            )
        remarks.check_row_lengths(layout, body, draft)
        numbers = self._numbers(layout, body)
        unit = settings.stated_text(self.entries, "time_unit") if self.template else ""
        times = TimeReader(layout, body, numbers, draft).read(unit, self.template)
        name = settings.stated_text(self.entries, "line_name")
        draft.settings["name"] = name if self.template else Path(draft.source).stem
        draft.settings["unit"] = times.unit
        arcs = Arcs(body, draft)
        read_links(layout, body, arcs)
        linked = self._read_edges(layout, body, arcs)
        self._add_tasks(layout, body, times, arcs)
        draft.cell_of_arc = arcs.cell_of
        if not self.table.sheet.turned:
            self.entries += [e for e in settings.entries(self.table.sheet, body.others) if e.key]
        settings.apply_settings(self.entries, numbers, arcs, self.template, draft)
        read_own_plan(layout, body, options.stations, draft)
        read_allowed_stations(layout, body, draft)
        read_groups(layout, body, arcs, draft)
        add_process_tasks(times.process, draft)
        if not linked:
            check_no_links(layout, arcs.index, draft)
        self._read_demand(layout, body, times.products)
        self._read_book(layout)
        remarks.warn_of_guesses(layout, options.two_sided, draft)
        warn_of_unused(layout, body, link_index(layout, body, arcs), self.entries, draft)
        warn_of_rows(layout, body, draft)
        self._note_spare_sheets()

    def _setting_entries(self) -> list[settings.Entry]:
        sheet = self.table.sheet
        above = [row for row in sheet.filled_rows if row < self.table.top and not sheet.turned]
        found = list(settings.entries(sheet, above))
        mark = next((entry.row for entry in found if entry.key == "format"), self.table.top)
        # Above the template's mark stands a title, in which `Name` is somebody's.
        found = [e for e in found if e.row >= mark or e.key not in ("", "line_name", "time_unit")]
        for other in [s for s in self.spare if "settings_sheet" in meanings(s.name)]:
            entries = list(settings.entries(other, other.filled_rows))
            found += entries
            if any(entry.key for entry in entries) or len(entries) <= 1:
                self.spare.remove(other)
        return found

    def _numbers(self, layout: Layout, body: Body) -> Numbers:
        sheet, rows = self.table.sheet, [row for rows in body.rows for row in rows]
        cells = (sheet.cell(row, time.column.index) for row in rows for time in layout.times)
        return Numbers(cells, self.options.decimal, self.usual_decimal)

    def _read_edges(self, layout: Layout, body: Body, arcs: Arcs) -> bool:
        """Return whether precedence has a place in the file, be it empty."""
        draft, ways = self.draft, namings(layout, body, arcs)
        if self.options.edges is not None:
            edges: EdgeList | None = named_edges(self.options, self.sheets, ways, draft)
        else:
            edges = spare_edges(self.spare, ways, arcs.count > 0, draft)
        if edges:
            add_edges(edges, arcs)
            self.spare = [sheet for sheet in self.spare if sheet is not edges.sheet]
        return bool(edges or layout.links or layout.matrix)

    def _add_tasks(self, layout: Layout, body: Body, times: Times, arcs: Arcs) -> None:
        sheet, rules = self.table.sheet, RuleReader(self.table, layout.rules, self.draft)
        info = InfoReader(layout)
        named = layout.name or (layout.id if body.numbered else None)
        for task, (task_id, rows) in enumerate(zip(body.ids, body.rows, strict=True)):
            name = sheet.text(rows[0], named.index) if named else ""
            built = Task(
                task_id,
                times.by_task[task],
                arcs.after(task),
                unquoted(name) if self.template else name,
                time_std=times.deviations[task],
                info=info.read(rows),
                **{"take_rate": times.take_rates.get(task, 1), **rules.read(rows, task_id)},
            )
            self.draft.add(built, sheet.place(rows[0]))

    def _read_demand(self, layout: Layout, body: Body, products: list[str]) -> None:
        given = demand.demand_in_table(layout, body.demand_row, self.entries)
        for sheet in self.spare if not given else ():
            if given := demand.demand_in_sheet(sheet):
                if len(products) > 1 or self.template:
                    self.spare.remove(sheet)
                break
        if len(products) == 1 and not self.template:
            given = []  # the demand for a line's only product changes nothing
        demand.apply_demand(given, products, self.options.decimal, self.usual_decimal, self.draft)

    def _read_book(self, layout: Layout) -> None:
        books = [sheet for sheet in self.spare if is_book_sheet(sheet) and sheet.filled_rows]
        if not books or not (self.template or layout.rules.when):
            return
        self.spare = [sheet for sheet in self.spare if sheet not in books]
        if self.options.has_book:
            return  # another day's takes its place
        if self.template and (own := next(filter(is_own_book, books), None)):
            read_orders(own, own.filled_rows[1:], self.draft)
        else:
            read_book(books, self.draft)

    def _note_spare_sheets(self) -> None:
        own = self.table.sheet.name
        names = [repr(s.name) for s in self.spare if s.name != own and s.filled_rows]
        names += [f"{s.name!r} (hidden)" for s in self.sheets if s.hidden and s.name != own]
        names = [name for name in names if not (self.template and name == "'Help'")]
        if names:
            self.draft.ignore(f"Ignored sheets: {listing(names, most=20)}.")
        for sheet in self.spare:
            if sheet.name == own:
                top = sheet.filled_rows[0]
                heads = listing([repr(str(cell)) for cell in sheet.rows[top] if cell is not None])
                self.draft.warnings.append(
                    f"{sheet.place(top)}: a second table ({heads}) is ignored"
                )
            elif len(sheet.filled_rows) > 1 and (kinds_in(sheet.name) & _RULES):
                self.draft.warnings.append(f"{sheet.title} seems to hold rules, but is not read")
