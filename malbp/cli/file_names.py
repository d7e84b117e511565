"""What a POSIX shell does to the names of files, for the shells of Windows, which do not.

Click would do it to every argument, and so turn `--sheet *` or `--column time=$COST` into others.
"""

import glob
import os
from typing import Any

import click

_FILE_METAVARS = ("FILE", "FOLDER", "PLAN", "RESULT")


def expand_file_names(command: click.Command) -> None:
    """Have the command expand `~`, `*` and `?` in those of its parameters that name files."""
    for parameter in command.params:
        if isinstance(parameter, click.Argument) or parameter.metavar in _FILE_METAVARS:
            parameter.callback = parameter.callback or _expanded


def _expanded(_context: click.Context, _parameter: click.Parameter, value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(name for pattern in value for name in _matches(pattern))
    if not isinstance(value, str):
        return value
    first, *others = _matches(value)
    if others:
        raise click.BadParameter(f"{value} matches {1 + len(others)} files; name one")
    return first


def _matches(pattern: str) -> list[str]:
    """No Windows name holds `*` or `?`. Brackets, and `~` as in `~old.csv`, stay as they are."""
    if pattern[:2] in ("~", "~/", "~\\"):
        pattern = os.path.expanduser(pattern)  # noqa: PTH111, as a Path drops a last separator
    if "*" not in pattern and "?" not in pattern:
        return [pattern]
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]  # noqa: PTH207
