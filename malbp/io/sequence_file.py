"""A launch sequence as a user gives it: `A,B,A`, the word `level`, or a file."""

import csv
import io
import os
from collections.abc import Mapping, Sequence
from itertools import takewhile
from pathlib import Path

from malbp.io.draft import Draft, product_named
from malbp.io.files.atomic import write_text
from malbp.io.files.csv_text import unguarded, write_rows
from malbp.io.files.decoding import decode, evident_encoding
from malbp.io.files.source import read_bytes
from malbp.io.saved import json_text
from malbp.io.saved.line_json import id_from_json
from malbp.io.tables.formats.loading import is_workbook, load_sheets
from malbp.io.tables.formats.sheet import as_text, unquoted
from malbp.io.tables.template.spelling import spell_text
from malbp.io.tables.words import kinds_in
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_SEQUENCE
from malbp.problem.messages import Message, Option, Placeholder, if_offered
from malbp.problem.sequence import level_sequence

LEVEL = "level"
BEST = "best"  # depends on a plan, so only the simulator can find it

GivenSequence = str | os.PathLike[str] | Sequence[str]

_GIVEN = Message(Option("sequence"))
_BEST_NEEDS_A_PLAN = "the best sequence depends on the plan: solve first" + if_offered(
    ", then run ",
    Option("simulate"),
    " LINE PLAN ",
    Option("sequence", BEST),
    " ",
    Option("write_sequence", Placeholder("FILE")),
    ", and give that file to ",
    _GIVEN,
    otherwise=if_offered(", then call ", Option("simulate"), " with ", Option("sequence", BEST)),
)
_COUNTS = {"demand", "repeat", "quantity", "qty", "count", "units", "amount", "batch", "lot size"}
_TITLE_ROWS = 10  # in which a header is looked for
_MOST_FILE_BYTES = 5_000_000  # room for a simulation's JSON, which holds its sequence


def launch_sequence(
    given: GivenSequence, products: Mapping[str, float], place: str = _GIVEN
) -> tuple[str, ...]:
    """Return the products in launch order, or raise `InputError`."""
    names = list(products)
    if given == LEVEL:
        return level_sequence(products)
    if given == BEST:
        raise InputError(_BEST_NEEDS_A_PLAN)
    if not isinstance(given, str | os.PathLike):
        return _products(list(given), names, place)
    text = os.fspath(given)
    items = _items(text, names)
    typed = isinstance(given, str) and all(product_named(item, names) for item in items)
    exists = os.path.exists(text)  # noqa: PTH110, since Path raises on a long list of products
    if not typed and (exists or not isinstance(given, str)):
        return read_sequence(text, names)
    if not typed and len(items) == 1:
        raise InputError(
            place + f" {text!r:.80} is neither a file nor a product; give level, a file, or "
            f"products with commas between, such as {','.join(names[:3])}"
        )
    return _products(items, names, place)


def read_sequence(path: str | os.PathLike[str], products: Sequence[str]) -> tuple[str, ...]:
    """Read one product for each unit: from a list, a table's column, or JSON with a `sequence`."""
    source = str(path)
    data = read_bytes(path, _MOST_FILE_BYTES)
    try:
        if is_workbook(data):
            return _from_rows(_workbook_rows(data, source), products)
        text = decode(data, evident_encoding(data) or "utf-8", source)
        if order := _as_written(text, products):
            return order
        if text.lstrip().startswith(("{", "[")) and Path(path).suffix.lower() != ".csv":
            return _from_json(json_text.parse(data, source), products)
        return _from_rows([_items(row, products) for row in text.splitlines()], products)
    except InputError as error:
        raise InputError(error.faults, source) from None


def write_sequence(path: str | os.PathLike[str], sequence: Sequence[str]) -> None:
    """Write a launch order that `read_sequence` reads: as .json, or else one product a row."""
    if Path(path).suffix.lower() == ".json":
        write_text(path, json_text.dumps({"sequence": list(sequence)}))
    else:
        write_rows(path, ([spell_text(product)] for product in sequence))


def _as_written(text: str, products: Sequence[str]) -> tuple[str, ...]:
    """Undo `write_sequence` exactly; nothing if the text is not of its making."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline="")))
    except csv.Error:
        return ()
    order = [unquoted(unguarded(row[0])) if len(row) == 1 else None for row in rows]
    return _products(order, products, "sequence") if order and {*order} <= {*products} else ()


def _items(text: str, products: Sequence[str]) -> list[str]:
    if text in products:
        return [text]
    delimiter = max(",;\t", key=text.count)
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [text]
    return [cell if cell in products else unquoted(unguarded(cell.strip())) for cell in cells]


def _workbook_rows(data: bytes, source: str) -> list[list[str]]:
    sheets = [s for s in load_sheets(data, None, Draft(source)) if s.filled_rows and not s.hidden]
    sheets = [sheet for sheet in sheets if sheet.name.casefold() == "sequence"] or sheets
    if len(sheets) != 1:
        raise InputError("name the sheet that holds the launch order Sequence")
    return [[as_text(cell) for cell in row] for row in sheets[0].rows]


def _from_json(value: object, products: Sequence[str]) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        line = value.get("line")
        value = value.get("sequence", line.get("sequence") if isinstance(line, Mapping) else None)
    if not isinstance(value, list):
        raise InputError('expected a list of products, or an object with one as its "sequence"')
    return _products([id_from_json(item) for item in value], products, "sequence")


def _from_rows(rows: list[list[str]], products: Sequence[str]) -> tuple[str, ...]:
    """Take the cells in reading order, or under a header the column of products."""
    numbered = [(number, row) for number, row in enumerate(rows, 1) if any(row)]
    above = takewhile(lambda row: not _names_any(row[1], products), numbered[:_TITLE_ROWS])
    if headers := [(number, row) for number, row in above if _headed(row)]:
        top, header = headers[-1]
        if counts := [cell for cell in header if _COUNTS & (kinds_in(cell) | {cell.casefold()})]:
            raise InputError(f"the column {counts[0]!r:.40} counts units; give each unit a row")
        column, *rivals = _headed(header)
        if rivals:
            raise InputError("several columns could hold the products; head only one Product")
        numbered = [(n, row[column : column + 1]) for n, row in numbered if n > top]
    _check_length(sum(bool(cell) for _, row in numbered for cell in row), "sequence")
    order = [p for n, row in numbered for p in _products(row, products, f"row {n}")]
    return _products(order, products, "sequence")


def _names_any(row: Sequence[str], products: Sequence[str]) -> bool:
    return any(product_named(cell, products) for cell in row[:MAX_SEQUENCE] if cell)


def _headed(row: Sequence[str]) -> list[int]:
    """Return the columns that this row would head as those of the products."""
    named = [c for c, cell in enumerate(row) if "product" in kinds_in(cell)]
    return named or [c for c, cell in enumerate(row) if "order" in kinds_in(cell)]


def _products(items: Sequence[object], products: Sequence[str], place: str) -> tuple[str, ...]:
    items = [item for item in items if item != ""]
    if not items:
        raise InputError(place + ": it names no product")
    _check_length(len(items), place)
    order = []
    for item in items:
        product = product_named(item, products) if isinstance(item, str) else None
        if product is None:
            known = ", ".join(products)
            raise InputError(place + f": {item!r:.40} is not a product; the products are {known}")
        order.append(product)
    return tuple(order)


def _check_length(units: int, place: str) -> None:
    if units > MAX_SEQUENCE:
        raise InputError(place + f": {units:,} units are more than the limit of {MAX_SEQUENCE:,}")
