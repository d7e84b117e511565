"""The folder that holds a project for each file ever opened. No name in it comes from a request."""

import hashlib
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from malbp.app.work.project import DAMAGE, HEAD, read_head
from malbp.app.work.store import keep_content
from malbp.io.files.atomic import HELD
from malbp.parallel.held_files import patiently
from malbp.problem.errors import InputError

_TELLING_SUFFIXES = (".csv", ".tsv", ".json", ".in2", ".alb")  # other files tell by their content


class Entry(NamedTuple):
    """A project, with the name of its file and the time of its last change."""

    folder: Path
    name: str
    changed: float


class Library:
    """Finds, makes and deletes the folders of projects."""

    def __init__(self, folder: Path | None = None) -> None:
        usual = platformdirs.user_data_path("malbp", appauthor=False) / "app"
        self.folder = folder or Path(os.environ.get("MALBP_APP_DIR") or usual)
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot keep your work here ({error.strerror})"
            advice = "name another folder in MALBP_APP_DIR"
            raise InputError(f"{cause}; {advice}", str(self.folder)) from None

    def entries(self) -> list[Entry]:
        """Return the projects, the latest first."""
        found = []
        for head in self.folder.glob(f"*/{HEAD}"):
            with suppress(*DAMAGE):
                found.append(Entry(head.parent, read_head(head.parent).name, head.stat().st_mtime))
        return sorted(found, key=lambda entry: -entry.changed)

    def find(self, key: str) -> Path:
        for entry in self.entries():
            if entry.folder.name == key:
                return entry.folder
        raise InputError("that work is no longer there")

    def folder_for(self, name: str, data: bytes) -> Path:
        """Return the folder of a file. It is the same each time, so that its work goes on."""
        folder = self.folder / _digest(name.encode() + b"\0" + data)
        folder.mkdir(exist_ok=True)
        return folder

    def delete(self, key: str) -> None:
        """Take the head away first, so that the work is either whole or gone."""
        folder = self.find(key)
        try:
            patiently((folder / HEAD).unlink)
        except PermissionError:
            raise InputError(f"cannot delete that work: {HELD}") from None
        with suppress(OSError):
            patiently(lambda: shutil.rmtree(folder))


def keep_upload(folder: Path, name: str, data: bytes) -> dict[str, str]:
    """Write a copy of a file under a name of our own. Return that name, and the planner's."""
    suffix = next((s for s in _TELLING_SUFFIXES if name.lower().endswith(s)), ".file")
    stored = f"upload-{_digest(data)}{suffix}"
    keep_content(folder / stored, data)
    return {"stored": stored, "name": name}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]
