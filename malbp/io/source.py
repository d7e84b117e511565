"""An input file's bytes, within the size limit."""

import os
from pathlib import Path

from malbp.errors import InputError

MAX_FILE_BYTES = 50_000_000


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content, or raise `InputError` if it is missing, empty or too large."""
    source = str(path)
    try:
        if Path(path).is_dir():
            raise InputError("this is a folder, not a file", source)
        with Path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_large else file.read(limit + 1)  # a pipe tells no size
    except FileNotFoundError:
        raise InputError("no such file", source) from None
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot read this file: {cause}", source) from error
    if too_large or len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 10**6} MB", source)
    if not data.strip():
        raise InputError("the file is empty", source)
    return data
