"""Writing a file so that it is complete or absent, never cut short."""

import itertools
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from malbp.parallel.held_files import discard, patiently
from malbp.problem.errors import InputError

HELD = "it is open in another program, or read-only"


class HeldFileError(InputError):
    """A file was written in full, but the old one could not be replaced."""


@contextmanager
def atomic_path(path: str | os.PathLike[str], *, spare: bool = True) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which replaces `path` if all goes well.

    If another program holds `path`, `HeldFileError` is raised. With `spare`, the new content is
    then kept under a free name beside it, which the error gives.
    """
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError("this is a folder; name a file to write", str(path))
        special = target.exists() and not target.is_file()
        with _copied_to(target) if special else _renamed_to(target, spare) as temporary:
            yield temporary
    except OSError as error:
        raise InputError(f"cannot write this file: {_cause(error, target)}", str(path)) from error


def write_text(path: str | os.PathLike[str], text: str, *, spare: bool = True) -> None:
    """Write UTF-8 text atomically, with its line ends as they are."""
    with atomic_path(path, spare=spare) as temporary:
        # File names that are not valid text can reach here through a line's name.
        data = text.encode("utf-8", errors="replace")
        patiently(lambda: temporary.write_bytes(data))


@contextmanager
def _renamed_to(path: Path, spare: bool) -> Iterator[Path]:
    target = Path(os.path.realpath(path))  # write through a link, and keep the link
    temporary = target.with_name(f".malbp-{secrets.token_hex(6)}{path.suffix}")
    temporary.touch(exist_ok=False)
    try:
        yield temporary
        # On Windows a mode says only read-only, and such a file could not be deleted again.
        if target.exists() and os.name != "nt":
            shutil.copymode(target, temporary)
        try:
            patiently(lambda: temporary.replace(target))
        except PermissionError as error:
            cause = f"cannot replace this file: {HELD}"
            if target.exists() and not spare:
                raise HeldFileError(cause, str(path)) from error
            if (kept := _copy_to_free_name(temporary, target)) != target:
                raise HeldFileError(f"{cause}. It is saved as {kept} instead", str(path)) from error
    finally:
        discard(temporary)


def _copy_to_free_name(temporary: Path, target: Path) -> Path:
    """Copy to `plan.xlsx`, or else `plan (2).xlsx` and so on. A scanner may hold the temporary."""
    numbered = (target.with_stem(f"{target.stem} ({number})") for number in itertools.count(2))
    free = next(name for name in itertools.chain([target], numbered) if not os.path.lexists(name))
    free.touch(exist_ok=False)
    try:
        patiently(lambda: shutil.copy(temporary, free))
    except BaseException:
        discard(free)
        raise
    return free


@contextmanager
def _copied_to(target: Path) -> Iterator[Path]:
    """Write into a pipe or a device, which a rename would destroy."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        temporary = Path(folder, f"output{target.suffix}")
        yield temporary
        target.write_bytes(temporary.read_bytes())


def _cause(error: OSError, target: Path) -> str:
    if isinstance(error, FileNotFoundError):
        return f"the folder {target.parent} does not exist"
    if isinstance(error, PermissionError):
        return "permission denied; if it is open in another program, close it there"
    return (error.strerror or str(error)).lower()
