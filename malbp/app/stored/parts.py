"""The parts of a project: files that are named after their content, and so never change.

An edit thus writes only its own state, however large the line and however long the history. A part
whose content does not match its name is known to be damaged.
"""

import hashlib
import json
import os
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from malbp.app.fields import Json
from malbp.app.stored.state import Upload
from malbp.io.files.atomic import atomic_path
from malbp.parallel.held_files import patiently

# What reading a damaged project can raise. A file that another program holds is not damaged.
DAMAGE = (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError)
RECORD = ".part"

_TELLING_SUFFIXES = (".csv", ".tsv", ".json", ".in2", ".alb")  # other files tell by their content
_NAME = re.compile(r"[0-9a-f]{32}\.[a-z0-9]{3,4}")


class PartsTuning:
    spare_seconds = 24 * 3600  # a newer part may belong to a second server's unfinished edit


class Parts:
    """A folder of records and uploaded files. A record lists the parts that it `needs`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, name: str) -> Path:
        if not _NAME.fullmatch(name):
            raise ValueError(f"{name!r:.60} is not the name of a part")
        return self.folder / name

    def keep(self, data: bytes, suffix: str) -> str:
        """Write a part, unless it is there: another program may hold it. Return its name."""
        path = self.path(name := digest(data) + suffix)
        with suppress(OSError):
            if patiently(path.read_bytes) == data:
                with suppress(OSError):
                    os.utime(path)  # or a second server could take it for old, and delete it
                return name
        self.folder.mkdir(parents=True, exist_ok=True)
        with atomic_path(path, spare=False) as temporary:
            patiently(lambda: temporary.write_bytes(data))
        return name

    def keep_upload(self, name: str, data: bytes) -> Upload:
        return Upload(name, self.keep(data, suffix_of(name)))

    def keep_record(self, record: Json) -> str:
        return self.keep(json.dumps(record, separators=(",", ":"), default=_plain).encode(), RECORD)

    def read(self, name: str) -> bytes:
        if not name.startswith(digest(data := patiently(self.path(name).read_bytes))):
            raise ValueError(f"the part {name} was changed")
        return data

    def record(self, name: str) -> Json:
        return dict(json.loads(self.read(name)))

    def needed_by(self, names: Iterable[str]) -> set[str]:
        """Return some parts with all that they need."""
        needed, pending = set[str](), list(names)
        while pending:
            if (name := pending.pop()) not in needed and name.endswith(RECORD):
                pending += self.record(name)["needs"]
            needed.add(name)
        return needed

    def keep_only(self, names: Iterable[str]) -> None:
        """Delete the old parts that none of these needs."""
        needed = self.needed_by(names)
        for path in self.folder.iterdir():
            with suppress(OSError):
                old = time.time() - path.stat().st_mtime > PartsTuning.spare_seconds
                if old and path.name not in needed:
                    path.unlink()


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def suffix_of(name: str) -> str:
    return next((suffix for suffix in _TELLING_SUFFIXES if name.lower().endswith(suffix)), ".file")


def _plain(value: object) -> object:
    return dict(value) if hasattr(value, "keys") else float(value)  # type: ignore[call-overload, arg-type]
