"""CSV and TSV files, as a sheet."""

import csv
import io
import re
from collections import Counter
from itertools import islice, pairwise

from malbp.io.draft import Draft
from malbp.io.files.csv_text import unguarded
from malbp.io.files.decoding import decode, evident_encoding
from malbp.io.tables.formats.code_page import guess_code_page, is_damaged_utf8
from malbp.io.tables.formats.sheet import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Cell, Sheet, tidy
from malbp.io.tables.words import kinds_in
from malbp.problem.errors import InputError
from malbp.problem.messages import Message, Option

_DELIMITERS = ("\t", ";", ",", "|", "，", " ")
_HEADER_KINDS = {"task", "id", "serial", "name", "time", "predecessors", "successors", "station"}
_STRAY_SEPARATOR = re.compile(r"(?m) [;,|](?= |$)")
_NUMBER = re.compile(r"\d[\d.:]*")
_CONSISTENT = 0.8  # of the lines, split alike
# In the template, any number of rules and orders may stand above the header.
_TEMPLATE_MARK = re.compile(r'(?m)^"?malbp format"?([,;\t|])')
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)


def read_delimited(data: bytes, encoding: str | None, draft: Draft) -> Sheet:
    """Return the cells of a text table. What had to be guessed is recorded in the draft."""
    text = re.sub(r"\r*\n|\r", "\n", decoded(data, encoding, draft))
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"the file has more than the limit of {MAX_ROWS:,} lines", draft.source)
    declared = _DECLARED.match(text)
    stated = declared or _TEMPLATE_MARK.search(text[:1000])
    delimiter = stated[1] if stated else _delimiter(text[:100_000])
    if declared:
        text = "\n" + text[declared.end() :]
    elif delimiter == " ":
        text = _STRAY_SEPARATOR.sub("", text)
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"the file has more than the limit of {MAX_CELLS:,} cells", draft.source)
    return _sheet(text, delimiter, draft.source)


def decoded(data: bytes, encoding: str | None, draft: Draft) -> str:
    """Return a file's text, with a warning if its code page is a guess."""
    encoding = encoding or evident_encoding(data)
    if encoding or is_damaged_utf8(data):
        return decode(data, encoding or "utf-8", draft.source)
    page = guess_code_page(data)
    text = decode(data, page, draft.source)
    cells = re.split(r'[,;\t"\r\n]', text[:100_000])
    sample = next((cell.strip()[:30] for cell in cells if not cell.isascii()), "")
    draft.warnings.append(
        f"the file is not UTF-8, and was read as the code page {page}; if {sample!r} looks wrong, "
        + Message("name the right one with ", Option("encoding"))
    )
    return text


def _delimiter(sample: str) -> str:
    """Return the delimiter that splits out headers; lists and decimals also hold commas."""

    def score(delimiter: str) -> tuple[bool, int]:
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        rows = list(islice((row for row in reader if any(row)), 60))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # A title may hold any delimiter, but the rows below it do not split likewise.
        headed = any(
            sum(bool(kinds_in(cell) & _HEADER_KINDS) for cell in row[:100]) > 1
            and 2 * sum(len(below) >= len(row) - 1 for below in rows[n:] if len(below) > 1)
            > len(rows[n:])
            for n, row in enumerate(rows[:30])
        )
        return headed, max(widths.values(), default=0)

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS if delimiter in sample}
    if " " in scores and not any(headed for headed, _ in scores.values()) and _is_spaced(sample):
        return " "
    if any(headed or count > 1 for mark, (headed, count) in scores.items() if mark != " "):
        spaces = scores.pop(" ", (False, 0))
        if spaces[0] and not any(headed for headed, _ in scores.values()):
            lines = [line for line in sample.split("\n") if line.strip()]
            if not any(mark in lines[0] for mark in scores):
                return " "
    return max(scores, key=lambda delimiter: scores[delimiter], default=",")


def _is_spaced(sample: str) -> bool:
    """Whether, with no header to go by, spaces part the cells and other marks stand within them."""
    lines = [line.strip() for line in sample.split("\n")[:60] if line.strip()]
    starts = [re.split(r"[\t;,|，]", line)[0].split() for line in lines]
    # Before any other mark, most lines have an id of their own, and later a number.
    timed = [words for words in starts if len(words) > 1 and any(map(_NUMBER.fullmatch, words[1:]))]
    ids = {words[0] for words in timed if len(words[0]) <= 2 or any(map(str.isdigit, words[0]))}
    return len(ids) >= max(_CONSISTENT * len(lines), 2)


def _sheet(text: str, delimiter: str, source: str) -> Sheet:
    # The extra line reveals a quote that is never closed, which would swallow the rest.
    stream = io.StringIO(text.rstrip("\n") + "\n\n")
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    rows: list[list[Cell]] = []
    lines = [1]
    try:
        for row in reader:
            if len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]):
                message = f"line {lines[-1]} has more than the limit of {MAX_COLUMNS:,} columns"
                raise InputError(message, source)
            rows.append([tidy(unguarded(cell)) for cell in row[:MAX_COLUMNS]])
            lines.append(reader.line_num + 1)
    except csv.Error:
        message = f'line {lines[-1]}: a cell is too long, or a quote (") is never closed'
        raise InputError(message, source) from None
    if rows and rows[-1]:
        raise InputError(f'line {lines[-2]}: a quote (") is never closed', source)
    for cells, (line, following) in zip(rows, pairwise(lines), strict=True):
        if following > line + 1:
            _refuse_swallowed_rows(cells, delimiter, line, source)
    return Sheet(rows, delimiter=delimiter, lines=lines)


def _refuse_swallowed_rows(row: list[Cell], delimiter: str, line: int, source: str) -> None:
    """Two stray quotes, such as inch marks, turn the rows between them into one cell."""
    for cell in row if len(row) > 2 else ():
        if isinstance(cell, str) and "\n" in cell:
            first, *_, last = cell.split("\n")
            split = delimiter in first and delimiter in last and ", " not in cell
            if split and cell.count(delimiter) >= (len(row) - 1) * cell.count("\n"):
                raise InputError(f'line {line}: a quote (") is not closed on its line', source)
