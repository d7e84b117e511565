"""The zip archive of an .xlsx or .ods workbook. Each part is measured before it is parsed."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from malbp.problem.errors import InputError

MAX_UNPACKED_BYTES = 100_000_000
MAX_FORMATTING_BYTES = 100_000_000  # on top of that, for empty rows under the last value
MAX_OTHER_TAGS = 1_000_000  # Excel itself keeps at most 65,490 cell formats
_TAGS_IN_A_CELL = 12  # with a formula, or with text in two fonts


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {m.filename.replace("\\", "/").lower(): m for m in self._zip.infolist()}
        self._room = MAX_UNPACKED_BYTES
        self._formatting_room = MAX_FORMATTING_BYTES
        self._tag_room = MAX_OTHER_TAGS

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def check_size(self, but: set[str]) -> None:
        """Refuse the workbook if its parts, bar those named, are too large together."""
        sizes = (m.file_size for name, m in self._members.items() if name not in but)
        if sum(sizes) > MAX_UNPACKED_BYTES:
            raise _too_large()

    def read(self, name: str) -> bytes:
        member = self._members[name.lower()]
        if member.flag_bits & 1:
            raise InputError("this workbook has a password; save a copy without one")
        if member.file_size > self._room + self._formatting_room:
            raise _too_large()
        with self._zip.open(member) as file:
            return file.read(member.file_size)

    def skip(self, size: int) -> None:
        """Account for formatting that was unpacked, but will not be parsed."""
        self._room -= max(size - self._formatting_room, 0)
        self._formatting_room = max(self._formatting_room - size, 0)

    def elements(self, xml: bytes, cells: int = 0) -> Iterator[tuple[str, Element]]:
        """Yield each element as it ends, with its name. `cells` counts those that hold data."""
        self._room -= len(xml)
        if self._room < 0:
            raise _too_large()
        if b"<!DOCTYPE" in xml:  # its entities could swell past any limit
            raise InputError("the workbook holds XML that no spreadsheet program writes")
        self._tag_room -= max(xml.count(b"<") - _TAGS_IN_A_CELL * cells, 0)
        if self._tag_room < 0:
            raise InputError(
                f"the workbook has more than the limit of {MAX_OTHER_TAGS:,} styles and other "
                "settings; paste the table's values into a new workbook"
            )
        return ((local(element.tag), element) for _, element in iterparse(io.BytesIO(xml)))


def local(name: str) -> str:
    """Drop the namespace, which is all that tells Strict Open XML from the usual kind."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def _too_large() -> InputError:
    return InputError(
        f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB; "
        "paste the table's values into a new workbook"
    )
