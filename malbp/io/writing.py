"""Writing lines and results."""

import os
from pathlib import Path

from malbp.io.files.atomic import write_text
from malbp.io.saved import json_text
from malbp.io.saved.line_json import line_to_json
from malbp.io.saved.result_json import result_to_json
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.result import Result


def write_line(line: Line, path: str | os.PathLike[str]) -> None:
    """Write a line as .json, or as the template in .xlsx or .csv. `read` restores each in full.

    Raises
    ------
    InputError
        For any other suffix, or if the file cannot be written.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        write_text(path, json_text.dumps(line_to_json(line)))
    elif suffix in (".xlsx", ".csv"):
        from malbp.io.tables.template.writing import write_csv_template, write_xlsx_template

        (write_xlsx_template if suffix == ".xlsx" else write_csv_template)(line, path)
    else:
        raise InputError("a line is written as .json, .xlsx or .csv; end the name so", str(path))


def write_result(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result as JSON that `read_result` restores in full. Raises `InputError`."""
    write_text(path, json_text.dumps(result_to_json(result)))
