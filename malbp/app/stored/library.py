"""The folder that holds every project. No name in it comes from a request."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from malbp.app.stored import first_format
from malbp.app.stored.parts import DAMAGE
from malbp.app.stored.project import HEAD, Head, NewerFormatError, read_head
from malbp.app.stored.recovery import remains
from malbp.io.files.atomic import HELD
from malbp.parallel.held_files import patiently
from malbp.problem.errors import InputError
from malbp.problem.messages import count

_UNFINISHED, _DELETED = ".unfinished", ".deleted"


class Entry(NamedTuple):
    """A project in the list. One with no `head` is damaged, or is yet to be migrated."""

    key: str
    name: str
    changed: float
    about: str
    head: Head | None = None
    damaged: bool = False


class Library:
    """Finds, makes and deletes the folders of projects."""

    def __init__(self, folder: Path | None = None) -> None:
        usual = platformdirs.user_data_path("malbp", appauthor=False) / "app"
        self.folder = folder or Path(os.environ.get("MALBP_APP_DIR") or usual)
        self.projects = self.folder / "projects"
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.projects.mkdir(exist_ok=True)
        except OSError as error:
            cause = f"cannot keep your work here ({error.strerror})"
            advice = "name another folder in MALBP_APP_DIR"
            raise InputError(f"{cause}; {advice}", str(self.folder)) from None

    def entries(self) -> list[Entry]:
        """Return the projects, the latest first."""
        found = []
        for folder in self._folders().values():
            with suppress(OSError):  # another server may be deleting it
                found.append(_entry(folder) if folder.parent == self.projects else _old(folder))
        return sorted(found, key=lambda entry: -entry.changed)

    def find(self, key: str) -> Path:
        """Return the folder of a project, which lies outside `projects` if it is to be migrated."""
        if (folder := self._folders().get(key)) is None:
            raise InputError("that work is no longer there")
        return folder

    @contextmanager
    def building(self) -> Iterator[Path]:
        """Yield a folder that is deleted afterwards, unless `add` has made it a project."""
        folder = self.projects / (secrets.token_hex(10) + _UNFINISHED)
        folder.mkdir()
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def free_key(self, wanted: str = "") -> str:
        """Return a project's own id if no other has it, and otherwise a new one."""
        usable = wanted.isascii() and wanted.isalnum() and len(wanted) == len(secrets.token_hex(10))
        return wanted if usable and wanted not in self._folders() else secrets.token_hex(10)

    def add(self, folder: Path, key: str) -> Path:
        with suppress(OSError):
            (self.projects / (key + _DELETED)).unlink()
        return patiently(lambda: folder.rename(self.projects / key))

    def delete(self, key: str) -> None:
        """Rename it first, so that the work is either whole or gone. Migrated files stay."""
        folder = self.find(key)
        if (self.folder / key).exists():
            (self.projects / (key + _DELETED)).touch()
        if folder.parent == self.projects:
            with self.building() as trash:
                try:
                    patiently(lambda: folder.rename(trash / key))
                except PermissionError:
                    raise InputError(f"cannot delete that work: {HELD}") from None

    def _folders(self) -> dict[str, Path]:
        own = {path.name: path for path in self.projects.iterdir()}
        old = (path for path in self.folder.iterdir() if first_format.is_project(path))
        found = {path.name: path for path in old if path.name + _DELETED not in own}
        return found | {key: path for key, path in own.items() if path.is_dir() and not path.suffix}


def _entry(folder: Path) -> Entry:
    key, changed = (
        folder.name,
        (folder / HEAD if (folder / HEAD).exists() else folder).stat().st_mtime,
    )
    try:
        head = read_head(folder)
    except (NewerFormatError, PermissionError) as error:
        cause = error.message if isinstance(error, InputError) else HELD
        return Entry(key, "A project that cannot be opened", changed, cause)
    except DAMAGE:
        left = None
        with suppress(*DAMAGE):
            left = remains(folder)
        if left is None:
            return Entry(key, "Unknown work", changed, "nothing of it can be read", damaged=True)
        about = f"{_size(len(left.history), len(left.scenarios))} can be recovered"
        return Entry(key, left.name, changed, about, damaged=True)
    counts = {
        "version": len(head.versions) - 1 and len(head.versions),
        "scenario": len(head.scenarios),
    }
    more = (count(number, noun) for noun, number in counts.items() if number)
    return Entry(key, head.name, changed, ", ".join(filter(None, (head.about, *more))), head)


def _old(folder: Path) -> Entry:
    old = first_format.read_head(folder)
    size = _size(len(old.history), len(old.scenarios))
    about = f"{size} can be recovered" if old.damaged else f"{size}, from an earlier malbp"
    return Entry(folder.name, old.name, old.changed, about, damaged=old.damaged)


def _size(steps: int, scenarios: int) -> str:
    return f"{count(steps, 'step')} and {count(scenarios, 'scenario')}"
