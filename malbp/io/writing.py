"""Writing lines and results."""

import os

from malbp.io import json_text
from malbp.io.atomic import write_text
from malbp.io.line_json import line_to_json
from malbp.io.result_json import result_to_json
from malbp.line import Line
from malbp.result import Result


def write_line(line: Line, path: str | os.PathLike[str]) -> None:
    """Write a line."""
    write_text(path, json_text.dumps(line_to_json(line)))


def write_result(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result as JSON that `read_result` restores in full. Raises `InputError`."""
    write_text(path, json_text.dumps(result_to_json(result)))
