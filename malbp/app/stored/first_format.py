"""Reads the folders in which the first app stored its work: one for each file, with whole lines.

Nothing here writes, so that those folders stay as they are.
"""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from malbp.app.fields import Json
from malbp.app.stored.parts import DAMAGE
from malbp.app.stored.recovery import LOST_WORDS
from malbp.parallel.held_files import patiently

_HEAD, _STATES = "work.json", "states"
TODAY, CHOSEN = "Today's plan", "The plan you chose"  # the names of a state's origin


class OldHead(NamedTuple):
    name: str
    changed: float
    history: Sequence[Sequence[str]]
    position: int
    scenarios: Sequence[str]
    damaged: bool = False


def is_project(folder: Path) -> bool:
    return (folder / _STATES).is_dir()


def key_of(name: str, data: bytes) -> str:
    """Return the name of the folder that a file's work was kept in."""
    return hashlib.sha256(name.encode() + b"\0" + data).hexdigest()[:20]


def record(folder: Path, key: str) -> Json:
    return dict(json.loads(patiently((folder / _STATES / f"{key}.json").read_bytes)))


def read_head(folder: Path) -> OldHead:
    """Return a folder's head or, if that is damaged, one made of its states in order of age."""
    with suppress(*DAMAGE):
        head = json.loads(patiently((folder / _HEAD).read_bytes))
        history = [(str(key), str(words)) for key, words in head["history"]]
        changed = (folder / _HEAD).stat().st_mtime
        return OldHead(
            str(head["name"]), changed, history, int(head["position"]), head["scenarios"]
        )
    name, history, scenarios = "Unknown work", [], []
    for path in sorted((folder / _STATES).glob("*.json"), key=lambda path: path.stat().st_mtime_ns):
        with suppress(*DAMAGE):
            state = record(folder, path.stem)
            name = state["reading"]["file"]["name"]
            if not state["name"]:
                history.append((path.stem, LOST_WORDS))
            elif state["name"] not in (TODAY, CHOSEN):
                scenarios.append(path.stem)
    return OldHead(name, folder.stat().st_mtime, history, len(history) - 1, scenarios, True)
