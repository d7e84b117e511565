"""Where to look for an edge list: where the user says, or in the sheets not yet put to use."""

import dataclasses
import os
from collections.abc import Sequence

from malbp.io.draft import Draft
from malbp.io.files.source import Rows, read_bytes
from malbp.io.tables.formats.arrows import arrow_sheet, has_arrows
from malbp.io.tables.formats.delimited import decoded
from malbp.io.tables.formats.loading import is_workbook, load_sheets
from malbp.io.tables.formats.sheet import Sheet, listing
from malbp.io.tables.infer.columns.sheet_choice import sheet_named
from malbp.io.tables.options import TableOptions
from malbp.io.tables.read.edges import EdgeList, find_edges
from malbp.io.tables.read.links import Naming
from malbp.problem.errors import InputError
from malbp.problem.messages import Message, Option, advise


def named_edges(
    options: TableOptions, own: Sequence[Sheet], namings: Sequence[Naming], draft: Draft
) -> EdgeList:
    """Return the arcs of the sheet, the second file or the rows that the user gave."""
    given = options.edges
    if not isinstance(given, str | os.PathLike):
        name, sheets = "edges", _second_file(given or [], "edges", None, draft)
    elif (sheet := sheet_named(own, name := str(given))) and sheet.name:
        sheets = [sheet]
    else:
        sheets = _second_file(read_bytes(given), name, options.encoding, draft)
    found = [edges for s in sheets if (edges := find_edges(s, namings, named=len(sheets) == 1))]
    if len(found) != 1:
        raise InputError(
            Message(Option("edges", name))
            + f": expected one edge list, and found {len(found)}; give it the two "
            "columns From and To, with the ids of the task table"
        )
    return found[0]


def spare_edges(
    spare: Sequence[Sheet], namings: Sequence[Naming], linked: bool, draft: Draft
) -> EdgeList | None:
    """Return the one edge list among the other sheets, unless the task table is `linked` itself."""
    listed = (find_edges(sheet, namings[:1] if linked else namings) for sheet in spare)
    found = [edges for edges in listed if edges and edges.is_about_tasks]
    titles = listing([edges.sheet.title or "a second table" for edges in found])
    choices = [
        advise(f"to take the arcs of {edges.sheet.title}", Option("edges", edges.sheet.name))
        for edges in found
        if not edges.sheet.is_part
    ]
    if found and linked:
        remedy = Message(*choices) or "; to add its arcs, put them on a sheet of their own"
        draft.warnings.append(
            f"the task table gives the precedence, so that in {titles} is ignored" + remedy
        )
    elif len(found) > 1:
        raise InputError(Message(f"precedence could be in {titles}", *choices))
    return found[0] if found and not linked else None


def _second_file(data: bytes | Rows, name: str, encoding: str | None, draft: Draft) -> list[Sheet]:
    second = Draft(name)
    is_text = isinstance(data, bytes) and not is_workbook(data)
    text = decoded(data, encoding, Draft(name)) if isinstance(data, bytes) and is_text else ""
    try:
        sheets = [arrow_sheet(text)] if has_arrows(text) else load_sheets(data, encoding, second)
    except InputError as error:
        raise InputError(error.faults, name) from None
    draft.warnings += [f"{name}: " + warning for warning in second.warnings]
    return [dataclasses.replace(sheet, file=name) for sheet in sheets if not sheet.hidden]
