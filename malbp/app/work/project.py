"""The work on one file: its history for undo and redo, and the scenarios kept.

A change is on disk before it is answered, so a killed server loses none that the planner saw.
While another program holds the head's file, each new head is named after the one that it follows.
"""

import dataclasses
import json
import secrets
from dataclasses import dataclass
from pathlib import Path

from malbp.app.work.state import State
from malbp.app.work.store import Store
from malbp.io.files.atomic import HeldFileError, write_text
from malbp.parallel.held_files import discard, patiently
from malbp.problem.errors import InputError

HEAD = "work.json"
DAMAGE = (OSError, ValueError, LookupError, TypeError, AttributeError)


class ProjectTuning:
    """How much is kept."""

    most_undos = 200  # a day's edits, in a list that is rewritten with each


@dataclass(frozen=True)
class Head:
    """All that changes. The history holds each state's key with the words for its change."""

    name: str
    revision: str
    history: list[list[str]]
    position: int
    scenarios: list[str]


def read_head(folder: Path) -> Head:
    head = _read(folder / HEAD)
    while (later := _following(folder, head.revision)).exists():
        head = _read(later)
    return head


class Project:
    """One folder of saved work. Opening it raises one of `DAMAGE` if it cannot be read."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.store = folder, Store(folder / "states")
        self.head = read_head(folder)
        self.state = self.store.get(self.head.history[self.head.position][0])
        self.store.keep_only([*(key for key, _ in self.head.history), *self.head.scenarios])

    @classmethod
    def create(cls, folder: Path, name: str, state: State) -> "Project":
        """Begin work in a folder. Work that is there is replaced only if it is damaged."""
        try:
            return cls(folder)
        except PermissionError:
            raise InputError("your earlier work on this file is open in another program") from None
        except DAMAGE:
            pass
        store = Store(folder / "states")
        store.folder.mkdir(exist_ok=True)
        _write(folder, Head(name, "", [[store.put(state), ""]], 0, []))
        return cls(folder)

    def refresh(self) -> None:
        """Take up what a second server has done to the same work."""
        if (head := read_head(self.folder)).revision != self.head.revision:
            self.head, self.state = head, self.store.get(head.history[head.position][0])

    @property
    def undoable(self) -> str:
        return self.head.history[self.head.position][1] if self.head.position else ""

    @property
    def redoable(self) -> str:
        later = self.head.history[self.head.position + 1 :]
        return later[0][1] if later else ""

    @property
    def scenarios(self) -> list[State]:
        return [self.store.get(key) for key in self.head.scenarios]

    def commit(self, state: State, words: str) -> None:
        """Make a state the present one, as a step that can be undone."""
        key, earlier = self.store.put(state), self.head.history[: self.head.position + 1]
        if key != earlier[-1][0]:
            history = [*earlier[-ProjectTuning.most_undos :], [key, words]]
            self._move(dataclasses.replace(self.head, history=history, position=len(history) - 1))

    def step(self, by: int) -> None:
        """Undo with -1, or redo with 1."""
        if not 0 <= self.head.position + by < len(self.head.history):
            raise InputError(f"there is nothing to {'undo' if by < 0 else 'redo'}")
        self._move(dataclasses.replace(self.head, position=self.head.position + by))

    def keep(self, scenarios: list[State]) -> None:
        """Set the scenarios. They stand outside the history, so that no undo takes one away."""
        self._move(dataclasses.replace(self.head, scenarios=[*map(self.store.put, scenarios)]))

    def _move(self, head: Head) -> None:
        state = self.store.get(head.history[head.position][0])
        self.head, self.state = _write(self.folder, head), state


def _write(folder: Path, head: Head) -> Head:
    earlier, head = head.revision, dataclasses.replace(head, revision=secrets.token_hex(8))
    text = json.dumps(vars(head))
    try:
        write_text(folder / HEAD, text, spare=False)
    except HeldFileError:
        if not earlier:
            raise
        write_text(_following(folder, earlier), text, spare=False)
    else:
        for outdated in folder.glob(_following(folder, "*").name):
            discard(outdated)
    return head


def _read(path: Path) -> Head:
    return Head(**json.loads(patiently(path.read_bytes)))


def _following(folder: Path, revision: str) -> Path:
    return folder / f"after-{revision}.json"
