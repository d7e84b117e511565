"""From a CSV file or a workbook to a draft of the line: the steps, in order."""

import dataclasses
import os
from pathlib import Path

from malbp.io.draft import Draft
from malbp.io.source import Rows, read_bytes
from malbp.io.tables import demand, plan_workbook, remarks, settings
from malbp.io.tables.amounts import CellError, Numbers
from malbp.io.tables.edges import EdgeList, add_edges, find_edges
from malbp.io.tables.ids import means_none
from malbp.io.tables.layout import Layout, checked_choice, find_layout
from malbp.io.tables.links import Arcs, read_links
from malbp.io.tables.loading import load_sheets
from malbp.io.tables.options import TableOptions
from malbp.io.tables.rows import Body, check_length, find_tasks
from malbp.io.tables.sheet import Sheet, listing, unquoted
from malbp.io.tables.sheet_choice import choose_table, sheet_named
from malbp.io.tables.table import split_off_below, split_off_side
from malbp.io.tables.times import TimeReader, Times
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS
from malbp.problem.task import Task


def draft_from_table(data: bytes | Rows, source: str, options: TableOptions) -> Draft:
    draft = Draft(source)
    try:
        if options.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be . or , and not {options.decimal!r}")
        sheets = load_sheets(data, options.encoding, draft, plan_workbook.sheets_to_read)
        timed = "time" in checked_choice(options.columns)
        kept = plan_workbook.line_sheets(sheets, options.sheet, timed, draft)
        _Reader(kept, options, draft).read()
        plan_workbook.warn_of_typed_loads(sheets, draft)
    except InputError as error:
        raise InputError(error.faults, error.source or source) from None
    return draft


class _Reader:
    def __init__(self, sheets: list[Sheet], options: TableOptions, draft: Draft) -> None:
        self.sheets, self.options, self.draft = sheets, options, draft
        self.chosen = checked_choice(options.columns)
        self.table = choose_table(sheets, options.sheet, self.chosen)
        check_length(self.table)
        # The sheets not yet put to use.
        self.spare = [s for s in sheets if s.name != self.table.sheet.name and not s.hidden]
        self.entries = self._setting_entries()
        self.template = settings.is_template(self.entries, draft.source)
        if not self.chosen and not self.template:
            for split_off in (split_off_side, split_off_below):
                self.table, rest = split_off(self.table)
                self.spare += [rest] if rest else []
        # 1.234 is taken at its face only where nobody groups digits with a point.
        self.usual_decimal = "." if self.table.sheet.delimiter == "," else ""

    def read(self) -> None:
        draft = self.draft
        layout = find_layout(self.table, self.chosen, self.template)
        self._check_products(layout)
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
        arcs = Arcs(body.ids, draft)
        read_links(layout, body, arcs)
        self._read_edges(layout, arcs)
        self._add_tasks(layout, body, times, arcs)
        if not self.table.sheet.turned:
            self.entries += [e for e in settings.entries(self.table.sheet, body.others) if e.key]
        settings.apply_settings(self.entries, numbers, arcs, self.template, draft)
        self._read_demand(layout, body, times.products)
        remarks.warn_of_unused(layout, body, draft)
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

    def _check_products(self, layout: Layout) -> None:
        products = [time.product for time in layout.times]
        if len(products) > MAX_PRODUCTS:
            raise InputError(f"{len(products)} products are more than the limit of {MAX_PRODUCTS}")
        if repeated := [time for time in layout.times if products.count(time.product) > 1]:
            place = self.table.sheet.place(self.table.top, repeated[-1].column.index)
            raise InputError(f"{place}: the header {repeated[-1].column} is repeated; rename one")

    def _numbers(self, layout: Layout, body: Body) -> Numbers:
        sheet, rows = self.table.sheet, [row for rows in body.rows for row in rows]
        cells = (sheet.cell(row, time.column.index) for row in rows for time in layout.times)
        return Numbers(cells, self.options.decimal, self.usual_decimal)

    def _read_edges(self, layout: Layout, arcs: Arcs) -> None:
        if self.options.edges is not None:
            self._use_edges(self._named_edges(self.options.edges, arcs), arcs)
            return
        listed = (find_edges(sheet, arcs.index) for sheet in self.spare)
        found = [edges for edges in listed if edges and edges.is_about(arcs.index)]
        titles = listing([edges.sheet.title or "a second table" for edges in found])
        if arcs.count:
            if found:
                self.draft.warnings.append(
                    f"the task table gives the precedence, so that in {titles} is ignored; "
                    "to add a sheet's arcs, give --edges SHEET"
                )
        elif len(found) > 1:
            raise InputError(f"precedence could be in {titles}; choose with --edges SHEET")
        elif found:
            self._use_edges(found[0], arcs)
        elif not layout.links:
            remarks.check_no_links(layout, arcs.index, self.draft)

    def _named_edges(self, name: str | os.PathLike[str] | Rows, arcs: Arcs) -> EdgeList:
        """Return the arcs of the sheet or the second file that --edges names."""
        if not isinstance(name, str | os.PathLike):
            sheets = [dataclasses.replace(load_sheets(name, None, self.draft)[0], file="edges")]
            name = "(a table)"
        elif (own := sheet_named(self.sheets, str(name))) and own.name:
            sheets = [own]
        else:
            second = Draft(str(name))
            loaded = load_sheets(read_bytes(name), self.options.encoding, second)
            self.draft.warnings += [f"{name}: {warning}" for warning in second.warnings]
            sheets = [dataclasses.replace(s, file=str(name)) for s in loaded if not s.hidden]
        found = [e for s in sheets if (e := find_edges(s, arcs.index, named=len(sheets) == 1))]
        if len(found) != 1:
            raise InputError(
                f"--edges {name}: expected one edge list, and found {len(found)}; give it the two "
                "columns From and To, with the ids of the task table"
            )
        return found[0]

    def _use_edges(self, edges: EdgeList, arcs: Arcs) -> None:
        add_edges(edges, arcs)
        self.spare = [sheet for sheet in self.spare if sheet is not edges.sheet]

    def _add_tasks(self, layout: Layout, body: Body, times: Times, arcs: Arcs) -> None:
        sheet = self.table.sheet
        for task, (task_id, (row, *_)) in enumerate(zip(body.ids, body.rows, strict=True)):
            name = sheet.text(row, layout.name.index) if layout.name else ""
            name = unquoted(name) if self.template else name
            allowed = self._allowed(layout, row, task_id)
            built = Task(task_id, times.by_task[task], arcs.after(task), name, allowed)
            self.draft.add(built, sheet.place(row))

    def _allowed(self, layout: Layout, row: int, task_id: str) -> list[int]:
        sheet, column = self.table.sheet, layout.stations
        if not column or (text := sheet.text(row, column.index)).lower() in ("all", "any", "*"):
            return []
        try:
            if text != "0" and means_none(text):
                return []
            return settings.station_numbers(sheet.cell(row, column.index))
        except CellError as error:
            self.draft.faults.append(f"{sheet.place(row, column.index)}: task {task_id}: {error}")
            return []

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
            elif len(sheet.filled_rows) > 1 and (
                kinds_in(sheet.name) & {"restriction", "predecessors", "successors"}
            ):
                self.draft.warnings.append(f"{sheet.title} seems to hold rules, but is not read")
