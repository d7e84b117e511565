"""Standard output and standard error, whatever their encoding and whoever has stopped reading."""

import errno
import io
import os
import shutil
import sys
from contextlib import suppress
from typing import TextIO

from malbp.cli.flags import as_flag
from malbp.problem.errors import InputError
from malbp.problem.messages import worded
from malbp.report.terminal.text import inert_lines


def prepare_streams() -> None:
    """Have characters that a legacy encoding lacks spelt out, where they would raise."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def width() -> int:
    """Return how many columns the tables on standard output may take."""
    return max(shutil.get_terminal_size((100, 24)).columns, 50)


def say(message: str) -> None:
    """Write a message to standard error."""
    with suppress(InputError):
        _write(sys.stderr, inert_lines(worded(message, as_flag)) + "\n")


def show(text: str) -> None:
    """Write text that is ready for the terminal to standard output."""
    _write(sys.stdout, text)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # closed before we started
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # What is left in the buffer must go somewhere, or Python complains as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # a closed pipe is EINVAL on Windows
            raise InputError(f"cannot write: {error.strerror}", "standard output") from None
