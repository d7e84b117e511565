"""A project as one file, to send to a colleague: its head and its parts, in a zip archive."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath

from malbp.app.stored.parts import DAMAGE, Parts
from malbp.app.stored.project import HEAD, PARTS, Head, NewerFormatError, Project
from malbp.app.stored.records import Records
from malbp.io.files.source import MAX_FILE_BYTES
from malbp.problem.errors import InputError

SUFFIX = ".malbp"
_MOST_UNPACKED = 20 * MAX_FILE_BYTES  # records of plans shrink to about a tenth


def packed(project: Project, head: Head) -> bytes:
    """Return the file of a project as it stood at a head."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(HEAD, head.text)
        for name in sorted(project.parts.needed_by(head.parts)):
            archive.writestr(f"{PARTS}/{name}", project.parts.read(name))
    if content.tell() > MAX_FILE_BYTES:
        raise InputError(
            f"this project is over the {MAX_FILE_BYTES // 10**6} MB that the app opens"
        )
    return content.getvalue()


def is_document(name: str, data: bytes) -> bool:
    with suppress(zipfile.BadZipFile, *DAMAGE), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return HEAD in archive.namelist()
    return name.lower().endswith(SUFFIX)


def head_of(name: str, data: bytes) -> Head:
    with _archive(name, data) as archive:
        return Head.of(archive.read(HEAD))


def unpack(name: str, data: bytes, parts: Parts) -> Head:
    """Keep a file's parts, and return its head once all that it names has been read."""
    with _archive(name, data) as archive:
        head = Head.of(archive.read(HEAD))
        for entry in archive.namelist():
            if entry.startswith(f"{PARTS}/") and not entry.endswith("/"):
                parts.keep(archive.read(entry), PurePosixPath(entry).suffix)
        for part in parts.needed_by(head.parts):
            parts.read(part)
        records = Records(parts)
        for part, _ in head.history:
            records.state(part)
        for part in (*head.scenarios, *head.deleted):
            records.scenario(part)
    return head


@contextmanager
def _archive(name: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED:
                raise ValueError("it unpacks to too much")
            yield archive
    except NewerFormatError as error:
        raise InputError(error.faults, name) from None
    except Exception:  # each decompressor has errors of its own
        raise InputError("this project file is damaged or cut short; save it again", name) from None
