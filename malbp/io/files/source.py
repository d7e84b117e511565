"""An input file's bytes, within the size limit."""

import os
from collections.abc import Sequence
from pathlib import Path

from malbp.parallel.held_files import patiently
from malbp.problem.errors import InputError

Rows = Sequence[Sequence[object]]  # a table in memory, with its headers first

MAX_FILE_BYTES = 50_000_000
MAX_RESULT_BYTES = 200_000_000  # a long front repeats every task id for each plan


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content, or raise `InputError` if it is missing, empty or too large."""
    source = str(path)
    try:
        if Path(path).is_dir():
            raise InputError("this is a folder, not a file", source)
        with patiently(lambda: Path(path).open("rb")) as file:
            check_size(os.fstat(file.fileno()).st_size, limit, source)
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError("no such file", source) from None
    except PermissionError as error:
        cause = "permission denied; if it is open in another program, close it there"
        raise InputError(f"cannot read this file: {cause}", source) from error
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot read this file: {cause}", source) from error
    check_size(len(data), limit, source)  # a pipe tells no size beforehand
    if not data.strip():
        raise InputError("the file is empty", source)
    return data


def check_size(size: int, limit: int, source: str) -> None:
    if size > limit:
        raise InputError(f"the file is larger than the limit of {limit // 10**6} MB", source)
