"""Writing a file so that it is complete or absent, never cut short."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from malbp.problem.errors import InputError


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which replaces `path` if all goes well."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError("this is a folder; name a file to write", str(path))
        special = target.exists() and not target.is_file()
        with _copied_to(target) if special else _renamed_to(target) as temporary:
            yield temporary
    except OSError as error:
        raise InputError(f"cannot write this file: {_cause(error, target)}", str(path)) from error


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8 text atomically, with its line ends as they are."""
    with atomic_path(path) as temporary:
        # File names that are not valid text can reach here through a line's name.
        temporary.write_bytes(text.encode("utf-8", errors="replace"))


@contextmanager
def _renamed_to(path: Path) -> Iterator[Path]:
    target = Path(os.path.realpath(path))  # write through a link, and keep the link
    temporary = target.with_name(f".malbp-{secrets.token_hex(6)}{path.suffix}")
    temporary.touch(exist_ok=False)
    try:
        yield temporary
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


@contextmanager
def _copied_to(target: Path) -> Iterator[Path]:
    """Write into a pipe or a device, which a rename would destroy."""
    with TemporaryDirectory() as folder:
        temporary = Path(folder, f"output{target.suffix}")
        yield temporary
        target.write_bytes(temporary.read_bytes())


def _cause(error: OSError, target: Path) -> str:
    if isinstance(error, FileNotFoundError):
        return f"the folder {target.parent} does not exist"
    if isinstance(error, PermissionError):
        return "permission denied; if it is open in another program, close it there"
    return (error.strerror or str(error)).lower()
