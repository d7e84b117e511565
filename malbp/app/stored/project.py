"""A project: its head, and the parts that the head names. Together they are its one document.

A change is on disk before it is answered, so a killed server loses none that the planner saw.
While another program holds the head's file, each new head is named after the one that it follows.
"""

import dataclasses
import json
import secrets
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from malbp.app.stored.parts import Parts
from malbp.app.stored.records import Records
from malbp.app.stored.state import Scenario, State, Upload
from malbp.io.files.atomic import HeldFileError, write_text
from malbp.parallel.held_files import discard, patiently
from malbp.problem.errors import InputError

HEAD, PARTS = "project.json", "parts"
FORMAT = 1


class ProjectTuning:
    """How much is kept."""

    most_undos = 200  # a day's edits, in a list that is rewritten with each
    most_deleted = 20  # scenarios that can be brought back


class NewerFormatError(InputError):
    """A later release stored the project. It is not damaged, and must be left as it is."""


@dataclass(frozen=True, kw_only=True)
class Head:
    """All that changes.

    `history` holds each state's part with the words for its change, and `versions` each file of
    the line with the time when it came. `last` words the latest change. `about` only saves the
    list of projects from reading their files.
    """

    format: int = FORMAT
    id: str
    name: str
    revision: str = ""
    history: Sequence[tuple[str, str]]
    position: int = 0
    scenarios: Sequence[str] = ()
    deleted: Sequence[str] = ()
    versions: Sequence[tuple[str, str, float]] = ()
    last: str = ""
    about: str = ""

    @classmethod
    def of(cls, text: bytes) -> "Head":
        fields = json.loads(text)
        if fields["format"] > FORMAT:
            raise NewerFormatError("a newer malbp saved this project; update malbp to open it")
        fields["history"] = [(str(part), str(words)) for part, words in fields["history"]]
        fields["versions"] = [(str(n), str(part), float(t)) for n, part, t in fields["versions"]]
        fields |= {key: str(fields[key]) for key in ("id", "name", "revision", "last", "about")}
        if fields["position"] not in range(len(fields["history"])):
            raise ValueError("the present state is not in the history")
        return cls(**fields)

    def under(self, key: str) -> "Head":
        return dataclasses.replace(self, id=key)

    @property
    def text(self) -> str:
        return json.dumps(vars(self))

    @property
    def parts(self) -> list[str]:
        """Those that it names itself."""
        states = (part for part, _ in self.history)
        return [*states, *self.scenarios, *self.deleted, *(part for _, part, _ in self.versions)]


Describe = Callable[[Path, State], str]


class Project:
    """One folder of work. Opening it raises one of `DAMAGE` if it cannot be read.

    `notice` and `error` tell of the last change or search, and are not stored.
    """

    head: Head
    state: State

    def __init__(self, folder: Path, describe: Describe) -> None:
        self.folder, self._describe = folder, describe
        self.parts = Parts(folder / PARTS)
        self.records = Records(self.parts)
        self.notice = self.error = ""
        self._take(read_head(folder))
        self.parts.keep_only(self.head.parts)

    def refresh(self) -> None:
        """Take up what a second server has done to the same work."""
        if (head := read_head(self.folder)).revision != self.head.revision:
            self._take(head)

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def undoable(self) -> str:
        return self.head.history[self.head.position][1] if self.head.position else ""

    @property
    def redoable(self) -> str:
        later = self.head.history[self.head.position + 1 :]
        return later[0][1] if later else ""

    @property
    def scenarios(self) -> list[Scenario]:
        return [*map(self.records.scenario, self.head.scenarios)]

    @property
    def deleted(self) -> list[Scenario]:
        return [*map(self.records.scenario, self.head.deleted)]

    @property
    def versions(self) -> dict[Upload, float]:
        return {Upload(name, part): added for name, part, added in self.head.versions}

    def commit(self, state: State, words: str, keeping: Sequence[Scenario] = ()) -> None:
        """Make a state the present one, as a step that can be undone, and add some scenarios."""
        part, earlier = self.records.put(state), self.head.history[: self.head.position + 1]
        if part != earlier[-1][0]:
            history = [*earlier[-ProjectTuning.most_undos :], (part, words)]
            self.change(
                words,
                history=history,
                position=len(history) - 1,
                versions=versions_of([state], self.head.versions),
                scenarios=[*self.head.scenarios, *map(self.records.put, keeping)],
            )

    def step(self, by: int) -> None:
        """Undo with -1, or redo with 1."""
        verb, words = ("undo", self.undoable) if by < 0 else ("redo", self.redoable)
        if not 0 <= self.head.position + by < len(self.head.history):
            raise InputError(f"there is nothing to {verb}")
        self.change(f"{verb}: {words}", position=self.head.position + by)

    def keep(self, words: str, kept: Iterable[Scenario], deleted: Iterable[Scenario]) -> None:
        """Set the scenarios. They stand outside the history, so that no undo takes one away."""
        gone = [*map(self.records.put, deleted)][-ProjectTuning.most_deleted :]
        self.change(words, scenarios=[*map(self.records.put, kept)], deleted=gone)

    def change(self, words: str, **changes: Any) -> None:
        head = dataclasses.replace(self.head, last=words, **changes)
        state = self.records.state(head.history[head.position][0])
        head = dataclasses.replace(head, about=self._describe(self.parts.folder, state))
        self.head, self.state = write_head(self.folder, head), state

    def describe(self) -> None:
        """Note what the list of projects says of it. That is no change to the work."""
        head = dataclasses.replace(self.head, about=self._describe(self.parts.folder, self.state))
        if head != self.head:
            with suppress(HeldFileError):
                self.head = write_head(self.folder, head, revised=False)

    def _take(self, head: Head) -> None:
        self.head, self.state = head, self.records.state(head.history[head.position][0])


def versions_of(
    states: Iterable[State], known: Sequence[tuple[str, str, float]] = ()
) -> list[tuple[str, str, float]]:
    """Return the known versions of the line's file, and then those that these states add."""
    files = dict.fromkeys(state.reading.file for state in states)
    new = [file for file in files if file not in [version[:2] for version in known]]
    return [*known, *((*file, time.time()) for file in new)]


def read_head(folder: Path) -> Head:
    head = Head.of(patiently((folder / HEAD).read_bytes))
    while (later := _following(folder, head.revision)).exists():
        head = Head.of(patiently(later.read_bytes))
    return head


def write_head(folder: Path, head: Head, *, revised: bool = True) -> Head:
    """Write a head, under a new revision unless it is the same work as before."""
    earlier = head.revision
    head = dataclasses.replace(head, revision=secrets.token_hex(8) if revised else earlier)
    try:
        write_text(folder / HEAD, head.text, spare=False)
    except HeldFileError:
        if not (earlier and revised):
            raise
        write_text(_following(folder, earlier), head.text, spare=False)
    else:
        for outdated in folder.glob("after-*.json"):
            discard(outdated)
    return head


def _following(folder: Path, revision: str) -> Path:
    if not revision.isalnum():
        raise ValueError("a revision is letters and digits")
    return folder / f"after-{revision}.json"
